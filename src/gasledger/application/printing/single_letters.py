"""What a receipt and a certificate share. Each is printed on request, and goes through no outbox."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import date
from pathlib import Path

from gasledger.application.printing.letters import Written
from gasledger.application.printing.print_jobs import warnings_about
from gasledger.application.printing.recipients import recipient_of
from gasledger.domain.contracts.contacts import MAIL
from gasledger.domain.contracts.state import ContractState
from gasledger.domain.decisions import refusal
from gasledger.files.printing.pdf import Document
from gasledger.messages import Message
from gasledger.rules.months import DAY
from gasledger.storage import vault
from gasledger.storage.database import Database
from gasledger.storage.read_models import payers
from gasledger.storage.read_models.contracts import merged_details
from gasledger.wording.printing.letter import Letter, Recipient


@dataclass
class Paper:
    data: bytes = field(repr=False)
    owner: str
    """The contract or payer that it is made out to."""
    name: str | None
    amount_yen: int
    warnings: list[Message]
    is_reissue: bool = False


def on_paper(letter: Letter, amount_yen: int, fonts: Sequence[Path]) -> Paper:
    document, to = Document(f"{letter.title} {letter.id}", fonts), letter.recipient
    unnamed = [] if to.name else [Message("receipt.no_name", contract=to.contract)]
    warnings = warnings_about(Written(letter, unnamed), *document.add([letter]))
    return Paper(document.finish(), to.contract, to.name, amount_yen, warnings)


def holder_of(db: Database, contract: ContractState, day: date, today: date) -> Recipient:
    """Addresses whoever held a contract on that day, with their latest contact. Refuses if that has been erased."""
    handed_on = [each.on - DAY for each in contract.changes if each.change == "succession" and each.on > day]
    digests = contract.holder_digests(min([today, *handed_on]))
    known = vault.read(db, digests)
    if not known.keys() >= set(digests):
        raise refusal("contract", "receipt.erased", owner=contract.id)
    details = merged_details(digests, known)
    if "mail_to" in details:  # The name on it says who paid, so it cannot be that of someone who only gets the post.
        details = {part: value for part, value in details.items() if part not in MAIL}
    return recipient_of(contract, details)


def payer_as_recipient(db: Database, payer: str) -> Recipient:
    if not (listing := payers.named(db, [payer]).get(payer)):
        raise refusal("contract", "receipt.erased", owner=payer)
    details = vault.read(db, [listing.details]).get(listing.details, {})
    where = details.get("postcode"), details.get("address")
    return Recipient(payer, listing.customer_number, details.get("name"), *where, is_payer=True)

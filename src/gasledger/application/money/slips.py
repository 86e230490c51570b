"""Finds the letter that a payment slip was printed for."""

from collections.abc import Collection
from datetime import date
from functools import cache
from typing import NamedTuple

from gasledger.application.issuer_settings import REQUIRED, IssuerSettings
from gasledger.application.repository import LedgerRepository
from gasledger.domain import events as ev
from gasledger.domain.codec import split_charge_id
from gasledger.files.slip_code import SlipCode
from gasledger.storage import streams
from gasledger.storage.database import Database
from gasledger.storage.read_models import invoices


class SlipLetter(NamedTuple):
    owner: str
    """The contract, or a statement's payer."""
    on: date
    amount_yen: int
    number: int | None = None
    """The number of an invoice's first charge, or of a statement."""
    is_statement: bool = False
    may_ask_for_more: bool = False
    """Whether its amount is fixed only when it goes out, as that of the notice of a failed debit is."""


def letters_of(repository: LedgerRepository, codes: Collection[SlipCode]) -> dict[SlipCode, SlipLetter]:
    """Finds each code's letter, if that is in the log, asked for that much, and had those codes."""
    if not codes or not all(map((reference := repository.reference()).office.settings.get, REQUIRED)):
        return {}
    letters = _letters_at(repository.db, {code.position for code in codes})
    issuer = IssuerSettings(repository.db, reference)
    changes = [each.position + 1 for each in reference.history if isinstance(each.event, ev.SettingsRecorded)]

    @cache
    def codes_from(position: int) -> set[tuple[str | None, str | None]]:
        """Lists the slips' codes from that position on. A copy has those of the day on which it was made."""
        later = (issuer.settings_at(each) for each in (position, *changes) if each >= position)
        return {(each.get("slip_issuer_code"), each.get("slip_biller_code")) for each in later}

    found = {}
    for code in codes:
        if not (letter := letters.get(code.position)):
            continue
        # A slip leaves out any part of the balance that a debit is already fetching.
        is_within = code.amount_yen <= letter.amount_yen or letter.may_ask_for_more
        if is_within and (code.issuer, code.biller) in codes_from(issuer.pricers.since(code.position)):
            found[code] = letter
    return found


def _letters_at(db: Database, positions: set[int]) -> dict[int, SlipLetter]:
    letters = {
        position: SlipLetter(
            row.contract, date.fromisoformat(row.issued_on), row.balance_yen, split_charge_id(row.id)[1]
        )
        for position, row in invoices.at(db, positions).items()
    }
    for position, event in streams.at(db, positions - letters.keys()).items():
        if isinstance(event, ev.ReminderSent | ev.StopNoticeIssued | ev.InstalmentsAgreed):
            letters[position] = SlipLetter(event.contract, event.on, event.amount_yen)
        elif isinstance(event, ev.DebitNoticeIssued):
            letters[position] = SlipLetter(event.contract, event.on, event.amount_yen, may_ask_for_more=True)
        elif isinstance(event, ev.StatementMade):
            letters[position] = SlipLetter(event.payer, event.on, event.balance_yen, event.number, is_statement=True)
    return letters

"""An account's letters: which went out, when and where to, which wait, and what they ask for.

Every amount and deadline here is taken from the letter as it is written for printing, so the desk cannot disagree
with the paper.
"""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from datetime import date
from functools import cache
from typing import Literal, NamedTuple

from gasledger.application.issuer_settings import REQUIRED
from gasledger.application.ledger_application import LedgerApplication
from gasledger.application.printing import outbox, selection
from gasledger.application.printing.contents import Item
from gasledger.application.printing.letters import Writer
from gasledger.application.printing.outdated import Outdated
from gasledger.application.printing.recipients import recipient_of
from gasledger.application.repository import LedgerRepository
from gasledger.domain import events as ev
from gasledger.domain.codec import statement_id
from gasledger.domain.contracts.contract import Contract
from gasledger.domain.contracts.letters import Unsent
from gasledger.domain.effective import effective_events
from gasledger.domain.money.allocated import Allocation
from gasledger.domain.money.allocation import allocate, balance_yen
from gasledger.domain.payer_account import PayerAccount
from gasledger.domain.payers import Payer
from gasledger.domain.stream_kinds import CONTRACT, PAYER
from gasledger.messages import Message
from gasledger.storage import vault
from gasledger.storage.database import Database
from gasledger.storage.read_models.contracts import merged_details
from gasledger.storage.streams import History
from gasledger_projections.books.invoices import grouped
from gasledger_projections.printing.statements import goes_to_a_payer


class Addressee(NamedTuple):
    name: str | None
    postcode: str | None
    address: str | None


class Posted(NamedTuple):
    """A letter that has gone out, or waits to."""

    id: str
    kind: str
    state: Literal["sent", "waiting", "held", "awaits_statement", "paperless"]
    on: date
    """The day on which it went out, or else that of its issue."""
    to: Addressee | None = None
    is_enclosed: bool = False
    """Whether it went with a later letter, which asks for its money."""
    statement: str | None = None
    """The payer's statement that asks for it."""
    why_held: Message | None = None


class Demand(NamedTuple):
    """What a letter says beside its amount, in its own Japanese."""

    id: str
    title: str
    amount_label: str
    amount: str
    terms: list[str]

    def says_the_same(self, other: "Demand | None") -> bool:
        return other is not None and (self.id, self.amount, self.terms) == (other.id, other.amount, other.terms)


@dataclass
class Correspondence:
    letters: list[Posted]
    """Those that wait, and then the rest, newest first."""
    last_sent: Demand | None = None
    last_sent_on: date | None = None
    is_settled: bool = False
    """Whether nothing is open of all that had been billed when that letter went out."""
    copy: Demand | None = None
    """The latest invoice or statement, as a copy of it would be today. There is none unless they owe something."""
    unasked_yen: int = 0
    """What is owed beyond all that the latest invoice asked for, as after a payment has bounced."""

    @property
    def is_copy_of_unsent(self) -> bool:
        return any(self.copy and each.id == self.copy.id and each.state != "sent" for each in self.letters)


def of_contract(ledger: LedgerApplication, identifier: str, today: date) -> Correspondence:
    repository = ledger.repository
    with ledger.db.reading():
        history = repository.history(identifier)
        contract, effective = Contract.fold(identifier, history), effective_events(history)
        gone = sorted([*_sent(repository, contract, history), *_paperless(effective)], key=lambda each: each.on)
        owed_yen = 0 if contract.payer_on(today) else balance_yen(contract.receivables, today)
        last = invoices[-1] if (invoices := grouped(effective)) and owed_yen > 0 else None
        latest = Item(identifier, last.position, last.number) if last else None
        letters = [*gone, *_unsent(repository, contract, today)]
        if contract.archive.is_forgotten:  # There is nobody to quote a letter to, or to give a copy.
            return Correspondence(letters[::-1])
        found = _correspondence(repository, letters, latest, allocate(contract.receivables), today)
    if last and (record := last.lines[-1].invoice):
        found.unasked_yen = max(owed_yen - max(record.balance_yen, 0), 0)
    return found


def of_payer(ledger: LedgerApplication, account: PayerAccount, today: date) -> Correspondence:
    repository, identifier = ledger.repository, account.payer
    with ledger.db.reading():
        payer: Payer = repository.get(PAYER.named(identifier))
        names = {number: statement_id(identifier, number) for number in payer.statements}
        letters = [
            Posted(name, "statement", "sent", sent.on, _payer_at(ledger.db, sent.to), bool(sent.with_statement))
            for number, name in names.items()
            if (sent := payer.sendings.get(number))
        ]
        unsent = selection.all_named(repository, (names[number] for number in names.keys() - payer.sendings.keys()))
        for item, _, why, _ in outbox.among_items(repository, unsent, today) if unsent else ():
            made = payer.statements[item.number or 0]
            letters.append(Posted(names[made.number], "statement", "held" if why else "waiting", made.on, why_held=why))
        latest = selection.named(repository, names[max(names)]) if names and account.balance_yen(today) > 0 else None
        debts = (debt for each in account.contracts for debt in account.open_debts(each, today))
        return _correspondence(repository, letters, latest, debts, today)


def _correspondence(
    repository: LedgerRepository, letters: list[Posted], latest: Item | None, debts: Iterable[Allocation], today: date
) -> Correspondence:
    """Adds what the letters ask for. They are in order, with those that wait last."""
    if not all(map(repository.reference().office.settings.get, REQUIRED)):  # No letter can be written yet.
        return Correspondence(letters[::-1])
    last = next((each for each in reversed(letters) if each.state == "sent" and not each.is_enclosed), None)
    return Correspondence(
        letters=letters[::-1],
        last_sent=_demand(repository, selection.named(repository, last.statement or last.id)) if last else None,
        last_sent_on=last.on if last else None,
        is_settled=last is not None and not any(each.open_yen and each.debt.was_billed_by(last.on) for each in debts),
        copy=_demand(repository, latest, today) if latest else None,
    )


def _demand(repository: LedgerRepository, item: Item, copy_on: date | None = None) -> Demand:
    letter = Writer(repository, [item], copy_on=copy_on).write(item).letter
    return Demand(letter.id, letter.title, letter.amount_label, letter.amount, letter.terms)


def _sent(repository: LedgerRepository, contract: Contract, history: History) -> Iterator[Posted]:
    issued = {each.version: each.event for each in history if each.stream == CONTRACT.named(contract.id)}
    events = [each.event for each in effective_events(history)]
    sendings = [each for each in events if isinstance(each, ev.LetterSent)]
    addressed_with = [each.to or contract.holder_digests(issued[each.version].on) for each in sendings]
    known = vault.read(repository.db, {digest for digests in addressed_with for digest in digests})
    payer_named = cache(lambda name: repository.get(PAYER.named(name)))
    for sent, digests in zip(sendings, addressed_with, strict=True):
        letter = issued[sent.version]
        posted = Posted(sent.letter, _kind_of(letter), "sent", sent.on, is_enclosed=bool(sent.with_invoice))
        if sent.statement:
            name, _, number = sent.statement.rpartition("-S")
            went = payer_named(name).sendings.get(int(number))
            # A statement that went with a later one leaves the asking to that.
            statement = statement_id(name, went.with_statement) if went and went.with_statement else sent.statement
            yield posted._replace(to=_payer_at(repository.db, went.to if went else None), statement=statement)
        elif to_payer := sent.to_payer or getattr(letter, "payer_details", None):
            yield posted._replace(to=_payer_at(repository.db, to_payer))
        else:
            yield posted._replace(to=_holder(contract, merged_details(digests, known)))
    for event in events:
        if isinstance(event, ev.ReminderSent) and not event.waits:  # An earlier format did not record the sending.
            yield Posted(f"{contract.id}-{event.on}", "reminder", "sent", event.on)


def _paperless(effective: History) -> Iterator[Posted]:
    for invoice in grouped(effective):
        if invoice.lines[-1].paperless:
            yield Posted(invoice.id, "invoice", "paperless", invoice.issued_on)


def _unsent(repository: LedgerRepository, contract: Contract, today: date) -> Iterator[Posted]:
    name, letters = contract.id, contract.letters.unsent
    own = outbox.own_among(contract, letters, today)
    judged = outbox.judged(repository, {name: own}, Outdated(repository, today, [name])) if own else ()
    held = {each.unsent.version: each.left_out for each in judged if each.unsent}
    for letter in letters:
        posted = Posted(letter.id(name), letter.kind, "waiting", letter.on, statement=letter.statement)
        if why := held.get(letter.version):
            yield posted._replace(state="held", why_held=why)
        elif goes_to_a_payer(contract, letter) and not letter.statement:
            yield posted._replace(state="awaits_statement")
        else:
            yield posted


def _kind_of(issued: ev.Event) -> str:
    match issued:
        case ev.ReminderSent():
            return "reminder"
        case ev.DebitNoticeIssued():
            return "failed_debit"
        case ev.StopNoticeIssued():
            return Unsent.of_stop_notice(issued, 0).kind
        case ev.InstalmentsAgreed():
            return "instalments"
    return "invoice"


def _holder(contract: Contract, details: Mapping[str, str]) -> Addressee:
    to = recipient_of(contract, details)
    return Addressee(to.mail_to or to.name, to.postcode, to.address)


def _payer_at(db: Database, digest: str | None) -> Addressee:
    details = vault.read(db, [digest]).get(digest, {}) if digest else {}
    return Addressee(details.get("name"), details.get("postcode"), details.get("address"))

"""What the desk and the command line show of one payer."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from datetime import date
from typing import Literal, NamedTuple

from gasledger.application.ledger_application import LedgerApplication
from gasledger.application.payers.accounts import PayerAccounts
from gasledger.application.payers.listing import PayerDetails, details_of, is_a_payer
from gasledger.application.printing import selection
from gasledger.application.printing.statement_contents import statement_subject
from gasledger.application.repository import LedgerRepository
from gasledger.domain import events as ev
from gasledger.domain.codec import statement_id
from gasledger.domain.contracts.contract import Contract
from gasledger.domain.effective import effective_events
from gasledger.domain.payer_account import PayerAccount
from gasledger.domain.payers import Payer
from gasledger.domain.stream_kinds import PAYER
from gasledger.errors import NotFound
from gasledger.messages import Message
from gasledger.storage import streams
from gasledger.storage.read_models import contracts as directory

Standing = Literal["supplied", "stopped", "ended", "elsewhere"]
"""How a contract stands on a day. `elsewhere` is one that has left the payer, or is yet to join it."""


class Site(NamedTuple):
    contract: str
    customer: str | None
    address: str | None
    standing: Standing
    balance_yen: int
    """The payer's part of its balance."""


@dataclass
class DividedReceipt:
    reference: str
    date: date
    paid_under: str | None
    amount_yen: int
    parts: dict[str, int]
    """The yen that went to each contract."""
    is_reversed: bool = False


class CreditMoved(NamedTuple):
    date: date
    from_contract: str | None
    to_contract: str
    amount_yen: int


class StatementSummary(NamedTuple):
    statement: str
    issued_on: date
    invoices: int
    balance_yen: int
    due_date: date | None
    sent_on: date | None


@dataclass
class PayerView:
    details: PayerDetails
    as_of: date
    balance_yen: int
    contracts: list[Site]
    statements: list[StatementSummary]
    receipts: list[DividedReceipt]
    offsets: list[CreditMoved]


def account_of(ledger: LedgerApplication, payer: str, day: date) -> PayerAccount:
    """Loads a payer's account, for that day and any later one. Use it inside the same `db.reading()`."""
    if not is_a_payer(ledger, payer):
        raise NotFound(Message("payer.unknown", payer=payer))
    return PayerAccounts(ledger.repository).to_read(payer, day)


def payer_view(ledger: LedgerApplication, payer: str, as_of: date, loaded: PayerAccount | None = None) -> PayerView:
    with ledger.db.reading():
        account = loaded or account_of(ledger, payer, as_of)
        listings = {each.contract: each for each in directory.named(ledger.db, [c.id for c in account.contracts])}
        sites = []
        for contract in account.contracts:
            listing, yen = listings[contract.id], account.balance_of(contract, as_of)
            sites.append(Site(contract.id, listing.customer, listing.address, _standing(contract, payer, as_of), yen))
        money = _money_of(ledger, account)
        return PayerView(
            details=details_of(ledger, [payer]).get(payer, PayerDetails(payer)),
            as_of=as_of,
            balance_yen=sum(site.balance_yen for site in sites),
            contracts=sites,
            statements=list(_statements_of(ledger.repository, ledger.repository.get(PAYER.named(payer)), as_of)),
            receipts=[receipt for receipt in _receipts_in(money) if receipt.date <= as_of],
            offsets=[offset for offset in _offsets_in(money) if offset.date <= as_of],
        )


def _statements_of(repository: LedgerRepository, payer: Payer, day: date) -> Iterator[StatementSummary]:
    """Yields the statements up to a day, each with the deadline that it went out with, or else that a copy gives."""
    for number, made in payer.statements.items():
        if made.on > day:
            continue
        name = statement_id(payer.id, number)
        if sent := payer.sendings.get(number):
            terms = sent.terms or made.terms
        else:
            terms = statement_subject(repository, selection.named(repository, name), day).terms
        due_date, sent_on = max(terms.due, default=None), sent.on if sent else None
        yield StatementSummary(name, made.on, len(made.lines), made.balance_yen, due_date, sent_on)


def _standing(contract: Contract, payer: str, day: date) -> Standing:
    if contract.payer_on(day) != payer:
        return "elsewhere"
    if (contract.end_date or date.max) < day:
        return "ended"
    return "stopped" if contract.stopped_since(day) else "supplied"


def _money_of(ledger: LedgerApplication, account: PayerAccount) -> list[ev.MoneyEvent]:
    """Lists in the log's order the money that was the payer's, and every reversal on its contracts."""
    contracts = {contract.id: contract for contract in account.contracts}

    def is_the_payers(event: ev.MoneyEvent) -> bool:
        named = event.paid_under if isinstance(event, ev.PaymentReceived) else None
        if named == account.payer or isinstance(event, ev.PaymentReversed):
            return True
        contract = contracts.get(named or event.contract or "")
        return contract is not None and contract.payer_on(event.on) == account.payer

    histories = streams.own_histories(ledger.db, contracts).values()
    events = (each.event for each in sorted(each for history in histories for each in effective_events(history)))
    return [event for event in events if isinstance(event, ev.MoneyEvent) and is_the_payers(event)]


def _receipts_in(money: Iterable[ev.MoneyEvent]) -> list[DividedReceipt]:
    """Puts each receipt's parts together. One that was mistyped and put right shows only as it should have been."""
    found: dict[str, DividedReceipt] = {}
    for event in money:
        if isinstance(event, ev.PaymentReceived) and event.contract:
            blank = DividedReceipt(event.reference, event.on, event.paid_under or event.contract, 0, {})
            receipt = found.setdefault(event.reference, blank)
            receipt.amount_yen += event.amount_yen
            receipt.parts[event.contract] = receipt.parts.get(event.contract, 0) + event.amount_yen
        elif isinstance(event, ev.PaymentReversed) and event.reverses in found:
            found[event.reverses].is_reversed = True
            if event.superseded:
                del found[event.reverses]
    return sorted(found.values(), key=lambda receipt: receipt.date)


def _offsets_in(money: Iterable[ev.MoneyEvent]) -> list[CreditMoved]:
    offsets = [event for event in money if isinstance(event, ev.CreditOffset)]
    withdrawn = {each.reference for each in offsets if each.withdrawn}
    given = (each for each in offsets if each.amount_yen < 0 and each.reference not in withdrawn)
    return sorted(CreditMoved(each.on, each.contract, each.other, -each.amount_yen) for each in given)

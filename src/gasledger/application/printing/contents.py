"""What each letter is about, from only as much of its contract's history as it needs."""

from collections import defaultdict
from collections.abc import Callable, Collection, Sequence
from datetime import date
from typing import NamedTuple, TypeVar

from gasledger.application.repository import LedgerRepository
from gasledger.domain import events as ev
from gasledger.domain.contracts.contract import Contract
from gasledger.domain.contracts.history_window import HistoryWindow
from gasledger.domain.money.allocation import allocate
from gasledger_projections.audit.replay import PricersOverTime
from gasledger_projections.books.invoices import Invoice, amendments, invoices_in
from gasledger_projections.printing.facts import InvoiceFacts, facts_of

T = TypeVar("T")


class Item(NamedTuple):
    """A reminder, or the last charge of an invoice."""

    contract: str
    position: int
    number: int | None = None
    """The number of an invoice's first charge."""


class InvoiceToPrint(NamedTuple):
    facts: InvoiceFacts
    amended_by: list[Invoice]
    last_of_run: Invoice

    @property
    def contract(self) -> Contract:
        return self.facts.contract

    @property
    def day(self) -> date:
        return self.facts.invoice.issued_on


class ReminderToPrint(NamedTuple):
    sent: ev.ReminderSent
    charges: dict[int, ev.Charge]
    """The charges by number, from the first that it asks for."""
    contract: Contract

    @property
    def day(self) -> date:
        return self.sent.on


Subject = InvoiceToPrint | ReminderToPrint


def subjects_of(repository: LedgerRepository, items: Sequence[Item], pricers: PricersOverTime) -> dict[Item, Subject]:
    def subject(window: HistoryWindow, item: Item) -> Subject:
        return _invoice(window, item, pricers) if item.number else _reminder(window.through(item.position))

    return for_each_item(repository, items, subject)


def first_unsettled(repository: LedgerRepository, contracts: Collection[str]) -> dict[str, int]:
    """Finds the number of each contract's first debt that is not yet paid in full, or else of its next charge."""

    def first(contract: Contract) -> tuple[str, int]:
        unsettled = (each.debt.number for each in allocate(contract.receivables) if not each.settled_on)
        return contract.id, min(unsettled, default=contract.charge_count + 1)

    return dict(repository.for_each(repository.snapshots(contracts), first))


def for_each_item(
    repository: LedgerRepository, items: Sequence[Item], work: Callable[[HistoryWindow, Item], T]
) -> dict[Item, T]:
    by_contract: dict[str, list[Item]] = defaultdict(list)
    for item in sorted(items):
        by_contract[item.contract].append(item)
    most_charges = {name: number - 1 for name, own in by_contract.items() if (number := own[0].number)}
    reminded = repository.snapshots(by_contract.keys() - most_charges.keys())
    most_charges |= {name: contract.charge_count - 1 for name, contract in reminded.items()}
    results = repository.for_each_window(
        most_charges,
        lambda start: start.position < by_contract[start.contract.id][0].position,
        lambda window: {item: work(window, item) for item in by_contract[window.contract]},
    )
    return {item: result for each in results for item, result in each.items()}


def _invoice(window: HistoryWindow, item: Item, pricers: PricersOverTime) -> InvoiceToPrint:
    invoices = list(invoices_in(window))
    invoice = next(each for each in reversed(invoices) if each.position == item.position)
    last_of_run = next(each for each in reversed(invoices) if invoice.is_of_run(each.lines[0]))
    amended_by = [] if invoice is invoices[-1] else amendments(invoice, invoices)
    return InvoiceToPrint(facts_of(window, invoices, invoice, pricers), amended_by, last_of_run)


def _reminder(known: HistoryWindow) -> ReminderToPrint:
    sent = known.history[-1].event
    assert isinstance(sent, ev.ReminderSent)
    charges = {issued.charge.number: issued.charge for _, issued in ev.issued_charges(known.history)}
    if not sent.debts or not sent.debts.keys() <= charges.keys():
        known.require_whole()
    return ReminderToPrint(sent, charges, known.folded())

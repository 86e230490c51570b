"""Decides one page of a run: its events, its rows and its report, ready to append."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from datetime import date

from gasledger.application.billing.run_report import RunReport
from gasledger.application.debit_dates import debit_dates
from gasledger.application.repository import IsEnough, LedgerRepository
from gasledger.domain import events as ev
from gasledger.domain.codec import contract_stream
from gasledger.domain.contracts.contract import Contract
from gasledger.errors import Hold
from gasledger.storage import log
from gasledger.storage.pending import PendingEvents
from gasledger_projections.billing.invoicing import invoice_all
from gasledger_projections.books.rows import account_row
from gasledger_projections.receivables import checkpoints
from gasledger_projections.tariffs.pricing import Pricer


@dataclass
class DecidedPage:
    seen: int
    contracts: int = 0
    pending: PendingEvents = field(default_factory=PendingEvents)
    report: RunReport = field(default_factory=RunReport)


class PageDecider:
    """Use it inside one `db.reading()`."""

    def __init__(self, repository: LedgerRepository, run_day: date, *, itemise: bool, corrects: bool = False) -> None:
        self._repository, self._pricer, self._run_day, self._itemise = repository, repository.pricer(), run_day, itemise
        self._corrects = corrects
        self._page = DecidedPage(log.head(repository.db).position)
        self._debit_dates = debit_dates(repository)

    def add(
        self,
        contracts: Mapping[str, Contract],
        events_of: Callable[[Contract, Pricer], Iterator[ev.Event]],
        is_enough: IsEnough | None = None,
    ) -> None:
        def decide(contract: Contract) -> tuple[Contract, list[ev.Event], Hold | None]:
            events: list[ev.Event] = []
            held = invoice_all(contract, events_of(contract, self._pricer), events, self._debit_dates)
            for restated in contract.restate_write_offs() if contract.receivables.booked else ():
                contract.apply(restated, contract.version + 1)
                events.append(restated)
            return contract, events, held

        self._page.contracts += len(contracts)
        for contract, events, hold in self._repository.for_each(contracts, decide, is_enough):
            if hold:
                self._page.report.note_hold(contract.id, hold)
            if events:
                self._record(contract, events)

    def finish(self) -> DecidedPage:
        return self._page

    def _record(self, contract: Contract, events: list[ev.Event]) -> None:
        pending, report, stream = self._page.pending, self._page.report, contract_stream(contract.id)
        version, charges, has_bill = contract.version - len(events), 0, False
        for event in events:
            version += 1
            pending.add(stream, version, event)
            report.note(event, self._itemise)
            if type(event) is ev.ChargeIssued:
                charges += 1
                has_bill |= event.charge.kind == "gas"
        money = contract.receivables.money
        if charges and money and money[-1].on > self._run_day and money[-1].kind != "credit":
            report.money_ahead += 1
        pending.accounts.append(account := account_row(contract))
        is_due = has_bill and checkpoints.is_due_after_a_bill(contract.id, contract.charge_count, charges)
        if is_due or self._corrects:
            number = checkpoints.number_at(contract.id, contract.charge_count)
            pending.add_row("checkpoints", (number, contract.id, account[-1]))

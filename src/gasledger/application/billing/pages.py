"""Decides one page of a run: its events, its rows and its report, ready to append."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from datetime import date

from msgspec import Struct

from gasledger.application.billing.run_report import RunReport
from gasledger.application.mailing import mailing_of
from gasledger.application.repository import Depth, LedgerRepository
from gasledger.application.unit_of_work import Applied, UnitOfWork
from gasledger.domain import events as ev
from gasledger.domain.contracts.contract import Contract
from gasledger.errors import Hold
from gasledger.in_step import Steps
from gasledger.storage import log
from gasledger.storage.pending import PendingEvents
from gasledger_projections.billing.invoicing import invoicing
from gasledger_projections.receivables import checkpoints
from gasledger_projections.tariffs.pricing import Pricer


@dataclass
class DecidedPage:
    seen: int
    contracts: int = 0
    pending: PendingEvents = field(default_factory=PendingEvents)
    report: RunReport = field(default_factory=RunReport)


class _Decided(Struct, gc=False):
    contract: Contract
    events: list[ev.Event]
    hold: Hold | None


class PageDecider:
    """The decider of one page of a run. Use it inside one `db.reading()`."""

    def __init__(self, repository: LedgerRepository, run_day: date, *, itemise: bool, corrects: bool = False) -> None:
        self._repository, self._pricer, self._run_day, self._itemise = repository, repository.pricer(), run_day, itemise
        self._corrects = corrects
        self._page = DecidedPage(log.head(repository.db).position)
        self._mailing = mailing_of(repository)
        self._saved: list[PendingEvents] = []
        self._work = UnitOfWork(repository, self._saved.append)

    def add(
        self,
        contracts: Mapping[str, Contract],
        events_of: Callable[[Contract, Pricer], Iterator[ev.Event]],
        depth: Depth | None = None,
    ) -> None:
        def decide(contract: Contract) -> Steps[_Decided]:
            events: list[ev.Event] = []
            hold = yield from invoicing(contract, events_of(contract, self._pricer), events, self._mailing)
            return _Decided(contract, events, hold)

        self._page.contracts += len(contracts)
        changed = []
        for each in self._repository.for_each_in_step(contracts, decide, depth):
            if each.hold:
                self._page.report.note_hold(each.contract.id, each.hold)
            if each.events or each.contract.has_write_offs_to_restate:
                changed.append(self._reported(each.contract, each.events))
        self._work.record_applied(changed)

    def finish(self) -> DecidedPage:
        self._work.flush()
        assert len(self._saved) < 2, "A page is saved in one piece, so nothing may read back what it recorded."
        if self._saved:  # Taken out, or the events would stay in memory until the next garbage collection.
            self._page.pending = self._saved.pop()
        return self._page

    def _lacks_a_debit_date(self, contract: Contract, day: date) -> bool:
        return contract.pays_by_debit(day) and not self._mailing.debit_date_after(contract, day)

    def _reported(self, contract: Contract, events: list[ev.Event]) -> Applied:
        """Adds a contract's events to the report, and gives them as they are to be recorded."""
        report, charges, has_bill = self._page.report, 0, False
        for event in events:
            report.note(event, self._itemise)
            if type(event) is ev.ChargeIssued:
                charges += 1
                has_bill |= event.charge.kind == "gas"
                if event.invoice and contract.debit_switches and not event.debit_on:
                    report.undated_debits += self._lacks_a_debit_date(contract, event.on)
        if charges and (ahead := contract.receivables.money_after(self._run_day)) and ahead[-1].kind != "credit":
            report.money_ahead += 1
        is_due = has_bill and checkpoints.is_due_after_a_bill(contract.id, contract.charge_count, charges)
        return Applied(contract, events, is_due or self._corrects)

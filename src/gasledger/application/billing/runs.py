"""The bill run and `correct`, a page of contracts at a time.

A page is decided from a snapshot, without the write lock, and appended in one transaction. If anyone else
has written since that snapshot, it is decided again under the lock. So runs can overlap, or be killed at
any moment, and each charge is still issued once.
"""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from datetime import date
from functools import partial
from typing import TypeVar

from gasledger.application.billing.revisions import Scope, reaching, to_correct
from gasledger.application.billing.run_report import RunReport
from gasledger.application.plans import Heading
from gasledger.application.repository import LedgerRepository
from gasledger.application.request import Request
from gasledger.application.tariffs.subsidies import subsidy_warnings, unstated_subsidies
from gasledger.application.work import Work
from gasledger.application.workers import ALONE, Workers, spread
from gasledger.domain import events as ev
from gasledger.domain.codec import contract_stream
from gasledger.domain.contract import Contract
from gasledger.errors import Hold
from gasledger.rules.months import month_of
from gasledger.storage import log
from gasledger.storage.entries import Entries
from gasledger.storage.read_models import accounts
from gasledger_projections.billing.bill_run import bill_run
from gasledger_projections.billing.corrections import corrections
from gasledger_projections.billing.invoicing import invoice_all
from gasledger_projections.books.rows import account_row
from gasledger_projections.receivables import checkpoints
from gasledger_projections.tariffs.pricing import Pricer

PAGE = 2000
Page = TypeVar("Page")


@dataclass(frozen=True)
class BillRun(Request[RunReport]):
    """Issues all that is due up to a business day: gas bills, late charges and settlements."""

    through: date
    itemise: bool = False
    workers: Workers = ALONE
    fresh_deadlines: bool = False
    """A bill whose deadline would be past or near has its deadlines counted from `through`."""

    in_parts = is_run = True

    def heading(self) -> Heading:
        return Heading("bill", self.through)

    def decide(self, work: Work) -> RunReport:
        total, size = accounts.due_count(work.db, self.through), PAGE
        if self.workers != ALONE:
            size = min(PAGE, max(total // (4 * max(self.workers.processes, 2)), 50))
        pages = accounts.due_ranges(work.db, self.through, size)
        report = _run(work, "billing", total, self._decide_page, pages, self.workers)
        report.warnings += subsidy_warnings(work.reference.prices, report.months_without_subsidy)
        return report

    def outlook(self, repository: LedgerRepository) -> RunReport:
        """What it would issue and whom it would hold, for another request to decide by."""
        report = RunReport()
        for page in accounts.due_ranges(repository.db, self.through, PAGE):
            report.add(self._decide_page(repository, page).report)
        return report

    def _decide_page(self, repository: LedgerRepository, page: accounts.Range) -> "_Decided":
        def due(contract: Contract, pricer: Pricer) -> Iterator[ev.Event]:
            return bill_run(contract, pricer, self.through, fresh_deadlines=self.fresh_deadlines)

        with repository.db.reading():
            return _decide(
                repository, accounts.due_in(repository.db, page, self.through), due, self.through, self.itemise
            )


@dataclass(frozen=True)
class Correct(Request[RunReport]):
    """Issues the differences that revised facts have caused."""

    on: date
    waive_undercharges: bool = False
    only: str | None = None

    in_parts = is_run = may_need_second_person = True

    def outgoing_yen(self, result: RunReport) -> int:
        return sum(abs(item.amount_yen) for item in result.items if item.waived or item.amount_yen < 0)

    def heading(self) -> Heading:
        return Heading("correct", self.on)

    def decide(self, work: Work) -> RunReport:
        if self.only:
            work.repository.history(self.only)
        with work.db.reading():
            reference = work.repository.reference()
            scopes = to_correct(work.db, reference)
        names = sorted(name for name in scopes if self.only in (None, name))
        pages = ({name: scopes[name] for name in names[at : at + PAGE]} for at in range(0, len(names), PAGE))
        report = _run(work, "correcting", len(names), self._decide_page, pages, ALONE)
        if any(scope.causes for scope in scopes.values()) and not self.only and not report.held:
            with work.part():
                work.accept(work.reference.office.note_corrected(reference.position, self.on))
        return report

    def _decide_page(self, repository: LedgerRepository, scopes: dict[str, Scope]) -> "_Decided":
        def differences(contract: Contract, pricer: Pricer) -> Iterator[ev.Event]:
            since, causes = scopes[contract.id]
            return corrections(contract, pricer, self.on, since, causes, waive_undercharges=self.waive_undercharges)

        with repository.db.reading():
            contracts = dict(sorted(repository.compact_contracts(scopes).items()))
            return _decide(repository, contracts, differences, self.on, True, reaching(contracts, scopes))


@dataclass
class _Decided:
    seen: int
    contracts: int
    entries: Entries = field(default_factory=Entries)
    report: RunReport = field(default_factory=RunReport)


def _run(
    work: Work,
    activity: str,
    total: int,
    task: Callable[[LedgerRepository, Page], _Decided],
    pages: Iterable[Page],
    workers: Workers,
) -> RunReport:
    report = RunReport()
    with work.observer.progress(activity, total) as advance:
        for page, decided in spread(work.repository, workers, task, pages):
            recorded = work.record_part(decided, partial(task, work.repository, page))
            report.add(recorded.report)
            advance(decided.contracts)
    return report


def _decide(
    repository: LedgerRepository,
    contracts: dict[str, Contract],
    events_of: Callable[[Contract, Pricer], Iterator[ev.Event]],
    run_day: date,
    itemise: bool,
    is_enough: Callable[[Contract], bool] | None = None,
) -> _Decided:
    decided, pricer = _Decided(log.head(repository.db).position, len(contracts)), repository.pricer()

    def decide_one(contract: Contract) -> tuple[Contract, list[ev.Event], Hold | None]:
        events: list[ev.Event] = []
        held = invoice_all(contract, events_of(contract, pricer), events)
        for restated in contract.restate_write_offs() if contract.receivables.booked else ():
            contract.apply(restated, contract.version + 1)
            events.append(restated)
        return contract, events, held

    outcomes = repository.for_each(contracts, decide_one, is_enough)
    decided.report.months_without_subsidy = _months_without_subsidy(pricer, (events for _, events, _ in outcomes))
    for contract, events, hold in outcomes:
        if hold:
            decided.report.note_hold(contract.id, hold)
        if events:
            stream = contract_stream(contract.id)
            for version, event in enumerate(events, contract.version - len(events) + 1):
                decided.entries.add(stream, version, event)
                decided.report.note(event, itemise)
            if (money := contract.receivables.money) and money[-1].kind != "credit" and money[-1].on > run_day:
                decided.report.money_ahead += any(type(event) is ev.ChargeIssued for event in events)
            decided.entries.accounts.append(account := account_row(contract))
            if checkpoints.is_due(contract.id, events):
                number = checkpoints.number_at(contract.id, contract.charge_count)
                decided.entries.add_row("checkpoints", (number, contract.id, account[-1]))
    return decided


def _months_without_subsidy(pricer: Pricer, runs: Iterable[list[ev.Event]]) -> list[str]:
    priced = set()
    for events in runs:
        for event in events:
            if type(event) is ev.ChargeIssued and event.charge.kind == "gas":
                priced.add((event.charge.tariff, event.charge.version, event.charge.period_end))
    months = {month_of(end) for tariff, version, end in priced if pricer.version(tariff, version).charge.subsidy}
    return sorted(months & unstated_subsidies(pricer.reference.prices))

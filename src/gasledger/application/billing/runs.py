"""The bill run and `correct`, a page of contracts at a time.

A page is decided from a snapshot, without the write lock, and appended in one transaction. If anyone else
has written since that snapshot, it is decided again under the lock. So runs can overlap, or be killed at
any moment, and each charge is still issued once.
"""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from datetime import date
from functools import partial
from typing import TypeVar

from gasledger.application import recent
from gasledger.application.batch_work import BatchWork
from gasledger.application.billing.approved_decreases import approved_decreases_yen
from gasledger.application.billing.causes import Attribution
from gasledger.application.billing.pages import DecidedPage, PageDecider
from gasledger.application.billing.revisions import Scope, reaching, to_correct
from gasledger.application.billing.run_report import Item, RunReport
from gasledger.application.contract_filter import WHOLE_BOOK, ContractFilter
from gasledger.application.issuer import gaps_in
from gasledger.application.plans import BatchHeader
from gasledger.application.repository import LedgerRepository
from gasledger.application.request import Request
from gasledger.application.workers import ALONE, Workers, spread, two_if_large
from gasledger.domain import events as ev
from gasledger.domain.contracts.contract import Contract
from gasledger.memory import HANDFUL, pages_of
from gasledger.messages import Message
from gasledger.rules.deadlines import SHORTEST_NOTICE
from gasledger.storage.database import Database
from gasledger.storage.read_models import accounts
from gasledger_projections.billing.bill_run import bill_run
from gasledger_projections.tariffs.pricing import Pricer

PAGE = 2000
_WORTH_WORKERS_FROM_CONTRACTS = 5000
Page = TypeVar("Page")


@dataclass(frozen=True)
class BillRun(Request[RunReport]):
    """Issues all that is due up to a business day: gas bills, late charges and settlements."""

    through: date
    itemise: bool = False
    workers: Workers = ALONE
    fresh_deadlines: bool = False
    """Whether to count a near deadline from `through` even where bills are given at the reading."""
    only: ContractFilter = WHOLE_BOOK

    def header(self) -> BatchHeader:
        return BatchHeader("bill", self.through, scope=self.only.scope)

    def look_ahead(self, work: BatchWork) -> None:
        super().look_ahead(work)
        today = work.cautions.today
        if self.through < today - SHORTEST_NOTICE and not work.reference.office.gives_bill_at_reading:
            work.cautions.ask(Message("caution.run_behind", day=self.through, today=today))

    def decide(self, work: BatchWork) -> RunReport:
        with work.db.reading():
            pages = self._pages(work.db, self.workers)
        total = sum(page.contracts for page in pages)
        return _run(work, "billing", total, self._decide_page, pages, self.workers)

    def outlook(self, repository: LedgerRepository) -> RunReport:
        """Works out what it would issue and whom it would hold, for another request to decide by."""
        report = RunReport()
        for page in self._pages(repository.db, ALONE):
            report.add(self._decide_page(repository, page).report)
        return report

    def _pages(self, db: Database, workers: Workers) -> list[accounts.Range]:
        names, size = self.only.candidates(db, self.through), PAGE
        if workers != ALONE:
            size = _page_size(accounts.due_count(db, self.through) if names is None else len(names), workers)
        if names is None:
            return accounts.due_ranges(db, self.through, size)
        return accounts.due_ranges_among(db, names, self.through, size)

    def _decide_page(self, repository: LedgerRepository, page: accounts.Range) -> DecidedPage:
        def due(contract: Contract, pricer: Pricer) -> Iterator[ev.Event]:
            return bill_run(contract, pricer, self.through, fresh_deadlines=self.fresh_deadlines)

        with repository.db.reading():
            decider = PageDecider(repository, self.through, itemise=self.itemise)
            for contracts in accounts.by_handfuls(accounts.due_in(repository.db, page, self.through), HANDFUL):
                decider.add(contracts, due)
        return decider.finish()


@dataclass(frozen=True)
class Correct(Request[RunReport]):
    """Issues the differences that revised facts have caused."""

    on: date
    waive_undercharges: bool = False
    only: str | None = None
    route: str | None = None
    workers: Workers | None = ALONE
    """None is for as many as suit the number of contracts to correct."""

    may_need_second_person = True

    def outgoing_yen(self, result: RunReport) -> int:
        return given_up_yen(result.items)

    def approved_yen(self, work: BatchWork, result: RunReport) -> int:
        return approved_decreases_yen(work.repository, result.items, self.on)

    def contracts_moved(self, result: RunReport) -> set[str]:
        return set() if self.only else {item.contract for item in result.items}

    def earlier_yen(self, work: BatchWork, result: RunReport) -> int:
        waived = {item.contract for item in result.items if item.waived}
        return max((recent.conceded_yen(work, name) for name in waived), default=0)

    def to_keep(self, result: RunReport) -> "Correct":
        return replace(self, workers=ALONE)

    def header(self) -> BatchHeader:
        return BatchHeader("correct", self.on, scope=ContractFilter(self.route, self.only).scope)

    def decide(self, work: BatchWork) -> RunReport:
        with work.db.reading():
            reference = work.repository.reference()
            among = ContractFilter(self.route, self.only).candidates(work.db, self.on)
            scopes = to_correct(work.db, reference, among=among)
        names = sorted(scopes)
        workers = self.workers or two_if_large(len(names) >= _WORTH_WORKERS_FROM_CONTRACTS)
        pages = ({name: scopes[name] for name in page} for page in pages_of(names, _page_size(len(names), workers)))
        report = _run(work, "correcting", len(names), self._decide_page, pages, workers)
        if any(scope.causes for scope in scopes.values()) and among is None and not report.held:
            with work.part():
                work.accept(work.reference.office.note_corrected(reference.position, self.on))
        return report

    def _decide_page(self, repository: LedgerRepository, scopes: dict[str, Scope]) -> DecidedPage:
        def differences(contract: Contract, pricer: Pricer) -> Iterator[ev.Event]:
            events = scopes[contract.id].corrections(
                contract, pricer, self.on, waive_undercharges=self.waive_undercharges
            )
            return attribution.with_own_causes(contract, events)

        with repository.db.reading():
            attribution = Attribution(repository, self.on)
            decider = PageDecider(repository, self.on, itemise=True, corrects=True)
            for contracts in accounts.by_handfuls(sorted(accounts.states_of(repository.db, scopes)), HANDFUL):
                attribution.read_ahead(contracts, scopes)
                decider.add(contracts, differences, reaching(contracts, scopes))
        return decider.finish()


def given_up_yen(items: Iterable[Item]) -> int:
    """Adds up the decreases and waivers. Increases do not offset them."""
    return sum(abs(item.amount_yen) for item in items if item.waived or item.amount_yen < 0)


def _page_size(contracts: int, workers: Workers) -> int:
    """Sizes pages so that every worker gets a few."""
    return PAGE if workers == ALONE else min(PAGE, max(contracts // (4 * max(workers.processes, 2)), 50))


def _run(
    work: BatchWork,
    activity: str,
    total: int,
    task: Callable[[LedgerRepository, Page], DecidedPage],
    pages: Iterable[Page],
    workers: Workers,
) -> RunReport:
    report = RunReport()
    with work.observer.progress(activity, total) as advance:
        for page, decided in spread(work.repository, workers, task, pages):
            recorded = work.save_part(decided, partial(task, work.repository, page))
            report.add(recorded.report)
            advance(decided.contracts)
    if report.invoices:
        report.warnings += gaps_in(work.reference.office.settings)
    if report.undated_debits:
        report.warnings.append(Message("billing.undated_debits", count=report.undated_debits))
    return report

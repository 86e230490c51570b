"""The contracts that a run cannot bill or correct until someone acts."""

from collections.abc import Collection
from datetime import date
from operator import attrgetter

from gasledger import clock
from gasledger.application.billing.pages import PageDecider
from gasledger.application.billing.revisions import reaching, to_correct
from gasledger.application.billing.run_report import Held
from gasledger.application.billing.runs import BillRun, Correct
from gasledger.application.contract_filter import WHOLE_BOOK, ContractFilter
from gasledger.application.ledger_application import LedgerApplication
from gasledger.application.repository import LedgerRepository
from gasledger.storage.read_models import accounts
from gasledger_projections.billing.bill_run import bill_run


def holds(ledger: LedgerApplication, through: date | None = None, only: ContractFilter = WHOLE_BOOK) -> list[Held]:
    """Lists what holds each contract in `correct` and in the bill run. A hold is gone as soon as its cause is."""
    through = through or max(clock.today(), _latest_work(ledger, only) or date.min)
    runs = Correct(through, only=only.contract, route=only.route), BillRun(through, only=only)
    plans = (ledger.preview(run, override="Only looking") for run in runs)
    held = dict.fromkeys(each for plan in plans for each in plan.result.held)
    return sorted(held, key=attrgetter("contract"))


def holds_among(repository: LedgerRepository, names: Collection[str], today: date) -> list[Held]:
    """Lists the same for a few contracts, with no plan. Call it inside `db.reading()`."""
    due_on = accounts.next_work_of(repository.db, names)
    scopes, through = to_correct(repository.db, repository.reference(), among=names), max([today, *due_on.values()])
    if not scopes and not due_on:
        return []
    correcting, billing = (PageDecider(repository, through, itemise=False, corrects=each) for each in (True, False))
    revised = repository.snapshots(scopes)
    correcting.add(
        revised, lambda each, pricer: scopes[each.id].corrections(each, pricer, through), reaching(revised, scopes)
    )
    billing.add(repository.snapshots(due_on), lambda each, pricer: bill_run(each, pricer, through))
    held = dict.fromkeys([*correcting.finish().report.held, *billing.finish().report.held])
    return sorted(held, key=attrgetter("contract"))


def _latest_work(ledger: LedgerApplication, only: ContractFilter) -> date | None:
    if (names := only.candidates(ledger.db, clock.today())) is None:
        return accounts.latest_work(ledger.db)
    return max(accounts.next_work_of(ledger.db, names).values(), default=None)


def waiting_for_the_bill_run(ledger: LedgerApplication) -> int:
    """Counts the contracts with revised facts that `correct` leaves to the run."""
    return accounts.to_correct_with_work_due(ledger.db)

"""The contracts that a run cannot bill or correct until someone acts."""

from datetime import date
from operator import attrgetter

from gasledger import clock
from gasledger.application.billing.run_report import Held
from gasledger.application.billing.runs import BillRun, Correct
from gasledger.application.contract_filter import WHOLE_BOOK, ContractFilter
from gasledger.application.ledger_application import LedgerApplication
from gasledger.storage.read_models import accounts


def holds(ledger: LedgerApplication, through: date | None = None, only: ContractFilter = WHOLE_BOOK) -> list[Held]:
    """Lists what holds each contract in `correct` and in the bill run. A hold is gone as soon as its cause is."""
    through = through or max(clock.today(), _latest_work(ledger, only) or date.min)
    runs = Correct(through, only=only.contract, route=only.route), BillRun(through, only=only)
    plans = (ledger.preview(run, override="Only looking") for run in runs)
    held = dict.fromkeys(each for plan in plans for each in plan.result.held)
    return sorted(held, key=attrgetter("contract"))


def _latest_work(ledger: LedgerApplication, only: ContractFilter) -> date | None:
    if (names := only.candidates(ledger.db, clock.today())) is None:
        return accounts.latest_work(ledger.db)
    return max(accounts.next_work_of(ledger.db, names).values(), default=None)


def waiting_for_the_bill_run(ledger: LedgerApplication) -> int:
    """Counts the contracts with revised facts that `correct` leaves to the run."""
    return accounts.to_correct_with_work_due(ledger.db)

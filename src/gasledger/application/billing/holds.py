"""The contracts that a run cannot bill or correct until someone acts."""

from datetime import date
from operator import attrgetter

from gasledger import clock
from gasledger.application.billing.run_report import Held
from gasledger.application.billing.runs import BillRun, Correct
from gasledger.application.ledger_application import LedgerApplication
from gasledger.storage.read_models import accounts


def holds(ledger: LedgerApplication, through: date | None = None) -> list[Held]:
    """Lists what holds each contract in `correct` and in the bill run. A hold is gone as soon as its cause is."""
    through = through or max(clock.today(), accounts.latest_work(ledger.db) or date.min)
    plans = (ledger.preview(run, override="Only looking") for run in (Correct(through), BillRun(through)))
    held = dict.fromkeys(each for plan in plans for each in plan.result.held)
    return sorted(held, key=attrgetter("contract"))


def waiting_for_the_bill_run(ledger: LedgerApplication) -> int:
    """Counts the contracts with revised facts that `correct` leaves to the run."""
    return accounts.to_correct_with_work_due(ledger.db)

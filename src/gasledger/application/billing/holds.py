"""The contracts that a run cannot bill or correct until someone acts."""

from datetime import date

from gasledger import clock
from gasledger.application.billing.run_report import Held
from gasledger.application.billing.runs import BillRun, Correct
from gasledger.application.ledger_application import LedgerApplication
from gasledger.storage.read_models import accounts


def holds(ledger: LedgerApplication, through: date | None = None) -> list[Held]:
    """Worked out afresh, so a hold is gone as soon as its cause is."""
    through = through or max(clock.today(), accounts.latest_work(ledger.db) or date.min)
    plans = (ledger.preview(run, override="") for run in (Correct(through), BillRun(through)))
    held = {each.contract: each for plan in plans for each in plan.result.held}
    return [held[contract] for contract in sorted(held)]


def waiting_for_the_bill_run(ledger: LedgerApplication) -> int:
    """How many contracts have revised facts that `correct` leaves to the run."""
    return accounts.to_correct_with_work_due(ledger.db)

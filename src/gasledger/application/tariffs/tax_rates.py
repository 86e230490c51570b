"""Records rates of consumption tax."""

from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from gasledger.application.batch_work import BatchWork
from gasledger.application.plans import BatchHeader
from gasledger.application.request import Request


@dataclass(frozen=True)
class AddTaxRate(Request[None]):
    start: date
    percent: Decimal
    reason: str | None = None
    """The reason that allows it to supersede the rate of the same date."""

    def header(self) -> BatchHeader:
        return BatchHeader("tax", self.start, self.reason)

    def decide(self, work: BatchWork) -> None:
        decision = work.reference.tax.add_rate(self.start, self.percent)
        work.accept(decision.unless_it_contradicts(revise=bool(self.reason)))

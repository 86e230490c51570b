"""Pays credit back."""

from dataclasses import dataclass
from datetime import date

from gasledger.application.plans import Heading
from gasledger.application.request import Request
from gasledger.application.work import Work


@dataclass(frozen=True)
class Refund(Request[int]):
    """All of the credit, unless an amount is given. The result is the amount."""

    contract: str
    on: date
    amount_yen: int | None = None
    reason: str | None = None

    def heading(self) -> Heading:
        return Heading("refund", self.on, self.reason)

    def decide(self, work: Work) -> int:
        refunded = work.contract(self.contract).refund(self.amount_yen, self.on)
        work.record(refunded)
        return refunded.amount_yen

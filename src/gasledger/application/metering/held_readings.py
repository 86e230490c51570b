"""Releases a period that is held because its readings are implausible."""

from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from gasledger.application.batch_work import BatchWork
from gasledger.application.plans import BatchHeader
from gasledger.application.request import Request
from gasledger.errors import LedgerError, NotFound
from gasledger.messages import Message
from gasledger_projections.metering.periods import periods_after


@dataclass(frozen=True)
class Release(Request[Decimal]):
    """Confirms a held period's usage, or states it where the readings give none. The result is the usage."""

    contract: str
    period_end: date
    reason: str
    usage_m3: Decimal | None = None

    def header(self) -> BatchHeader:
        return BatchHeader("release", self.period_end, self.reason)

    def decide(self, work: BatchWork) -> Decimal:
        contract = work.contracts.whole(self.contract)
        periods = periods_after(contract, work.repository.pricer(), None)
        period = next((each for each in periods if each.span.end == self.period_end), None)
        if not period or not period.legs:
            raise NotFound(Message("meter.no_such_period", contract=self.contract, end=self.period_end))
        period.require_on_the_dials()
        if self.usage_m3 is None and period.hold:
            raise LedgerError(Message("meter.state_the_usage", hold=period.hold.text))
        usage_m3 = period.usage_m3 if self.usage_m3 is None else self.usage_m3
        work.accept(contract.release_period(self.period_end, period.measured_m3, usage_m3))
        return usage_m3

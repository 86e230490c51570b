"""Releases a period that is held because its readings are implausible."""

from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from gasledger.application import recent
from gasledger.application.batch_work import BatchWork
from gasledger.application.metering.lowering import Lowering
from gasledger.application.plans import BatchHeader
from gasledger.application.request import Request
from gasledger.domain.contracts.contract import Contract
from gasledger.domain.contracts.stopping import gas_passed
from gasledger.domain.stoppages import Stoppage
from gasledger.errors import LedgerError, NotFound
from gasledger.messages import Message
from gasledger_projections.metering.period import Period


class Released(NamedTuple):
    usage_m3: Decimal
    forgone_yen: int


@dataclass(frozen=True)
class Release(Request[Released]):
    """Confirms a held period's usage, or states it where the readings give none."""

    contract: str
    period_end: date
    reason: str
    usage_m3: Decimal | None = None

    may_need_second_person = True

    def outgoing_yen(self, result: Released) -> int:
        return result.forgone_yen

    def earlier_yen(self, work: BatchWork, result: Released) -> int:
        return recent.conceded_yen(work, self.contract)

    def header(self) -> BatchHeader:
        return BatchHeader("release", self.period_end, self.reason)

    def decide(self, work: BatchWork) -> Released:
        contract = work.contracts.whole(self.contract)
        lowering = Lowering(work, [contract])
        # A hold over the days after a stop may be of the stop's own day, and then it comes last.
        periods = reversed(lowering.watches[contract.id].periods)
        period = next((each for each in periods if each.span.end == self.period_end), None)
        if stoppage := self._stoppage_meant(contract, period):
            if self.usage_m3 is None:
                raise LedgerError(Message("stoppage.state_the_usage", contract=contract.id, day=stoppage.stopped_on))
            work.accept(contract.release_gas_while_stopped(stoppage, self.usage_m3))
            lowering.compare()
            return Released(self.usage_m3, lowering.record(self.period_end))
        if period and any(each.days_in(period.span) for each in contract.own_agreements):
            raise LedgerError(Message("usage.agreed_not_released", contract=self.contract, end=self.period_end))
        if not period or not (period.legs or (period.is_stated and self.usage_m3 is None)):
            raise NotFound(Message("meter.no_such_period", contract=self.contract, end=self.period_end))
        period.require_on_the_dials()
        if self.usage_m3 is None and period.hold:
            raise LedgerError(Message("meter.state_the_usage", hold=period.hold.text))
        # A meter's error is taken out afterwards, so that it can still be revised.
        usage_m3 = period.unadjusted_m3 if self.usage_m3 is None else self.usage_m3
        work.accept(contract.release_period(self.period_end, period.measured_m3, period.estimates_m3, usage_m3))
        lowering.compare()
        return Released(period.usage_m3 if self.usage_m3 is None else usage_m3, lowering.record(self.period_end))

    def _stoppage_meant(self, contract: Contract, period: Period | None) -> Stoppage | None:
        """Finds the stoppage in which gas was seen that day, unless it is a period's own usage that is meant."""
        stoppage = contract.stoppage_on(self.period_end)
        return stoppage if stoppage and gas_passed(contract, stoppage) and not (period and period.legs) else None

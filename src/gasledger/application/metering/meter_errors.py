"""Records that a removed meter ran fast or slow, or withdraws that. `correct` then issues the differences."""

from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal

from gasledger import clock
from gasledger.application import recent
from gasledger.application.batch_work import BatchWork
from gasledger.application.importing import AFFECTS_BILLS
from gasledger.application.metering.lowering import Lowering
from gasledger.application.plans import BatchHeader
from gasledger.application.request import Request
from gasledger.domain.contracts import meter_errors
from gasledger.domain.contracts.contract import Contract
from gasledger.domain.contracts.rate_plans import plan_for
from gasledger.domain.events import ZERO
from gasledger.messages import Message
from gasledger_projections.billing.usage_changes import UsageChange, UsageWatch, rough_yen


@dataclass
class Adjusted:
    periods: list[UsageChange] = field(default_factory=list)
    forgone_yen: int = 0
    notes: list[Message] = field(default_factory=list)


@dataclass(frozen=True)
class RecordMeterError(Request[Adjusted]):
    meter: str
    percent: Decimal | None
    """How fast it ran, or slow if negative. None withdraws the finding."""
    reason: str
    since: date | None = None
    revise: bool = False

    may_need_second_person = True

    def outgoing_yen(self, result: Adjusted) -> int:
        return result.forgone_yen

    def earlier_yen(self, work: BatchWork, result: Adjusted) -> int:
        return recent.conceded_on_a_meter_yen(work, self.meter)

    def header(self) -> BatchHeader:
        return BatchHeader("meter-error", clock.today(), self.reason)

    def decide(self, work: BatchWork) -> Adjusted:
        meters, result = work.contracts.meters([self.meter]), Adjusted()
        lowering = Lowering(work, meters.served[self.meter])
        if self.percent is None:
            decision = meter_errors.withdraw(self.meter, meters)
        else:
            decision = meter_errors.record(self.meter, self.percent, self.since, meters)
            decision.unless_it_contradicts(revise=self.revise)
        served = [lowering.watches[contract.id] for contract, _ in meters.placements(self.meter)]
        before = [self._percent_on(watch.contract) for watch in served]
        if not work.accept(decision):
            return result
        lowering.compare()
        for watch, old_percent in zip(served, before, strict=True):
            contract = watch.contract
            result.notes += self._left_alone(watch)
            if (more := self._percent_on(contract) - old_percent) and (waiting_m3 := self._unsettled_m3(watch)):
                result.notes.append(Message("usage.awaits_a_reading", contract=contract.id, usage=waiting_m3))
                lowering.forgone_yen[contract.id] += self._worth_yen(work, contract, max(waiting_m3 * more / 100, ZERO))
        if any(watch.contract.to_correct for watch in lowering.watches.values()):
            result.notes.append(AFFECTS_BILLS)
        result.periods, result.forgone_yen = lowering.changes, lowering.record(decision.events[-1].on)
        return result

    def _percent_on(self, contract: Contract) -> Decimal:
        return error.percent if (error := contract.error_of(self.meter)) else ZERO

    def _left_alone(self, watch: UsageWatch) -> list[Message]:
        """Names the periods that the error covers, but whose usage someone has set."""
        contract = watch.contract
        meter, error = contract.meters[self.meter], contract.error_of(self.meter)
        return [
            Message("usage.set_by_hand", contract=contract.id, end=period.span.end, usage=period.usage_m3)
            for period in watch.periods
            if error
            and period.is_set_by_hand
            and error.covers(meter, period.span.end)
            and period.span.start <= error.removed_on
        ]

    def _unsettled_m3(self, watch: UsageWatch) -> Decimal:
        """Gives what the meter passed since the last period that was read. No period has that gas yet."""
        meter = watch.contract.meters[self.meter]
        legs = [leg for period in watch.periods for leg in period.legs if leg.meter.id == meter.id]
        return max(meter.last_actual[1] - (legs[-1].new if legs else meter.start_reading), ZERO)

    def _worth_yen(self, work: BatchWork, contract: Contract, usage_m3: Decimal) -> int:
        day = contract.meters[self.meter].last_actual[0]
        tariff = plan_for(contract, work.reference, day, day).current_tariff
        return rough_yen(work.repository.pricer(), tariff, day, usage_m3)

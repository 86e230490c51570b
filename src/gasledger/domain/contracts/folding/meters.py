"""How readings, and what is agreed or found about them, change a contract."""

from datetime import date

from gasledger.domain import events as ev
from gasledger.domain.aggregate import folds
from gasledger.domain.contracts import adjustments
from gasledger.domain.contracts.folding.doubts import UNKNOWN_USAGE, DoubtFolds
from gasledger.domain.events import cause
from gasledger.domain.meters import Meter
from gasledger.domain.stoppages import stoppages_of

_LATE_READING = cause("cause.late_reading")
_METER_ERROR = cause("cause.meter_error")


class MeterFolds(DoubtFolds):
    def _meter_event(self, event: ev.MeterEvent, version: int) -> None:
        own = event.contract == self.id
        if own and self.billed_through and event.on <= self.billed_through and not self._follows_the_last_stop(event):
            if self._only_mends_a_figure(event):
                self.recent_m3 = UNKNOWN_USAGE
                self._needs_correcting(event, _LATE_READING, mended_on=event.on)
            else:
                self._reaches_back(event, _LATE_READING)
            self.has_late_reading = True
        if own and self.receivables.compensated_through:
            self._may_move_compensations(event, _LATE_READING)
        meters = self.meters if own else self.kept_sub_meters.setdefault(event.contract, {})
        if not (meter := meters.get(event.meter)):
            meter = meters[event.meter] = Meter(event.meter)
            self.former_meters.pop(event.meter if own else "", None)
        if own and event.on <= meter.last_read_on and self._was_billed_by_later_readings():
            self._needs_correcting(event, _LATE_READING)
        if own and self.meter_errors and self.billed_through and self._may_move_an_error(meter):
            self._needs_correcting(None, _METER_ERROR)
        meter.apply(event, version)
        if type(event) is ev.MeterWithdrawn:
            del meters[event.meter]
            if own:
                self.former_meters[event.meter] = version
        if own and (meter.switches or self.stoppages):
            self.stoppages = stoppages_of(meters.values())
        if own and (self.end_date or (type(event) is ev.Reading and event.kind == "final")):
            last_reads = [meter.kept_reads[-1] for meter in meters.values() if meter.kept_reads]
            self.end_date = min((read.on for read in last_reads if read.kind == "final"), default=None)

    def _only_mends_a_figure(self, event: ev.MeterEvent) -> bool:
        """Tells whether it only changes a regular reading's figure, which moves no period and needs no earlier one."""
        known = self.meters[event.meter].kept_read_on(event.on) if event.meter in self.meters else None
        if self.stoppage_on(event.on):
            return False
        return isinstance(event, ev.Reading) and known is not None and known.kind == event.kind == "regular"

    def _follows_the_last_stop(self, event: ev.MeterEvent) -> bool:
        """Tells whether it only stands beside the stop that ended the last bill, and so cannot change that bill."""
        if not isinstance(event, ev.Reading) or event.kind in ("stop", "void") or event.supplier_delay:
            return False
        meter = self.meters.get(event.meter)
        return bool(event.on == self.billed_through and meter and meter.switch_on(event.on, "stop"))

    def _was_billed_by_later_readings(self) -> bool:
        """Tells whether the last bill may have its share of a later reading: as an estimate, or of gas after a stop."""
        return self.billed_through in self.releases_while_stopped or self._last_bill_is_an_estimate()

    def _last_bill_is_an_estimate(self) -> bool:
        reads = (meter.kept_read_on(self.billed_through or date.min) for meter in self.meters.values())
        return any(read and read.kind == "estimated" for read in reads)

    def _may_move_an_error(self, meter: Meter) -> bool:
        """Tells whether an event of that meter can change which billed periods a meter's error covers, or by how much.

        One of the faulty meter can move its last periods. The first reading since its removal settles its estimates.
        """
        is_unsettled = any(meter.last_actual[0] <= error.removed_on for error in self.meter_errors)
        return bool(self.error_of(meter.id)) or (is_unsettled and self._last_bill_is_an_estimate())

    @folds(ev.MeterErrorFound)
    def _meter_error_found(self, event: ev.MeterErrorFound) -> None:
        self.meter_errors = adjustments.with_error(self.meter_errors, event)
        if self.billed_through or self.receivables.compensated_through:
            self.recent_m3 = UNKNOWN_USAGE
            self._needs_correcting(event, _METER_ERROR)

    @folds(ev.UsageAgreed)
    def _usage_agreed(self, event: ev.UsageAgreed) -> None:
        self.agreements = adjustments.with_agreement(self.agreements, event)
        self._reaches_back(event, cause("cause.agreed_usage"))

    @folds(ev.UsageLowered)
    def _usage_lowered(self, event: ev.UsageLowered) -> None:
        """Changes nothing here. The limit of what one person may do is worked out from the history."""

    @folds(ev.PeriodReleased)
    def _period_released(self, event: ev.PeriodReleased) -> None:
        releases = self.releases_while_stopped if event.while_stopped else self.releases
        changes_no_bill = event.while_stopped and not event.usage_m3 and event.on not in releases
        releases[event.on] = adjustments.Release(event.measured_m3, event.usage_m3, event.estimates_m3)
        if not changes_no_bill:
            self._reaches_back(event, cause("cause.released_period"))

    @folds(ev.SubMeterChanged)
    def _sub_meter_changed(self, event: ev.SubMeterChanged) -> None:
        self.kept_sub_meters.setdefault(event.sub_contract, {})
        self._reaches_back(event, cause("cause.sub_meter"))

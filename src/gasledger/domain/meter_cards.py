"""The MeterCard aggregate: what is on file about a meter, whichever contract it serves, if any."""

from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal

from gasledger.domain import events as ev
from gasledger.domain.aggregate import Aggregate, folds
from gasledger.domain.decisions import ALREADY_RECORDED, Decision, objection
from gasledger.rules.months import first_day, month_of


@dataclass
class MeterCard(Aggregate):
    id: str
    version: int = 0
    expires: str | None = None
    """The last month of its verification (検定満了)."""
    vacant_readings: dict[date, Decimal] = field(default_factory=dict)
    """What it read on each day on which the ledger took its flat to be empty."""

    def record_expiry(self, month: str, column: str) -> Decision:
        """Records when its verification expires. `column` is what the request calls that."""
        if month == self.expires:
            return ALREADY_RECORDED
        recorded = ev.MeterExpiryRecorded(on=first_day(month), meter=self.id)
        if not self.expires:
            return Decision([recorded])
        return Decision([recorded], objection(column, "meter.expires_otherwise", meter=self.id, month=self.expires))

    def take_vacant_reading(self, day: date, reading: Decimal | None) -> Decision:
        """Keeps a reading in an empty flat; or with None, voids that day's."""
        if (known := self.vacant_readings.get(day)) == reading:
            return ALREADY_RECORDED
        read = ev.VacantMeterRead(on=day, meter=self.id, reading=reading)
        if known is None:
            return Decision([read])
        other = objection("reading", "meter.recorded_otherwise", meter=self.id, day=day, reading=known, kind="regular")
        return Decision([read], other)

    @folds(ev.MeterExpiryRecorded)
    def _expiry_recorded(self, event: ev.MeterExpiryRecorded) -> None:
        self.expires = month_of(event.on)

    @folds(ev.VacantMeterRead)
    def _read(self, event: ev.VacantMeterRead) -> None:
        if event.reading is None:
            self.vacant_readings.pop(event.on, None)
        else:
            self.vacant_readings[event.on] = event.reading

"""The days for which supply was stopped for arrears, as the meters' readings tell them."""

from collections.abc import Iterable
from datetime import date

from msgspec import Struct

from gasledger.domain.meters import Meter
from gasledger.rules.months import DAY


class Stoppage(Struct, array_like=True, frozen=True, gc=False):
    stopped_on: date
    resumed_on: date | None = None

    @property
    def next_start(self) -> date | None:
        """Gives the first day of the next period. The day of the stop is billed only once, with the stop."""
        return self.resumed_on and max(self.resumed_on, self.stopped_on + DAY)

    def includes(self, day: date) -> bool:
        """Tells whether a day lies from the stop through the resumption."""
        return self.stopped_on <= day <= (self.resumed_on or day)


def switches_of(meters: Iterable[Meter]) -> list[tuple[date, bool]]:
    """Lists the day of each stop and resumption, and whether it is a resumption. On one day the stop comes first."""
    return sorted({(read.on, read.kind == "resume") for meter in meters for read in meter.switches})


def stoppages_of(meters: Iterable[Meter]) -> tuple[Stoppage, ...]:
    """Pairs each stop with its resumption. One that is out of turn is passed over."""
    found: list[Stoppage] = []
    for day, is_resumption in switches_of(meters):
        is_stopped = bool(found) and not found[-1].resumed_on
        if is_resumption and is_stopped:
            found[-1] = Stoppage(found[-1].stopped_on, day)
        elif not is_resumption and not is_stopped:
            found.append(Stoppage(day))
    return tuple(found)

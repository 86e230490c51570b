"""The days for which supply was stopped for arrears, as the meters' readings tell them."""

from collections.abc import Iterable, Iterator, Sequence
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from msgspec import Struct
from msgspec.structs import replace

from gasledger.domain.events import SWITCHES
from gasledger.domain.meters import Meter, Read, due_on, in_order_taken
from gasledger.rules.months import DAY

Line = list[Meter]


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


class Switch(NamedTuple):
    """A stop or a resumption. On one day the stop sorts first."""

    on: date
    is_resumption: bool


def switches_of(meters: Iterable[Meter]) -> list[Switch]:
    return sorted({Switch(read.on, read.kind == "resume") for meter in meters for read in meter.switches})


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


def stoppage_on(stoppages: Sequence[Stoppage], day: date) -> Stoppage | None:
    """Finds the stoppage that has that day, from its stop through its resumption."""
    return next((each for each in reversed(stoppages) if each.includes(day)), None)


def supplied_days(stoppages: Sequence[Stoppage], first: date, last: date) -> Iterator[tuple[date, date]]:
    """Yields the first and last day of each run of those days in which supply was not stopped."""
    for each in stoppages:
        if first <= min(each.stopped_on, last):
            yield first, min(each.stopped_on, last)
        first = max(first, each.next_start or date.max)
    if first <= last:
        yield first, last


def as_billed(line: Line, stoppages: Sequence[Stoppage]) -> Line:
    """Copies a line with the readings that bound its periods: each stop and resumption, and none in between."""

    def counts(read: Read) -> bool:
        stoppage = stoppage_on(stoppages, read.on)
        if not stoppage or read.kind in (*SWITCHES, "exchange"):
            return True
        return read.kind == "final" and read.on == stoppage.next_start

    return [replace(meter, kept_reads=list(filter(counts, _in_turn(meter, line, stoppages)))) for meter in line]


def outside(line: Line, stoppages: Sequence[Stoppage]) -> Line:
    """Copies a line with no reading from any stop through its resumption."""

    def counts(read: Read) -> bool:
        return read.kind == "exchange" or not stoppage_on(stoppages, read.on)

    return [replace(meter, kept_reads=list(filter(counts, meter.kept_reads))) for meter in line]


def as_sub_meter(line: Line, stoppages: Sequence[Stoppage]) -> Line:
    """Copies a line as the contract above it needs it, which takes off all the gas that passed, stopped or not."""

    def plain(meter: Meter) -> list[Read]:
        reads = meter.reads_and_switches()
        taken = [read for read in reads if read.reading is not None or not stoppage_on(stoppages, read.on)]
        # An exchange ends no period, so it stands beside the day's last reading.
        last = {(read.on, read.kind == "exchange"): read for read in taken}
        return [replace(read, kind="regular") if read.kind in SWITCHES else read for read in last.values()]

    return [replace(meter, kept_reads=plain(meter)) for meter in line]


class DialMoved(NamedTuple):
    """A dial that does not stand where it did at the stop."""

    meter: str
    at_the_stop: Decimal
    reading: Decimal
    seen_on: date

    @property
    def whole_m3(self) -> int:
        return abs(int(self.reading) - int(self.at_the_stop))


def dials_moved(lines: list[Line], stoppage: Stoppage, *, ends_in_it: bool) -> Iterator[DialMoved]:
    """Compares each dial's last reading in a stoppage with its first. Readers differ over fractions of a m³."""
    for line in lines:
        is_stopped = line not in due_on(lines, stoppage.stopped_on)
        for meter in line:
            first, moved = meter.start_reading, None
            for read in _in_turn(meter, line, [stoppage]):
                if read.reading is None or not stoppage.includes(read.on):
                    continue
                if read.kind == "stop":
                    first, is_stopped = read.reading, True
                elif is_stopped:
                    moved = DialMoved(meter.id, first, read.reading, read.on)
                    is_stopped = read.kind != "resume" or ends_in_it
            if moved and moved.whole_m3:
                yield moved


def unread_at_resumption(lines: list[Line], stoppage: Stoppage) -> Line | None:
    """Finds a line in parallel that was not read when the others were resumed."""
    for line in due_on(lines, stoppage.resumed_on) if stoppage.resumed_on else ():
        reads = (read for meter in line for read in _in_turn(meter, line, [stoppage]))
        if not any((read.on, read.kind) == (stoppage.resumed_on, "resume") for read in reads):
            return line
    return None


def _in_turn(meter: Meter, line: Line, stoppages: Sequence[Stoppage]) -> list[Read]:
    """Lists a meter's readings of every kind. In parallel, an ordinary one serves for a stop or resumption that day."""
    switches = {(read.on, read.kind): read for read in meter.switches}
    for each in stoppages:
        for day, kind in zip((each.stopped_on, each.resumed_on), SWITCHES, strict=True):
            if not day or not (read := meter.kept_read_on(day)) or read.kind == "exchange":
                continue
            if own := switches.get((day, kind)):
                switches[day, kind] = replace(own, supplier_delay=own.supplier_delay or read.supplier_delay)
            elif read.reading is not None and not any(other.switch_on(day, kind) for other in line):
                switches[day, kind] = replace(read, kind=kind)
    return sorted([*meter.kept_reads, *switches.values()], key=in_order_taken)

"""The Meter aggregate."""

from datetime import date
from decimal import Decimal

from msgspec import Struct

from gasledger.domain.events import ZERO, MeterEvent, MeterInstalled, Reading, ReadingKind


class Read(Struct, array_like=True, gc=False):
    on: date
    reading: Decimal | None
    kind: ReadingKind
    new_meter: str | None
    supplier_delay: bool

    @staticmethod
    def of(event: Reading) -> "Read":
        return Read(event.on, event.reading, event.kind, event.new_meter, event.supplier_delay)


class Meter(Struct, array_like=True, gc=False):
    """A meter's latest installation, and its readings by date."""

    id: str
    version: int = 0
    installed_on: date = date.min
    start_reading: Decimal = ZERO
    digits: int | None = None
    capacity_m3h: Decimal | None = None
    replaces: str | None = None
    upstream_meter: str | None = None
    upstream_contract: str | None = None
    reads: list[Read] = []

    def apply(self, event: MeterEvent, version: int) -> None:
        self.version = version
        if isinstance(event, Reading):
            if not self.reads or self.reads[-1].on < event.on:
                self.reads.append(Read.of(event))
            else:
                others = [read for read in self.reads if read.on != event.on]
                self.reads = sorted([*others, Read.of(event)], key=lambda read: read.on)
            if event.kind == "void":
                self.reads = [read for read in self.reads if read.kind != "void"]
        elif isinstance(event, MeterInstalled):
            self.installed_on, self.start_reading, self.digits = event.on, event.reading, event.digits
            self.capacity_m3h, self.replaces = event.capacity_m3h, event.replaces
            self.upstream_meter, self.upstream_contract = event.upstream_meter, event.upstream_contract

    def read_on(self, day: date) -> Read | None:
        for read in reversed(self.reads):
            if read.on <= day:
                return read if read.on == day else None
        return None

    @property
    def removed_on(self) -> date | None:
        return self.reads[-1].on if self.reads and self.reads[-1].kind in ("exchange", "final") else None

    @property
    def successor(self) -> str | None:
        return self.reads[-1].new_meter if self.reads else None


def line_from(meters: dict[str, Meter], first: str) -> list[Meter]:
    """A supply line: a meter, and those that replaced it in turn."""
    line = [meters[first]]
    while (successor := line[-1].successor) in meters and len(line) < len(meters):
        line.append(meters[successor])
    return line

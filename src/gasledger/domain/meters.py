"""The Meter aggregate: what can happen to a meter, and what it refuses."""

from datetime import date
from decimal import Decimal

from msgspec import Struct

from gasledger.domain.aggregate import Aggregate, folds
from gasledger.domain.decisions import Objection, Refused, objection, refusal
from gasledger.domain.events import SWITCHES, ZERO, MeterInstalled, MeterWithdrawn, Reading, ReadingKind


class Read(Struct, array_like=True, gc=False):
    on: date
    reading: Decimal | None
    kind: ReadingKind
    new_meter: str | None
    supplier_delay: bool
    usage_m3: Decimal | None = None

    @staticmethod
    def of(event: Reading) -> "Read":
        return Read(event.on, event.reading, event.kind, event.new_meter, event.supplier_delay, event.usage_m3)

    def require_complete(self, new_reading: Decimal | None) -> None:
        """Refuses figures that do not suit its kind. `new_reading` is that of the meter that an exchange puts in."""
        found = []
        if self.kind == "estimated" and self.reading is not None:
            found.append(objection("reading", "meter.estimate_with_reading"))
        if self.kind in SWITCHES and self.reading is None:
            found.append(objection("reading", "stoppage.no_reading"))
        elif self.kind not in ("estimated", "void") and self.reading is None:
            found.append(objection("reading", "meter.no_reading"))
        if self.kind != "estimated" and self.usage_m3 is not None:
            found.append(objection("usage", "usage.only_for_an_estimate"))
        for name, value in (("new_meter", self.new_meter), ("new_reading", new_reading)):
            if (value is None) == (self.kind == "exchange"):
                found.append(objection(name, "meter.exchange_incomplete"))
        if found:
            raise Refused(found)


_TURNS = {"stop": 1, "resume": 2, "exchange": 3, "final": 3}


def in_order_taken(read: Read) -> tuple[date, int]:
    """Orders a meter's readings. Within a day the round comes first, and the meter's removal last."""
    return read.on, _TURNS.get(read.kind, 0)


class Installation(Struct, gc=False):
    """A meter as it is to be put in."""

    meter: str
    reading: Decimal
    digits: int | None = None
    capacity_m3h: Decimal | None = None
    upstream_meter: str | None = None
    since: date | None = None
    """The day on which a meter in parallel joined the contract, if that was after its start."""
    until: date | None = None
    """The day on which it left the contract, if that is already known. Another contract may have it from then."""


class Meter(Struct, Aggregate, array_like=True, gc=False):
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
    kept_reads: list[Read] = []
    """Its readings, of which a snapshot keeps only the latest. Its contract gives the others, and checks for them."""
    switches: tuple[Read, ...] = ()
    """Its readings at each stop and resumption, by date. They are not among the others, and a snapshot has all."""

    # Commands. What depends on other meters or contracts is refused by `Contract` and `MeterRegister`.

    @staticmethod
    def install(
        new: Installation, contract: str, on: date, upstream_contract: str | None, replaces: str | None = None
    ) -> MeterInstalled:
        """Installs a meter. Refuses a reading that the dial cannot show."""
        if new.digits and new.reading >= 10**new.digits:
            field = "new_reading" if replaces else "start_reading"
            raise refusal(field, "meter.start_too_long", digits=new.digits)
        return MeterInstalled(
            on=on,
            meter=new.meter,
            contract=contract,
            reading=new.reading,
            digits=new.digits,
            capacity_m3h=new.capacity_m3h,
            replaces=replaces,
            upstream_meter=new.upstream_meter,
            upstream_contract=upstream_contract,
        )

    def take_reading(self, read: Read, contract: str) -> Reading:
        """Records a reading. Refuses to take the meter out before its last one."""
        if read.kind in ("exchange", "final"):
            self.require_unread_after(read.on)
        return Reading(
            on=read.on,
            meter=self.id,
            contract=contract,
            reading=read.reading,
            kind=read.kind,
            new_meter=read.new_meter,
            supplier_delay=read.supplier_delay,
            usage_m3=read.usage_m3,
        )

    def reinstall_below(self, upstream_contract: str | None, contract: str) -> MeterInstalled:
        same = Installation(self.id, self.start_reading, self.digits, self.capacity_m3h, self.upstream_meter)
        return self.install(same, contract, self.installed_on, upstream_contract, self.replaces)

    def withdraw(self, contract: str) -> MeterWithdrawn:
        return MeterWithdrawn(on=self.installed_on, meter=self.id, contract=contract)

    def require_on_the_dial(self, reading: Decimal) -> None:
        """Refuses a reading that is typed by itself and cannot be right. In a file, it holds its contract instead."""
        if not self.can_show(reading):
            raise refusal("reading", "meter.reading_too_long", meter=self.id, digits=self.digits)

    def require_unread_after(self, day: date) -> None:
        if self.last_read_on > day:
            raise refusal("kind", "meter.read_later", meter=self.id, day=self.last_read_on)

    def contradiction(self, known: Read) -> Objection:
        if known.usage_m3 is not None:
            return objection("usage", "usage.estimated_otherwise", meter=self.id, day=known.on, usage=known.usage_m3)
        if known.reading is None:
            return objection("reading", "meter.recorded_as_estimate", meter=self.id, day=known.on)
        return objection(
            "reading", "meter.recorded_otherwise", meter=self.id, day=known.on, reading=known.reading, kind=known.kind
        )

    # State

    @folds(Reading)
    def _read(self, event: Reading) -> None:
        if event.kind in SWITCHES:
            others = [read for read in self.switches if (read.on, read.kind) != (event.on, event.kind)]
            self.switches = tuple(sorted([*others, Read.of(event)], key=in_order_taken))
            return
        if not self.kept_reads or self.kept_reads[-1].on < event.on:
            self.kept_reads.append(Read.of(event))
        else:
            others = [read for read in self.kept_reads if read.on != event.on]
            self.kept_reads = sorted([*others, Read.of(event)], key=lambda read: read.on)
        if event.kind == "void":
            self.kept_reads = [read for read in self.kept_reads if read.kind != "void"]
            self.switches = tuple(read for read in self.switches if read.on != event.on)

    @folds(MeterInstalled)
    def _installed(self, event: MeterInstalled) -> None:
        self.installed_on, self.start_reading, self.digits = event.on, event.reading, event.digits
        self.capacity_m3h, self.replaces = event.capacity_m3h, event.replaces
        self.upstream_meter, self.upstream_contract = event.upstream_meter, event.upstream_contract

    @folds(MeterWithdrawn)
    def _withdrawn(self, event: MeterWithdrawn) -> None:
        """Changes nothing here. It is the contract that loses the meter."""

    def can_show(self, reading: Decimal | None) -> bool:
        """Tells whether a reading fits on its dial, as far as is known."""
        return not self.digits or reading is None or reading.adjusted() < self.digits

    def goes_on_with(self, read: Read) -> bool:
        """Tells whether that is a regular reading, on the dial and after a regular one, with supply never switched."""
        if not self.kept_reads or self.switches:
            return False
        last = self.kept_reads[-1]
        return last.kind == read.kind == "regular" and read.on > last.on and self.can_show(read.reading)

    def kept_read_on(self, day: date) -> Read | None:
        for read in reversed(self.kept_reads):
            if read.on <= day:
                return read if read.on == day else None
        return None

    def switch_on(self, day: date, kind: str) -> Read | None:
        return next((read for read in self.switches if (read.on, read.kind) == (day, kind)), None)

    def switches_on(self, day: date) -> list[Read]:
        return [read for read in self.switches if read.on == day]

    def reads_and_switches(self) -> list[Read]:
        return sorted([*self.kept_reads, *self.switches], key=in_order_taken) if self.switches else self.kept_reads

    @property
    def last_read_on(self) -> date:
        """Gives the day of its last reading of any kind, or else a day before any other."""
        day = self.kept_reads[-1].on if self.kept_reads else date.min
        return max(day, self.switches[-1].on) if self.switches else day

    @property
    def is_read(self) -> bool:
        return bool(self.kept_reads or self.switches)

    @property
    def last_read(self) -> Read | None:
        return self.kept_reads[-1] if self.kept_reads else None

    @property
    def last_period_end(self) -> date | None:
        """Gives the day of its last reading or estimate. An exchange ends no period."""
        return next((read.on for read in reversed(self.kept_reads) if read.kind != "exchange"), None)

    @property
    def last_actual(self) -> tuple[date, Decimal]:
        """Gives the day and figure of the last reading that was really taken, or else of its installation."""
        taken = ((read.on, read.reading) for read in reversed(self.reads_and_switches()) if read.reading is not None)
        return next(taken, (self.installed_on, self.start_reading))

    def periods_after(self, day: date) -> int:
        """Counts the periods that it has served since that day. An exchange stands for the one in which it left."""
        ends, is_stopped = set(), bool(self.switches) and self.switches[0].kind == "resume"
        for read in self.reads_and_switches():
            if not is_stopped:
                ends.add(read.on)
            if read.kind in SWITCHES:
                is_stopped = read.kind == "stop"
        return sum(end > day for end in ends)

    def first_day_affected(self, day: date) -> date:
        """Gives the first day whose usage a reading of that day can change: its own, or a recent estimate's."""
        return min([day, *(read.on for read in self.kept_reads if read.kind == "estimated")])

    def likely_version_of(self, day: date) -> int:
        """Estimates the stream version of that day's reading. It is right unless readings were revised."""
        return self.version - sum(read.on > day for read in self.kept_reads)

    @property
    def removed_on(self) -> date | None:
        return self.kept_reads[-1].on if self.kept_reads and self.kept_reads[-1].kind in ("exchange", "final") else None

    @property
    def successor(self) -> str | None:
        return self.kept_reads[-1].new_meter if self.kept_reads else None


def line_from(meters: dict[str, Meter], first: str) -> list[Meter]:
    """Gives a supply line: a meter, and those that replaced it in turn."""
    line = [meters[first]]
    while (successor := line[-1].successor) in meters and len(line) < len(meters):
        line.append(meters[successor])
    return line


def in_place_on(line: list[Meter], day: date) -> Meter:
    return next((meter for meter in reversed(line) if meter.installed_on <= day), line[0])


def due_on(lines: list[list[Meter]], day: date) -> list[list[Meter]]:
    """Lists the lines that a period ending then needs a reading of. One may have joined the others later."""
    if len(lines) < 2:
        return lines
    first = min(line[0].installed_on for line in lines)
    return [line for line in lines if line[0].installed_on < day or line[0].installed_on == first]

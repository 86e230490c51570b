"""What is known of a contract and its meters. `folding` applies its events, and `contract` has its commands."""

from collections.abc import Collection
from datetime import date
from decimal import Decimal
from itertools import takewhile

from msgspec import Struct, field

from gasledger.domain import events as ev
from gasledger.domain.contracts.adjustments import Agreement, MeterError, Release
from gasledger.domain.contracts.archive import ContractArchive
from gasledger.domain.contracts.letters import Letters
from gasledger.domain.contracts.usage_trail import UsageTrail, month_number
from gasledger.domain.events import Cause
from gasledger.domain.meters import Meter, Read, in_order_taken, line_from
from gasledger.domain.money.debiting import Debiting, working_until
from gasledger.domain.money.items import Item
from gasledger.domain.money.receivables import NeedsHistory, OpenItem, Receivables
from gasledger.domain.money.recurring import RecurringItem
from gasledger.domain.stoppages import Stoppage, as_billed, outside, stoppage_on
from gasledger.rules.months import DAY

LOSSES = ("device_removed", "inspection_refused", "eligibility_lost")
RECENT_PERIODS = 12


class Change(Struct, array_like=True, gc=False):
    on: date
    change: str
    value: str
    notified: date


class DatedDetails(Struct, array_like=True, gc=False):
    on: date
    digest: str


class ContractState(Struct, array_like=True, gc=False):
    """A contract's state. It is whole if folded from all of its events; a snapshot has dropped its settled past.

    A field named `kept_…` holds only what a snapshot keeps. Read it through the methods, which check for the rest.
    """

    id: str
    version: int = 0
    tariff: str = ""
    start_date: date = date.min
    continuing: bool = False
    appliances: tuple[str, ...] = ()
    quantities: str | None = None
    paper_bill: bool = False
    paperless: bool = False
    first_route: str | None = None
    first_walk_order: str | None = None
    first_payer: str | None = None
    """Its route, place on that route and payer at the opening. `route_on` and the like follow the changes."""
    first_use_class: str | None = None
    customer_number: str | None = None
    premises: str | None = None
    details: str | None = None
    """The digest of the name and address that it opened with."""
    contacts: tuple[DatedDetails, ...] = ()
    """The changes of contact, by date."""
    kept_reminders: tuple[date, ...] = ()
    letters: Letters = field(default_factory=Letters)
    running_disputes: dict[int, int] = {}
    """The number of each running dispute's bill, by the dispute's number."""
    held_debiting: Debiting | bytes = b""
    """Its dealings with the bank. They stay packed until asked for, which readings and bill runs never do."""
    debit_switches: tuple[date, ...] = ()
    """The days on which a working mandate began and ended. They are not packed, as a discount or fee may need them."""
    first_meters: list[str] = []
    meters: dict[str, Meter] = {}
    former_meters: dict[str, int] = {}
    """The last stream version that it gave to each meter that it no longer has."""
    end_date: date | None = None
    """The day on which supply ended. It is before any day if the contract is annulled."""
    changes: list[Change] = []
    releases: dict[date, Release] = {}
    agreements: tuple[Agreement, ...] = ()
    meter_errors: tuple[MeterError, ...] = ()
    """These two also have those of the sub-meters below it."""
    charge_count: int = 0
    billed_through: date | None = None
    invoiced_on: date | None = None
    """The latest day of an invoice that is not undone."""
    has_had_fees: bool = False
    """Whether its tariff has charged it for a slip or a paper bill."""
    recent_m3: tuple[int, ...] = ()
    """The usage of at most the last bills. It only screens for spikes: a doubt is settled from the readings."""
    receivables: Receivables = field(default_factory=Receivables)
    items: list[Item] = []
    """One-off items that are still to be billed, by date."""
    recurring: tuple[RecurringItem, ...] = ()
    """Every recurring item that it has had, by reference. One that has ended or is withdrawn may need correcting."""
    last_items: tuple[ev.Charge, ...] = ()
    """The items billed since any other charge. The next one takes what they left of its invoice's tax."""
    late_charges_through: date | None = None
    """The day by which every late charge so far was fixed, so that later money cannot move one."""
    loss_to_settle: date | None = None
    """The day we were told of a loss of eligibility that the run has not yet looked at."""
    to_correct: list[Cause] = []
    """Why issued charges may no longer be right."""
    mended_from: date | None = None
    """The day of the first mended reading, if only readings' figures are the cause. Otherwise any bill may be wrong."""
    has_late_reading: bool = False
    """Whether a reading in the billed past awaits `correct`. It may have moved a period's end."""
    undone_through: date | None = None
    """The end of the last period whose bill was undone."""
    kept_sub_meters: dict[str, dict[str, Meter]] = {}
    kept_archive: ContractArchive | None = field(default_factory=ContractArchive)
    is_snapshot: bool = False
    snapshot_version: int = 0
    reads_dropped_before: date | None = None
    periods_dropped: int = 0
    usage_dropped: UsageTrail = field(default_factory=UsageTrail)
    periods_before_plans: dict[date, int] = {}
    """`periods_before_plan` of each change of plan whose readings have been dropped."""
    stoppages: tuple[Stoppage, ...] = ()
    """Each time that supply was stopped for arrears, by date."""
    releases_while_stopped: dict[date, Release] = {}
    """What was measured in a stoppage and what is billed of it, by the day of the stop."""
    stop_ordered_on: date | None = None
    """The day on which it was last put on the crew's list of stops, unless that has been called off."""

    @property
    def is_opened(self) -> bool:
        """Tells whether it has an opening that is not undone. Its stream goes on if the same id is opened again."""
        return bool(self.tariff)

    def version_of(self, meter: str) -> int:
        return self.meters[meter].version if meter in self.meters else self.former_meters[meter]

    def require_whole(self) -> None:
        if self.is_snapshot:
            raise NeedsHistory

    @property
    def archive(self) -> ContractArchive:
        if self.kept_archive is None:
            raise NeedsHistory
        return self.kept_archive

    @property
    def debiting(self) -> Debiting:
        if isinstance(self.held_debiting, bytes):
            self.held_debiting = Debiting.unpacked(self.held_debiting)
        return self.held_debiting

    @property
    def sub_contracts(self) -> Collection[str]:
        """Lists the contracts whose meters hang below its own."""
        return self.kept_sub_meters.keys()

    @property
    def sub_meters(self) -> dict[str, dict[str, Meter]]:
        """Gives the meters of each of those contracts."""
        self.require_whole()
        return self.kept_sub_meters

    def reads_of(self, meter: Meter) -> list[Read]:
        """Lists all the readings of one of its meters, by date."""
        if self.reads_dropped_before:
            raise NeedsHistory
        return meter.kept_reads

    def all_reads_of(self, meter: Meter) -> list[Read]:
        """Lists them with those of its stops and resumptions."""
        return sorted([*self.reads_of(meter), *meter.switches], key=in_order_taken)

    def read_on(self, meter: Meter, day: date) -> Read | None:
        if self.reads_dropped_before and day < self.reads_dropped_before:
            raise NeedsHistory
        return meter.kept_read_on(day)

    def period_ends(self) -> list[date]:
        """Lists the days on which a reading or an estimate ended a period, in order."""
        if self.reads_dropped_before:
            raise NeedsHistory
        return sorted(self._kept_period_ends())

    def _kept_period_ends(self) -> set[date]:
        reads = (read for meter in self.meters_as_billed() for read in meter.kept_reads)
        days = {read.on for read in reads if read.kind not in ("exchange", "resume")}
        return {day for day in days if day >= (self.reads_dropped_before or day)}

    def read_ending(self, meter: Meter, day: date) -> Read | None:
        """Gives the reading of that day that a bill goes by. A stop's counts before a round's."""
        return meter.switch_on(day, "stop") or self.read_on(meter, day)

    def ends_a_period(self, day: date) -> bool:
        return not self.is_idle_on(day) and any(self.read_ending(meter, day) for meter in self.meters.values())

    def is_idle_on(self, day: date) -> bool:
        """Tells whether a reading of that day ends no period, because supply was stopped or only just resumed."""
        stoppage = self.stoppage_on(day)
        return stoppage is not None and day > stoppage.stopped_on and not day == self.end_date == stoppage.next_start

    def is_only_a_stop(self, day: date) -> bool:
        """Tells whether supply was stopped that day with no regular reading. A change of plan waits for one."""
        stopped = [meter for meter in self.meters.values() if meter.switch_on(day, "stop")]
        rounds = (self.read_on(meter, day) for meter in stopped)
        return bool(stopped) and not any(read and read.kind in ("regular", "estimated") for read in rounds)

    @property
    def own_agreements(self) -> list[Agreement]:
        return [each for each in self.agreements if each.contract == self.id]

    def error_of(self, meter: str) -> MeterError | None:
        return next((each for each in self.meter_errors if (each.contract, each.meter) == (self.id, meter)), None)

    def reminders_since(self, day: date) -> list[date]:
        """Lists the days from that one on which it was reminded."""
        if day < (self.receivables.debts_dropped_through or day):
            raise NeedsHistory
        return [each for each in self.kept_reminders if each >= day]

    def usage_by_month(self) -> dict[int, Decimal]:
        """Gives at least the usage of the last `MONTHS_SHOWN`, as corrected so far, by `month_number`."""
        usage = self.usage_dropped.by_month()
        periods = [] if self.is_snapshot else list(self.archive.carried_m3.items())
        periods += [(debt.bill.period_end, debt.bill.usage_m3) for debt in self.receivables.kept_debts if debt.bill]
        for period_end, usage_m3 in periods:
            month = month_number(period_end)
            usage[month] = usage.get(month, ev.ZERO) + usage_m3
        return usage

    @property
    def only_meter(self) -> Meter | None:
        """Gives its meter, if it has only ever had one, with no sub-meter, and supply was never stopped."""
        if len(self.meters) != 1 or self.kept_sub_meters or self.stoppages:
            return None
        (meter,) = self.meters.values()
        return meter

    def lines(self) -> list[list[Meter]]:
        if len(self.meters) == 1:
            return [[*self.meters.values()]]
        return [line_from(self.meters, first) for first in self.first_meters if first in self.meters]

    def lines_as_billed(self) -> list[list[Meter]]:
        """Gives its lines with each stop and resumption among their readings, and no reading in between."""
        return [as_billed(line, self.stoppages) for line in self.lines()] if self.stoppages else self.lines()

    def meters_as_billed(self) -> Collection[Meter]:
        return [each for line in self.lines_as_billed() for each in line] if self.stoppages else self.meters.values()

    def lines_outside_stoppages(self) -> list[list[Meter]]:
        return [outside(line, self.stoppages) for line in self.lines()] if self.stoppages else self.lines()

    def stopped_since(self, day: date) -> date | None:
        """Gives the day of the stop that is in force at the end of that day, even if the contract has ended since."""
        stoppage = self.stoppage_on(day)
        return stoppage.stopped_on if stoppage and stoppage.resumed_on != day else None

    def stoppage_on(self, day: date) -> Stoppage | None:
        return stoppage_on(self.stoppages, day)

    @property
    def ended_as_of_stop(self) -> date | None:
        """Gives the day of the stop, if the contract has ended with no period after it."""
        if not self.stoppages or not self.end_date or self.is_annulled:
            return None
        last = self.stoppages[-1]
        return last.stopped_on if self.end_date < (last.next_start or date.max) else None

    @property
    def last_supplied(self) -> date | None:
        """Gives the last day of its last period, once it has ended."""
        return self.end_date and (self.ended_as_of_stop or self.end_date)

    def is_billed_on(self, day: date) -> bool:
        return self.billed_through is not None and day <= self.billed_through

    @property
    def is_closed(self) -> bool:
        """Tells whether supply has ended and its last period is billed, or it never should have begun."""
        if not self.end_date:
            return False
        return self.is_billed_on(self.ended_as_of_stop or self.end_date) or self.is_annulled

    @property
    def final_bill(self) -> OpenItem | None:
        """Gives the last gas bill, once supply has ended and been billed. A stop's bill is never a final one."""
        if not self.end_date or self.is_annulled or not self.is_closed or self.ended_as_of_stop:
            return None
        return self.receivables.latest_bill

    @property
    def is_annulled(self) -> bool:
        return self.end_date == date.min

    def earlier_m3(self) -> list[Decimal]:
        """Lists the usage that another system billed before its start, oldest first."""
        return [m3 for day, m3 in sorted(self.archive.carried_m3.items()) if day < self.start_date]

    def holder_digests(self, day: date) -> list[str]:
        """Lists the details of its opening, and of each succession and change of contact by that day, oldest first.

        A contact that is dated on the day of a succession is the successor's.
        """
        later = [DatedDetails(each.on, each.value) for each in self.changes if each.change == "succession"]
        if self.contacts:
            later = sorted([*later, *self.contacts], key=lambda each: each.on)
        opening = [self.details] if self.details else []
        return opening + [each.digest for each in later if each.on <= day]

    def contact_of_day(self, day: date) -> str | None:
        """Gives the digest of the change of contact that is dated that day."""
        return next((each.digest for each in self.contacts if each.on == day), None)

    def succeeded_on(self, day: date) -> date | None:
        """Gives the day on which whoever holds it by that day took it over, unless they opened it."""
        return max((each.on for each in self.changes if each.change == "succession" and each.on <= day), default=None)

    def route_on(self, day: date) -> str | None:
        return self._value_on(day, "route", self.first_route)

    @property
    def routes(self) -> set[str]:
        """Names every route that it has been on, or is to be."""
        later = (change.value for change in self.changes if change.change == "route")
        return {route for route in (self.first_route, *later) if route}

    def walk_order_on(self, day: date) -> str | None:
        return self._value_on(day, "walk_order", self.first_walk_order)

    def use_class_on(self, day: date) -> str | None:
        return self._value_on(day, "use_class", self.first_use_class)

    def payer_on(self, day: date) -> str | None:
        return self._value_on(day, "payer", self.first_payer)

    def is_left_to_a_former_payer(self, debt: OpenItem, day: date) -> bool:
        """Tells whether a debt was issued to a payer that it no longer has on that day. Nobody else is asked for it."""
        return self.payer_on(debt.invoice_date) not in (None, self.payer_on(day))

    def awaits_a_former_payer(self, debt: OpenItem, day: date) -> bool:
        """Tells whether a page of that day leaves a debt out. What its own mandate will pay is taken all the same."""
        return self.is_left_to_a_former_payer(debt, day) and not debt.awaits_debit_on(day)

    def payer_left_on(self, day: date) -> date | None:
        """Finds when it last left a payer, by that day."""
        days = (change.on for change in reversed(self.changes) if change.change == "payer" and change.on <= day)
        return next((on for on in days if self.payer_on(on - DAY) not in (None, self.payer_on(day))), None)

    @property
    def payers(self) -> set[str]:
        """Lists every payer that it has had, or is to have."""
        later = (change.value for change in self.changes if change.change == "payer")
        return {payer for payer in (self.first_payer, *later) if payer}

    def is_protected_on(self, day: date) -> bool:
        """Tells whether it is marked not to be stopped for arrears."""
        return self._value_on(day, "no_stop", None) == "yes"

    @property
    def awaits_the_crew(self) -> bool:
        """Tells whether the crew has been told to stop it, and no stop has been recorded since."""
        ordered_on = self.stop_ordered_on
        return ordered_on is not None and all(each.stopped_on < ordered_on for each in self.stoppages)

    def is_paperless_on(self, day: date) -> bool:
        return self._value_on(day, "paperless", "yes" if self.paperless else None) == "yes"

    def _value_on(self, day: date, kind: str, first: str | None) -> str | None:
        """Gives the value of the last change of that kind by that day, which is None if it was blank."""
        for change in reversed(self.changes):
            if change.change == kind and change.on <= day:
                return change.value or None
        return first

    def pays_by_debit(self, day: date) -> bool:
        """Tells whether a mandate works on that day, for a bank account or a card."""
        return working_until(self.debit_switches, day) is not None

    def periods_before(self, day: date) -> int:
        """Counts how many of its periods ended before that day."""
        if self.reads_dropped_before and day < self.reads_dropped_before:
            raise NeedsHistory
        return self.periods_dropped + sum(end < day for end in self._kept_period_ends())

    def periods_before_plan(self, chosen_on: date) -> int:
        """Counts its periods before the first regular reading from that day, after which a new plan applies."""
        if chosen_on in self.periods_before_plans:
            return self.periods_before_plans[chosen_on]
        count = self.periods_before(chosen_on)
        later = sorted(end for end in self._kept_period_ends() if end >= chosen_on) if self.stoppages else []
        return count + len(list(takewhile(self.is_only_a_stop, later)))

    def recurring_item(self, reference: str) -> RecurringItem | None:
        return next((item for item in self.recurring if item.reference == reference), None)

    def change_on(self, day: date, kind: str) -> Change | None:
        return next((change for change in self.changes if (change.on, change.change) == (day, kind)), None)

    def latest_change(self, kind: str) -> Change | None:
        return next((change for change in reversed(self.changes) if change.change == kind), None)

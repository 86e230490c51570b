"""What is known of a contract and its meters, folded from events. Its commands are in `contract`."""

from bisect import bisect_right
from collections.abc import Sequence
from datetime import date
from decimal import Decimal
from operator import attrgetter
from typing import Self

from msgspec import Struct, field

from gasledger.domain import events as ev
from gasledger.domain.contracts.archive import FILED, ContractArchive
from gasledger.domain.contracts.mended_rules import MENDED_RULES, came_too_late, had_directed_money, needs_another_look
from gasledger.domain.contracts.usage_trail import UsageTrail
from gasledger.domain.effective import is_effective, undone_in
from gasledger.domain.events import Cause, cause
from gasledger.domain.meters import Meter, line_from
from gasledger.domain.money import differences, first_debits
from gasledger.domain.money.debiting import Debiting
from gasledger.domain.money.items import Item
from gasledger.domain.money.payment_register import method_of
from gasledger.domain.money.receivables import CreditItem, CreditKind, NeedsHistory, OpenItem, Receivables, UnbilledItem
from gasledger.domain.money.references import debit_day_of
from gasledger.rules import RULES_VERSION

LOSSES = ("device_removed", "inspection_refused", "eligibility_lost")
RECENT_PERIODS = 12
_LATE_READING = cause("cause.late_reading")
_UNKNOWN_USAGE = (0,)
_WITHOUT_PRICE = ("succession", "inspection_passed", "main_pipe_works", "paper_bill")


class Change(Struct, array_like=True, gc=False):
    on: date
    change: str
    value: str
    notified: date


class ContractState(Struct, array_like=True, gc=False):
    """Whole when folded from its events; `compact` when read from the `accounts` table, without its settled past."""

    id: str
    version: int = 0
    tariff: str = ""
    start_date: date = date.min
    continuing: bool = False
    appliances: tuple[str, ...] = ()
    quantities: str | None = None
    paper_bill: bool = False
    customer_number: str | None = None
    premises: str | None = None
    details: str | None = None
    """The digest of the name and address that it opened with."""
    reminders: tuple[date, ...] = ()
    running_disputes: dict[int, int] = {}
    """The number of each one's bill."""
    held_debiting: Debiting | bytes = b""
    """It stays packed until it is asked for, which readings and bill runs never do."""
    debit_switches: tuple[date, ...] = ()
    """Kept at hand, since a discount or a fee may turn on them."""
    first_meters: list[str] = []
    meters: dict[str, Meter] = {}
    former_meters: dict[str, int] = {}
    """The last stream version that it gave to each meter that it no longer has."""
    end_date: date | None = None
    """Before any day, if it is annulled."""
    changes: list[Change] = []
    releases: dict[date, tuple[Decimal, Decimal]] = {}
    charge_count: int = 0
    billed_through: date | None = None
    invoiced_on: date | None = None
    """The latest day of an invoice that stands."""
    has_had_fees: bool = False
    """Whether its tariff has charged it for a slip or a paper bill."""
    recent_m3: tuple[int, ...] = ()
    """At most the last bills' usage. It only screens for spikes: a doubt is settled from the readings."""
    receivables: Receivables = field(default_factory=Receivables)
    items: list[Item] = []
    """One-off items that are still to be billed, by date."""
    last_items: tuple[ev.Charge, ...] = ()
    """Those billed since any other charge. The next one takes what they left of its invoice's tax."""
    late_charges_through: date | None = None
    """Every late charge so far was fixed by this day, so later money cannot move one."""
    loss_to_settle: date | None = None
    """The day we were told of a loss of eligibility that the run has not yet looked at."""
    to_correct: list[Cause] = []
    """Why issued charges may no longer be right."""
    mended_from: date | None = None
    """If only some readings' figures are the cause, the day of the first. Otherwise any bill may be wrong."""
    has_late_reading: bool = False
    """A reading in the billed past awaits `correct`. It may have moved a period's end."""
    undone_through: date | None = None
    """The end of the last period whose bill was undone."""
    sub_meters: dict[str, dict[str, Meter]] = {}
    kept_archive: ContractArchive | None = field(default_factory=ContractArchive)
    is_snapshot: bool = False
    snapshot_version: int = 0
    reads_dropped_before: date | None = None
    periods_dropped: int = 0
    usage_dropped: UsageTrail = field(default_factory=UsageTrail)
    periods_before_plans: dict[date, int] = {}
    """`periods_before` of each change of plan whose readings have been dropped."""

    @classmethod
    def fold(cls, contract_id: str, history: Sequence[ev.Recorded]) -> Self:
        contract = cls(contract_id)
        contract.catch_up(history)
        return contract

    def catch_up(self, history: Sequence[ev.Recorded]) -> None:
        """Any undo among the events must be of a batch that lies wholly among them."""
        undone = undone_in(history)
        for _, _, version, event in history:
            if not undone or is_effective(event, undone):
                self.apply(event, version)
            else:
                self.pass_over(event, version)

    def pass_over(self, event: ev.Event, version: int) -> None:
        """An event that does not count still takes up its version, and a charge its number."""
        if not isinstance(event, ev.MeterEvent):
            self.version = version
            if isinstance(event, ev.ChargeIssued):
                self.charge_count = event.charge.number
                if event.charge.kind == "gas":
                    self.undone_through = max(event.charge.period_end, self.undone_through or date.min)
                if self.debit_switches and not event.undoes:
                    # Its page may have gone out, telling the customer to leave older debts to a debit.
                    first_debits.note_invoice(self.receivables, None, event, self.debit_switches)
            elif isinstance(event, ev.ContractUndone) and event.recheck:
                self._needs_correcting(None, cause("cause.undone", batch=event.undoes))
        elif event.contract == self.id and event.meter in self.meters:
            self.meters[event.meter].version = version
        elif event.contract == self.id:
            self.former_meters[event.meter] = version

    def apply(self, event: ev.Event, version: int) -> None:
        """Raises `NeedsHistory`, and must then be thrown away, if compact and the event reaches into the past."""
        if isinstance(event, ev.MeterEvent):
            self._meter_event(event, version)
            return
        self.version = version
        if self.kept_archive and type(event) in FILED:
            self.kept_archive.file(event)
        if isinstance(event, ev.ChargeIssued):
            self._charged(event)
        elif isinstance(event, ev.MoneyEvent):
            self._money_moved(event)
        elif isinstance(event, ev.DebitRequested | ev.DebitRequestWithdrawn):
            self.debiting.note_request(event)
        elif isinstance(event, ev.ReminderSent):
            self.reminders += (event.on,)
        elif isinstance(event, ev.DisputeOpened):
            self.running_disputes[event.dispute] = event.bill
        elif isinstance(event, ev.DisputeClosed):
            del self.running_disputes[event.dispute]
        elif isinstance(event, ev.ContractOpened):
            self._opened(event)
        elif isinstance(event, ev.ContractChanged):
            self._changed(event)
        elif isinstance(event, ev.ChargeWaived):
            differences.add_waiver(self.receivables, event)
            if event.charge.about and event.for_usage_yen is None:
                self._needs_correcting(None, MENDED_RULES)
        elif isinstance(event, ev.WaiverLowered):
            differences.lower_waiver(self.receivables, event)
        elif isinstance(event, ev.BillReplaced):
            differences.replace_bill(self.receivables, event)
        elif isinstance(event, ev.WriteOffCarried):
            differences.carry_write_off(self.receivables, event)
        elif isinstance(event, ev.LatenessWaived):
            differences.waive_lateness(self.receivables, event)
            self._may_free_money(event.bill)
        elif isinstance(event, ev.DeadlinesExtended):
            differences.extend_deadlines(self.receivables, event)
            # Money may now go to another bill first.
            if self.receivables.debt(event.charge).obligation_date <= (self.late_charges_through or date.min):
                self._may_move_late_charges(None, cause("cause.extended_elsewhere"))
        elif isinstance(event, ev.ItemRecorded):
            others = [item for item in self.items if item.reference != event.reference]
            self._await_billing(sorted([*others, Item.of(event)]) if event.amount_yen else others)
            self.has_had_fees |= event.fee_of is not None
        elif isinstance(event, ev.UsageCarried):
            self._usage_carried(event)
        elif isinstance(event, ev.MandateRecorded):
            self.debiting.mandates[event.on] = event.account
            self._mandates_changed(event.on)
            self._may_spare_fees(event, cause("cause.mandate"))
        elif isinstance(event, ev.PricingDoubted):
            self._needs_correcting(None, event.causes[0])
        elif isinstance(event, ev.LateChargeReopened):
            differences.reopen_late_charge(self.receivables, event.bill)
        elif isinstance(event, ev.VolumesAgreed):
            self._may_move_compensations(event, cause("cause.volumes"))
        elif isinstance(event, ev.LateChargeClosed):
            differences.close_late_charge(self.receivables, event.bill)
            self.late_charges_through = max(event.on, self.late_charges_through or date.min)
        elif isinstance(event, ev.PeriodReleased):
            self.releases[event.on] = event.measured_m3, event.usage_m3
            self._reaches_back(event, cause("cause.released_period"))
        elif isinstance(event, ev.SubMeterChanged):
            self.sub_meters.setdefault(event.sub_contract, {})
            self._reaches_back(event, cause("cause.sub_meter"))
        elif isinstance(event, ev.LossSettled):
            self.loss_to_settle = None
        elif isinstance(event, ev.ContractCorrected):
            unchecked = event.rules < RULES_VERSION and MENDED_RULES in self.to_correct
            self.to_correct, self.has_late_reading = [MENDED_RULES] if unchecked else [], False
            self.mended_from = None

    @property
    def is_opened(self) -> bool:
        """False once its opening is undone. Its stream goes on if the same id is opened again."""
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

    def lines(self) -> list[list[Meter]]:
        if len(self.meters) == 1:
            return [[*self.meters.values()]]
        return [line_from(self.meters, first) for first in self.first_meters if first in self.meters]

    def is_billed_on(self, day: date) -> bool:
        return self.billed_through is not None and day <= self.billed_through

    @property
    def is_closed(self) -> bool:
        """Supply has ended and its last period is billed, or it never should have begun."""
        return self.end_date is not None and (self.is_billed_on(self.end_date) or self.is_annulled)

    @property
    def final_bill(self) -> OpenItem | None:
        """The last gas bill, once supply has ended and been billed."""
        if not self.end_date or self.is_annulled or not self.is_closed:
            return None
        return max((debt for debt in self.receivables.debts if debt.bill), key=attrgetter("number"))

    @property
    def is_annulled(self) -> bool:
        return self.end_date == date.min

    def earlier_m3(self) -> list[Decimal]:
        """The usage that another system billed before its start, oldest first."""
        return [m3 for day, m3 in sorted(self.archive.carried_m3.items()) if day < self.start_date]

    def holder_digests(self, day: date) -> list[str]:
        """The details of whoever held it on that day, oldest first. A successor takes over only on their day."""
        taken_over = [each.value for each in self.changes if each.change == "succession" and each.on <= day]
        return [digest for digest in (self.details, *taken_over) if digest]

    def pays_by_debit(self, day: date) -> bool:
        return bisect_right(self.debit_switches, day) % 2 == 1

    def periods_before(self, day: date) -> int:
        """How many of its periods ended before that day."""
        if self.reads_dropped_before and day < self.reads_dropped_before:
            if day not in self.periods_before_plans:
                raise NeedsHistory
            return self.periods_before_plans[day]
        reads = [read for meter in self.meters.values() for read in meter.reads]
        return self.periods_dropped + len({read.on for read in reads if read.on < day and read.kind != "exchange"})

    def change_on(self, day: date, kind: str) -> Change | None:
        return next((change for change in self.changes if (change.on, change.change) == (day, kind)), None)

    def latest_change(self, kind: str) -> Change | None:
        return next((change for change in reversed(self.changes) if change.change == kind), None)

    def _meter_event(self, event: ev.MeterEvent, version: int) -> None:
        own = event.contract == self.id
        if own and self.billed_through and event.on <= self.billed_through:
            if self._only_mends_a_figure(event):
                self.recent_m3 = _UNKNOWN_USAGE
                self._needs_correcting(event, _LATE_READING, mended_on=event.on)
            else:
                self._reaches_back(event, _LATE_READING)
            self.has_late_reading = True
        if own and self.receivables.compensated_through:
            self._may_move_compensations(event, _LATE_READING)
        meters = self.meters if own else self.sub_meters.setdefault(event.contract, {})
        if not (meter := meters.get(event.meter)):
            meter = meters[event.meter] = Meter(event.meter)
            self.former_meters.pop(event.meter if own else "", None)
        if own and meter.reads and event.on <= meter.reads[-1].on and self._last_bill_is_an_estimate():
            # It may have been billed at its share of a later reading, which is now changing.
            self._needs_correcting(event, _LATE_READING)
        meter.apply(event, version)
        if isinstance(event, ev.MeterWithdrawn):
            del meters[event.meter]
            if own:
                self.former_meters[event.meter] = version
        if own and (self.end_date or (isinstance(event, ev.Reading) and event.kind == "final")):
            last_reads = [meter.reads[-1] for meter in meters.values() if meter.reads]
            self.end_date = min((read.on for read in last_reads if read.kind == "final"), default=None)

    def _only_mends_a_figure(self, event: ev.MeterEvent) -> bool:
        """Then no period moves, and no earlier reading is needed."""
        known = self.meters[event.meter].read_on(event.on) if event.meter in self.meters else None
        return isinstance(event, ev.Reading) and known is not None and known.kind == event.kind == "regular"

    def _last_bill_is_an_estimate(self) -> bool:
        reads = (meter.read_on(self.billed_through or date.min) for meter in self.meters.values())
        return any(read and read.kind == "estimated" for read in reads)

    def _opened(self, event: ev.ContractOpened) -> None:
        if self.billed_through or self.receivables.compensated_through:
            self.recent_m3 = _UNKNOWN_USAGE
            self._needs_correcting(event, cause("cause.revised_contract"))
        self.tariff, self.start_date, self.continuing = event.tariff, event.on, event.continuing
        self.appliances, self.first_meters = event.appliances, event.meters
        self.quantities, self.paper_bill = event.quantities, event.paper_bill
        self.customer_number, self.premises, self.details = event.customer_number, event.premises, event.details

    def _changed(self, event: ev.ContractChanged) -> None:
        if event.change == "tariff":
            self.require_whole()
        elif event.change == "succession":
            self.debiting.note_succession(event)
            self._mandates_changed(event.on)
        notified = event.notified or event.on
        self.changes = [change for change in self.changes if (change.on, change.change) != (event.on, event.change)]
        if not event.withdrawn:
            self.changes.append(Change(event.on, event.change, event.value, notified))
            self.changes.sort(key=lambda change: (change.on, change.change))
        why = cause("cause.change", change=event.change, on=event.on)
        self._may_move_compensations(event, why)
        if event.change == "paper_bill":
            self._may_spare_fees(event, why)
        if event.change == "annulled":
            self.end_date, self.loss_to_settle, self.mended_from = date.min, None, None
            self.to_correct = [why] if self.billed_through or self.receivables.compensated_through else []
            return
        if self.billed_through and event.change not in _WITHOUT_PRICE:
            if event.change in LOSSES and self.is_billed_on(event.on):
                self.loss_to_settle = notified
            if self.is_billed_on(event.on) or event.change in ("opening_inspection", "resumed"):
                self._needs_correcting(event, why)

    def _charged(self, issued: ev.ChargeIssued) -> None:
        charge = issued.charge
        self.charge_count = charge.number
        if not self.invoiced_on or issued.on > self.invoiced_on:
            self.invoiced_on = issued.on
        debt: OpenItem | None
        if charge.kind == "gas":
            debt = self.receivables.add_bill(charge, self.billed_through)
            self.billed_through, self.last_items = charge.period_end, ()
            self.recent_m3 = (*self.recent_m3[1 - RECENT_PERIODS :], int(charge.usage_m3 or 0))
            if came_too_late(issued):
                self.receivables.bill(charge.number).came_too_late = True
                self._needs_correcting(None, MENDED_RULES)
        else:
            debt = self._item_billed(charge) if charge.kind == "other" else self._other_charge(issued)
            if needs_another_look(issued):
                self._needs_correcting(None, MENDED_RULES)
        if debt:
            debt.issued_on = issued.on
        if self.debit_switches:
            first_debits.note_invoice(self.receivables, debt, issued, self.debit_switches)

    def _other_charge(self, issued: ev.ChargeIssued) -> OpenItem | None:
        charge, receivables, self.last_items = issued.charge, self.receivables, ()
        if charge.kind == "compensation":
            self.require_whole()
        # What a difference took off a write-off stays as it was booked at the time.
        allocated = receivables if had_directed_money(issued) else receivables.undirected()
        debt = differences.add_charge(receivables, charge, allocated)
        if charge.kind in ev.LATE_KINDS:
            fixed_by = charge.obligation_date if charge.billed_with else date.max
            self.late_charges_through = max(fixed_by, self.late_charges_through or date.min)
        else:
            self.recent_m3 = _UNKNOWN_USAGE if charge.usage_m3 else self.recent_m3
            self._may_move_late_charges(None, cause("cause.charge", kind=charge.kind))
        return debt

    def _item_billed(self, charge: ev.Charge) -> OpenItem | None:
        debt = differences.add_item(self.receivables, charge)
        self._await_billing([item for item in self.items if item.reference != charge.reference])
        self.last_items += (charge,)
        cancels_a_late_bill = not debt and self.final_bill is not None
        if cancels_a_late_bill or charge.obligation_date <= (self.late_charges_through or date.min):
            self._may_move_late_charges(None, cause("cause.charge", kind=charge.kind))
        return debt

    def _await_billing(self, items: list[Item]) -> None:
        self.items = items
        self.receivables.unbilled_items = tuple(UnbilledItem(i.on, i.amount_yen) for i in items if i.amount_yen > 0)

    def _may_spare_fees(self, event: ev.Event, why: Cause) -> None:
        if self.has_had_fees and event.on <= (self.invoiced_on or date.min):
            self._needs_correcting(event, why)

    def _mandates_changed(self, since: date) -> None:
        """Follows anything that may have begun or ended a mandate, or failed a debit, on that day."""
        switches = self.debiting.debit_switches()
        if moved := set(switches) ^ set(self.debit_switches):
            since = min(since, *moved)
            self.receivables.require_unpaid_on(since)
        self.debit_switches = switches
        for debt in self.receivables.debts:
            first_debits.note_mandates(debt, switches)
        if since <= min(self.late_charges_through or date.min, self.invoiced_on or date.min):
            self._needs_correcting(None, cause("cause.first_debit", on=since))

    def _usage_carried(self, event: ev.UsageCarried) -> None:
        carried = self.earlier_m3()
        self.recent_m3 = _UNKNOWN_USAGE if self.billed_through else tuple(map(int, carried[-RECENT_PERIODS:]))
        if self.billed_through and any(read.kind == "estimated" for m in self.meters.values() for read in m.reads[:1]):
            self._needs_correcting(event, cause("cause.carried_usage"))

    def _may_free_money(self, number: int) -> None:
        """What had paid a late charge on that bill may now pay a later bill in time."""
        bill = self.receivables.debt(number).bill
        if bill and bill.late and bill.late.yen:
            self._may_move_late_charges(None, cause("cause.freed_money"))

    def _money_moved(self, event: ev.MoneyEvent) -> None:
        receivables = self.receivables
        if debit_date := debit_day_of(event.reference):
            self._debit_answered(debit_date, event)
        if isinstance(event, ev.PaymentReversed):
            for money in receivables.reverse(event.reverses):
                if money.debit_of is not None and not event.superseded:
                    first_debits.note_outcome(receivables, money.on, money.debit_of, has_failed=True)
                    self._mandates_changed(money.on)
            self._may_move_late_charges(event, cause("cause.reversed_payment"))
        elif isinstance(event, ev.CreditRefunded):
            self.require_whole()
            receivables.owe(OpenItem(event.on, 0, "refund", event.on, event.amount_yen, 0))
            if self.is_billed_on(event.on):
                self._may_move_late_charges(None, cause("cause.refund"))
        elif isinstance(event, ev.PaymentReceived):
            self._paid(event, debit_date)
        elif isinstance(event, ev.DebtWrittenOff):
            self.require_whole()
            self._received(event, "write_off")
            receivables.book(event.on, event.amount_yen, recovered=False)
        elif isinstance(event, ev.BalanceCarried):
            self.require_whole()
            receivables.carry(event)
            for debt in receivables.debts:
                first_debits.note_mandates(debt, self.debit_switches)
            self._may_move_late_charges(event, cause("cause.carried_balance"))
        elif isinstance(event, ev.WriteOffRestated):
            receivables.book(
                event.on, event.amount_yen if event.recovered else -event.amount_yen, recovered=event.recovered
            )

    def _debit_answered(self, day: date, event: ev.MoneyEvent) -> None:
        result, earlier = event.result if isinstance(event, ev.DebitFailed) else 0, self.debiting.results.get(day)
        self.debiting.note_result(day, result)
        if result or earlier:  # A result may supersede a failure.
            has_failed = result not in (0, first_debits.STOPPED_BY_US)
            first_debits.note_outcome(self.receivables, day, self.debiting.debts_named(day), has_failed=has_failed)
            self._mandates_changed(day)

    def _paid(self, event: ev.PaymentReceived, debit_date: date | None) -> None:
        kind: CreditKind = "delayed_debit" if event.supplier_delay else "payment"
        money = self._received(event, kind)
        if debit_date or method_of(event.method) == "debit":
            money.debit_of = self.debiting.debts_named(debit_date) if debit_date else ()
        money.not_for = tuple(self.running_disputes.values())
        if self.debit_switches and not debit_date and not self.pays_by_debit(event.on):
            # The mandate has ended, and the paper leaves out what the bank has already been asked for.
            money.not_for += self.debiting.debts_awaited()
        final = self.final_bill if self.late_charges_through else None
        if final and (event.on < final.obligation_date or (final.is_in_time(money) and self._has_late_charges_alone())):
            self._may_move_late_charges(event, cause("cause.late_payment"))

    def _has_late_charges_alone(self) -> bool:
        return self.late_charges_through == date.max

    def _received(self, event: ev.MoneyEvent, kind: CreditKind) -> CreditItem:
        money = self.receivables.receive(event.on, kind, event.amount_yen, event.reference)
        if self.receivables.money[-1] is not money and event.on <= (self.late_charges_through or date.min):
            self._may_move_late_charges(event, cause("cause.late_payment"))
        return money

    def _may_move_compensations(self, event: ev.Event, usual: Cause) -> None:
        if event.on <= (self.receivables.compensated_through or date.min):
            self._needs_correcting(event, usual)

    def _reaches_back(self, event: ev.Event, usual: Cause) -> None:
        self._may_move_compensations(event, usual)
        if self.is_billed_on(event.on):
            self.require_whole()
            self.recent_m3 = _UNKNOWN_USAGE
            self._needs_correcting(event, usual)

    def _may_move_late_charges(self, event: ev.Event | None, usual: Cause) -> None:
        if self.late_charges_through:
            self._needs_correcting(event, usual)

    def _needs_correcting(self, event: ev.Event | None, usual: Cause, mended_on: date | None = None) -> None:
        """The event's own reason says more than the usual cause, if it has one."""
        if not self.to_correct:
            self.mended_from = mended_on
        elif self.mended_from:
            self.mended_from = mended_on and min(mended_on, self.mended_from)
        for each in (event and event.why) or [usual]:
            if each not in self.to_correct:
                self.to_correct.append(each)

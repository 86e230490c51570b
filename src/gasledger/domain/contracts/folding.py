"""How each event changes a contract, and when it means that `correct` must look at the contract again."""

from collections.abc import Sequence
from datetime import date
from typing import Self

from gasledger.domain import events as ev
from gasledger.domain.aggregate import Aggregate, folds
from gasledger.domain.contracts import adjustments, failed_debits, letters
from gasledger.domain.contracts.mended_rules import MENDED_RULES, came_too_late, had_directed_money, needs_another_look
from gasledger.domain.contracts.state import LOSSES, RECENT_PERIODS, Change, ContractState, DatedDetails
from gasledger.domain.events import Cause, cause
from gasledger.domain.meters import Meter
from gasledger.domain.money import differences, first_debits
from gasledger.domain.money.instalments import InstalmentPlan
from gasledger.domain.money.items import Item
from gasledger.domain.money.payment_register import method_of
from gasledger.domain.money.receivables import CreditItem, CreditKind, NeedsHistory, OpenItem, UnbilledItem
from gasledger.domain.money.recurring import RecurringItem
from gasledger.domain.money.references import debit_day_of
from gasledger.domain.stoppages import stoppages_of
from gasledger.rules import RULES_VERSION
from gasledger.rules.months import DAY

_LATE_READING = cause("cause.late_reading")
_METER_ERROR = cause("cause.meter_error")
_UNKNOWN_USAGE = (0,)
_WITHOUT_PRICE = (
    "succession",
    "inspection_passed",
    "main_pipe_works",
    "paper_bill",
    "paperless",
    "route",
    "walk_order",
    "payer",
    "use_class",
    "no_stop",
)


class ContractFolds(ContractState, Aggregate):
    @classmethod
    def fold(cls, contract_id: str, history: Sequence[ev.Recorded]) -> Self:
        """Folds a whole history, which has its meters' events too."""
        contract = cls(contract_id)
        contract.catch_up(history)
        return contract

    def apply(self, event: ev.Event, version: int) -> None:
        """Folds in an event. A snapshot raises `NeedsHistory` if it reaches into the past, and is then spoilt."""
        if isinstance(event, ev.MeterEvent):
            self._meter_event(event, version)
            return
        self.version = version
        if self.kept_archive:
            self.kept_archive.file(event)
        self.FOLDS[type(event)](self, event)

    def try_apply(self, event: ev.Event, version: int) -> bool:
        """Folds in an event, or returns False if this is a snapshot that must first be loaded again with its past."""
        try:
            self.apply(event, version)
        except NeedsHistory:
            return False
        return True

    def pass_over(self, event: ev.Event, version: int) -> None:
        """Takes up the version of an event that is not effective, and a charge's number."""
        if not isinstance(event, ev.MeterEvent):
            self.version = version
            if isinstance(event, ev.ChargeIssued):
                self.charge_count = event.charge.number
                if event.charge.kind == "gas":
                    self.undone_through = max(event.charge.period_end, self.undone_through or date.min)
                if self.debit_switches and not event.undoes:
                    # Its page may have gone out, telling the customer to leave older debts to a debit.
                    first_debits.note_invoice(self._asked_for_on(event.on), None, event, self.debit_switches)
                if event.invoice:
                    self.letters.pass_over_invoice(event, version, has_payer=bool(self.payer_on(event.on)))
            elif isinstance(event, ev.LettersAwaited):
                self._letters_awaited(event)
            elif isinstance(event, ev.LetterSent):
                if event.is_counted and (letter := self.letters.at(event.version)):
                    letters.await_letter(letter, self.receivables)
            elif isinstance(event, ev.ContractUndone) and event.recheck:
                self._needs_correcting(None, cause("cause.undone", batch=event.undoes))
        elif event.contract == self.id and event.meter in self.meters:
            self.meters[event.meter].version = version
        elif event.contract == self.id:
            self.former_meters[event.meter] = version

    # Its meters

    def _meter_event(self, event: ev.MeterEvent, version: int) -> None:
        own = event.contract == self.id
        if own and self.billed_through and event.on <= self.billed_through and not self._follows_the_last_stop(event):
            if self._only_mends_a_figure(event):
                self.recent_m3 = _UNKNOWN_USAGE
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
        if isinstance(event, ev.MeterWithdrawn):
            del meters[event.meter]
            if own:
                self.former_meters[event.meter] = version
        if own and (meter.switches or self.stoppages):
            self.stoppages = stoppages_of(meters.values())
        if own and (self.end_date or (isinstance(event, ev.Reading) and event.kind == "final")):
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
            self.recent_m3 = _UNKNOWN_USAGE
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

    # Its life

    @folds(ev.ContractOpened, ev.ContractRevised)
    def _opened(self, event: ev.ContractOpened) -> None:
        moves_no_charge = isinstance(event, ev.ContractRevised) and event.moves_no_charge
        if (self.billed_through or self.receivables.compensated_through) and not moves_no_charge:
            self.recent_m3 = _UNKNOWN_USAGE
            self._needs_correcting(event, cause("cause.revised_contract"))
        self.tariff, self.start_date, self.continuing = event.tariff, event.on, event.continuing
        self.appliances, self.first_meters = event.appliances, event.meters
        self.quantities, self.paper_bill, self.paperless = event.quantities, event.paper_bill, event.paperless
        self.first_route, self.first_payer = event.route, event.payer
        self.first_walk_order, self.first_use_class = event.walk_order, event.use_class
        self.customer_number, self.premises, self.details = event.customer_number, event.premises, event.details

    @folds(ev.DetailsMended)
    def _details_mended(self, event: ev.DetailsMended) -> None:
        self.details = event.details

    @folds(ev.ContactRecorded)
    def _contact_recorded(self, event: ev.ContactRecorded) -> None:
        others = [each for each in self.contacts if each.on != event.on]
        self.contacts = tuple(sorted([*others, DatedDetails(event.on, event.details)], key=lambda each: each.on))

    @folds(ev.ContractChanged, ev.DeviceRemoved)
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
        if event.change not in ("use_class", "no_stop"):
            self._may_move_compensations(event, why)
        if event.change in ("paper_bill", "paperless"):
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

    @folds(ev.ReceiptPrinted)
    def _receipt_printed(self, event: ev.ReceiptPrinted) -> None:
        """Changes nothing here. The next print looks in the history, where an undone print still shows."""

    @folds(ev.VolumesAgreed)
    def _volumes_agreed(self, event: ev.VolumesAgreed) -> None:
        self._may_move_compensations(event, cause("cause.volumes"))

    @folds(ev.UsageCarried)
    def _usage_carried(self, event: ev.UsageCarried) -> None:
        carried = self.earlier_m3()
        self.recent_m3 = _UNKNOWN_USAGE if self.billed_through else tuple(map(int, carried[-RECENT_PERIODS:]))
        first_reads = [meter.kept_reads[0] for meter in self.meters.values() if meter.kept_reads]
        if self.billed_through and any(read.kind == "estimated" for read in first_reads):
            self._needs_correcting(event, cause("cause.carried_usage"))

    # Its charges

    @folds(ev.ChargeIssued)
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
            debt.issued_on, debt.is_unsent = issued.on, issued.awaits_letter
            debt.issued_to = self.payer_on(issued.on) if self.changes else self.first_payer
        if self.debit_switches:
            first_debits.note_invoice(self._asked_for_on(issued.on), debt, issued, self.debit_switches)
        if issued.invoice:
            self.letters.add_invoice(issued, self.version)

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
        if charge.amends_recurring:
            added = differences.amend_recurring(self.receivables, charge, self.archive.borne_by(charge).issued)
        else:
            added = differences.add_item(self.receivables, charge)
        debt = added if isinstance(added, OpenItem) else None
        if isinstance(added, CreditItem) and self.changes:
            self._note_whose(added, None)
        if not charge.for_bill:
            self._await_billing([item for item in self.items if item.reference != charge.reference])
        if added:
            self.last_items += (charge,)
        cancels_a_late_bill = not debt and self.final_bill is not None
        if cancels_a_late_bill or charge.obligation_date <= (self.late_charges_through or date.min):
            self._may_move_late_charges(None, cause("cause.charge", kind=charge.kind))
        return debt

    @folds(ev.ChargeWaived)
    def _charge_waived(self, event: ev.ChargeWaived) -> None:
        differences.add_waiver(self.receivables, event)
        if event.charge.about and event.for_usage_yen is None:
            self._needs_correcting(None, MENDED_RULES)

    @folds(ev.WaiverLowered)
    def _waiver_lowered(self, event: ev.WaiverLowered) -> None:
        differences.lower_waiver(self.receivables, event)

    @folds(ev.BillReplaced)
    def _bill_replaced(self, event: ev.BillReplaced) -> None:
        differences.replace_bill(self.receivables, event)

    @folds(ev.WriteOffCarried)
    def _write_off_carried(self, event: ev.WriteOffCarried) -> None:
        differences.carry_write_off(self.receivables, event)

    @folds(ev.LossSettled)
    def _loss_settled(self, event: ev.LossSettled) -> None:
        self.loss_to_settle = None

    @folds(ev.LateChargeClosed)
    def _late_charge_closed(self, event: ev.LateChargeClosed) -> None:
        differences.close_late_charge(self.receivables, event.bill)
        self.late_charges_through = max(event.on, self.late_charges_through or date.min)

    @folds(ev.LateChargeReopened)
    def _late_charge_reopened(self, event: ev.LateChargeReopened) -> None:
        differences.reopen_late_charge(self.receivables, event.bill)

    @folds(ev.LatenessWaived)
    def _lateness_waived(self, event: ev.LatenessWaived) -> None:
        differences.waive_lateness(self.receivables, event)
        self._may_free_money(event.bill)

    @folds(ev.DeadlinesExtended)
    def _deadlines_extended(self, event: ev.DeadlinesExtended) -> None:
        differences.extend_deadlines(self.receivables, event)
        # Money may now go to another bill first.
        if self.receivables.debt(event.charge).obligation_date <= (self.late_charges_through or date.min):
            self._may_move_late_charges(None, cause("cause.extended_elsewhere"))

    @folds(ev.ItemRecorded)
    def _item_recorded(self, event: ev.ItemRecorded) -> None:
        others = [item for item in self.items if item.reference != event.reference]
        self._await_billing(sorted([*others, Item.of(event)]) if event.amount_yen else others)
        self.has_had_fees |= event.fee_of is not None

    @folds(ev.RecurringItemRecorded)
    def _recurring_item_recorded(self, event: ev.RecurringItemRecorded) -> None:
        was, now = self.recurring_item(event.reference), RecurringItem.of(event)
        others = [item for item in self.recurring if item is not was]
        self.recurring = tuple(sorted([*others, now], key=lambda item: item.reference))
        if self.billed_through and now.differs_by(self.billed_through, was):
            self._needs_correcting(event, cause("cause.recurring", reference=event.reference))

    def _await_billing(self, items: list[Item]) -> None:
        self.items = items
        self.receivables.unbilled_items = tuple(UnbilledItem(i.on, i.amount_yen) for i in items if i.amount_yen > 0)

    # Its money

    @folds(ev.PaymentReversed)
    def _payment_reversed(self, event: ev.PaymentReversed) -> None:
        self._debit_answered(event, 0)
        self.letters.note_reversal(event.reverses)
        for money in self.receivables.reverse(event.reverses, event.amount_yen):
            if money.debit_of is not None and not event.superseded:
                first_debits.note_outcome(self.receivables, money.on, money.debit_of, has_failed=True)
                self._mandates_changed(money.on)
        self._may_move_late_charges(event, cause("cause.reversed_payment"))

    @folds(ev.CreditRefunded)
    def _refunded(self, event: ev.MoneyEvent) -> None:
        self.require_whole()
        self.receivables.owe(OpenItem(event.on, 0, "refund", event.on, event.amount_yen, 0))
        if self.is_billed_on(event.on):
            self._may_move_late_charges(None, cause("cause.refund"))

    @folds(ev.CreditOffset)
    def _credit_offset(self, event: ev.CreditOffset) -> None:
        if event.withdrawn:
            self.receivables.withdraw_offset(event)
            self._may_move_late_charges(event, cause("cause.reversed_payment"))
        elif event.amount_yen > 0:
            self._pay_debts(event, "credit" if event.is_credit else "offset")
        else:
            self.require_whole()
            given = OpenItem(event.on, 0, "offset", event.on, -event.amount_yen, 0, given_from=event.source)
            self.receivables.owe(given)
            if event.on <= (self.late_charges_through or date.min):
                self._may_move_late_charges(None, cause("cause.offset"))

    @folds(ev.DebtWrittenOff)
    def _written_off(self, event: ev.DebtWrittenOff) -> None:
        self.require_whole()
        self._received(event, "write_off")
        self.receivables.book(event.on, event.amount_yen, recovered=False)

    @folds(ev.WriteOffRestated)
    def _write_off_restated(self, event: ev.WriteOffRestated) -> None:
        yen = event.amount_yen if event.recovered else -event.amount_yen
        self.receivables.book(event.on, yen, recovered=event.recovered)

    @folds(ev.BalanceCarried)
    def _balance_carried(self, event: ev.BalanceCarried) -> None:
        self.require_whole()
        self.receivables.carry(event)
        for debt in self.receivables.debts:
            first_debits.note_mandates(debt, self.debit_switches)
        self._may_move_late_charges(event, cause("cause.carried_balance"))

    @folds(ev.ReminderSent)
    def _reminded(self, event: ev.ReminderSent) -> None:
        self.kept_reminders += (event.on,)
        self.letters.add_reminder(event, self.version)

    @folds(ev.PaymentReceived)
    def _paid(self, event: ev.PaymentReceived) -> None:
        kind: CreditKind = "delayed_debit" if event.supplier_delay else "payment"
        self._pay_debts(event, kind, is_debit=method_of(event.method) == "debit")
        # The notices that have gone did not know of it, whatever its date.
        if self.letters.stop_notices and not debit_day_of(event.reference):
            self.letters.note_payment(event.reference, event.amount_yen)

    @folds(ev.BankFeeBorne)
    def _bank_fee_borne(self, event: ev.BankFeeBorne) -> None:
        if event.withdrawn:
            self.receivables.reverse(event.reference, -event.amount_yen)
        else:
            self._pay_debts(event, "bank_fee")

    @folds(ev.PaymentConfirmed)
    def _payment_confirmed(self, event: ev.PaymentConfirmed) -> None:
        """Changes nothing here, since the payment has counted from the first. `PaymentRegister` knows how it stands."""

    def _pay_debts(self, event: ev.MoneyEvent, kind: CreditKind = "payment", *, is_debit: bool = False) -> None:
        """Takes in money that pays what we were asking for, so that a disputed bill waits."""
        debit_date = self._debit_answered(event, 0)
        money = self._received(event, kind)
        if debit_date or is_debit:
            money.debit_of = self.debiting.debts_named(debit_date) if debit_date else ()
        money.not_for = tuple(self.running_disputes.values())
        money.is_for_arrears = bool(self.stoppages and self.stopped_since(event.on))
        if self.debit_switches and not debit_date and not self.pays_by_debit(event.on):
            # The mandate has ended, and the paper leaves out what the bank has already been asked for.
            money.not_for += self.debiting.debts_awaited()
        if self.changes and isinstance(event, ev.PaymentReceived | ev.BankFeeBorne) and not debit_date:
            self._note_whose(money, event.paid_under)
        if (notice := self.letters.notice) and failed_debits.is_all_paid(self, notice.on):
            self.letters.drop_notice()
        final = self.final_bill if self.late_charges_through else None
        if final and (event.on < final.obligation_date or (final.is_in_time(money) and self._has_late_charges_alone())):
            self._may_move_late_charges(event, cause("cause.late_payment"))

    def _note_whose(self, money: CreditItem, paid_under: str | None) -> None:
        """Notes whether a payment is a former payer's, so that it and its successor each pay their own debts."""
        money.payer_left_on = left_on = self.payer_left_on(money.on)
        if left_on and paid_under:
            money.is_former_payers = paid_under == self.payer_on(left_on - DAY) or not self.payer_on(money.on)

    def _has_late_charges_alone(self) -> bool:
        return self.late_charges_through == date.max

    def _received(self, event: ev.MoneyEvent, kind: CreditKind) -> CreditItem:
        money = self.receivables.receive(event.on, kind, event.amount_yen, event.reference)
        if self.receivables.kept_money[-1] is not money and event.on <= (self.late_charges_through or date.min):
            self._may_move_late_charges(event, cause("cause.late_payment"))
        return money

    # Its direct debits

    @folds(ev.MandateRecorded)
    def _mandate_recorded(self, event: ev.MandateRecorded) -> None:
        self.debiting.note_mandate(event)
        self._mandates_changed(event.on)
        self._may_spare_fees(event, cause("cause.mandate"))

    @folds(ev.DebitRequested, ev.DebitRequestWithdrawn)
    def _debit_requested(self, event: ev.DebitRequested | ev.DebitRequestWithdrawn) -> None:
        self.debiting.note_request(event)

    @folds(ev.DebitFailed)
    def _debit_failed(self, event: ev.DebitFailed) -> None:
        self._debit_answered(event, event.result)

    @folds(ev.DebitNoticeIssued)
    def _debit_notice_issued(self, event: ev.DebitNoticeIssued) -> None:
        self.letters.add_notice(event, self.version)

    def _debit_answered(self, event: ev.MoneyEvent, result: int) -> date | None:
        """Notes the bank's result and returns its debit date, if the money comes from a result at all."""
        if not (day := debit_day_of(event.reference)):
            return None
        earlier = self.debiting.results.get(day)
        self.debiting.note_result(day, result)
        if result or earlier:  # A result may supersede a failure.
            has_failed = result not in (0, first_debits.STOPPED_BY_US)
            first_debits.note_outcome(self.receivables, day, self.debiting.debts_named(day), has_failed=has_failed)
            self._mandates_changed(day)
        return day

    def _mandates_changed(self, since: date) -> None:
        """Follows anything that may have begun or ended a mandate, or failed a debit, on that day."""
        switches = self.debiting.debit_switches()
        debts = self.receivables.kept_debts
        if moved := set(switches) ^ set(self.debit_switches):
            since = min(since, *moved)
            debts = self.receivables.debts_unpaid_on(since)
        self.debit_switches = switches
        for plan in self.receivables.plans:
            plan.debit_switches = switches
        for debt in debts:
            first_debits.note_mandates(debt, switches)
        if since <= min(self.late_charges_through or date.min, self.invoiced_on or date.min):
            self._needs_correcting(None, cause("cause.first_debit", on=since))

    # Its letters

    @folds(ev.LetterSent)
    def _letter_sent(self, event: ev.LetterSent) -> None:
        letter = self.letters.take_out(event.version)
        if event.notice:
            failed_debits.note_sent(self, event, event.notice)
            return
        if letter and not letter.first:
            if event.stop:
                self.letters.note_stop_notice_sent(letter, event.on, event.stop)
            elif letter.kind == "reminder":
                self.letters.note_reminder_sent(event.on)
                self.letters.reminded_for_debit_on = event.debit_on
            return
        # The page of an invoice that has since been cancelled may still have left older debts to a debit.
        debts = letter.debts(self.receivables) if letter else []
        letters.give_deadlines(debts, event.deadlines)
        for debt in debts:
            debt.stop_waiting(event.on)
        if event.is_counted and self.debit_switches:
            first_debits.note_sending(self._asked_for_on(event.on, debts), debts, event, self.debit_switches)

    def _asked_for_on(self, day: date, own: Sequence[OpenItem] = ()) -> list[OpenItem]:
        """Lists the debts that a page of that day can leave to a debit. A former payer is asked for its own."""
        debts = self.receivables.kept_debts
        if not (self.changes and self.payer_left_on(day)):
            return debts
        return [debt for debt in debts if debt in own or not self.is_left_to_a_former_payer(debt, day)]

    @folds(ev.InvoiceCombined)
    def _invoice_combined(self, event: ev.InvoiceCombined) -> None:
        if letter := self.letters.at(event.version):
            letter.statement, debts = event.statement, letter.debts(self.receivables)
            letters.give_deadlines(debts, event.deadlines)
            for debt in debts:
                if event.awaits_letter:
                    debt.is_unsent = True
                else:
                    debt.stop_waiting(event.on)

    @folds(ev.LetterWithdrawn)
    def _letter_withdrawn(self, event: ev.LetterWithdrawn) -> None:
        if (letter := self.letters.take_out(event.version)) and letter.kind == "reminder":
            self.kept_reminders = tuple(day for day in self.kept_reminders if day != letter.on)

    @folds(ev.LettersAwaited)
    def _letters_awaited(self, event: ev.LettersAwaited) -> None:
        for letter in self.letters.unsent:
            letters.await_letter(letter, self.receivables)

    # Its arrears

    @folds(ev.StopNoticeIssued)
    def _stop_notice_issued(self, event: ev.StopNoticeIssued) -> None:
        self.letters.add_stop_notice(event, self.version)

    @folds(ev.StopOrdered, ev.StopCalledOff)
    def _crew_told(self, event: ev.StopOrdered | ev.StopCalledOff) -> None:
        self.stop_ordered_on = event.on if isinstance(event, ev.StopOrdered) else None

    @folds(ev.InstalmentsAgreed)
    def _instalments_agreed(self, event: ev.InstalmentsAgreed) -> None:
        self.require_whole()
        disputed = dict.fromkeys(self.running_disputes.values(), date.max)
        plan = InstalmentPlan(event.on, tuple(event.debts), event.parts, self.debit_switches, disputed)
        self.receivables.plans += (plan,)
        self.letters.add_plan(event, self.version)
        if self.receivables.money_after(event.on) and event.on <= (self.late_charges_through or date.min):
            self._may_move_late_charges(event, cause("cause.instalments"))

    # Its disputes

    @folds(ev.DisputeOpened)
    def _dispute_opened(self, event: ev.DisputeOpened) -> None:
        self.running_disputes[event.dispute] = event.bill
        self.letters.overtake_stop_notices(event.on)
        for plan in self.receivables.plans:
            plan.disputed_until[event.bill] = date.max

    @folds(ev.DisputeClosed)
    def _dispute_closed(self, event: ev.DisputeClosed) -> None:
        bill = self.running_disputes.pop(event.dispute)
        for plan in self.receivables.plans:
            plan.disputed_until[bill] = event.on

    @folds(ev.DisputeNoted, ev.CorrectionProposed, ev.CorrectionDeclined, ev.DetailsForgotten)
    def _only_archived(self, event: ev.Event) -> None:
        """Changes nothing here, since the archive has all that there is to know of it."""

    # What `correct` must look at

    @folds(ev.PricingDoubted)
    def _pricing_doubted(self, event: ev.PricingDoubted) -> None:
        self._needs_correcting(None, event.causes[0])

    @folds(ev.ContractCorrected)
    def _corrected(self, event: ev.ContractCorrected) -> None:
        unchecked = event.rules < RULES_VERSION and MENDED_RULES in self.to_correct
        self.to_correct = [MENDED_RULES] if unchecked else []
        self.has_late_reading, self.mended_from = False, None

    def _may_spare_fees(self, event: ev.Event, why: Cause) -> None:
        if self.has_had_fees and event.on <= (self.invoiced_on or date.min):
            self._needs_correcting(event, why)

    def _may_free_money(self, number: int) -> None:
        """Asks for `correct` if money that had paid a late charge on that bill may now pay a later bill in time."""
        bill = self.receivables.debt(number).bill
        if bill and bill.late and bill.late.yen:
            self._may_move_late_charges(None, cause("cause.freed_money"))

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
        """Notes why `correct` must look at it: the event's own reason, which says more, or else the usual cause."""
        if not self.to_correct:
            self.mended_from = mended_on
        elif self.mended_from:
            self.mended_from = mended_on and min(mended_on, self.mended_from)
        for each in (event and event.why) or [usual]:
            if each not in self.to_correct:
                self.to_correct.append(each)

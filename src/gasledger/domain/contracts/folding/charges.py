"""How charges, waivers and items change a contract."""

from datetime import date

from gasledger.domain import events as ev
from gasledger.domain.aggregate import folds
from gasledger.domain.contracts.folding.correspondence import CorrespondenceFolds
from gasledger.domain.contracts.folding.doubts import UNKNOWN_USAGE
from gasledger.domain.contracts.mended_rules import MENDED_RULES, came_too_late, had_directed_money, needs_another_look
from gasledger.domain.contracts.state import RECENT_PERIODS
from gasledger.domain.events import cause
from gasledger.domain.money import differences, first_debits
from gasledger.domain.money.items import Item
from gasledger.domain.money.receivables import CreditItem, OpenItem, UnbilledItem
from gasledger.domain.money.recurring import RecurringItem


class ChargeFolds(CorrespondenceFolds):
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
            self.recent_m3 = UNKNOWN_USAGE if charge.usage_m3 else self.recent_m3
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

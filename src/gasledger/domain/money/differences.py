"""How late charges, differences, compensations, waivers and replaced bills change what a contract owes."""

from datetime import date

from msgspec.structs import replace

from gasledger.domain import events as ev
from gasledger.domain.money.allocation import allocation_of, write_off_effects
from gasledger.domain.money.receivables import Bill, CreditItem, Lowering, OpenItem, Receivables, Tally, Waiver, debt_of


def add_charge(receivables: Receivables, charge: ev.Charge, allocated: Receivables) -> OpenItem | None:
    """Adds any charge but a gas bill or a one-off item, and returns the new debt if it makes one.

    `allocated` is the view that tells which debts a write-off covers.
    """
    debt = None
    tally = receivables.tally_for(charge)
    tally.yen += charge.amount_yen
    tally.tax_yen += charge.tax_yen
    if charge.kind == "compensation":
        receivables.compensated_through = max(charge.period_end, receivables.compensated_through or charge.period_end)
    elif charge.kind not in ev.LATE_KINDS:
        bill = receivables.bill(charge.about)
        _count_in(bill, charge)
        if charge.kind == "correction":
            bill.waived_m3 = ev.ZERO
    if charge.amount_yen >= 0:
        receivables.owe(debt := debt_of(charge, None))
        if charge.kind != "settlement":
            _restore_write_off(receivables, tally, debt, charge.obligation_date, for_debt=debt.number)
    elif charge.kind == "settlement":
        credit = receivables.receive(charge.obligation_date, "credit", -charge.amount_yen, str(charge.number))
        tally.write_off_lowered_yen += sum(yen for money, yen in write_off_effects(allocated) if money is credit)
    else:
        for lowering in receivables.lowered_by(charge):
            _lower_write_off(allocated, tally, lowering)
            _lower_debt(receivables, lowering, charge.number)
    if charge.kind in ev.LATE_KINDS:
        receivables.bill(charge.about).late_is_provisional = charge.as_if_paid_on is not None
        _forget_if_undone(receivables, charge.about)
    return debt


def add_item(receivables: Receivables, charge: ev.Charge) -> OpenItem | CreditItem:
    """Adds a one-off item as a debt or as credit, and returns that."""
    if charge.amount_yen <= 0:
        return receivables.receive(charge.obligation_date, "credit", -charge.amount_yen, str(charge.number))
    receivables.owe(debt := debt_of(charge, None))
    debt.incurred_on = charge.period_end
    return debt


def amend_recurring(receivables: Receivables, charge: ev.Charge, tally: Tally) -> OpenItem | CreditItem | None:
    """Adds a difference in a recurring item, and returns any debt or credit. A write-off moves as a gas bill's does."""
    if charge.about:
        lowering = Lowering(receivables.debt(charge.about), -charge.amount_yen, -charge.tax_yen)
        _lower_write_off(receivables, tally, lowering)
        _lower_debt(receivables, lowering, charge.number)
        return None
    if isinstance(added := add_item(receivables, charge), OpenItem):
        _restore_write_off(receivables, tally, added, charge.obligation_date, for_debt=added.number)
    return added


def close_late_charge(receivables: Receivables, number: int) -> None:
    bill = receivables.bill(number)
    bill.late, bill.late_is_provisional = bill.late or Tally(), False


def reopen_late_charge(receivables: Receivables, number: int) -> None:
    receivables.bill(number).late_is_provisional = True
    _forget_if_undone(receivables, number)


def waive_lateness(receivables: Receivables, waived: ev.LatenessWaived) -> None:
    """Folds in a waiver of lateness. An issued late charge stays in the tally until a difference takes it back."""
    bill = receivables.bill(waived.bill)
    if not waived.charge:
        bill.free_until = None
    elif late := bill.late:
        base_yen = late.yen + late.waived_yen - waived.amount_yen
        late.waivers = (*late.waivers, Waiver(price_yen=waived.amount_yen, tax_yen=waived.tax_yen, base_yen=base_yen))


def extend_deadlines(receivables: Receivables, extended: ev.DeadlinesExtended) -> None:
    others, debt = receivables.unsettled_debts(), receivables.debt(extended.charge)
    if bill := debt.bill:
        bill.early_deadline, bill.free_until = extended.early_deadline, extended.free_until
        for other in others:
            if other is not debt and (other.obligation_date, other.due_date) == (debt.obligation_date, debt.due_date):
                other.due_date, other.is_extended = extended.due_date, True
    debt.due_date, debt.is_extended = extended.due_date, True


def add_waiver(receivables: Receivables, waived: ev.ChargeWaived) -> None:
    charge = waived.charge
    if not charge.about:
        return
    tally = receivables.tally_for(charge)
    waiver = Waiver(price_yen=charge.amount_yen, tax_yen=charge.tax_yen, base_yen=tally.yen + tally.waived_yen)
    if charge.kind not in ev.LATE_KINDS:
        bill, change_m3 = receivables.bill(charge.about), charge.usage_m3 or ev.ZERO
        waiver.from_m3, waiver.to_m3 = bill.usage_m3 + bill.waived_m3, bill.usage_m3 + change_m3
        waiver.lost_on, waiver.is_for_the_loss = charge.lost_on, charge.lost_on != bill.lost_on
        if waived.for_usage_yen is None:
            # Format 1 counted later differences from what it waived, as from what it issued.
            waiver.usage_yen = charge.amount_yen if change_m3 > 0 else 0
            _count_in(bill, charge)
        else:
            waiver.usage_yen, bill.waived_m3 = waived.for_usage_yen, change_m3
        waiver.price_yen -= waiver.usage_yen
    tally.waivers = (*tally.waivers, waiver)


def lower_waiver(receivables: Receivables, lowered: ev.WaiverLowered) -> None:
    bill = receivables.bill(lowered.bill)
    tally = (bill.late or Tally()) if lowered.is_late else bill.gas
    waiver = tally.waivers[lowered.waiver]
    waiver.tax_yen = waiver.tax_yen * (waiver.yen - lowered.amount_yen) // waiver.yen
    waiver.usage_yen -= lowered.for_usage_yen
    waiver.price_yen -= lowered.amount_yen - lowered.for_usage_yen
    if lowered.usage_m3 is not None:
        bill.waived_m3 = lowered.usage_m3 - bill.usage_m3
    if lowered.is_late:
        _forget_if_undone(receivables, lowered.bill)


def replace_bill(receivables: Receivables, replaced: ev.BillReplaced) -> None:
    old, new = receivables.bill(replaced.bill), receivables.bill(replaced.successor)
    old.is_replaced, new.covers_after = True, old.covers_after
    new.gas = replace(old.gas, yen=new.gas.yen, tax_yen=new.gas.tax_yen)
    old.gas = Tally(old.gas.yen, old.gas.tax_yen)
    old_debt, new_debt = receivables.debt(replaced.bill), receivables.debt(replaced.successor)
    if old_debt.is_extended and (old.free_until or date.min) > (new.free_until or date.min):
        new.early_deadline, new.free_until = old.early_deadline, old.free_until
        new_debt.due_date, new_debt.is_extended = old_debt.due_date, True
    elif not old.free_until:
        new.free_until = None


def carry_write_off(receivables: Receivables, carried: ev.WriteOffCarried) -> None:
    """Writes the successor off. It is the same write-off on the same day, so it still covers the oldest debts first."""
    tally = receivables.bill(carried.bill).gas
    _restore_write_off(receivables, tally, receivables.debt(carried.bill), carried.on, for_debt=None)


def _count_in(bill: Bill, difference: ev.Charge) -> None:
    bill.usage_m3 += difference.usage_m3 or ev.ZERO
    bill.subsidy_yen += difference.subsidy_yen
    bill.lost_on = difference.lost_on


def _lower_debt(receivables: Receivables, lowering: Lowering, number: int) -> None:
    debt = lowering.debt
    debt.amount_yen -= lowering.yen
    if debt.amount_yen < 0:
        receivables.receive(debt.obligation_date, "credit", -debt.amount_yen, str(number))
        debt.amount_yen = 0
    debt.tax_yen = min(max(debt.tax_yen - lowering.tax_yen, 0), debt.amount_yen)


def _lower_write_off(receivables: Receivables, tally: Tally, lowering: Lowering) -> None:
    """Lowers the write-off on a debt that is being lowered, since its written-off part goes first."""
    left = lowering.yen
    for money, yen in reversed(allocation_of(receivables, lowering.debt.number).parts) if receivables.booked else ():
        if money.kind == "write_off":
            taken = min(yen, left)
            money.amount_yen -= taken
            tally.write_off_lowered_yen += taken
            tally.written_off_on = max(money.on, tally.written_off_on or money.on)
            left -= taken


def _restore_write_off(
    receivables: Receivables, tally: Tally, debt: OpenItem, on: date, *, for_debt: int | None
) -> None:
    if yen := min(tally.write_off_lowered_yen, debt.amount_yen):
        tally.write_off_lowered_yen -= yen
        receivables.receive(on, "write_off", yen, f"write-off-of-{debt.number}", for_debt)


def _forget_if_undone(receivables: Receivables, number: int | None) -> None:
    """Forgets a late charge that is wholly undone, so that it is fixed afresh when its bill is next paid in full."""
    bill = receivables.bill(number)
    if bill.late and not bill.late.yen and not bill.late.waived_yen:
        bill.late, bill.late_is_provisional = None, False

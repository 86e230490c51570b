"""How money pays the debts of an instalment plan beside the others, and what ends the plan."""

from collections.abc import Iterable, Iterator, Sequence
from datetime import date
from itertools import accumulate

from gasledger.domain.money.allocated import Allocation, pay
from gasledger.domain.money.debiting import working_until
from gasledger.domain.money.directions import can_wait
from gasledger.domain.money.instalments import GRACE, InstalmentPlan, PlanCourse
from gasledger.domain.money.receivables import CreditItem, Receivables
from gasledger.domain.money.references import bank_fee_reference


def pay_beside_a_plan(arisen: Sequence[Allocation], money: CreditItem, yen: int, sent_yen: int) -> int:
    """Pays a plan's parts and the other debts in order of deadline, so that whoever pays each in time is never late.

    What is over pays later parts, and then the debts that nobody was asking for. It returns the yen that is left.
    `sent_yen` is the whole of what the customer sent, before any bank's fee.
    """
    planned = [each for each in arisen if each.plan_on(money.on)]
    if not planned or not (plan := planned[0].plan_on(money.on)):
        return yen
    others = [each for each in arisen if not each.plan_on(money.on)]
    next_part = plan.parts_left(sum(each.open_yen for each in planned))[:1]
    fits_a_part = any(part.yen == sent_yen for part in (*plan.parts, *next_part))
    fits_the_bills = sent_yen in accumulate(each.open_yen for each in others)
    if money.debit_of is None and fits_a_part and not fits_the_bills:
        # Were a part that is paid early to go to a bill, the next invoice would ask too little for that bill.
        return pay(planned, money, yen)
    # A debit has no part that is still to fall due, and nor has a payment that is just the amount of the other bills.
    looks_ahead = money.debit_of is None and (fits_a_part or not fits_the_bills)
    for other in others:
        waits = can_wait(other.debt, money) or (money.debit_of and other.debt.number not in money.debit_of)
        day = max(money.on, other.debt.first_deadline) if looks_ahead else money.on
        due_yen = min(max(sum(each.open_yen for each in planned) - plan.yen_after(day), 0), yen)
        yen += pay(planned, money, due_yen) - due_yen
        if not waits:
            yen = pay([other], money, yen)
    return pay(planned, money, yen)


def transfer_yen(receivables: Receivables, fee: CreditItem) -> int:
    """Gives the transfer that a bank's fee makes up, and which comes after it. For other money, that is 0."""
    later = (each for each in receivables.kept_money if each.on == fee.on and each > fee)
    return sum(each.amount_yen for each in later if bank_fee_reference(each.reference) == fee.reference)


def breaches(plan: InstalmentPlan, allocations: Sequence[Allocation]) -> Iterator[PlanCourse]:
    """Yields the ending that each part or later bill would bring, of those that are not paid within the grace."""
    planned = [each for each in allocations if each.debt.is_under(plan)]
    failed_debits = {day for each in planned for day in each.debt.failed_debits}
    for part in plan.parts:
        if (asked_by := _asked_by(plan, part.due, failed_debits)) < date.max:
            last_day = asked_by + GRACE
            if sum(each.open_after(last_day) for each in planned) > plan.yen_after(part.due):
                yield PlanCourse(plan, last_day, part.due)
    for allocation in allocations:
        debt = allocation.debt
        if debt.is_under(plan) or debt.is_unsent or not debt.due_date or debt.due_date < plan.on:
            continue
        disputed_until = plan.disputed_until.get(debt.about or debt.number, date.min)
        asked_by = max(debt.due_date, debt.awaits_debit_through or date.min, disputed_until)
        if asked_by < date.max and allocation.open_after(asked_by + GRACE):
            yield PlanCourse(plan, asked_by + GRACE, debt.due_date)


def _asked_by(plan: InstalmentPlan, due: date, failed_debits: Iterable[date]) -> date:
    """Gives a part's day; or under a mandate, the day on which its debit failed or the mandate ended."""
    if not (mandate_ends := working_until(plan.debit_switches, due)):
        return due
    return min([mandate_ends, *(day for day in failed_debits if day >= due)])

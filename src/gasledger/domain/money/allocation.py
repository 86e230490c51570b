"""Which money paid which debt. It follows from the facts and their dates, whatever order they were recorded in."""

from collections import Counter
from collections.abc import Sequence
from datetime import date
from typing import NamedTuple

from gasledger.domain.events import LATE_KINDS
from gasledger.domain.money.allocated import Allocation, pay
from gasledger.domain.money.directions import due_sooner, in_turn, yields_to_arrears
from gasledger.domain.money.instalments import PlanCourse
from gasledger.domain.money.planned_debts import breaches, pay_beside_a_plan, transfer_yen
from gasledger.domain.money.receivables import CreditItem, OpenItem, Receivables
from gasledger.rules.months import DAY


class WriteOffEffect(NamedTuple):
    """What a write-off really gave up, or what other money later took back of it."""

    money: CreditItem
    yen: int


def allocate(receivables: Receivables, as_of: date = date.max) -> list[Allocation]:
    """Works out what has paid each debt that has arisen by that day, oldest debt first."""
    receivables.require_complete_on(as_of)
    return allocate_kept(receivables, as_of)


def allocate_kept(receivables: Receivables, as_of: date = date.max) -> list[Allocation]:
    """Allocates to the debts that a snapshot has kept, even if it has dropped a long run of wholly unpaid ones."""
    if receivables.is_plain:
        allocations = oldest_first(receivables, as_of)
        if goes_as_directed(receivables, allocations):
            return allocations
    return _day_by_day(receivables, as_of, plan_courses(receivables))[0]


def plan_courses(receivables: Receivables) -> list[PlanCourse]:
    """Works out how long each instalment plan is kept. Up to its end, money goes as if it never ended."""
    courses = list[PlanCourse]()
    for place, plan in enumerate(receivables.plans, 1):
        allocations, _ = _day_by_day(receivables, date.max, [*courses, PlanCourse(plan)])
        replaced = [PlanCourse(plan, later.on - DAY, later.on) for later in receivables.plans[place:]]
        endings = [PlanCourse(plan), *replaced, *breaches(plan, allocations)]
        courses.append(min(endings, key=lambda course: (course.last_day, course.missed_on)))
    return courses


def goes_as_directed(receivables: Receivables, oldest_paid_first: Sequence[Allocation]) -> bool:
    """Tells whether paying the oldest debt first also put all money where we asked for it, as it mostly does."""
    for debt in receivables.kept_debts:
        if debt.is_extended or debt.given_from:
            return False
    for place, allocation in enumerate(oldest_paid_first):
        for money, _ in allocation.parts:
            if money.not_for:
                return False
            if money.debit_of and allocation.debt.number not in money.debit_of:
                # What a debit has left, once the debts that it named are paid, goes to the oldest anyway.
                for later in oldest_paid_first[place:]:
                    if later.debt.number in money.debit_of:
                        return False
            if money.is_for_arrears and yields_to_arrears(allocation.debt, money):
                return False
            if money.payer_left_on and money.is_from_another(allocation.debt):
                return False
    return True


def oldest_first(receivables: Receivables, as_of: date = date.max) -> list[Allocation]:
    allocations = []
    money, index, spent = receivables.kept_money, 0, receivables.spent_yen
    for debt in receivables.kept_debts:
        if debt.obligation_date > as_of:
            continue
        parts, open_yen = [], debt.amount_yen
        while open_yen and index < len(money) and money[index].on <= as_of:
            part = min(open_yen, money[index].amount_yen - spent)
            parts.append((money[index], part))
            open_yen -= part
            spent += part
            if spent == money[index].amount_yen:
                index, spent = index + 1, 0
        allocations.append(Allocation(debt, parts, open_yen))
    return allocations


def allocation_of(receivables: Receivables, number: int | None) -> Allocation:
    debt = receivables.debt(number)
    return next(allocation for allocation in allocate_kept(receivables) if allocation.debt is debt)


def balance_yen(receivables: Receivables, as_of: date = date.max) -> int:
    """Gives what is owed on that day, which is negative for credit."""
    return _before_write_offs(receivables, as_of) - _given_up_yen(receivables, as_of)


def invoiced_balance_yen(receivables: Receivables, day: date) -> int:
    """Gives what an invoice of that day asks for: every charge whatever its date, less the money dated up to then."""
    receivables.require_dropped_by(day)
    yen = receivables.dropped_balance_yen + receivables.spent_yen
    for debt in receivables.kept_debts:
        if debt.number or debt.obligation_date <= day:
            yen += debt.amount_yen
    for money in receivables.kept_money:
        if money.kind == "credit" or (money.on <= day and money.kind != "write_off"):
            yen -= money.amount_yen
    return yen - _given_up_yen(receivables, day) if receivables.booked else yen


def booked_balance_yen(receivables: Receivables) -> int:
    """Gives the balance as the books have it. That is the balance, once `unbooked` is empty."""
    booked = receivables.booked.items()
    written_off_yen = sum(-yen if recovered else yen for (_, recovered), yen in booked)
    return _before_write_offs(receivables, date.max) - written_off_yen


def unspent(receivables: Receivables, allocations: Sequence[Allocation]) -> list[tuple[CreditItem, int]]:
    """Lists the money that has paid no debt and recovered no write-off, with its yen. Give all the allocations."""
    spent: Counter[int] = Counter()
    for money, yen in (*(part for each in allocations for part in each.parts), *write_off_effects(receivables)):
        spent[id(money)] += yen
    for money in receivables.kept_money[:1]:
        spent[id(money)] += receivables.spent_yen
    left = ((money, money.amount_yen - spent[id(money)]) for money in receivables.kept_money)
    return [(money, yen) for money, yen in left if yen > 0 and money.kind != "write_off"]


def write_off_effects(receivables: Receivables, as_of: date = date.max) -> list[WriteOffEffect]:
    return _day_by_day(receivables, as_of, plan_courses(receivables))[1] if receivables.booked else []


def unbooked(receivables: Receivables) -> dict[tuple[date, bool], int]:
    """Gives what the books lack as written off (False) and as recovered (True), by day."""
    due: Counter[tuple[date, bool]] = Counter()
    for money, yen in write_off_effects(receivables):
        if money.kind in ("write_off", "credit"):
            due[money.on, False] += yen if money.kind == "write_off" else -yen
        else:
            due[money.on, True] += yen
    due.subtract(receivables.booked)
    return {key: yen for key, yen in sorted(due.items()) if yen}


def _given_up_yen(receivables: Receivables, as_of: date) -> int:
    return sum(yen if money.kind == "write_off" else -yen for money, yen in write_off_effects(receivables, as_of))


def _before_write_offs(receivables: Receivables, as_of: date) -> int:
    receivables.require_dropped_by(as_of)
    dropped_yen = receivables.dropped_balance_yen + receivables.spent_yen
    debts = (debt.amount_yen for debt in receivables.kept_debts if debt.obligation_date <= as_of)
    paid = (money.amount_yen for money in receivables.kept_money if money.on <= as_of and money.kind != "write_off")
    return dropped_yen + sum(debts) - sum(paid)


def _day_by_day(
    receivables: Receivables, as_of: date, courses: Sequence[PlanCourse]
) -> tuple[list[Allocation], list[WriteOffEffect]]:
    """Pays the debts that have arisen, a compensation last; then what was written off; then later debts.

    A write-off covers only what is open on its day, so it never makes credit.
    """
    debts = owing = [Allocation(debt, [], debt.amount_yen) for debt in receivables.kept_debts]
    for allocation in debts if courses else ():
        allocation.plans = tuple(course for course in courses if allocation.debt.is_under(course.plan))
    prepayable = _prepayable(receivables, debts) if receivables.booked else []
    effects, given_up_yen, spent_yen = [], 0, receivables.spent_yen
    for money in receivables.kept_money:
        if money.on > as_of:
            break
        owing = [allocation for allocation in owing if allocation.open_yen]
        arisen = [allocation for allocation in owing if allocation.debt.obligation_date <= money.on]
        if not receivables.directs_money:
            arisen.sort(key=lambda each: (each.debt.number != money.for_debt, each.debt.kind == "compensation"))
        elif len(owing) > 1:
            arisen = in_turn(arisen + due_sooner(arisen, owing, money, as_of), money)
        # What was given to another contract comes out of the money first, or the offset itself would fall overdue.
        given = [
            each for each in owing if each.debt.given_from == money.reference and each.debt.obligation_date <= as_of
        ]
        left, spent_yen = pay(given, money, money.amount_yen - spent_yen), 0
        if courses and money.kind != "write_off":
            left = pay_beside_a_plan(arisen, money, left, left + transfer_yen(receivables, money))
        left = pay(arisen, money, left)
        if money.kind == "write_off":
            effects.append(WriteOffEffect(money, money.amount_yen - left))
            given_up_yen += money.amount_yen - left
            continue
        if given_up_yen:
            left = pay((allocation for since, allocation in prepayable if since <= money.on), money, left)
        if recovered_yen := min(given_up_yen, left):
            effects.append(WriteOffEffect(money, recovered_yen))
            given_up_yen -= recovered_yen
        if left > recovered_yen:
            later = [allocation for allocation in owing if allocation.debt.obligation_date > money.on]
            pay(sorted(later, key=_turn_of_later), money, left - recovered_yen)
    return [allocation for allocation in debts if allocation.debt.obligation_date <= as_of], effects


def _turn_of_later(allocation: Allocation) -> tuple[date, bool]:
    return allocation.debt.obligation_date, allocation.debt.kind == "compensation"


def _prepayable(receivables: Receivables, debts: Sequence[Allocation]) -> list[tuple[date, Allocation]]:
    """Lists the debts that can be paid before they are billed, each with the day from which.

    A customer who pays off the account pays its late charges and fees in advance. That is no recovery.
    """
    arose_on = {debt.number: debt.obligation_date for debt in receivables.kept_debts}
    in_order = sorted(debts, key=_turn_of_later)
    found = [(arose_on[each.debt.about or 0], each) for each in in_order if each.debt.kind in LATE_KINDS]
    if receivables.directs_money:
        found += [(allocation.debt.incurred_on, allocation) for allocation in in_order if allocation.debt.incurred_on]
        for day, yen in receivables.unbilled_items:
            found.append((day, Allocation(OpenItem(date.max, 0, "other", None, yen, 0), [], yen)))
    return found

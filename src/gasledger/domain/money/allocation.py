"""Which money paid which debt. It follows from the facts and their dates, whatever order they were recorded in."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from datetime import date
from itertools import accumulate
from typing import NamedTuple

from msgspec import Struct
from msgspec.structs import replace

from gasledger.domain.events import LATE_KINDS
from gasledger.domain.money.debiting import working_until
from gasledger.domain.money.instalments import GRACE, InstalmentPlan, PlanCourse
from gasledger.domain.money.receivables import PAID_KINDS, CreditItem, OpenItem, Receivables
from gasledger.domain.money.references import bank_fee_reference
from gasledger.rules.months import DAY


class Allocation(Struct, gc=False):
    debt: OpenItem
    parts: list[tuple[CreditItem, int]]
    open_yen: int
    plans: tuple[PlanCourse, ...] = ()
    """The instalment plans that it has been under."""

    def plan_on(self, day: date) -> InstalmentPlan | None:
        """Gives the plan that it is under on that day, if that is being kept."""
        return next((course.plan for course in self.plans if course.is_in_force(day)), None) if self.plans else None

    def open_after(self, day: date) -> int:
        return self.debt.amount_yen - sum(yen for money, yen in self.parts if money.on <= day)

    def days_spared(self, paid_on: date) -> int:
        return sum(course.days_spared(self.debt.first_deadline, paid_on) for course in self.plans)

    def is_late_on(self, day: date) -> bool:
        """Tells whether its free period has run out by that day. It stands still while a plan is kept."""
        free_until = self.debt.bill.free_until if self.debt.bill else None
        return free_until is not None and (day - free_until).days > self.days_spared(day)

    @property
    def settled_on(self) -> date | None:
        """Gives the day it was paid in full. A debt that was partly written off never was."""
        if self.open_yen or any(money.kind == "write_off" for money, _ in self.parts):
            return None
        return max(self.parts[-1][0].on, self.debt.obligation_date) if self.parts else self.debt.obligation_date

    @property
    def late_parts(self) -> list[tuple[date, int]]:
        """Lists the day and yen of each payment that came too late. A credit is no payment."""
        bill = self.debt.bill
        if not bill or not bill.free_until:
            return []
        return [
            (money.on, yen)
            for money, yen in self.parts
            if self.is_late_on(money.on) and money.kind != "credit" and not self.debt.excuses(money)
        ]

    @property
    def cancelled_yen(self) -> int:
        """Sums how much of it credits have cancelled."""
        return sum(yen for money, yen in self.parts if money.kind == "credit")

    @property
    def awaits_late_charge(self) -> bool:
        bill = self.debt.bill
        if not bill or not bill.free_until or not self.parts or self.parts[-1][0].on <= bill.free_until:
            return False
        is_unfixed = bill.late is None or bill.late_is_provisional
        return is_unfixed and self.settled_on is not None and bool(self.late_parts)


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
        endings = [PlanCourse(plan), *replaced, *_breaches(plan, allocations)]
        courses.append(min(endings, key=lambda course: (course.last_day, course.missed_on)))
    return courses


def _breaches(plan: InstalmentPlan, allocations: Sequence[Allocation]) -> Iterator[PlanCourse]:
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


def goes_as_directed(receivables: Receivables, oldest_paid_first: Sequence[Allocation]) -> bool:
    """Tells whether paying the oldest debt first also put all money where we asked for it, as it mostly does."""
    for debt in receivables.kept_debts:
        if debt.is_extended or debt.given_from:
            return False
    for allocation in oldest_paid_first:
        for money, _ in allocation.parts:
            if money.not_for or (money.debit_of and allocation.debt.number not in money.debit_of):
                return False
            if money.is_for_arrears and _yields_to_arrears(allocation.debt, money):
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


def in_turn(arisen: Sequence[Allocation], money: CreditItem) -> list[Allocation]:
    """Puts open debts, given oldest first, in the order in which that money pays them.

    It goes where we asked for it. A debit pays what its request named, and a debt that we were not asking for waits.
    """

    def turn(allocation: Allocation) -> tuple[bool, bool, bool, bool]:
        debt = allocation.debt
        is_named = debt.number == money.for_debt or debt.number in (money.debit_of or ())
        return not is_named, _yields_to_arrears(debt, money), debt.kind == "compensation", _can_wait(debt, money)

    return sorted(_with_extended_debts_put_off(arisen, money), key=turn)


def _yields_to_arrears(debt: OpenItem, money: CreditItem) -> bool:
    """Tells whether a debt was not yet due when money came for a resumption. An older one can be, if posted late."""
    return money.is_for_arrears and (debt.is_unsent or money.on <= (debt.due_date or date.min))


def _with_extended_debts_put_off(arisen: Sequence[Allocation], money: CreditItem) -> list[Allocation]:
    """Lets the debts that are due sooner pass an extended one. No others do, or paying it in time could be late."""
    placed: dict[int, Allocation] = {}

    def place(allocation: Allocation) -> None:
        if id(allocation) in placed:
            return
        if _is_put_off(allocation.debt, money):
            for other in arisen:
                if _goes_before(other.debt, allocation.debt, money):
                    place(other)
        placed[id(allocation)] = allocation

    for each in arisen:
        place(each)
    return list(placed.values())


def as_asked(allocations: Sequence[Allocation]) -> list[Allocation]:
    """Gives what is open of each debt as the customer sees it, for working out what to ask for.

    A bill that comes late is older than a debt that was billed before it, and so takes the money that was sent for
    that debt. It is then the bill that is still to be paid, by its own deadline.
    """
    asked = [replace(allocation) for allocation in allocations]
    # A snapshot may have dropped the debts before both the first that is open and the last bill, so they never count.
    last_bill = max((place for place, each in enumerate(asked) if each.debt.bill), default=len(asked))
    first_open = next((place for place, each in enumerate(asked) if each.open_yen), len(asked))
    owing = [each for each in asked[min(first_open, last_bill) :] if each.debt.number]
    for allocation in owing if len(owing) > 1 else ():
        for money, yen in allocation.parts:
            for other in owing:
                if (
                    other.open_yen
                    and not other.plan_on(money.on)
                    and _was_meant_for(other.debt, money, allocation.debt)
                ):
                    part = min(yen, other.open_yen)
                    other.open_yen -= part
                    allocation.open_yen += part
                    yen -= part
    return asked


def _was_meant_for(debt: OpenItem, money: CreditItem, paid: OpenItem) -> bool:
    """Tells whether money that paid another debt came for this one, which had been asked for and is due sooner."""
    if money.kind == "write_off" or money.is_from_another(debt):
        return False
    if not _is_due_before(debt, date.max if paid.is_unsent else paid.first_deadline):
        return False
    if not debt.was_billed_by(money.on):  # Its invoice showed it as paid by credit, if the other debt came later.
        return (debt.issued_on or date.max) < (paid.issued_on or date.min)
    is_by_hand = money.kind in PAID_KINDS and money.debit_of is None and debt.number not in money.not_for
    return not paid.was_billed_by(money.on) or (is_by_hand and debt.first_deadline < (paid.issued_on or date.min))


def _is_due_before(debt: OpenItem, day: date) -> bool:
    return debt.first_deadline < day and not debt.is_unsent


def _is_put_off(debt: OpenItem, money: CreditItem) -> bool:
    return debt.is_extended and money.kind != "write_off" and money.on <= (debt.due_date or money.on)


def _due_sooner(
    arisen: Sequence[Allocation], owing: Sequence[Allocation], money: CreditItem, as_of: date
) -> list[Allocation]:
    """Lists the debts that arise after that money, but are due before an extended one that it would pay.

    An invoice that does not yet know of the money tells the customer that the extended debt can wait.
    """
    put_off = [allocation.debt for allocation in arisen if _is_put_off(allocation.debt, money)]
    later = [each for each in owing if money.on < each.debt.obligation_date <= as_of] if put_off else []
    return [each for each in later if any(_goes_before(each.debt, extended, money) for extended in put_off)]


def _goes_before(debt: OpenItem, extended: OpenItem, money: CreditItem) -> bool:
    """Tells whether that money pays a debt before an extended one, because both are asked of one person alike."""
    is_left_to_the_bank = debt.awaits_debit_on(money.on) and not extended.awaits_debit_on(money.on)
    is_asked_alike = debt.issued_to == extended.issued_to and not is_left_to_the_bank
    return is_asked_alike and _is_due_before(debt, extended.first_deadline)


def _can_wait(debt: OpenItem, money: CreditItem) -> bool:
    """Tells whether money may skip a debt that we were not asking for. A bill paid in time must not become late so."""
    if money.is_from_another(debt):
        return True
    if debt.number not in money.not_for:
        return False
    free_until = debt.bill and debt.bill.free_until
    return not free_until or money.on > free_until or debt.awaits_debit_on(money.on)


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
            arisen = in_turn(arisen + _due_sooner(arisen, owing, money, as_of), money)
        # What was given to another contract comes out of the money first, or the offset itself would fall overdue.
        given = [
            each for each in owing if each.debt.given_from == money.reference and each.debt.obligation_date <= as_of
        ]
        left, spent_yen = _pay(given, money, money.amount_yen - spent_yen), 0
        if courses and money.kind != "write_off":
            left = _pay_beside_a_plan(arisen, money, left, left + _transfer_yen(receivables, money))
        left = _pay(arisen, money, left)
        if money.kind == "write_off":
            effects.append(WriteOffEffect(money, money.amount_yen - left))
            given_up_yen += money.amount_yen - left
            continue
        if given_up_yen:
            left = _pay((allocation for since, allocation in prepayable if since <= money.on), money, left)
        if recovered_yen := min(given_up_yen, left):
            effects.append(WriteOffEffect(money, recovered_yen))
            given_up_yen -= recovered_yen
        if left > recovered_yen:
            later = [allocation for allocation in owing if allocation.debt.obligation_date > money.on]
            _pay(sorted(later, key=_turn_of_later), money, left - recovered_yen)
    return [allocation for allocation in debts if allocation.debt.obligation_date <= as_of], effects


def _transfer_yen(receivables: Receivables, fee: CreditItem) -> int:
    """Gives the transfer that a bank's fee makes up, and which comes after it. For other money, that is 0."""
    later = (each for each in receivables.kept_money if each.on == fee.on and each > fee)
    return sum(each.amount_yen for each in later if bank_fee_reference(each.reference) == fee.reference)


def _pay_beside_a_plan(arisen: Sequence[Allocation], money: CreditItem, yen: int, sent_yen: int) -> int:
    """Pays a plan's parts and the other debts in order of deadline, so that whoever pays each in time is never late.

    What is over pays later parts, and then the debts that nobody was asking for. It returns the yen that is left.
    `sent_yen` is the whole of what the customer sent, before any bank's fee.
    """
    planned = [each for each in arisen if each.plan_on(money.on)]
    if not planned or not (plan := planned[0].plan_on(money.on)):
        return yen
    others = [each for each in arisen if not each.plan_on(money.on)]
    # A debit has no part that is still to fall due, and nor has a payment that is just the amount of the other bills.
    is_a_part = any(part.yen == sent_yen for part in plan.parts)
    is_for_the_bills = not is_a_part and sent_yen in accumulate(each.open_yen for each in others)
    looks_ahead = money.debit_of is None and not is_for_the_bills
    for other in others:
        can_wait = _can_wait(other.debt, money) or (money.debit_of and other.debt.number not in money.debit_of)
        day = max(money.on, other.debt.first_deadline) if looks_ahead else money.on
        due_yen = min(max(sum(each.open_yen for each in planned) - plan.yen_after(day), 0), yen)
        yen += _pay(planned, money, due_yen) - due_yen
        if not can_wait:
            yen = _pay([other], money, yen)
    return _pay(planned, money, yen)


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


def _pay(debts: Iterable[Allocation], money: CreditItem, yen: int) -> int:
    """Pays those debts in turn, and returns the yen that is left."""
    for allocation in debts:
        if part := min(allocation.open_yen, yen):
            allocation.parts.append((money, part))
            allocation.open_yen -= part
            yen -= part
    return yen

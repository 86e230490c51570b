"""A debt with the money that has paid it."""

from collections.abc import Iterable
from datetime import date

from msgspec import Struct

from gasledger.domain.money.instalments import InstalmentPlan, PlanCourse
from gasledger.domain.money.receivables import CreditItem, OpenItem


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


def pay(debts: Iterable[Allocation], money: CreditItem, yen: int) -> int:
    """Pays those debts in turn, and returns the yen that is left."""
    for allocation in debts:
        if part := min(allocation.open_yen, yen):
            allocation.parts.append((money, part))
            allocation.open_yen -= part
            yen -= part
    return yen

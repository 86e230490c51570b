"""An instalment plan: what it leaves for later, how long it was kept, and the days of lateness that it spared."""

from datetime import date, timedelta
from typing import NamedTuple

from msgspec import Struct

from gasledger.domain.events import Instalment

MOST_PARTS = 60
GRACE = timedelta(10)
"""How late a part or a later bill can be without ending the plan."""


class InstalmentPlan(Struct, array_like=True, gc=False):
    """A plan as it was agreed. Its parts are no debts of their own: each says how much may still be open after it."""

    on: date
    debts: tuple[int, ...]
    parts: tuple[Instalment, ...]
    debit_switches: tuple[date, ...] = ()
    """The contract's, since a part that falls due under a mandate waits for its debit."""
    disputed_until: dict[int, date] = {}
    """The last day of each dispute, by its bill's number. Keeping that bill back does not end the plan."""

    def yen_after(self, day: date) -> int:
        """Sums the parts that fall due after that day."""
        return sum(part.yen for part in self.parts if part.due > day)

    def parts_left(self, open_yen: int) -> list[Instalment]:
        """Lists what is still to be paid of each part, when that much of the debts is open."""
        left = []
        for part in self.parts:
            if (yen := open_yen - self.yen_after(part.due)) > 0:
                left.append(Instalment(part.due, yen))
                open_yen -= yen
        return left


class PlanCourse(NamedTuple):
    """How a plan fares, if no more money comes than is recorded."""

    plan: InstalmentPlan
    last_day: date = date.max
    """The last day on which it is in force."""
    missed_on: date = date.max
    """The day of the part or bill that ended it, from which lateness runs again."""

    def is_in_force(self, day: date) -> bool:
        return self.plan.on <= day <= self.last_day

    def days_spared(self, deadline: date, paid_on: date) -> int:
        """Counts the days between a bill's deadline and a payment that the plan keeps from counting as late.

        Money that came while the plan was in force stays spared, so a late charge never depends on what follows it.
        """
        until = paid_on if paid_on <= self.last_day else self.missed_on
        return max((until - max(deadline, self.plan.on)).days, 0)

"""How late each gas bill was paid, and when its late charge can be fixed.

A final bill ends the account. Its invoice carries what lateness had cost by the final reading, and nothing more
arises if the account is then cleared in time.
"""

from collections.abc import Sequence
from datetime import date
from typing import NamedTuple

from gasledger.domain.contracts.state import ContractState
from gasledger.domain.money.allocation import Paid, allocate
from gasledger.domain.money.receivables import Debt
from gasledger.rules.months import DAY


class Lateness(NamedTuple):
    """What a bill's late charge is worked out from."""

    paid: Paid
    late_parts: list[tuple[date, int]]
    cancelled_yen: int = 0
    """The part of the bill that credits cancelled, which bears no late charge."""
    as_if_paid_on: date | None = None
    """The day of the final reading, if what was then open counts as paid on it."""

    @staticmethod
    def once_paid(paid: Paid) -> "Lateness":
        """Gives the usual lateness, which counts only once the bill is paid in full."""
        return Lateness(paid, paid.late_parts if paid.settled_on else [], paid.cancelled_yen)

    @staticmethod
    def up_to(paid: Paid, day: date) -> "Lateness":
        """Gives the lateness that the bill would have had if all that was open had been paid on that day."""
        debt = paid.debt
        by_then = [(money, yen) for money, yen in paid.parts if money.on <= day or money.kind == "credit"]
        parts = [(on, yen) for on, yen in paid.late_parts if on <= day]
        open_yen = debt.amount_yen - sum(yen for _, yen in by_then)
        free_until = debt.bill and debt.bill.free_until
        if open_yen and free_until and day > free_until and not debt.awaits_debit_on(day):
            parts.append((day, open_yen))
        is_written_off = any(money.kind == "write_off" for money, _ in by_then)
        return Lateness(paid, [] if is_written_off else parts, paid.cancelled_yen, day)


class LateChargeDue(NamedTuple):
    paid: Paid
    fixed_on: date


def lateness_of(contract: ContractState, bill: int | None) -> Lateness:
    """Gives the lateness that an issued late charge on that bill should reflect, by today's facts."""
    allocation, debt = allocate(contract.receivables), contract.receivables.debt(bill)
    paid, final = next(each for each in allocation if each.debt is debt), contract.final_bill
    if not final or (paid.settled_on and paid.settled_on < final.obligation_date):
        return Lateness.once_paid(paid)
    is_provisional = contract.receivables.bill(bill).late_is_provisional
    if is_provisional or not paid.settled_on or _is_cleared_in_time(final, allocation):
        return Lateness.up_to(paid, final.obligation_date)
    return Lateness.once_paid(paid)


def late_charges_to_fix(contract: ContractState, *, with_a_bill: bool = False) -> list[LateChargeDue]:
    """Lists the bills that were paid late and in full, and whose late charge the run has yet to fix."""
    allocation = allocate(contract.receivables)
    due = [LateChargeDue(paid, paid.settled_on or date.max) for paid in allocation if paid.awaits_late_charge]
    if not due or with_a_bill or not (final := contract.final_bill):
        return [each for each in due if each.paid.debt.bill and not each.paid.debt.bill.late_is_provisional]
    last_day = max(final.first_deadline, final.awaits_debit_through or date.min)
    if _is_cleared_in_time(final, allocation):
        return []
    # Until that day has passed, the customer may yet clear the account.
    missed_on = last_day + DAY if last_day < date.max else date.max
    waiting = [LateChargeDue(paid, day if day < final.obligation_date else max(day, missed_on)) for paid, day in due]
    return [each for each in waiting if each.fixed_on < date.max]


def _is_cleared_in_time(final: Debt, allocation: Sequence[Paid]) -> bool:
    asked = (paid for paid in allocation if paid.debt.obligation_date <= final.obligation_date)
    return all(not paid.open_yen and all(final.is_in_time(money) for money, _ in paid.parts) for paid in asked)

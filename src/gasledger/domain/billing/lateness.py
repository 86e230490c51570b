"""How late each gas bill was paid, and when its late charge can be fixed.

A final bill ends the account. Its invoice carries what lateness had cost by the final reading, and nothing more
arises if the account is then paid off in time.
"""

from collections.abc import Sequence
from datetime import date
from typing import NamedTuple

from gasledger.domain.contracts.state import ContractState
from gasledger.domain.money.allocated import Allocation
from gasledger.domain.money.allocation import allocate_kept
from gasledger.domain.money.receivables import OpenItem
from gasledger.rules.months import DAY


class Lateness(NamedTuple):
    """What a bill's late charge is worked out from."""

    allocation: Allocation
    late_parts: list[tuple[date, int]]
    cancelled_yen: int = 0
    """The part of the bill that credits cancelled, which bears no late charge."""
    as_if_paid_on: date | None = None
    """The day of the final reading, if what was then open counts as paid on it."""

    @staticmethod
    def once_paid(allocation: Allocation) -> "Lateness":
        """Gives the usual lateness, which counts only once the bill is paid in full."""
        return Lateness(allocation, allocation.late_parts if allocation.settled_on else [], allocation.cancelled_yen)

    @staticmethod
    def up_to(allocation: Allocation, day: date) -> "Lateness":
        """Gives the lateness that the bill would have had if all that was open had been paid on that day."""
        debt = allocation.debt
        by_then = [(money, yen) for money, yen in allocation.parts if money.on <= day or money.kind == "credit"]
        parts = [(on, yen) for on, yen in allocation.late_parts if on <= day]
        open_yen = debt.amount_yen - sum(yen for _, yen in by_then)
        if open_yen and allocation.is_late_on(day) and not debt.awaits_debit_on(day) and not debt.is_unsent:
            parts.append((day, open_yen))
        is_written_off = any(money.kind == "write_off" for money, _ in by_then)
        return Lateness(allocation, [] if is_written_off else parts, allocation.cancelled_yen, day)


class LateChargeDue(NamedTuple):
    allocation: Allocation
    fixed_on: date


def lateness_of(contract: ContractState, bill: int | None) -> Lateness:
    """Gives the lateness that an issued late charge on that bill should reflect, by today's facts."""
    allocations, debt = allocate_kept(contract.receivables), contract.receivables.debt(bill)
    allocation, final = next(each for each in allocations if each.debt is debt), contract.final_bill
    if not final or (allocation.settled_on and allocation.settled_on < final.obligation_date):
        return Lateness.once_paid(allocation)
    is_provisional = contract.receivables.bill(bill).late_is_provisional
    if is_provisional or not allocation.settled_on or _is_paid_off_in_time(contract, final, allocations, debt):
        return Lateness.up_to(allocation, final.obligation_date)
    return Lateness.once_paid(allocation)


def late_charges_to_fix(contract: ContractState, *, with_a_bill: bool = False) -> list[LateChargeDue]:
    """Lists the bills that were paid late and in full, and whose late charge the run has yet to fix."""
    allocations = allocate_kept(contract.receivables)
    due = [LateChargeDue(each, each.settled_on or date.max) for each in allocations if each.awaits_late_charge]
    if not due or with_a_bill or not (final := contract.final_bill):
        return [each for each in due if each.allocation.debt.bill and not each.allocation.debt.bill.late_is_provisional]
    last_day = date.max if final.is_unsent else max(final.first_deadline, final.awaits_debit_through or date.min)
    due = [each for each in due if not _is_paid_off_in_time(contract, final, allocations, each.allocation.debt)]
    # Until that day has passed, the customer may yet pay off the account.
    missed_on = last_day + DAY if last_day < date.max else date.max
    waiting = [LateChargeDue(each, day if day < final.obligation_date else max(day, missed_on)) for each, day in due]
    return [each for each in waiting if each.fixed_on < date.max]


def _is_paid_off_in_time(
    contract: ContractState, final: OpenItem, allocations: Sequence[Allocation], bill: OpenItem
) -> bool:
    """Tells whether the account was cleared soon enough to end that bill's lateness."""
    asked = [each for each in allocations if each.debt.obligation_date <= final.obligation_date]
    # The final invoice does not ask for a former payer's debts, so those cannot make the customer's own bills late.
    day = final.invoice_date
    if not contract.is_left_to_a_former_payer(bill, day):
        asked = [each for each in asked if not contract.is_left_to_a_former_payer(each.debt, day)]
    # Nor can a debt that was given longer than the final bill.
    if contract.receivables.directs_money:
        asked = [each for each in asked if each.debt is bill or not _is_put_off_beyond(each, final)]
    return all(not each.open_yen and all(final.is_in_time(money) for money, _ in each.parts) for each in asked)


def _is_put_off_beyond(allocation: Allocation, final: OpenItem) -> bool:
    is_extended = allocation.debt.is_extended and allocation.debt.first_deadline > final.first_deadline
    return is_extended or allocation.plan_on(final.first_deadline) is not None

"""Where a contract stands with the bank: which debts are already asked for, and whether its mandate still works."""

from collections.abc import Sequence
from datetime import date, timedelta

from msgspec import Struct

from gasledger.domain.contracts.state import ContractState
from gasledger.domain.money.allocated import Allocation
from gasledger.domain.money.debiting import DebitRequest
from gasledger.domain.money.receivables import OpenItem
from gasledger.domain.money.references import debit_day_of
from gasledger.messages import Message

# Format 1 could not withdraw a request that was never sent, so one of its requests is not awaited for ever.
_OLD_REQUEST_LAPSES_AFTER = timedelta(62)


class Collectible(Struct, gc=False):
    """An open debt, and how much of it may be asked for."""

    allocation: Allocation
    free_yen: int
    awaited_on: date | None = None
    """The date of the unanswered request that has the rest."""
    credited_yen: int = 0
    """What a credit that is not yet billed will cancel of it."""
    offset_yen: int = 0
    """What credit on other contracts of its payer will pay of it."""
    planned_yen: int = 0
    """What an instalment plan leaves for later."""

    @property
    def awaited_yen(self) -> int:
        return self.allocation.open_yen - self.free_yen - self.credited_yen - self.offset_yen - self.planned_yen


def owed_from_ended_mandate(contract: ContractState, collectibles: Sequence[Collectible]) -> int:
    """Sums the debts that arose under a mandate, and so were billed as debits, for a contract that now has none."""
    mandate_on = contract.debiting.mandate_on
    return sum(each.free_yen for each in collectibles if mandate_on(each.allocation.debt.obligation_date))


def collectibles(
    contract: ContractState, allocations: Sequence[Allocation], day: date, replacing: date | None = None
) -> list[Collectible]:
    """Lists the open debts that have arisen by that day, less later instalments and what requests will bring."""
    found = [Collectible(allocation, allocation.open_yen) for allocation in allocations if allocation.open_yen]
    if contract.receivables.plans:
        _take_off_later_parts(found, day)
    for request in unanswered_requests(contract, day):
        if request.on == replacing:
            continue
        debts = contract.receivables.debts_including(request.debts)
        yen = sum(_still_to_come(contract, each, request) for each in allocations if _is_in(each.debt, request))
        # If its debts have been lowered since, the bank still takes the whole, and the rest pays other debts.
        debts_yen = sum(debt.amount_yen for debt in debts if _is_in(debt, request))
        yen = min(request.amount_yen, yen + max(request.amount_yen - debts_yen, 0))
        for collectible in sorted(found, key=lambda each: _turn_under(request, each.allocation.debt)):
            if part := min(collectible.free_yen, yen):
                collectible.free_yen, yen = collectible.free_yen - part, yen - part
                collectible.awaited_on = collectible.awaited_on or request.on
    return [collectible for collectible in found if collectible.allocation.debt.obligation_date <= day]


def _take_off_later_parts(found: Sequence[Collectible], day: date) -> None:
    """Lowers the planned debts, youngest first, by the parts that fall due after that day."""
    taken_yen = 0
    for collectible in reversed(found):
        if plan := collectible.allocation.plan_on(day):
            collectible.planned_yen = min(collectible.free_yen, plan.yen_after(day) - taken_yen)
            collectible.free_yen -= collectible.planned_yen
            taken_yen += collectible.planned_yen


def unanswered_requests(contract: ContractState, day: date) -> list[DebitRequest]:
    """Lists the requests whose result is still awaited on that day, earliest first."""
    debiting = contract.debiting
    return [
        request
        for on, request in sorted(debiting.requests.items())
        if on not in debiting.results and (request.debts or day - on <= _OLD_REQUEST_LAPSES_AFTER)
    ]


def take_off_unbilled_credit(contract: ContractState, found: Sequence[Collectible]) -> None:
    """Lowers the collectibles, oldest first, by the credit that waits for the next bill."""
    credit_yen = -sum(item.amount_yen for item in contract.items if item.amount_yen < 0)
    for collectible in found:
        collectible.credited_yen = min(collectible.free_yen, credit_yen)
        collectible.free_yen -= collectible.credited_yen
        credit_yen -= collectible.credited_yen


def take_off_payers_credit(found: Sequence[Collectible], credit_yen: int) -> None:
    """Lowers the collectibles, oldest first, by what the payer has in credit on other contracts."""
    for collectible in found:
        yen = min(collectible.free_yen, credit_yen)
        collectible.offset_yen += yen
        collectible.free_yen -= yen
        credit_yen -= yen


def is_disputed(contract: ContractState, debt: OpenItem) -> bool:
    """Tells whether a dispute is running on the debt, or on the bill that it amends."""
    return not {debt.number, debt.about}.isdisjoint(contract.running_disputes.values())


def why_not_debited(
    contract: ContractState, debt: OpenItem, debit_date: date, today: date, *, again: bool = False
) -> Message | None:
    """Tells why a request that is made today for that date may not take the debt, if it may not.

    `again` is for a second debit.
    """
    if is_disputed(contract, debt):
        return Message("bank.because_disputed")
    if debt.is_unsent:
        return Message("bank.because_unsent")
    if debt.is_extended and debt.due_date and debt.due_date > debit_date:
        return Message("bank.because_extended", day=debt.due_date)
    if debt.debit_on and debt.debit_on > debit_date:
        return Message("bank.because_later", day=debt.debit_on)
    if (promised := debt.retry_on if again else debt.next_debit_on) and promised > debit_date:
        return Message("bank.because_retried_later", day=promised)
    if debt.slip_until and debt.slip_until >= min(today, debit_date):
        return Message("bank.because_on_a_slip", day=debt.slip_until)
    if debt.number and not debt.debit_on and debt.first_deadline >= today:
        return Message("bank.because_asked_otherwise", day=debt.first_deadline)
    return None


def is_overdue(contract: ContractState, allocation: Allocation, day: date) -> bool:
    """Tells whether a reminder of that day may demand the debt."""
    debt = allocation.debt
    if allocation.plan_on(day):
        return False
    if not debt.due_date or debt.due_date >= day or debt.awaits_debit_on(day) or debt.is_unsent:
        return False
    if not contract.end_date or debt.due_date < contract.end_date:
        return True
    # A final invoice gives until its own deadline for all that was not overdue when supply ended.
    if final := contract.final_bill:
        return day > final.first_deadline and not final.is_unsent
    # The customer may still go by one that was undone, so that holds until the next.
    return contract.is_annulled or (contract.undone_through or date.min) < contract.end_date


def _is_in(debt: OpenItem, request: DebitRequest) -> bool:
    """Tells whether the request covers the debt. It covers a bill that replaces its own, which is for the same gas."""
    bill = debt.bill
    is_later = debt.number > max(request.debts, default=0)
    if bill and bill.rebills_through and bill.rebills_through <= request.on and is_later:
        return True
    return debt.number in request.debts if request.debts else debt.obligation_date <= request.on


def _turn_under(request: DebitRequest, debt: OpenItem) -> tuple[bool, bool]:
    """Orders the debts that a request's money pays. A page that has gone out may have promised its surplus."""
    return not _is_in(debt, request), debt.is_unsent


def _still_to_come(contract: ContractState, allocation: Allocation, request: DebitRequest) -> int:
    """Gives what the request will bring for a debt. The bank takes even what credit or another debit has paid."""
    credit_kinds = ("credit", "offset") if contract.receivables.directs_money else ()
    return allocation.open_yen + sum(
        yen
        for money, yen in allocation.parts
        if money.kind in credit_kinds or debit_day_of(money.reference) not in (None, request.on)
    )

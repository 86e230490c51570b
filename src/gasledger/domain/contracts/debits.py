"""Where a contract stands with the bank: which debts are already asked for, and whether its mandate still works."""

from collections.abc import Sequence
from datetime import date, timedelta

from msgspec import Struct

from gasledger.domain.contracts.state import ContractState
from gasledger.domain.money.allocation import Paid
from gasledger.domain.money.debiting import DebitRequest, debit_day_of
from gasledger.domain.money.receivables import Debt
from gasledger.messages import Message

# Format 1 could not withdraw a request that was never sent, so one of its requests is not awaited for ever.
_OLD_REQUEST_LAPSES_AFTER = timedelta(62)


class Claim(Struct, gc=False):
    """An open debt, and how much of it may be asked for."""

    paid: Paid
    free_yen: int
    awaited_on: date | None = None
    """The date of the unanswered request that has the rest."""
    credited_yen: int = 0
    """What a credit that is not yet billed will cancel of it."""

    @property
    def awaited_yen(self) -> int:
        return self.paid.open_yen - self.free_yen - self.credited_yen


def owed_from_ended_mandate(contract: ContractState, claims: Sequence[Claim]) -> int:
    """For a contract with no mandate now: the debts that arose while it had one, and so were billed as debits."""
    return sum(claim.free_yen for claim in claims if contract.debiting.mandate_on(claim.paid.debt.obligation_date))


def claims(
    contract: ContractState, allocation: Sequence[Paid], day: date, replacing: date | None = None
) -> list[Claim]:
    """The open debts that have arisen by that day, less what unanswered requests will bring."""
    found = [Claim(paid, paid.open_yen) for paid in allocation if paid.open_yen]
    for request in unanswered_requests(contract, day):
        if request.on == replacing:
            continue
        contract.receivables.require_debts(request.debts)
        yen = sum(_still_to_come(paid, request) for paid in allocation if _is_in(paid.debt, request))
        # If its debts have been lowered since, the bank still takes the whole, and the rest pays other debts.
        debts_yen = sum(debt.amount_yen for debt in contract.receivables.debts if _is_in(debt, request))
        yen = min(request.amount_yen, yen + max(request.amount_yen - debts_yen, 0))
        for claim in sorted(found, key=lambda each: not _is_in(each.paid.debt, request)):
            if part := min(claim.free_yen, yen):
                claim.free_yen, yen = claim.free_yen - part, yen - part
                claim.awaited_on = claim.awaited_on or request.on
    return [claim for claim in found if claim.paid.debt.obligation_date <= day]


def unanswered_requests(contract: ContractState, day: date) -> list[DebitRequest]:
    """Earliest first."""
    debiting = contract.debiting
    return [
        request
        for on, request in sorted(debiting.requests.items())
        if on not in debiting.results and (request.debts or day - on <= _OLD_REQUEST_LAPSES_AFTER)
    ]


def take_off_unbilled_credit(contract: ContractState, found: Sequence[Claim]) -> None:
    """Lowers the claims, oldest first, by the credit that waits for the next bill."""
    credit_yen = -sum(item.amount_yen for item in contract.items if item.amount_yen < 0)
    for claim in found:
        claim.credited_yen = min(claim.free_yen, credit_yen)
        claim.free_yen -= claim.credited_yen
        credit_yen -= claim.credited_yen


def is_disputed(contract: ContractState, debt: Debt) -> bool:
    """Tells whether a dispute is running on the debt, or on the bill that it amends."""
    return not {debt.number, debt.about}.isdisjoint(contract.running_disputes.values())


def why_not_debited(contract: ContractState, debt: Debt, debit_date: date, today: date) -> Message | None:
    """Tells why a request that is made today for that date may not take the debt, if it may not."""
    if is_disputed(contract, debt):
        return Message("bank.because_disputed")
    if debt.is_extended and debt.due_date and debt.due_date > debit_date:
        return Message("bank.because_extended", day=debt.due_date)
    if debt.debit_on and debt.debit_on > debit_date:
        return Message("bank.because_later", day=debt.debit_on)
    if debt.number and not debt.debit_on and debt.first_deadline >= today:
        return Message("bank.because_asked_otherwise", day=debt.first_deadline)
    return None


def is_overdue(contract: ContractState, debt: Debt, day: date) -> bool:
    """Tells whether a reminder of that day may demand the debt."""
    if not debt.due_date or debt.due_date >= day or debt.awaits_debit_on(day):
        return False
    final = contract.final_bill
    # A final invoice gives until its own deadline for all that was not yet overdue.
    was_in_time = final is not None and debt.due_date >= (final.issued_on or date.max)
    return not (final and was_in_time and day <= final.first_deadline)


def _is_in(debt: Debt, request: DebitRequest) -> bool:
    """A bill that replaces a cancelled one asks for the same gas, which the bank is already fetching."""
    bill = debt.bill
    is_later = debt.number > max(request.debts, default=0)
    if bill and bill.rebills_through and bill.rebills_through <= request.on and is_later:
        return True
    return debt.number in request.debts if request.debts else debt.obligation_date <= request.on


def _still_to_come(paid: Paid, request: DebitRequest) -> int:
    """Another debit may have paid some of this debt with what it had left over. The bank takes that part even so."""
    of_other_debits = (yen for money, yen in paid.parts if debit_day_of(money.reference) not in (None, request.on))
    return paid.open_yen + sum(of_other_debits)

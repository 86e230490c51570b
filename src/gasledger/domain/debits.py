"""Where a contract stands with the bank: which debts are already asked for, and whether its mandate still works."""

from collections.abc import Sequence
from datetime import date, timedelta

from msgspec import Struct

from gasledger.domain.allocation import Paid
from gasledger.domain.contract_state import ContractState
from gasledger.domain.debiting import DebitRequest, debit_day_of
from gasledger.domain.receivables import Debt

# Format 1 could not withdraw a request that was never sent, so one of its requests is not awaited for ever.
_OLD_REQUEST_LAPSES_AFTER = timedelta(62)


class Claim(Struct, gc=False):
    """An open debt, and how much of it may be asked for."""

    paid: Paid
    free_yen: int
    awaited_on: date | None = None
    """The date of the unanswered request that has the rest."""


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


def require_earlier_requests(contract: ContractState, found: Sequence[Claim], debit_date: date) -> None:
    """All that a new request for those claims turns on."""
    debiting, requests = contract.debiting, contract.debiting.requests.values()
    debiting.require_before(debit_date)
    for debt in (claim.paid.debt for claim in found):
        if debt.bill and not any(request.on < debit_date and _is_in(debt, request) for request in requests):
            debiting.require_before(debt.bill.rebills_through or debt.obligation_date)


def is_made_late_by(contract: ContractState, debt: Debt, debit_date: date) -> bool:
    """Whether a bill's first debit comes after its free period, through no fault of the customer's."""
    if not debt.bill or not debt.bill.free_until or debit_date <= debt.bill.free_until:
        return False
    requests = contract.debiting.requests.values()
    return not any(request.on < debit_date and _is_in(debt, request) for request in requests)


def _is_in(debt: Debt, request: DebitRequest) -> bool:
    """A bill that replaces a cancelled one asks for the same gas, which the bank is already fetching."""
    bill = debt.bill
    is_later = debt.number > max(request.debts, default=0)
    if bill and bill.rebills_through and bill.rebills_through <= request.on and is_later:
        return True
    return debt.number in request.debts if request.debts else debt.obligation_date <= request.on


def _still_to_come(paid: Paid, request: DebitRequest) -> int:
    """A later debit that was answered first has paid this older debt, and left its own open in its place."""
    return paid.open_yen + sum(
        yen for money, yen in paid.parts if (debit_day_of(money.reference) or date.min) > request.on
    )

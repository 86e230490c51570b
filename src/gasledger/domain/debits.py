"""Where a contract stands with the bank: which debts are already asked for, and whether its mandate still works."""

from collections.abc import Sequence
from datetime import date, timedelta

from msgspec import Struct

from gasledger.domain import events as ev
from gasledger.domain.allocation import Paid
from gasledger.domain.contract_state import ContractState
from gasledger.domain.papers import debit_day_of

# No such account, stopped by the holder, and no mandate.
_ENDS_THE_MANDATE = (2, 3, 4)
# Format 1 could not withdraw a request that was never sent, so one of its requests is not awaited for ever.
_OLD_REQUEST_LAPSES_AFTER = timedelta(62)


class Claim(Struct, gc=False):
    """An open debt, and how much of it may be asked for."""

    paid: Paid
    free_yen: int
    awaited_on: date | None = None
    """The date of the unanswered request that has the rest."""


def mandate_on(contract: ContractState, day: date) -> str | None:
    """The digest of the account to debit. A successor must give a mandate of their own."""
    mandates = contract.papers.mandates
    given = max((on for on in mandates if on <= day), default=None)
    successions = [change.on for change in contract.changes if change.change == "succession" and change.on <= day]
    return mandates[given] if given and given >= max(successions, default=date.min) else None


def owed_from_ended_mandate(contract: ContractState, claims: Sequence[Claim]) -> int:
    """For a contract with no mandate now: the debts that arose while it had one, and so were billed as debits."""
    return sum(claim.free_yen for claim in claims if mandate_on(contract, claim.paid.debt.obligation_date))


def ended_by_the_bank(contract: ContractState, mandate: str) -> date | None:
    """The debit date whose result showed that this mandate does not work."""
    papers = contract.papers
    for day, result in papers.debit_results.items():
        if result in _ENDS_THE_MANDATE:
            request = papers.debit_requests.get(day)
            if mandate == (request.account if request else mandate_on(contract, day)):
                return day
    return None


def claims(
    contract: ContractState, allocation: Sequence[Paid], day: date, replacing: date | None = None
) -> list[Claim]:
    """The open debts that have arisen by that day, less what unanswered requests will bring."""
    found = [Claim(paid, paid.open_yen) for paid in allocation if paid.open_yen and paid.debt.obligation_date <= day]
    papers = contract.papers
    for on, request in sorted(papers.debit_requests.items()):
        has_lapsed = not request.debts and day - on > _OLD_REQUEST_LAPSES_AFTER
        if on == replacing or on in papers.debit_results or has_lapsed:
            continue
        yen = min(
            request.amount_yen, sum(_still_to_come(paid, request) for paid in allocation if _is_in(paid, request))
        )
        for claim in sorted(found, key=lambda each: not _is_in(each.paid, request)):
            if part := min(claim.free_yen, yen):
                claim.free_yen, claim.awaited_on, yen = claim.free_yen - part, claim.awaited_on or on, yen - part
    return found


def _is_in(paid: Paid, request: ev.DebitRequested) -> bool:
    """A bill that replaces a cancelled one asks for the same gas, which the bank is already fetching."""
    bill = paid.debt.bill
    if bill and bill.rebills_through and bill.rebills_through <= request.on:
        return True
    return paid.debt.number in request.debts if request.debts else paid.debt.obligation_date <= request.on


def _still_to_come(paid: Paid, request: ev.DebitRequested) -> int:
    """A later debit that was answered first has paid this older debt, and left its own open in its place."""
    return paid.open_yen + sum(
        yen for money, yen in paid.parts if (debit_day_of(money.reference) or date.min) > request.on
    )

"""A transfer that is short by no more than a bank's fee clears what was asked, and we bear the rest."""

from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from datetime import date
from itertools import accumulate
from operator import attrgetter

from msgspec.structs import replace

from gasledger.domain import events as ev
from gasledger.domain.contracts import debits
from gasledger.domain.contracts.debits import Collectible
from gasledger.domain.contracts.state import ContractState
from gasledger.domain.money.allocation import allocate
from gasledger.domain.money.directions import as_asked
from gasledger.domain.money.references import bank_fee_reference


def can_tell(contract: ContractState, day: date) -> bool:
    """Tells whether a snapshot has enough of the past for `owed_on`."""
    receivables = contract.receivables
    awaits_a_result = receivables.debts_dropped_through and debits.unanswered_requests(contract, day)
    return receivables.is_complete_on(day) and not awaits_a_result


def owed_on(contract: ContractState, day: date) -> list[Collectible]:
    """Lists what was open on a day, though money that came later may have been entered first."""
    return debits.collectibles(contract, as_asked(allocate(contract.receivables, day)), day)


def noticed_yen(contract: ContractState, owed: Sequence[Collectible], day: date) -> list[int]:
    """Lists what is left to pay of the contract's notices of stopping, which may pass over an older debt."""
    open_debts = {each.allocation.debt.number for each in owed}
    return [notice.left_yen for notice in contract.letters.notices_asking(open_debts, day)]


def shortfall_yen(paid_yen: int, owed: Sequence[Collectible], noticed: Iterable[int], day: date, most_yen: int) -> int:
    """Gives what a transfer is short of the next amount that was asked, or 0 if that is more than we bear."""
    # A letter leaves out what a debit was already fetching, and an earlier one did not.
    asked = {yen for part in ("allocation.open_yen", "free_yen") for yen in _amounts_asked(owed, attrgetter(part), day)}
    beside_a_plan = _asked_beside_a_plan(owed, day)
    shortfalls = {yen - paid_yen for yen in (*asked, *noticed, *beside_a_plan) if 0 <= yen - paid_yen <= most_yen}
    # A part and a bill can be within a fee of each other. Clear the larger, as a few yen left would end the plan.
    return max(shortfalls) if beside_a_plan and shortfalls and 0 not in shortfalls else min(shortfalls, default=0)


def _amounts_asked(owed: Sequence[Collectible], yen_of: Callable[[Collectible], int], day: date) -> list[int]:
    """Lists what is still owed on each letter that had come by that day. A letter asks for all before it too."""
    by_letter = Counter[date]()
    for each in owed:
        debt = each.allocation.debt
        if (asked_on := debt.sent_on or debt.obligation_date) <= day and not debt.is_unsent:
            by_letter[asked_on] += yen_of(each)
    return list(accumulate(yen for _, yen in sorted(by_letter.items())))


def _asked_beside_a_plan(owed: Sequence[Collectible], day: date) -> list[int]:
    """Lists what a plan's next part and the other letters ask for, apart and together."""
    planned = [each.allocation for each in owed if each.allocation.plan_on(day)]
    if not planned or not (plan := planned[0].plan_on(day)):
        return []
    part = plan.parts_left(sum(each.open_yen for each in planned))[0]
    others = _amounts_asked([each for each in owed if not each.allocation.plan_on(day)], attrgetter("free_yen"), day)
    return [part.yen, *others, *(part.yen + yen for yen in others)]


def fee_borne(part: ev.PaymentReceived) -> ev.BankFeeBorne:
    """Makes the fee that stands in for a part of a transfer which never arrived."""
    return ev.BankFeeBorne(
        on=part.on,
        row=part.row,
        contract=part.contract,
        reference=bank_fee_reference(part.reference),
        amount_yen=part.amount_yen,
        payment=part.reference,
        paid_under=part.paid_under,
    )


def withdrawal_of(fee: ev.BankFeeBorne) -> ev.BankFeeBorne:
    return replace(ev.unrecorded(fee), amount_yen=-fee.amount_yen, withdrawn=True)

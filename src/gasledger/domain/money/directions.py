"""Where money goes when that is not to the oldest debt: where we asked for it."""

from collections.abc import Sequence
from datetime import date

from msgspec.structs import replace

from gasledger.domain.money.allocated import Allocation
from gasledger.domain.money.receivables import PAID_KINDS, CreditItem, OpenItem


def in_turn(arisen: Sequence[Allocation], money: CreditItem) -> list[Allocation]:
    """Puts open debts, given oldest first, in the order in which that money pays them.

    It goes where we asked for it. A debit pays what its request named, and a debt that we were not asking for waits.
    """

    def turn(allocation: Allocation) -> tuple[bool, bool, bool, bool]:
        debt = allocation.debt
        is_named = debt.number == money.for_debt or debt.number in (money.debit_of or ())
        return not is_named, yields_to_arrears(debt, money), debt.kind == "compensation", can_wait(debt, money)

    return sorted(_with_extended_debts_put_off(arisen, money), key=turn)


def yields_to_arrears(debt: OpenItem, money: CreditItem) -> bool:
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


def due_sooner(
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


def _is_put_off(debt: OpenItem, money: CreditItem) -> bool:
    return debt.is_extended and money.kind != "write_off" and money.on <= (debt.due_date or money.on)


def _is_due_before(debt: OpenItem, day: date) -> bool:
    return debt.first_deadline < day and not debt.is_unsent


def can_wait(debt: OpenItem, money: CreditItem) -> bool:
    """Tells whether money may skip a debt that we were not asking for. A bill paid in time must not become late so."""
    if money.is_from_another(debt):
        return True
    if debt.number not in money.not_for:
        return False
    free_until = debt.bill and debt.bill.free_until
    return not free_until or money.on > free_until or debt.awaits_debit_on(money.on)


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

"""The notice of a failed debit: which debts it is about, and what sending it promises."""

from collections.abc import Sequence
from datetime import date

from gasledger.domain import events as ev
from gasledger.domain.contracts import debits
from gasledger.domain.contracts.debits import Collectible
from gasledger.domain.contracts.state import ContractState
from gasledger.domain.money.allocation import allocate
from gasledger.domain.money.debiting import ANOTHER_REASON
from gasledger.domain.money.receivables import OpenItem


def notice_of(contract: ContractState, debit_date: date, amount_yen: int, result: int) -> ev.DebitNoticeIssued:
    payer = contract.payer_on(debit_date)
    return ev.DebitNoticeIssued(on=debit_date, contract=contract.id, amount_yen=amount_yen, result=result, payer=payer)


def notice_of_second_debit(contract: ContractState, day: date, taken: Sequence[Collectible]) -> list[ev.Event]:
    """Tells the customer of a second debit on that day, unless a notice has told them or has yet to go out."""
    debts = [each.allocation.debt for each in taken]
    if contract.letters.notice or all(debt.retry_on == day for debt in debts):
        return []
    failed_on = max(each for debt in debts for each in debt.failed_debits)
    result = contract.debiting.results.get(failed_on) or ANOTHER_REASON
    return [notice_of(contract, failed_on, sum(each.free_yen for each in taken), result)]


def on_the_notice(contract: ContractState, collectibles: Sequence[Collectible], day: date) -> list[Collectible]:
    """Keeps the debts that a notice of that day asks for.

    It leaves to an unsent reminder what that demands, unless a second debit has it, since the reminder is then held.
    """
    reminded_on = [each.on for each in contract.letters.recent if each.kind == "reminder"]
    return [
        each
        for each in collectibles
        if _needs_telling(contract, debt := each.allocation.debt, day)
        and not debits.is_disputed(contract, debt)
        and (each.awaited_on or not any(debits.is_overdue(contract, each.allocation, on) for on in reminded_on))
    ]


def is_all_paid(contract: ContractState, notice_on: date) -> bool:
    """Tells whether nothing is left for an unsent notice to ask for."""
    allocations = allocate(contract.receivables)
    return not any(each.open_yen and _needs_telling(contract, each.debt, notice_on) for each in allocations)


def note_sent(contract: ContractState, sent: ev.LetterSent, terms: ev.NoticeTerms) -> None:
    """Keeps the letter's debts from a debit sooner than it said, or while its slip may be paid."""
    numbers = {line.charge for line in terms.lines}
    retry_on = sent.debit_on if terms.second_debit_yen else None
    for debt in contract.receivables.debts_including(numbers):
        if debt.number in numbers:
            debt.retry_on, debt.slip_until, debt.next_debit_on = retry_on, terms.pay_by, sent.debit_on
    contract.letters.reminded_for_debit_on = retry_on or terms.pay_by or contract.letters.reminded_for_debit_on


def _needs_telling(contract: ContractState, debt: OpenItem, day: date) -> bool:
    """Tells whether its debit failed, or an invoice left it to a mandate that no longer works."""
    return not debt.is_unsent and bool(debt.failed_debits or (debt.debit_on and not contract.pays_by_debit(day)))

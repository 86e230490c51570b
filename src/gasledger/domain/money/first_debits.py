"""Which debts await their first debit. We choose the debit date, so such a debt is never late."""

from collections.abc import Collection, Iterable, Sequence
from datetime import date

from gasledger.domain.events import ChargeIssued, LetterSent
from gasledger.domain.money.debiting import working_until
from gasledger.domain.money.receivables import OpenItem, Receivables

STOPPED_BY_US = 8
"""The bank's code for a debit that its client stopped. The customer has not failed to pay."""


def note_invoice(
    debts: Iterable[OpenItem], new: OpenItem | None, issued: ChargeIssued, debit_switches: Sequence[date]
) -> None:
    """Notes what an invoice tells a customer with a mandate. That goes for its older `debts` too, unless they are late.

    An invoice that awaits its letter has told nobody anything yet, so what an earlier slip asked for stays so.
    """
    debit_on = issued.debit_on or (issued.on if working_until(debit_switches, issued.on) else None)
    for debt in debts:
        if debt is new or (debit_on and not debt.debit_on and _is_taken_in(debt, issued)):
            debt.debit_on = debit_on
            note_mandates(debt, debit_switches)


def _is_taken_in(older: OpenItem, issued: ChargeIssued) -> bool:
    return older.is_unsent or (older.first_deadline >= issued.on and not issued.awaits_letter)


def note_sending(
    debts: Iterable[OpenItem], own: Sequence[OpenItem], sent: LetterSent, debit_switches: Sequence[date]
) -> None:
    """Notes the debit that an invoice announces on the day that it goes out, for its own debts and for older ones."""
    debit_on = sent.account and (sent.debit_on or sent.on)
    numbers = {debt.number for debt in own}
    for debt in debts:
        is_older = not debt.is_unsent and not debt.debit_on and debt.first_deadline >= sent.on
        if debt.number in numbers or (debit_on and is_older):
            debt.debit_on = debit_on or None
            note_mandates(debt, debit_switches)


def note_mandates(debt: OpenItem, debit_switches: Sequence[date]) -> None:
    """Works out how long the debt awaits its first debit, given the days on which mandates began and ended."""
    # The date that its invoice gave holds, whatever then became of the mandate.
    through = debt.debit_on
    for day in (debt.issued_on, debt.debit_on):
        if day and (ended_on := working_until(debit_switches, day)) and (not through or ended_on > through):
            through = ended_on
    debt.awaits_debit_through = min(through, *debt.failed_debits) if through and debt.failed_debits else through


def note_outcome(receivables: Receivables, day: date, named: Collection[int], *, has_failed: bool) -> None:
    """Notes whether that day's debit failed, on the debts that it named; with none named, on all that were issued."""
    for debt in receivables.debts_including(named) if named else receivables.debts_unpaid_on(day):
        if debt.number in named if named else (debt.issued_on or date.max) <= day:
            others = tuple(each for each in debt.failed_debits if each != day)
            debt.failed_debits = (*others, day) if has_failed else others

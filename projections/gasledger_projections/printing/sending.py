"""What is decided on the day that a contract's letters go out: their deadlines, debit date and address."""

from collections.abc import Iterator, Sequence
from datetime import date

from gasledger.domain import events as ev
from gasledger.domain.contracts.contract import Contract
from gasledger.domain.contracts.letters import Unsent
from gasledger.domain.money.receivables import OpenItem
from gasledger.rules.deadlines import SHORTEST_NOTICE, Deadlines
from gasledger_projections.billing.invoicing import Mailing
from gasledger_projections.printing.account import working_mandate
from gasledger_projections.tariffs.pricing import Pricer


def as_issued(
    contract: Contract, letters: Sequence[Unsent], day: date, *, is_readdressed: bool = True
) -> list[ev.LetterSent]:
    """Sends letters with the deadlines that they were issued with."""
    to = tuple(contract.holder_digests(day)) if is_readdressed else ()
    return [
        ev.LetterSent(on=day, contract=contract.id, letter=letter.id(contract.id), version=letter.version, to=to)
        for letter in letters
    ]


def counted_from_the_day(
    contract: Contract, letters: Sequence[Unsent], day: date, mailing: Mailing
) -> list[ev.LetterSent]:
    """Sends letters so that nobody is late for a bill that they did not have. Only the last invoice asks for money."""
    events = as_issued(contract, letters, day)
    last_invoice = max(letter.first for letter in letters)
    # The last invoice names one debit date for them all.
    all_debts = [debt for letter in letters for debt in movable(letter.debts(contract.receivables))]
    is_late_in_going = False
    for letter, event in zip(letters, events, strict=True):
        event.is_counted = True
        if not letter.first:
            if letter.kind in ("reminder", "failed_debit"):
                _point_to_other_ways(event, contract, last_invoice, mailing)
            continue
        debts = movable(letter.debts(contract.receivables))
        # Later invoices follow, since money pays the oldest debt first.
        is_late_in_going = is_late_in_going or any(is_short_notice(debt.first_deadline, day) for debt in debts)
        if is_late_in_going:
            event.deadlines = tuple(counted_from(day, contract, debts, mailing.pricer))
        else:
            event.deadlines = tuple(deadlines_of(debt) for debt in debts if debt.is_extended)
        announce_debit(event, contract, all_debts, mailing)
        event.with_invoice = last_invoice if letter.first < last_invoice else None
    return events


def _point_to_other_ways(reminder: ev.LetterSent, contract: Contract, last_invoice: int, mailing: Mailing) -> None:
    """Tells a reminder of the invoice or the debit that also asks for its debts, so that they are not paid twice."""
    reminder.with_invoice = last_invoice or None
    announce_next_debit(reminder, contract, [], mailing)


def suppose_sent(contract: Contract, event: ev.LetterSent) -> None:
    """Gives a letter's debts the time that sending it would, for a copy. The contract is spoilt.

    Nothing records a copy, so it cannot tell a customer to leave to a debit what an earlier slip asked for.
    """
    on_slips = [debt for debt in contract.receivables.unsettled_debts() if not debt.is_unsent and not debt.debit_on]
    awaited_through = [debt.awaits_debit_through for debt in on_slips]
    contract.apply(event, contract.version)
    for debt, through in zip(on_slips, awaited_through, strict=True):
        debt.debit_on, debt.awaits_debit_through = None, through


def movable(debts: Sequence[OpenItem]) -> list[OpenItem]:
    """Keeps the debts that have a deadline, and no late charge that was fixed by it."""
    return [debt for debt in debts if debt.due_date and not (debt.bill and debt.bill.late)]


def is_short_notice(deadline: date, day: date) -> bool:
    return deadline <= day + SHORTEST_NOTICE


def counted_from(day: date, contract: Contract, debts: Sequence[OpenItem], pricer: Pricer) -> Iterator[ev.NewDeadlines]:
    """Gives an invoice's debts the deadlines that its terms count from that day, unless their own are later."""
    bills = [debt.bill for debt in debts if debt.bill]
    latest = contract.receivables.latest_bill
    if bill := bills[0] if bills else latest and latest.bill:
        version = pricer.version(bill.tariff, bill.version)
    else:
        version = pricer.reference.tariffs[contract.tariff].nearest(day)
    fresh = pricer.deadlines(version, day)
    return (no_sooner_than(fresh, debt) for debt in debts)


def no_sooner_than(least: Deadlines, debt: OpenItem) -> ev.NewDeadlines:
    """Moves a debt's deadlines out to those. Its free period keeps its distance, and one that was waived stays so."""
    own = deadlines_of(debt)
    new = ev.NewDeadlines(debt.number, max(own.due_date, least.due), None, None)
    if own.early_deadline:
        new.early_deadline = max(own.early_deadline, least.early or least.due)
        new.free_until = own.free_until and new.early_deadline
    elif own.free_until:
        new.free_until = own.free_until + (new.due_date - own.due_date)
    return new


def deadlines_of(debt: OpenItem) -> ev.NewDeadlines:
    early, free_until = (debt.bill.early_deadline, debt.bill.free_until) if debt.bill else (None, None)
    return ev.NewDeadlines(debt.number, debt.due_date or debt.obligation_date, early, free_until)


def announce_debit(event: ev.LetterSent, contract: Contract, debts: Sequence[OpenItem], mailing: Mailing) -> None:
    """Gives an invoice the debit of its debts. Until an office's first print, a request may already have them."""
    if not contract.debit_switches:
        return
    numbers = {debt.number for debt in debts if debt.amount_yen > 0}
    for day, request in contract.debiting.requests.items():
        has_failed = bool(contract.debiting.results.get(day))
        if numbers and numbers.issubset(request.debts) and not has_failed:
            _give_debit(event, contract, day)
            return
    announce_next_debit(event, contract, debts, mailing)


def announce_next_debit(event: ev.LetterSent, contract: Contract, debts: Sequence[OpenItem], mailing: Mailing) -> None:
    """Gives a letter the first debit date that is still to come, and is no sooner than its debts were promised."""
    if contract.debit_switches:
        promised = max((debt.debit_on for debt in debts if debt.debit_on), default=date.min)
        _give_debit(event, contract, mailing.debit_date_after(contract, event.on, promised))


def _give_debit(event: ev.LetterSent, contract: Contract, debit_on: date | None) -> None:
    """Gives a letter that date and the account, if a mandate works then."""
    if account := working_mandate(contract, debit_on or event.on):
        event.account, event.debit_on = account, debit_on

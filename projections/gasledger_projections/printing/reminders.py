"""How a reminder stands to the other letters and debits that ask its reader for money."""

from collections.abc import Iterable

from gasledger.domain import events as ev
from gasledger.domain.contracts import debits
from gasledger.domain.contracts.contract import Contract
from gasledger.domain.contracts.letters import Unsent
from gasledger.domain.money.allocation import allocate
from gasledger.domain.money.directions import as_asked
from gasledger.domain.money.instalments import PlanCourse
from gasledger.domain.money.receivables import OpenItem


def knows_all_that_is_open(contract: Contract, reminder: Unsent) -> bool:
    """Tells whether a snapshot has enough of the past for `other_demands`."""
    receivables, requests = contract.receivables, debits.unanswered_requests(contract, reminder.on)
    return not receivables.arrears_dropped and not (requests and receivables.debts_dropped_through)


def other_demands(
    contract: Contract, reminder: Unsent, sent: ev.LetterSent, statements: Iterable[ev.StatementMade]
) -> ev.OtherDemands:
    """Works out what else is asked for on the day of sending. `statements` are those of its payer."""
    others, reminded, plans = ev.OtherDemands(), list[OpenItem](), list[PlanCourse]()
    collectibles = debits.collectibles(contract, as_asked(allocate(contract.receivables)), sent.on)
    for each in collectibles:
        debt = each.allocation.debt
        if debits.is_overdue(contract, each.allocation, reminder.on):
            reminded.append(debt)
            plans += [course for course in each.allocation.plans if course.last_day < reminder.on]
        elif sent.debit_on and not debits.why_not_debited(contract, debt, sent.debit_on, sent.on):
            others.debited_yen += each.free_yen
    if not (last := max(reminded, key=lambda debt: debt.number, default=None)):
        return others
    others.plan_missed_on = max((course.missed_on for course in plans), default=None)
    if reminder.payer:
        days = [made.on for made in statements if _brings_forward(made, contract.id, last)]
    else:
        later = [each for each in collectibles if each.free_yen and _was_sent_after(each.allocation.debt, last)]
        others.later_yen = sum(each.free_yen for each in later)
        days = [each.allocation.debt.invoice_date for each in later]
        # An invoice that was issued under a plan asked for none of the planned debts.
        days = [day for day in days if not any(course.is_in_force(day) for course in plans)]
    others.brought_forward_on = max(days, default=None)
    return others


def _was_sent_after(debt: OpenItem, reminded: OpenItem) -> bool:
    return debt.number > reminded.number and not debt.is_unsent


def _brings_forward(made: ev.StatementMade, contract: str, debt: OpenItem) -> bool:
    lists_it = any(line.contract == contract and line.invoice <= debt.number <= line.last_charge for line in made.lines)
    return not lists_it and made.on > (debt.sent_on or debt.invoice_date)

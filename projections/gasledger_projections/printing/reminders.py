"""How a reminder stands to the other letters and debits that ask its reader for money."""

from collections.abc import Iterable

from gasledger.domain import events as ev
from gasledger.domain.contracts import debits
from gasledger.domain.contracts.contract import Contract
from gasledger.domain.contracts.letters import Unsent
from gasledger.domain.money.allocation import allocate, as_asked
from gasledger.domain.money.receivables import OpenItem


def other_demands(
    contract: Contract, reminder: Unsent, sent: ev.LetterSent, statements: Iterable[ev.StatementMade]
) -> ev.OtherDemands:
    """Works out what else is asked for on the day of sending. `statements` are those that its payer has by then."""
    others, reminded = ev.OtherDemands(), list[OpenItem]()
    collectibles = debits.collectibles(contract, as_asked(allocate(contract.receivables)), sent.on)
    for each in collectibles:
        debt = each.allocation.debt
        if debits.is_overdue(contract, debt, reminder.on):
            reminded.append(debt)
        elif sent.debit_on and not debits.why_not_debited(contract, debt, sent.debit_on, sent.on):
            others.debited_yen += each.free_yen
    if not (last := max(reminded, key=lambda debt: debt.number, default=None)):
        return others
    if reminder.payer:
        others.is_brought_forward = any(_brings_forward(made, contract.id, last) for made in statements)
    else:
        later = (each for each in collectibles if each.allocation.debt.number > last.number)
        others.later_yen = sum(each.free_yen for each in later if not each.allocation.debt.is_unsent)
        others.is_brought_forward = others.later_yen > 0
    return others


def _brings_forward(made: ev.StatementMade, contract: str, debt: OpenItem) -> bool:
    lists_it = any(line.contract == contract and line.invoice <= debt.number <= line.last_charge for line in made.lines)
    return not lists_it and made.on > (debt.sent_on or debt.issued_on or debt.obligation_date)

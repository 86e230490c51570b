"""Gives fair deadlines to the bills that earlier rules issued too late for their own."""

from collections.abc import Iterator, Sequence
from datetime import date

from gasledger.domain import events as ev
from gasledger.domain.contracts.contract import Contract
from gasledger.domain.contracts.mended_rules import MENDED_RULES
from gasledger.domain.money.allocated import Allocation
from gasledger.domain.money.allocation import allocation_of
from gasledger.domain.money.receivables import PAID_KINDS, OpenItem
from gasledger_projections.tariffs.pricing import Pricer


def fair_deadlines(contract: Contract, pricer: Pricer, bills: Sequence[OpenItem], on: date) -> Iterator[ev.Event]:
    """Counts a late bill's deadlines from the day of its run, if it is unpaid or was paid late."""
    if pricer.reference.office.gives_bill_at_reading:
        return
    for debt in bills:
        bill = debt.bill
        if not (bill and bill.came_too_late and bill.free_until and debt.issued_on) or debt.awaits_debit_on(on):
            continue
        fair = pricer.deadlines(pricer.version(bill.tariff, bill.version), debt.issued_on)
        allocation = allocation_of(contract.receivables, debt.number)
        is_later = fair.free_until is not None and fair.free_until > bill.free_until
        is_open_or_late = allocation.open_yen or allocation.late_parts
        if is_later and is_open_or_late and not _was_had_sooner(allocation, debt.issued_on):
            yield ev.DeadlinesExtended(
                on=on,
                contract=contract.id,
                causes=(MENDED_RULES,),
                charge=debt.number,
                due_date=max(fair.due, debt.due_date or fair.due),
                early_deadline=fair.early,
                free_until=fair.free_until,
            )


def _was_had_sooner(allocation: Allocation, issued_on: date) -> bool:
    """Tells whether the customer paid between the reading and the run, and so had the bill by then."""
    paid_on = (money.on for money, _ in allocation.parts if money.kind in PAID_KINDS)
    return any(allocation.debt.obligation_date < day < issued_on for day in paid_on)

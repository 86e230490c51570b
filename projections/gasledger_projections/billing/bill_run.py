"""What the bill run decides for one contract.

It is a generator of events. The caller applies each event to the contract before asking for the next.
"""

from collections.abc import Iterator
from datetime import date

from gasledger.domain import events as ev
from gasledger.domain.allocation import allocate, paid_of
from gasledger.domain.contract import Contract
from gasledger.rules import holds
from gasledger_projections.billing.fees import paper_bill_fees, slip_fees
from gasledger_projections.billing.gas_bills import gas_bill, gives_short_notice, require_plausible
from gasledger_projections.billing.items import items_due
from gasledger_projections.billing.late_charges import late_charge
from gasledger_projections.billing.overestimates import overestimates
from gasledger_projections.billing.replacements import bill_replaced_by, replacement
from gasledger_projections.billing.settlements import settlements
from gasledger_projections.metering.periods import Period, periods_after
from gasledger_projections.tariffs.pricing import Pricer


def bill_run(contract: Contract, pricer: Pricer, through: date, *, fresh_deadlines: bool = False) -> Iterator[ev.Event]:
    if contract.loss_to_settle and contract.loss_to_settle <= through:
        yield from settlements(contract, pricer, through)
    termination = contract.latest_change("terminated") if contract.changes else None
    bears_fees = None
    for period in periods_after(contract, pricer, contract.billed_through):
        if period.span.end > through or (termination and period.span.end >= termination.on and not period.span.final):
            break
        require_billable(contract, pricer, period)
        bill = gas_bill(contract, pricer, period)
        if fresh_deadlines and gives_short_notice(bill, through):
            bill = gas_bill(contract, pricer, period, counted_from=through)
        if period.shared_among and not period.estimated:
            yield from overestimates(contract, pricer, period, through)
        cancelled = bill_replaced_by(contract, period)
        yield contract.issue(bill, through)
        if contract.items:
            yield from items_due(contract, pricer, bill, through)
        if cancelled:
            yield from replacement(contract, pricer, period, cancelled, bill.number, through)
        if contract.receivables.may_have_paid_late():
            yield from late_charges_due(contract, pricer, bill, through)
        # No bill follows a final one, and a replacement is our own doing.
        bears_fees = bill if pricer.asks(period.plan.tariff).fees and not (period.span.final or cancelled) else None
        if bears_fees:
            yield from paper_bill_fees(contract, pricer, bill)
    if bears_fees:
        yield from slip_fees(contract, pricer, bears_fees, through)
    if contract.is_closed:
        yield from items_due(contract, pricer, None, through)
        if not contract.is_annulled:
            yield from late_charges_due(contract, pricer, None, through)
    elif termination and termination.on <= through:
        raise holds.missing_final_reading(termination.on)


def require_billable(contract: Contract, pricer: Pricer, period: Period) -> None:
    if contract.has_late_reading and contract.billed_through and period.span.start <= contract.billed_through:
        raise period.hold or holds.days_already_billed(period.span.start, period.span.end, contract.billed_through)
    require_plausible(contract, pricer, period)


def late_charges_due(
    contract: Contract, pricer: Pricer, carrier: ev.Charge | None, through: date
) -> Iterator[ev.Event]:
    """Those fixed before the carrier's obligation date; with no carrier, all that are fixed by now."""
    receivables = contract.receivables
    for paid in allocate(receivables):
        if not receivables.is_plain and paid.debt.bill:
            paid = paid_of(receivables, paid.debt.number)  # The late charge just issued may have taken some money.
        fixed_on = paid.settled_on if paid.awaits_late_charge else None
        if fixed_on and (fixed_on < carrier.obligation_date if carrier else fixed_on <= through):
            charge = late_charge(contract, pricer, paid, carrier.number if carrier else None, through)
            if charge.amount_yen:
                yield contract.issue(charge, through)
            else:
                yield ev.LateChargeClosed(on=through, contract=contract.id, bill=paid.debt.number)

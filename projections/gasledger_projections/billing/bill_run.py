"""What the bill run decides for one contract.

It is a generator of events. The caller applies each event to the contract before asking for the next.
"""

from collections.abc import Iterator
from datetime import date
from decimal import Decimal

from gasledger.domain import events as ev
from gasledger.domain.billing.lateness import Lateness, late_charges_to_fix
from gasledger.domain.contracts.contract import Contract
from gasledger.domain.money.allocation import allocation_of
from gasledger.rules import holds
from gasledger.rules.months import DAY
from gasledger.rules.usage import MOST_FOR_A_HOME_M3
from gasledger_projections.billing.differences import late_difference
from gasledger_projections.billing.fees import paper_bill_fees, slip_fees
from gasledger_projections.billing.gas_bills import new_bill, require_plausible
from gasledger_projections.billing.items import items_due
from gasledger_projections.billing.late_charges import late_charge
from gasledger_projections.billing.overestimates import overestimates
from gasledger_projections.billing.recurring import recurring_due
from gasledger_projections.billing.replacements import bill_replaced_by, replacement
from gasledger_projections.billing.settlements import settlements
from gasledger_projections.metering.period import Period
from gasledger_projections.metering.periods import periods_after
from gasledger_projections.tariffs.pricing import Pricer


def bill_run(contract: Contract, pricer: Pricer, through: date, *, fresh_deadlines: bool = False) -> Iterator[ev.Event]:
    """Issues all that is due by that day. `fresh_deadlines` matters only where bills are given at the reading."""
    if contract.loss_to_settle and contract.loss_to_settle <= through:
        yield from settlements(contract, pricer, through)
    termination = contract.latest_change("terminated") if contract.changes else None
    bears_fees, is_late = None, False
    last_stop = (contract.ended_as_of_stop if contract.stoppages else None) or date.max
    for period in periods_after(contract, pricer, contract.billed_through):
        is_last = period.span.final or period.span.end >= last_stop
        if period.span.end > through or (termination and period.span.end >= termination.on and not is_last):
            break
        require_billable(contract, pricer, period)
        bill = new_bill(contract, pricer, period, through, is_late=is_late)
        if bill.gives_short_notice(through) and (fresh_deadlines or not pricer.reference.office.gives_bill_at_reading):
            # Later bills follow, since money pays the oldest first.
            bill = new_bill(contract, pricer, period, through, is_late=(is_late := True))
        if period.shared_among and not period.estimated:
            yield from overestimates(contract, pricer, period, through)
        cancelled = bill_replaced_by(contract, period)
        yield contract.issue(bill, through)
        if contract.recurring:
            yield from recurring_due(contract, pricer, bill, through)
        if contract.items:
            yield from items_due(contract, pricer, bill, through)
        if cancelled:
            yield from replacement(contract, pricer, period, cancelled, bill.number, through)
        if contract.receivables.may_have_paid_late():
            yield from late_charges_due(contract, pricer, bill, through)
        if period.span.final:
            yield from late_charges_so_far(contract, pricer, bill, through)
        # No bill follows a final one, and a replacement is our own doing.
        bears_fees = bill if pricer.asks(period.plan.tariff).fees and not (is_last or cancelled) else None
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


def require_billable(
    contract: Contract, pricer: Pricer, period: Period, most_on_an_unknown_meter: Decimal | None = MOST_FOR_A_HOME_M3
) -> None:
    if contract.has_late_reading and contract.billed_through and period.span.start <= contract.billed_through:
        raise period.hold or holds.days_already_billed(period.span.start, period.span.end, contract.billed_through)
    require_plausible(contract, pricer, period, most_on_an_unknown_meter)


def late_charges_due(
    contract: Contract, pricer: Pricer, carrier: ev.Charge | None, through: date
) -> Iterator[ev.Event]:
    """Issues the late charges fixed before the carrier's obligation date; with no carrier, all fixed by now."""
    for allocation, fixed_on in late_charges_to_fix(contract, with_a_bill=carrier is not None):
        if fixed_on > (carrier.obligation_date - DAY if carrier else through):
            continue
        # A late charge that was just issued may have taken some money.
        allocation = allocation_of(contract.receivables, allocation.debt.number)
        if not allocation.awaits_late_charge:
            continue
        lateness = Lateness.once_paid(allocation)
        charge: ev.Charge | None
        if contract.receivables.bill(allocation.debt.number).late_is_provisional:
            charge = late_difference(contract, pricer, lateness, through)
        else:
            charge = late_charge(contract, pricer, lateness, carrier.number if carrier else None, through)
        if charge and charge.amount_yen > 0:
            yield contract.issue(charge, through)
        else:
            yield ev.LateChargeClosed(on=through, contract=contract.id, bill=allocation.debt.number)


def late_charges_so_far(contract: Contract, pricer: Pricer, final: ev.Charge, through: date) -> Iterator[ev.Event]:
    """Issues, with a final bill, the late charge of each earlier bill as if it were paid on that reading's day."""
    for debt in [each for each in contract.receivables.unsettled_debts() if each.bill and each.bill.late is None]:
        lateness = Lateness.up_to(allocation_of(contract.receivables, debt.number), final.obligation_date)
        charge = late_charge(contract, pricer, lateness, final.number, through) if lateness.late_parts else None
        if charge and charge.amount_yen:
            yield contract.issue(charge, through)

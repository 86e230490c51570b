"""Settlements (精算): bills priced again under the general tariff, once eligibility turns out to have been lost."""

from collections.abc import Iterator
from datetime import date

from gasledger.domain import events as ev
from gasledger.domain.contracts.contract import Contract
from gasledger.domain.contracts.rate_plans import Lost, plan_for
from gasledger.domain.events import cause
from gasledger.domain.money.receivables import Bill
from gasledger_projections.billing.differences import Repriced
from gasledger_projections.billing.overestimates import overestimate_of, unbilled_true_up
from gasledger_projections.metering.periods import periods_after
from gasledger_projections.tariffs.pricing import Pricer


def unsettled_loss(contract: Contract, pricer: Pricer, bill: Bill) -> Lost | None:
    """Finds a loss of eligibility that the terms settle, and that the bill does not yet reflect."""
    lost = plan_for(contract, pricer.reference, bill.period_start, bill.period_end).lost
    return lost if lost and lost.terms.settlement != "none" and lost.on != bill.lost_on else None


def settlements(contract: Contract, pricer: Pricer, on: date) -> Iterator[ev.Event]:
    """Issues the settlements. All are priced first, so that a hold on one period leaves none settled."""
    bills = contract.receivables.bills_since(None)
    periods = periods_after(contract, pricer, None)
    due = []
    for debt in bills:
        if lost := unsettled_loss(contract, pricer, contract.receivables.bill(debt.number)):
            due.append((Repriced(contract, pricer, periods, debt), lost))
            due[-1][0].require_priceable()
    for repriced, lost in due:
        # The settlement is on the true usage, so an overestimate goes first, as a difference of its own.
        if not repriced.bill.gas.waived_yen and (true_up := unbilled_true_up(contract, periods, repriced.bill)):
            yield from overestimate_of(repriced, true_up, on)
        charge = repriced.settlement(on)
        if charge and (charge.amount_yen > 0 or lost.terms.settlement == "both_ways"):
            yield contract.issue(charge, on, [cause("cause.eligibility_lost", on=lost.on)])
    yield ev.LossSettled(on=on, contract=contract.id)

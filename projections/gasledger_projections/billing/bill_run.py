"""What the bill run and `correct` decide for one contract.

Each is a generator of events. The caller applies each event to the contract before asking for the next.
"""

from collections.abc import Iterator
from datetime import date

from gasledger.domain import events as ev
from gasledger.domain.allocation import allocate
from gasledger.domain.contract import Contract
from gasledger.domain.receivables import Debt, NeedsHistory
from gasledger.rules import RULES_VERSION, holds
from gasledger_projections.billing.differences import gas_difference, late_difference, unsettled_loss
from gasledger_projections.billing.gas_bills import gas_bill, require_plausible
from gasledger_projections.billing.late_charges import late_charge
from gasledger_projections.metering.periods import Period, periods_after
from gasledger_projections.tariffs.pricing import Pricer

_MOST_ROUNDS = 10


def issue(contract: Contract, charge: ev.Charge, on: date, reason: str | None = None) -> ev.ChargeIssued:
    charge.number = contract.charge_count + 1
    return ev.ChargeIssued(on=on, contract=contract.id, charge=charge, rules=RULES_VERSION, reason=reason)


def bill_run(contract: Contract, pricer: Pricer, through: date) -> Iterator[ev.Event]:
    if contract.loss_to_settle and contract.loss_to_settle <= through:
        yield from _settlements(contract, pricer, through)
    termination = contract.change("terminated") if contract.changes else None
    for period in periods_after(contract, pricer, contract.billed_through):
        if period.span.end > through or (termination and period.span.end >= termination.on and not period.span.final):
            break
        require_plausible(contract, pricer, period)
        bill = gas_bill(contract, pricer, period)
        if period.shared_among and not period.estimated:
            yield from _overestimates(contract, pricer, period, through)
        yield issue(contract, bill, through)
        if contract.receivables.may_have_paid_late():
            yield from _late_charges(contract, pricer, bill, through)
    if contract.is_closed:
        yield from _late_charges(contract, pricer, None, through)
    elif termination and termination.on <= through:
        raise holds.missing_final_reading(termination.on)


def corrections(
    contract: Contract, pricer: Pricer, on: date, since: date | None, cause: str, *, waive_undercharges: bool
) -> Iterator[ev.Event]:
    """Differences in the bills whose periods end from `since`; in all, if the contract's own facts were revised."""
    since = None if contract.to_correct else since
    cause = "; ".join(filter(None, [*contract.to_correct, cause]))
    bills = ours = _bills(contract, since)
    if bills:
        periods = periods_after(contract, pricer, contract.receivables.bill(bills[0].number).covers_after)
        ours = [debt for debt in bills if not _left_to_the_run(contract, pricer, periods, debt)]
        # All are priced first, so that a hold on one period cannot leave its neighbour corrected alone.
        for charge in [gas_difference(contract, pricer, periods, debt, "correction", on) for debt in ours]:
            yield from _issue_or_waive(contract, charge, on, cause, waive_undercharges)
        yield from _late_differences(contract, pricer, bills, on, cause, waive_undercharges)
    if contract.to_correct and len(ours) == len(bills):
        yield ev.ContractCorrected(on=on, contract=contract.id)


def _bills(contract: Contract, since: date | None) -> list[Debt]:
    bills = [(debt, debt.bill) for debt in contract.receivables.debts if debt.bill]
    dropped_through = bills[0][1].covers_after if bills else None
    if dropped_through and (since is None or since <= dropped_through):
        raise NeedsHistory
    return [debt for debt, bill in bills if since is None or bill.period_end >= since]


def _issue_or_waive(
    contract: Contract, charge: ev.Charge | None, on: date, cause: str, waive: bool
) -> Iterator[ev.Event]:
    if charge and waive and charge.amount_yen > 0:
        yield ev.ChargeWaived(on=on, contract=contract.id, charge=charge, reason=cause)
    elif charge:
        yield issue(contract, charge, on, cause)


def _late_differences(
    contract: Contract, pricer: Pricer, bills: list[Debt], on: date, cause: str, waive: bool
) -> Iterator[ev.Event]:
    """Lowering a late charge frees money for other bills, so it goes round until nothing moves."""
    for _ in range(_MOST_ROUNDS):
        issued = contract.charge_count
        for debt in bills:
            yield from _issue_or_waive(contract, late_difference(contract, pricer, debt, on), on, cause, waive)
        if contract.charge_count == issued:
            return


def _left_to_the_run(contract: Contract, pricer: Pricer, periods: list[Period], debt: Debt) -> bool:
    """The run issues what the terms order: settlements, and an overestimate when its true-up is billed."""
    bill = contract.receivables.bill(debt.number)
    if contract.loss_to_settle and unsettled_loss(contract, pricer, bill):
        return True
    if not contract.to_correct:
        return False  # Only reference data was revised, and nothing would bring `correct` back for what it left.
    later = [period for period in periods if period.span.end >= bill.period_end]
    true_up = next((period for period in later if not period.estimated), None)
    return bool(true_up and true_up.shared_among and not contract.is_billed_on(true_up.span.end))


def _settlements(contract: Contract, pricer: Pricer, through: date) -> Iterator[ev.Event]:
    bills = _bills(contract, None)
    periods = periods_after(contract, pricer, None)
    settlements = []
    for debt in bills:
        if lost := unsettled_loss(contract, pricer, contract.receivables.bill(debt.number)):
            charge = gas_difference(contract, pricer, periods, debt, "settlement", through)
            if charge and (charge.amount_yen > 0 or lost.terms.settlement == "both_ways"):
                settlements.append((charge, f"eligibility lost on {lost.on}"))
    for charge, cause in settlements:
        yield issue(contract, charge, through, cause)
    yield ev.LossSettled(on=through, contract=contract.id)


def _overestimates(contract: Contract, pricer: Pricer, true_up: Period, through: date) -> Iterator[ev.Event]:
    bills = _bills(contract, None)
    periods = periods_after(contract, pricer, None)
    earlier = [period.span.end for period in periods if period.span.end < true_up.span.end]
    bills = [debt for debt in bills if debt.obligation_date >= earlier[1 - true_up.shared_among]]
    cause = f"the reading of {true_up.span.end} showed that the estimate was too high"
    for charge in [gas_difference(contract, pricer, periods, debt, "correction", through) for debt in bills]:
        yield from _issue_or_waive(contract, charge, through, cause, False)
    yield from _late_differences(contract, pricer, bills, through, cause, False)


def _late_charges(contract: Contract, pricer: Pricer, carrier: ev.Charge | None, through: date) -> Iterator[ev.Event]:
    """Those fixed before the carrier's obligation date; with no carrier, all that are fixed by now."""
    for paid in allocate(contract.receivables):
        fixed_on = paid.settled_on if paid.awaits_late_charge else None
        if fixed_on and (fixed_on < carrier.obligation_date if carrier else fixed_on <= through):
            charge = late_charge(contract, pricer, paid, carrier.number if carrier else None, through)
            if charge.amount_yen:
                yield issue(contract, charge, through)
            else:
                yield ev.LateChargeClosed(on=through, contract=contract.id, bill=paid.debt.number)

"""What `correct` decides for one contract: the differences that revised facts have caused.

Each function is a generator of events. The caller applies each event to the contract before asking for the next.
"""

from collections.abc import Iterator, Sequence
from datetime import date
from typing import NamedTuple

from gasledger.domain import events as ev
from gasledger.domain.contract import Contract
from gasledger.domain.events import Cause, cause
from gasledger.domain.receivables import Debt
from gasledger_projections.billing.differences import gas_difference, late_difference
from gasledger_projections.billing.settlements import unsettled_loss
from gasledger_projections.metering.periods import Period, periods_after
from gasledger_projections.tariffs.pricing import Pricer

_MOST_ROUNDS = 10


class _Occasion(NamedTuple):
    on: date
    causes: Sequence[Cause]
    waive_undercharges: bool


def corrections(
    contract: Contract,
    pricer: Pricer,
    on: date,
    since: date | None = None,
    causes: Sequence[Cause] = (),
    *,
    waive_undercharges: bool = False,
) -> Iterator[ev.Event]:
    """Differences in the bills whose periods end from `since`; in all, if the contract's own facts were revised."""
    causes = [*contract.to_correct, *(each for each in causes if each not in contract.to_correct)]
    occasion = _Occasion(on, causes, waive_undercharges)
    bills = ours = contract.receivables.bills_since(None if contract.to_correct else since)
    if bills:
        periods = periods_after(contract, pricer, contract.receivables.bill(bills[0].number).covers_after)
        ours = [debt for debt in bills if not _left_to_the_run(contract, pricer, periods, debt)]
        yield from _gas_differences(contract, pricer, periods, ours, occasion)
        yield from _late_differences(contract, pricer, bills, occasion)
    if contract.to_correct and len(ours) == len(bills):
        yield ev.ContractCorrected(on=on, contract=contract.id)


def overestimates(contract: Contract, pricer: Pricer, true_up: Period, on: date) -> Iterator[ev.Event]:
    """The bill run corrects estimates that a reading has shown to be too high, as it bills that reading."""
    bills = contract.receivables.bills_since(None)
    periods = periods_after(contract, pricer, None)
    earlier = [period.span.end for period in periods if period.span.end < true_up.span.end]
    bills = [debt for debt in bills if debt.obligation_date >= earlier[1 - true_up.shared_among]]
    why = cause("cause.overestimate", on=true_up.span.end)
    occasion = _Occasion(on, [why], waive_undercharges=False)
    yield from _gas_differences(contract, pricer, periods, bills, occasion)
    yield from _late_differences(contract, pricer, bills, occasion)


def _gas_differences(
    contract: Contract, pricer: Pricer, periods: list[Period], bills: list[Debt], occasion: _Occasion
) -> Iterator[ev.Event]:
    """All are priced first, so that a hold on one period cannot leave its neighbour corrected alone."""
    for charge in [gas_difference(contract, pricer, periods, debt, "correction", occasion.on) for debt in bills]:
        if charge:
            yield _issue_or_waive(contract, charge, occasion)


def _late_differences(contract: Contract, pricer: Pricer, bills: list[Debt], occasion: _Occasion) -> Iterator[ev.Event]:
    """Lowering a late charge frees money for other bills, so it goes round until nothing moves."""
    for _ in range(_MOST_ROUNDS):
        issued = contract.charge_count
        for debt in bills:
            if charge := late_difference(contract, pricer, debt, occasion.on):
                yield _issue_or_waive(contract, charge, occasion)
        if contract.charge_count == issued:
            return


def _issue_or_waive(contract: Contract, charge: ev.Charge, occasion: _Occasion) -> ev.Event:
    if occasion.waive_undercharges and charge.amount_yen > 0:
        return contract.waive(charge, occasion.on, occasion.causes)
    return contract.issue(charge, occasion.on, occasion.causes)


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

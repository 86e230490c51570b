"""What `correct` decides for one contract: the differences that revised facts have caused.

It is a generator of events. The caller applies each event to the contract before asking for the next.
"""

from collections.abc import Container, Iterator, Sequence
from datetime import date
from typing import Literal, NamedTuple

from gasledger.domain import events as ev
from gasledger.domain.contracts.contract import Contract
from gasledger.domain.money.receivables import OpenItem
from gasledger.rules import RULES_VERSION
from gasledger.rules.months import DAY
from gasledger_projections.billing.compensation_excess import excesses
from gasledger_projections.billing.differences import Repriced
from gasledger_projections.billing.fees import fees_given_back
from gasledger_projections.billing.issuing import Occasion, correction_of, late_differences
from gasledger_projections.billing.late_bills import fair_deadlines
from gasledger_projections.billing.overestimates import overestimate_of, unbilled_true_up
from gasledger_projections.billing.recurring import recurring_differences
from gasledger_projections.billing.settlements import unsettled_loss
from gasledger_projections.metering.period import Period
from gasledger_projections.metering.periods import measuring_point, periods_after
from gasledger_projections.tariffs.pricing import Pricer


class Subject(NamedTuple):
    """What a difference is in: a bill's gas, its late charge, or something else that has that charge's number."""

    number: int
    part: Literal["gas", "late", "other"] = "gas"

    @staticmethod
    def of(charge: ev.Charge) -> "Subject":
        number = charge.for_bill or charge.about or 0
        if charge.kind in ev.LATE_KINDS:
            return Subject(number, "late")
        return Subject(number, "gas" if charge.kind in ("correction", "settlement") else "other")


def corrections(
    contract: Contract,
    pricer: Pricer,
    on: date,
    since: date | None = None,
    causes: Sequence[ev.Cause] = (),
    through: date = date.max,
    *,
    waive_undercharges: bool = False,
) -> Iterator[ev.Event]:
    """Issues the differences in all bills, or in those that its own facts and revised reference data reach.

    That data bears on the periods that end from `since` and by `through`, and on the late charges of any later bill.
    """
    causes = [*contract.to_correct, *(each for each in causes if each not in contract.to_correct)]
    occasion = Occasion(on, causes, waive_undercharges)
    bills = reached = ours = contract.receivables.bills_since(since and _first_day_reached(contract, since))
    if bills:
        reached, periods = _reached(contract, pricer, bills, date.max if contract.to_correct else through)
        ours = [debt for debt in reached if not _left_to_the_run(contract, pricer, periods, debt)]
        yield from _gas_differences(contract, pricer, periods, ours, occasion)
    next_number = contract.charge_count + 1
    if contract.has_had_fees and contract.to_correct and not contract.mended_from:
        yield from fees_given_back(contract, pricer, on, causes)
    if contract.recurring and ours and contract.to_correct and not contract.mended_from:
        first_fee = next_number if contract.charge_count >= next_number else None
        yield from recurring_differences(contract, pricer, periods, ours, occasion, first_fee)
    for charge in excesses(contract, pricer, on):
        yield contract.issue(charge, on, causes)
    yield from fair_deadlines(contract, pricer, bills, on)
    yield from late_differences(contract, pricer, bills, occasion)
    if contract.to_correct and len(ours) == len(reached):
        yield ev.ContractCorrected(on=on, contract=contract.id, rules=RULES_VERSION)


def corrections_of(
    subjects: Container[Subject], contract: Contract, pricer: Pricer, occasion: Occasion
) -> Iterator[ev.Event]:
    """Issues only the differences in those bills, late charges and compensations. The rest wait for `correct`."""
    bills, periods = contract.receivables.bills_since(None), periods_after(contract, pricer, None)
    chosen = (debt for debt in bills if Subject(debt.number) in subjects)
    ours = [debt for debt in chosen if not _left_to_the_run(contract, pricer, periods, debt)]
    yield from _gas_differences(contract, pricer, periods, ours, occasion)
    for charge in excesses(contract, pricer, occasion.on):
        if Subject.of(charge) in subjects:
            yield contract.issue(charge, occasion.on, occasion.causes)
    paid_late = [debt for debt in bills if Subject(debt.number, "late") in subjects]
    yield from late_differences(contract, pricer, paid_late, occasion)


def _first_day_reached(contract: Contract, since: date) -> date | None:
    if not contract.to_correct:
        return since
    unmoved = contract.mended_from and measuring_point(contract.lines_outside_stoppages(), contract.mended_from - DAY)
    return unmoved and min(since, unmoved + DAY)


def _reached(
    contract: Contract, pricer: Pricer, bills: list[OpenItem], through: date
) -> tuple[list[OpenItem], list[Period]]:
    """Gives those of the bills that answer for a period which ends by that day, and at least all of their periods."""
    after = contract.receivables.bill(bills[0].number).covers_after
    periods = periods_after(contract, pricer, after, through)
    if through == date.max:
        return bills, periods
    last_end = periods[-1].span.end if periods else date.min
    reached = [debt for debt in bills if debt.bill and (debt.bill.covers_after or date.min) < last_end]
    if any(debt.bill and debt.bill.period_end > last_end for debt in reached):  # A late reading has cut it in two.
        periods = periods_after(contract, pricer, after)
    return reached, periods


def _gas_differences(
    contract: Contract, pricer: Pricer, periods: list[Period], bills: list[OpenItem], occasion: Occasion
) -> Iterator[ev.Event]:
    """Corrects these bills. All are priced first, so that a hold on one cannot leave its neighbour corrected alone."""
    all_repriced = [Repriced(contract, pricer, periods, debt) for debt in bills]
    for repriced in all_repriced:
        repriced.require_priceable()
    for repriced in all_repriced:
        if not contract.has_late_reading and (true_up := unbilled_true_up(contract, periods, repriced.bill)):
            yield from overestimate_of(repriced, true_up, occasion.on)
        yield from correction_of(repriced, occasion)


def _left_to_the_run(contract: Contract, pricer: Pricer, periods: list[Period], debt: OpenItem) -> bool:
    """Tells whether the run is to issue its difference: a settlement, or an overestimate along with its true-up."""
    bill = contract.receivables.bill(debt.number)
    if contract.loss_to_settle and unsettled_loss(contract, pricer, bill):
        return True
    if not contract.to_correct:
        return False  # Only reference data was revised, and nothing would bring `correct` back for what it left.
    unbilled = next((period for period in periods if not contract.is_billed_on(period.span.end)), None)
    if contract.has_late_reading and unbilled and contract.is_billed_on(unbilled.span.start):
        return False  # The run is itself waiting for `correct`.
    return unbilled_true_up(contract, periods, bill) is not None

"""Corrects estimates that a later reading has shown to be too high."""

from collections.abc import Iterator, Sequence
from datetime import date

from gasledger.domain import events as ev
from gasledger.domain.contracts.contract import Contract
from gasledger.domain.money.receivables import Bill
from gasledger_projections.billing.differences import Repriced
from gasledger_projections.billing.issuing import Occasion, correction_of, late_differences
from gasledger_projections.metering.period import Period
from gasledger_projections.metering.periods import periods_after
from gasledger_projections.tariffs.pricing import Pricer


def overestimates(contract: Contract, pricer: Pricer, true_up: Period, on: date) -> Iterator[ev.Event]:
    """Corrects the estimates before that true-up. The bill run issues these as it bills its reading."""
    bills = contract.receivables.bills_since(None)
    periods = periods_after(contract, pricer, None)
    earlier = [period.span for period in periods if period.span.end < true_up.span.end]
    first = earlier[1 - true_up.shared_among]  # The first of the estimates.
    recent = [Repriced(contract, pricer, periods, debt) for debt in bills if debt.obligation_date >= first.start]
    all_repriced = [each for each in recent if each.periods and each.periods[-1].span.end >= first.end]
    for repriced in all_repriced:
        repriced.require_priceable()
    for repriced in all_repriced:
        yield from overestimate_of(repriced, true_up, on)
    yield from late_differences(contract, pricer, [each.debt for each in all_repriced], _occasion(true_up, on))


def overestimate_of(repriced: Repriced, true_up: Period, on: date) -> Iterator[ev.Event]:
    occasion = _occasion(true_up, on)
    if repriced.bill.gas.waived_yen:
        yield from correction_of(repriced, occasion)  # Which of the usage was paid for depends on the waivers.
    elif charge := repriced.overestimate(on):
        yield repriced.contract.issue(charge, on, occasion.causes)


def unbilled_true_up(contract: Contract, periods: Sequence[Period], bill: Bill) -> Period | None:
    """Finds the reading that has shown this bill's estimate to be too high, if the run has yet to bill it."""
    true_up = next((each for each in periods if each.span.end >= bill.period_end and not each.estimated), None)
    return true_up if true_up and true_up.shared_among and not contract.is_billed_on(true_up.span.end) else None


def _occasion(true_up: Period, on: date) -> Occasion:
    return Occasion(on, [ev.cause("cause.overestimate", on=true_up.span.end)])

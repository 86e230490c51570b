"""What a bill or its late charge should have been, less what was issued or waived for it."""

from collections.abc import Sequence
from datetime import date
from decimal import Decimal
from functools import cached_property
from typing import NamedTuple

from msgspec.structs import replace

from gasledger.domain.billing.lateness import Lateness
from gasledger.domain.contracts.contract import Contract
from gasledger.domain.contracts.rate_plans import with_loss_on
from gasledger.domain.events import ZERO, Charge, ChargeKind, LaterPart
from gasledger.domain.money.receivables import Bill, OpenItem, Tally
from gasledger.rules.trace import ASSUMPTION, RECORD, Trace
from gasledger_projections.billing.coverage import periods_of
from gasledger_projections.billing.gas_bills import customer_of, price_period, require_plausible
from gasledger_projections.billing.late_charges import about_bill, cost_of, late_kind
from gasledger_projections.metering.period import Period
from gasledger_projections.tariffs.pricing import Priced, Pricer


class Cost(NamedTuple):
    amount_yen: int
    tax_yen: int
    subsidy_yen: int
    last: Priced | None


class Repriced:
    """A gas bill against today's facts."""

    def __init__(self, contract: Contract, pricer: Pricer, periods: Sequence[Period], debt: OpenItem) -> None:
        self.contract, self.pricer, self.debt = contract, pricer, debt
        self.bill = contract.receivables.bill(debt.number)
        self.periods = self._own_of(periods)
        self.usage_m3 = sum((period.usage_m3 for period in self.periods), ZERO)

    def _own_of(self, periods: Sequence[Period]) -> list[Period]:
        return list(periods_of(self.contract, self.bill, periods))

    @cached_property
    def cost(self) -> Cost:
        return self.cost_of(self.periods, self.pricer)

    def require_priceable(self) -> None:
        """Raises the hold that would keep any difference in it from being worked out."""
        for period in self.periods if self.usage_m3 != self.bill.usage_m3 else ():
            require_plausible(self.contract, self.pricer, period)
        _ = self.cost

    def cost_if(self, usage_m3: Decimal, lost_on: date | None, *, explained: bool = False) -> Cost:
        """Prices the bill at today's prices, had that been its usage and that the day when eligibility was lost."""
        reference, periods = self.pricer.reference, []
        for period in self.periods:
            if (period.plan.lost.on if period.plan.lost else None) != lost_on:
                period = replace(period, plan=with_loss_on(period.plan, reference, lost_on, period.span.end))
            periods.append(period)
        if periods and usage_m3 != self.usage_m3:
            periods[-1] = replace(periods[-1], usage_m3=max(periods[-1].usage_m3 + usage_m3 - self.usage_m3, ZERO))
        is_noisy = self.pricer.trace.explains and not explained
        return self.cost_of(periods, self.pricer.quiet() if is_noisy else self.pricer)

    def cost_of(self, periods: Sequence[Period], pricer: Pricer) -> Cost:
        priced = [_should_have_cost(self.contract, pricer, period, self.bill) for period in periods]
        return Cost(
            amount_yen=sum(each.amount_yen for each in priced),
            tax_yen=sum(each.tax_yen for each in priced),
            subsidy_yen=sum(each.rating.subsidy_yen for each in priced),
            last=priced[-1] if priced else None,
        )

    @property
    def lost_on(self) -> date | None:
        lost = self.periods[-1].plan.lost if self.periods else None
        return lost.on if lost else None

    # Its differences. A settlement and an overestimate each take only their own cause; a correction takes the rest.

    def correction(self, on: date) -> Charge | None:
        # A bill with no period left is cancelled. Its waivers wait, in case its reading has only moved.
        issued = self.bill.gas if self.periods else replace(self.bill.gas, waivers=())
        amount, tax = _less_issued(self.cost.amount_yen, self.cost.tax_yen, issued, self.pricer.trace)
        charge = self.charge("correction", amount, tax, self.cost, on)
        charge.usage_m3 = self.usage_m3 - self.bill.usage_m3 or None
        charge.subsidy_yen = self.cost.subsidy_yen - self.bill.subsidy_yen
        return dated(self.contract, self.pricer, charge) if amount else None

    def settlement(self, on: date) -> Charge | None:
        charge = self._own_difference("settlement", self.cost, self.cost_if(self.usage_m3, self.bill.lost_on), on)
        return dated(self.contract, self.pricer, charge) if charge.amount_yen else None

    def overestimate(self, on: date) -> Charge | None:
        bill = self.bill
        if self.usage_m3 == bill.usage_m3:
            return None
        should = self.cost_if(self.usage_m3, bill.lost_on, explained=True)
        charge = self._own_difference("correction", should, self.cost_if(bill.usage_m3, bill.lost_on), on)
        charge.usage_m3, charge.usage_only, charge.lost_on = self.usage_m3 - bill.usage_m3, True, bill.lost_on
        return dated(self.contract, self.pricer, charge) if charge.amount_yen else None

    def charge(self, kind: ChargeKind, amount_yen: int, tax_yen: int, should: Cost, on: date) -> Charge:
        charge = about_bill(self.debt, self.bill, kind, amount_yen, tax_yen, on)
        if should.last:
            rating = should.last.rating
            charge.tariff, charge.version = rating.version.id, rating.version.effective
            charge.tax_percent, charge.lost_on = rating.tax_percent, should.last.lost_on
        return charge

    def _own_difference(self, kind: ChargeKind, should: Cost, without: Cost, on: date) -> Charge:
        yen, tax, trace = should.amount_yen - without.amount_yen, should.tax_yen - without.tax_yen, self.pricer.trace
        if without.amount_yen == self.bill.gas.yen:
            trace.note("difference", yen, RECORD, should=should.amount_yen, issued=without.amount_yen, waived=0)
        else:
            trace.note("own_difference", yen, ASSUMPTION, should=should.amount_yen, without=without.amount_yen)
        trace.note("tax_difference", tax, ASSUMPTION, should=should.tax_yen, issued=without.tax_yen)
        charge = self.charge(kind, yen, tax, should, on)
        charge.subsidy_yen = should.subsidy_yen - without.subsidy_yen
        return charge


def late_difference(contract: Contract, pricer: Pricer, lateness: Lateness, on: date) -> Charge | None:
    """Works out what a bill's late charge should be, less what was issued or waived. None if it has none yet."""
    debt = lateness.allocation.debt
    bill = contract.receivables.bill(debt.number)
    if bill.late is None:
        return None
    amount, tax = _less_issued(*cost_of(pricer, lateness, bill), bill.late, pricer.trace)
    charge = about_bill(debt, bill, late_kind(bill), amount, tax, on)
    charge.as_if_paid_on = lateness.as_if_paid_on
    return dated(contract, pricer, charge) if amount else None


def dated(contract: Contract, pricer: Pricer, charge: Charge) -> Charge:
    """Dates a difference. An upward one is a new debt, and a downward one is dated as each debt that it lowers."""
    charge.obligation_date = max(charge.obligation_date, contract.receivables.debt(charge.about).obligation_date)
    if charge.amount_yen > 0:
        charge.due_date = pricer.due_date(pricer.version(charge.tariff, charge.version), charge.obligation_date)
    elif charge.kind != "settlement":
        lowerings = contract.receivables.lowered_by(charge)
        charge.obligation_date = first = min(each.debt.obligation_date for each in lowerings)
        for debt, yen, tax_yen in lowerings:
            if debt.obligation_date > first:
                charge.later_parts += (LaterPart(debt.obligation_date, -yen, -tax_yen),)
            if debt.about and debt.kind in ("correction", "settlement"):
                pricer.trace.note("takes_back", -yen, ASSUMPTION, day=debt.obligation_date)
        pricer.trace.note("lowers_original", first, ASSUMPTION)
    return charge


def _should_have_cost(contract: Contract, pricer: Pricer, period: Period, bill: Bill) -> Priced:
    priced = price_period(contract, pricer, period)
    lost = period.plan.lost
    if not lost or bill.issued_lost_on is not None:
        return priced
    collects_only = lost.terms.settlement == "collect_only"
    weighted = lost.on > period.span.start and lost.terms.period_of_loss == "by_days"
    if collects_only or (pricer.trace.explains and not weighted and lost.terms.settlement == "both_ways"):
        # Weighting has already shown the optional tariff's working.
        quiet = pricer.quiet() if weighted and pricer.trace.explains else pricer
        customer = customer_of(contract, pricer, period)
        optional = quiet.price(replace(period.plan, lost=None), period.span, period.usage_m3, customer)
        if collects_only and optional.amount_yen > priced.amount_yen:
            pricer.trace.note("collect_only", optional.amount_yen, lost.terms.source())
            return replace(optional, lost_on=priced.lost_on)
    return priced


def _less_issued(amount_yen: int, tax_yen: int, tally: Tally, trace: Trace) -> tuple[int, int]:
    """Takes off what was issued or waived. Waivers must first have shrunk to what is left of their differences."""
    yen, tax = amount_yen - tally.yen - tally.waived_yen, tax_yen - tally.tax_yen - tally.waived_tax_yen
    trace.note("difference", yen, RECORD, should=amount_yen, issued=tally.yen, waived=tally.waived_yen)
    trace.note("tax_difference", tax, ASSUMPTION, should=tax_yen, issued=tax_yen - tax)
    return yen, tax

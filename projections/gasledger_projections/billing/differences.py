"""What a bill or its late charge should have been, less what was issued for it."""

from datetime import date

from msgspec.structs import replace

from gasledger.domain.allocation import paid_of
from gasledger.domain.contract import Contract
from gasledger.domain.events import ZERO, Charge, ChargeKind
from gasledger.domain.receivables import Bill, Debt, Tally
from gasledger.rules.trace import ASSUMPTION, RECORD, Trace
from gasledger_projections.billing.gas_bills import price_period, require_plausible
from gasledger_projections.billing.late_charges import about_bill, fixed_lateness_yen, late_kind
from gasledger_projections.metering.periods import Period
from gasledger_projections.tariffs.pricing import Priced, Pricer


def gas_difference(
    contract: Contract, pricer: Pricer, periods: list[Period], debt: Debt, kind: ChargeKind, on: date
) -> Charge | None:
    """A bill answers for every period that now ends in the days it covered.

    So a reading inserted into, or voided from, the billed past still leaves each m³ charged once.
    """
    bill = contract.receivables.bill(debt.number)
    covered = []
    for period in periods:
        if period.span.end > bill.period_end:
            break
        if period.hold or bill.covers_after is None or period.span.end > bill.covers_after:
            covered.append(period)
    usage = sum((period.usage_m3 for period in covered), ZERO)
    if usage != bill.usage_m3:
        for period in covered:
            require_plausible(contract, pricer, period)
    priced = [_should_have_cost(contract, pricer, period, bill) for period in covered]
    amount, tax = _less_issued(
        sum(p.amount_yen for p in priced), sum(p.tax_yen for p in priced), bill.gas, pricer.trace
    )
    if not amount:
        return None
    charge = about_bill(debt, bill, kind, amount, tax, on)
    charge.usage_m3 = usage - bill.usage_m3 or None
    charge.subsidy_yen = sum(p.rating.subsidy_yen for p in priced) - bill.subsidy_yen
    if priced:
        rating = priced[-1].rating
        charge.tariff, charge.version = rating.version.id, rating.version.effective
        charge.tax_percent, charge.lost_on = rating.tax_percent, priced[-1].lost_on
    return _dated(contract, pricer, charge, debt)


def late_difference(contract: Contract, pricer: Pricer, debt: Debt, on: date) -> Charge | None:
    bill = contract.receivables.bill(debt.number)
    if bill.late is None:
        return None
    should = fixed_lateness_yen(pricer, paid_of(contract.receivables, debt.number), bill)
    amount, tax = _less_issued(*should, bill.late, pricer.trace)
    return _dated(contract, pricer, about_bill(debt, bill, late_kind(bill), amount, tax, on), debt) if amount else None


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
        optional = quiet.price(
            replace(period.plan, lost=None), period.span, period.usage_m3, len(contract.first_meters)
        )
        if collects_only and optional.amount_yen > priced.amount_yen:
            pricer.trace.note("collect_only", optional.amount_yen, lost.terms.source())
            return replace(optional, lost_on=priced.lost_on)
    return priced


def _less_issued(amount_yen: int, tax_yen: int, tally: Tally, trace: Trace) -> tuple[int, int]:
    """What was waived is never charged again, and never refunded as if it had been paid."""
    yen, tax = amount_yen - tally.yen, tax_yen - tally.tax_yen
    waived = min(max(yen, 0), tally.waived_yen)
    if waived:
        yen, tax = yen - waived, tax - tally.waived_tax_yen
    trace.note("difference", yen, RECORD, should=amount_yen, issued=tally.yen, waived=waived)
    trace.note("tax_difference", tax, ASSUMPTION, should=tax_yen, issued=tax_yen - tax)
    return yen, tax


def _dated(contract: Contract, pricer: Pricer, charge: Charge, bill: Debt) -> Charge:
    charge.obligation_date = max(charge.obligation_date, bill.obligation_date)
    if charge.amount_yen > 0:
        charge.due_date = pricer.due_date(pricer.version(charge.tariff, charge.version), charge.obligation_date)
    elif charge.kind != "settlement":
        charge.obligation_date = contract.receivables.lowered_by(charge).obligation_date
        pricer.trace.note("lowers_original", charge.obligation_date, ASSUMPTION)
    return charge

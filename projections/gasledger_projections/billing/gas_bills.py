"""The gas bill of a period."""

from datetime import date
from decimal import Decimal

from msgspec.structs import replace

from gasledger.domain.contracts.adjustments import error_in_words
from gasledger.domain.contracts.contract import Contract
from gasledger.domain.contracts.customers import customer_in
from gasledger.domain.events import ZERO, Charge
from gasledger.rules import holds
from gasledger.rules.customer import Customer
from gasledger.rules.rounding import Rounding
from gasledger.rules.trace import ASSUMPTION, GENERAL, RECORD, Trace
from gasledger.rules.usage import MOST_FOR_A_HOME_M3, most_in_a_first_period, spike_over, without_error
from gasledger_projections.metering.period import Period
from gasledger_projections.metering.periods import periods_after
from gasledger_projections.tariffs.pricing import MOST_REMEMBERED, Priced, Pricer


def gas_bill(contract: Contract, pricer: Pricer, period: Period, issued_on: date, *, is_late: bool = False) -> Charge:
    """Makes a period's bill. One that `is_late` for its own deadlines has them counted from its day of issue."""
    priced = price_period(contract, pricer, period)
    rating, span = priced.rating, period.span
    counted_from = issued_on if is_late and rating.version.payment.counted_from == "reading" else None
    if counted_from:
        pricer.trace.note("fresh_deadlines", counted_from, ASSUMPTION)
    early, due, free_until = pricer.bill_deadlines(rating.version, counted_from or span.end, issued_on)
    return Charge(
        kind="gas",
        period_start=span.start,
        period_end=span.end,
        usage_m3=period.usage_m3,
        amount_yen=priced.amount_yen,
        tax_yen=priced.tax_yen,
        tax_percent=rating.tax_percent,
        subsidy_yen=rating.subsidy_yen,
        obligation_date=span.end,
        early_deadline=early,
        due_date=due,
        free_until=free_until,
        supplier_delay_is_late=not rating.version.payment.excuse_supplier_delay,
        tariff=rating.version.id,
        version=rating.version.effective,
        lost_on=priced.lost_on,
        counted_from=counted_from,
    )


def new_bill(contract: Contract, pricer: Pricer, period: Period, issued_on: date, *, is_late: bool) -> Charge:
    """Makes the bill of a billable period for a run, once for all who are alike. Holds one that may lack a subsidy."""
    # As text, because 30 and 30.0 are equal but are not stored alike.
    key = period.plan, period.span, str(period.usage_m3), customer_of(contract, pricer, period), issued_on, is_late
    if not (bill := pricer.bills.get(key)):
        if len(pricer.bills) > MOST_REMEMBERED:
            pricer.bills.clear()
        bill = gas_bill(contract, pricer, period, issued_on, is_late=is_late)
        pricer.require_subsidy_stated(bill.tariff, bill.version, bill.period_end)
        pricer.bills[key] = bill
    return replace(bill)


def price_period(contract: Contract, pricer: Pricer, period: Period) -> Priced:
    if period.hold:
        raise period.hold
    if pricer.trace.explains:
        _explain_usage(period, pricer.trace)
    return pricer.price(period.plan, period.span, period.usage_m3, customer_of(contract, pricer, period))


def customer_of(contract: Contract, pricer: Pricer, period: Period) -> Customer:
    return customer_in(contract, period.plan, period.span, period.meters, pricer.asks(period.plan.tariff))


def require_plausible(
    contract: Contract, pricer: Pricer, period: Period, most_on_an_unknown_meter: Decimal | None = MOST_FOR_A_HOME_M3
) -> None:
    """Holds a period that cannot be measured, or whose usage is far above the highest or what its meter allows."""
    if period.hold:
        raise period.hold
    period.require_on_the_dials()
    if period.agreement:
        return
    if period.span.start == contract.start_date and not period.released:
        for leg in period.legs:
            most = most_in_a_first_period(leg.meter.digits, leg.meter.capacity_m3h, period.span.days)
            if most is not None and leg.usage_m3 > most and not contract.earlier_m3():
                raise holds.first_usage(contract.id, leg.meter.id, period.span.end, leg.usage_m3, most)
        most = most_on_an_unknown_meter
        if most and period.usage_m3 > most and _may_be_a_home(pricer, period) and not contract.earlier_m3():
            raise holds.large_first_usage(contract.id, period.span.end, period.usage_m3, most)
    if period.released or period.usage_m3 <= period.metering.spike_margin_m3:
        return
    is_new = not contract.is_billed_on(period.span.end)
    if is_new and spike_over(period.usage_m3, contract.recent_m3, period.metering) is None:
        return
    # Billed usage may since have been revised, so a doubt is settled from the readings themselves.
    kept = periods_after(contract, pricer, contract.reads_dropped_before)
    # An earlier period that cannot be measured leaves nothing to compare with, and must be mended first.
    if held := next((each.hold for each in kept if each.hold and each.span.end < period.span.end), None):
        raise held
    earlier = [each.usage_m3 for each in kept if each.span.end < period.span.end]
    if earlier and spike_over(period.usage_m3, earlier, period.metering) is None:
        return  # The periods before those could only raise the highest.
    contract.require_whole()
    if (highest := spike_over(period.usage_m3, contract.earlier_m3() + earlier, period.metering)) is not None:
        raise holds.usage_spike(contract.id, period.span.end, period.usage_m3, highest)


def _may_be_a_home(pricer: Pricer, period: Period) -> bool:
    """Tells whether nothing says how much gas to expect: no meter's capacity, agreed volume or quantity."""
    tariff = pricer.reference.tariffs.get(period.plan.tariff)
    if not tariff or all(leg.meter.capacity_m3h for leg in period.legs):
        return False
    has_volumes = tariff.section_on(period.span.end, lambda version: version.compensation)
    return not has_volumes and not pricer.asks(tariff.id).quantities


def _explain_usage(period: Period, trace: Trace) -> None:
    span = period.span
    trace.note("period", span.days, GENERAL, start=span.start, end=span.end)
    if period.after:
        trace.note("resumed", period.after.resumed_on, GENERAL, stopped=period.after.stopped_on)
    if span.stopped:
        trace.note("stopped", span.end, GENERAL)
    for leg in period.legs:
        key, source = ("rollover", ASSUMPTION) if leg.rolled_over else ("meter", period.metering.source())
        trace.note(key, leg.usage_m3, source, meter=leg.meter.id, last=leg.last, new=leg.new, digits=leg.meter.digits)
    on_the_dials = period.measured_m3 + period.sub_meters_m3 - period.while_stopped_m3
    if len(period.legs) > 1:
        trace.note("meters_added", on_the_dials, GENERAL, count=len(period.legs))
    if period.while_stopped_m3:
        trace.note("while_stopped", on_the_dials + period.while_stopped_m3, ASSUMPTION, added=period.while_stopped_m3)
    if period.sub_meters_m3:
        trace.note("sub_meters", period.measured_m3, GENERAL, deducted=period.sub_meters_m3)
    if (found_m3 := period.found_m3) is not None:
        _explain_found(period, found_m3, trace)
    if agreement := period.agreement:
        key = "agreed_unmeasured" if found_m3 is None else "agreed"
        trace.note(key, period.usage_m3, GENERAL, found=found_m3, why=agreement.reason)
    for error, measured_m3, _ in period.adjustments:
        given = {"meter": error.meter, "error": error_in_words(error.percent), "why": error.reason}
        exact, to_the_step = without_error(measured_m3, error.percent), Rounding("down", period.step_m3)
        trace.round("meter_error", exact, to_the_step, GENERAL, measured=measured_m3, kept=100 - error.percent, **given)
    if period.adjustments and period.adjustments[-1].true_m3 != period.usage_m3:
        measured_m3 = sum((each.measured_m3 for each in period.adjustments), ZERO)
        true_m3 = sum(each.true_m3 for each in period.adjustments)
        trace.note("adjusted", period.usage_m3, GENERAL, found=found_m3, measured=measured_m3, true=true_m3)


def _explain_found(period: Period, found_m3: Decimal, trace: Trace) -> None:
    if period.released and not period.estimated:
        trace.note("released", found_m3, RECORD)
    elif period.shared_among:
        trace.note("shared", found_m3, ASSUMPTION, total=period.shared_m3, periods=period.shared_among)
    elif period.estimated:
        trace.note("stated_estimate" if period.is_stated else "estimate", found_m3, GENERAL)
    elif period.estimates_m3:
        trace.note("after_estimate", found_m3, GENERAL, total=period.measured_m3, estimated=period.estimates_m3)

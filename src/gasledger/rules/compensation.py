"""The limits of a commercial contract's compensations."""

from collections.abc import Mapping, Sequence
from decimal import Decimal
from fractions import Fraction

from gasledger.rules.rounding import CUT_TO_WHOLE, FLOOR_YEN, HALF_UP_SEN, ratio
from gasledger.rules.tariff import Compensation
from gasledger.rules.trace import Source, Trace


def cited(terms: Compensation, clause: str | None) -> Source:
    return Source("terms", clause) if clause else terms.source()


def peak_average(terms: Compensation, m3_by_month: Mapping[int, Decimal]) -> Fraction:
    return ratio(sum(m3_by_month.get(month, Decimal(0)) for month in terms.peak_months), len(terms.peak_months))


def load_factor(terms: Compensation, m3_by_month: Mapping[int, Decimal], trace: Trace) -> int | None:
    """The average month as a percentage of the average peak month; None when the peak used nothing."""
    peak, total = peak_average(terms, m3_by_month), sum(m3_by_month.values())
    if not peak:
        return None
    source = cited(terms, terms.load_factor_clause)
    return int(trace.round("load_factor", ratio(total * 100, peak * 12), CUT_TO_WHOLE, source, total=total, peak=peak))


def average_unit_price(
    terms: Compensation, volumes_and_prices: Sequence[tuple[Decimal, Decimal]], trace: Trace
) -> Decimal:
    value = sum(volume * price for volume, price in volumes_and_prices)
    annual = sum(volume for volume, _ in volumes_and_prices)
    return trace.round(
        "average_unit_price", ratio(value, annual), HALF_UP_SEN, terms.source(), value=value, annual=annual
    )


def load_factor_yen(
    terms: Compensation,
    m3_by_month: Mapping[int, Decimal],
    price: Decimal,
    general_yen: int,
    charged_yen: int,
    trace: Trace,
) -> int:
    source, peak, actual = (
        cited(terms, terms.load_factor_clause),
        peak_average(terms, m3_by_month),
        sum(m3_by_month.values()),
    )
    missing_m3 = peak * 12 * ratio(terms.min_load_factor_percent, 100) - Fraction(actual)
    inputs = {"peak": peak, "percent": terms.min_load_factor_percent, "actual": actual, "price": price}
    formula = trace.yen("load_factor_formula", missing_m3 * Fraction(price), FLOOR_YEN, source, **inputs)
    exact = general_yen * terms.general_limit_percent.scaleb(-2)
    ceiling = trace.yen(
        "general_limit", exact, FLOOR_YEN, source, general=general_yen, percent=terms.general_limit_percent
    )
    limit = max(min(formula, ceiling - charged_yen), 0)
    trace.note("load_factor_limit", limit, source, formula=formula, ceiling=ceiling, charged=charged_yen)
    return limit


def take_shortfall_yen(terms: Compensation, take_m3: Decimal, actual_m3: Decimal, price: Decimal, trace: Trace) -> int:
    exact = max(take_m3 - actual_m3, Decimal(0)) * price * terms.shortfall_multiple
    inputs = {"take": take_m3, "actual": actual_m3, "price": price, "multiple": terms.shortfall_multiple}
    return trace.yen("take_shortfall", exact, FLOOR_YEN, cited(terms, terms.take_shortfall_clause), **inputs)


def cancellation_yen(terms: Compensation, take_m3: Decimal, actual_m3: Decimal, price: Decimal, trace: Trace) -> int:
    exact = max(take_m3 - actual_m3, Decimal(0)) * price
    source = cited(terms, terms.cancellation_clause)
    return trace.yen("cancellation", exact, FLOOR_YEN, source, take=take_m3, actual=actual_m3, price=price)

"""The one rating path: from a month's prices and a usage to a charge."""

from decimal import Decimal
from typing import NamedTuple

from gasledger.rules.fuel import PriceTable, UnitPrice
from gasledger.rules.rounding import CUT_TO_SEN, FLOOR_YEN, UP_TO_YEN, Exact, Rounding, ratio
from gasledger.rules.tariff import Table, TariffVersion
from gasledger.rules.trace import ASSUMPTION, GENERAL, RECORD, Source, Trace


class Split(NamedTuple):
    """A period that revisions cut in parts."""

    earlier: tuple[tuple[PriceTable, int], ...]
    """The prices of each part but the last, with its days."""
    days: int


class Rating(NamedTuple):
    version: TariffVersion
    season: str | None
    table: str
    basic_yen: Decimal
    unit_price: UnitPrice
    discount_yen: int
    subsidy_yen: int
    amount_yen: int
    tax_yen: int
    tax_percent: Decimal
    is_split: bool
    days: int | None
    """Set for a prorated period."""


def rate(
    prices: PriceTable,
    usage_m3: Decimal,
    days: int | None,
    appliances: tuple[str, ...],
    meters: int,
    split: Split | None,
) -> Rating:
    """`days` is set only for a prorated period."""
    version, trace = prices.version, prices.trace
    monthly_m3: Exact = usage_m3
    if days:
        month_days = version.proration.month_days
        monthly_m3 = ratio(usage_m3 * month_days, days)
        trace.note("monthly_usage", monthly_m3, GENERAL, usage=usage_m3, days=days, month_days=month_days)
    table = prices.table_for(monthly_m3)
    source = Source("terms", table.clause) if table.clause else prices.season.source()
    inputs = {"season": prices.season.name, "usage": monthly_m3, "basic": table.basic, "unit": table.unit}
    trace.note("table", table.name, source, month=prices.market.month, **inputs)
    basic = _basic_charge(version, table, days, meters, trace)
    unit_price = prices.unit_price(table)
    if split:
        exact = basic + _split_usage_charge(split, version, unit_price.billed, usage_m3, monthly_m3, trace)
        charge = trace.yen("split_charge", exact, FLOOR_YEN, GENERAL, basic=basic, parts=exact - basic)
    else:
        exact = basic + unit_price.billed * usage_m3
        inputs = {"basic": basic, "unit": unit_price.billed, "usage": usage_m3}
        charge = trace.yen("charge", exact, FLOOR_YEN, version.charge.source(), **inputs)
    discount = _discount(version, charge, appliances, days, trace) if usage_m3 else 0
    percent = prices.market.tax_percent
    amount, tax = with_tax(version, charge - discount, percent, trace)
    subsidy = int(FLOOR_YEN(prices.subsidy_yen_per_m3 * usage_m3))
    compared = {"tariff": version.id, "table": table.name, "basic": basic, "unit": unit_price.billed}
    trace.note("amount", amount, RECORD, **compared, usage=usage_m3, discount=discount, tax=tax)
    season, is_split = prices.season.name, bool(split)
    return Rating(
        version, season, table.name, basic, unit_price, discount, subsidy, amount, tax, percent, is_split, days
    )


def with_tax(version: TariffVersion, charge_yen: int, percent: Decimal, trace: Trace) -> tuple[int, int]:
    """The amount payable and its tax, for a charge worked out in the tariff's own prices."""
    source = version.tax.source()
    if version.tax.prices == "included":
        return charge_yen, contained_tax(charge_yen, percent, source, trace)
    tax = trace.yen("tax_added", charge_yen * percent.scaleb(-2), FLOOR_YEN, source, charge=charge_yen, percent=percent)
    return charge_yen + tax, tax


def contained_tax(amount_yen: int, percent: Decimal, source: Source, trace: Trace) -> int:
    exact = ratio(amount_yen * percent, 100 + percent)
    return trace.yen("tax_contained", exact, FLOOR_YEN, source, amount=amount_yen, percent=percent)


def weighted_by_days(optional: Rating, general: Rating, days_before: int, days: int, trace: Trace) -> tuple[int, int]:
    """The amount and tax of the period in which eligibility was lost."""
    exact = ratio(optional.amount_yen * days_before + general.amount_yen * (days - days_before), days)
    inputs = {"optional": optional.amount_yen, "general": general.amount_yen, "before": days_before}
    amount = trace.yen("weighted", exact, FLOOR_YEN, ASSUMPTION, **inputs, after=days - days_before, days=days)
    return amount, contained_tax(amount, general.tax_percent, ASSUMPTION, trace)


def _basic_charge(version: TariffVersion, table: Table, days: int | None, meters: int, trace: Trace) -> Decimal:
    basic = table.basic
    if version.charge.basic_per_meter and meters > 1:
        basic *= meters
        trace.note("basic_per_meter", basic, version.charge.source(), basic=table.basic, meters=meters)
    if days is None:
        return basic
    month_days = version.proration.month_days
    exact = ratio(basic * days, month_days)
    return trace.round("prorated_basic", exact, CUT_TO_SEN, GENERAL, basic=basic, days=days, month_days=month_days)


def _split_usage_charge(
    split: Split, version: TariffVersion, new_price: Decimal, usage_m3: Decimal, monthly_m3: Exact, trace: Trace
) -> int:
    source = version.transition.source("general") if version.transition else GENERAL
    parts, rest_m3 = [], usage_m3
    for prices, days in split.earlier:
        inputs = {"usage": usage_m3, "before": days, "days": split.days}
        m3 = trace.round(
            "split_usage", ratio(usage_m3 * days, split.days), Rounding("down", Decimal(1)), source, **inputs
        )
        parts.append((prices.unit_price(prices.table_for(monthly_m3)).billed, m3))
        rest_m3 -= m3
    parts.append((new_price, rest_m3))
    return sum(trace.yen("split_part", price * m3, FLOOR_YEN, source, unit=price, usage=m3) for price, m3 in parts)


def _discount(
    version: TariffVersion, charge_yen: int, appliances: tuple[str, ...], days: int | None, trace: Trace
) -> int:
    if not (discount := version.discount):
        return 0
    count = len(set(appliances) & set(discount.appliances))
    percent = discount.percent_by_count[count - 1] if count else discount.percent
    if not percent:
        return 0
    rounding, source = UP_TO_YEN if discount.rounding == "up" else FLOOR_YEN, discount.source()
    yen = trace.yen("discount", charge_yen * percent.scaleb(-2), rounding, source, charge=charge_yen, percent=percent)
    cap = discount.cap
    if cap is not None and days is not None and discount.prorate_cap:
        month_days = version.proration.month_days
        exact = ratio(cap * days, month_days)
        cap = trace.yen("prorated_cap", exact, FLOOR_YEN, source, cap=cap, days=days, month_days=month_days)
    if cap is not None and yen > cap:
        unprorated = days is not None and not discount.prorate_cap
        trace.note("discount_cap", cap, Source("assumption", source.clause) if unprorated else source, discount=yen)
        yen = cap
    trace.note("discounted", charge_yen - yen, source, charge=charge_yen, discount=yen)
    return yen

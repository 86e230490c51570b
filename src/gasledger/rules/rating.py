"""The one rating path: from a month's prices and a usage to a charge."""

from decimal import Decimal
from typing import NamedTuple

from gasledger.rules import holds
from gasledger.rules.basic_charge import Part, basic_charge, parts_of_basic
from gasledger.rules.customer import Customer, Quantities, quantities_in
from gasledger.rules.discounts import Taken, Undiscounted, Volume, discounts_on
from gasledger.rules.fuel import PriceTable, UnitPrice
from gasledger.rules.rounding import CUT_TO_WHOLE, FLOOR_YEN, Exact, ratio
from gasledger.rules.tariff import Season, Table, TariffVersion
from gasledger.rules.trace import ASSUMPTION, GENERAL, RECORD, SILENT, Source, Trace


class Split(NamedTuple):
    """A period that revisions cut in parts."""

    earlier: tuple[tuple[PriceTable, int], ...]
    """The prices of each part but the last, with its days."""
    days: int


class Basis(NamedTuple):
    """All that a tariff and a period's dates decide, whoever the customer and whatever the usage."""

    prices: PriceTable
    days: int | None = None
    """Set for a prorated period."""
    split: Split | None = None
    free_at_zero: Source | None = None
    """The clause by which no usage costs nothing. It is the plan's own, even where the general tariff prices."""


class Rating(NamedTuple):
    version: TariffVersion
    season: Season
    table: Table
    basic_yen: Decimal
    basic_parts: tuple[Part, ...]
    unit_price: UnitPrice
    volumes: tuple[Volume, ...]
    """The gas at each price: one, or one for each version where revisions split the period."""
    discounts: tuple[Taken, ...]
    subsidy_yen_per_m3: Decimal
    subsidy_yen: int
    amount_yen: int
    tax_yen: int
    tax_percent: Decimal
    days: int | None
    """Set for a prorated period."""

    @property
    def discount_yen(self) -> int:
        return sum(discount.yen for discount in self.discounts)

    @property
    def quantity_figures(self) -> list[Decimal]:
        """Those on which the basic charge was worked out."""
        return [part.figure for part in self.basic_parts]


def rate(basis: Basis, usage_m3: Decimal, customer: Customer) -> Rating:
    prices, days = basis.prices, basis.days
    version, trace, percent = prices.version, prices.trace, prices.market.tax_percent
    quantities = quantities_in(customer.quantities) if customer.quantities else {}
    monthly_m3 = _monthly_usage(usage_m3, days, version.proration.month_days, trace)
    table = pick_table(prices, monthly_m3, quantities, trace)
    parts = parts_of_basic(version.charge, table, quantities, trace)
    basic = basic_charge(prices, table, parts, customer.meters, days)
    if basis.free_at_zero and not usage_m3:
        basic, parts = Decimal(0), ()
        trace.note("free_at_zero", basic, basis.free_at_zero)
    unit_price = prices.unit_price(table)
    volumes = _volumes(basis, unit_price, usage_m3, monthly_m3, quantities)
    charge = _charge(version, basic, volumes, trace)
    discounts = discounts_on(Undiscounted(charge, basic, volumes, monthly_m3, days), version, customer, trace)
    discount = sum(each.yen for each in discounts)
    amount, tax = with_tax(version, charge - discount, percent, trace)
    compared = {"tariff": version.id, "table": table.name, "basic": basic, "unit": unit_price.billed}
    trace.note("amount", amount, RECORD, **compared, usage=usage_m3, discount=discount, tax=tax)
    return Rating(
        version=version,
        season=prices.season,
        table=table,
        basic_yen=basic,
        basic_parts=parts,
        unit_price=unit_price,
        volumes=volumes,
        discounts=discounts,
        subsidy_yen_per_m3=prices.subsidy_yen_per_m3,
        subsidy_yen=int(FLOOR_YEN(prices.subsidy_yen_per_m3 * usage_m3)),
        amount_yen=amount,
        tax_yen=tax,
        tax_percent=percent,
        days=days,
    )


def pick_table(prices: PriceTable, monthly_m3: Exact, quantities: Quantities, trace: Trace = SILENT) -> Table:
    """Usage picks one table, upper bounds inclusive. These are not block rates."""
    version, season, figure = prices.version, prices.season, monthly_m3
    if missing := prices.quantities_needed.difference(quantities):
        raise holds.missing_quantities(version.id, sorted(missing))
    if load := version.charge.table_by_load:
        if not (capacity := quantities[load.quantity]):
            raise holds.zero_capacity(version.id, load.quantity)
        figure, inputs = ratio(monthly_m3, capacity), {"usage": monthly_m3, "name": load.quantity, "capacity": capacity}
        if load.rounding == "down":
            figure = trace.round("load", figure, CUT_TO_WHOLE, load.source(), **inputs)
        else:
            trace.note("load", figure, load.source(), **inputs)
    table = next(table for table in season.tables if table.up_to_m3 is None or figure <= table.up_to_m3)
    if trace.explains:
        source = Source("terms", table.clause) if table.clause else season.source()
        shown = {"season": season.name, "usage": figure, "basic": table.basic, "unit": table.unit}
        trace.note("table", table.name, source, month=prices.market.month, **shown)
    return table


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


def _monthly_usage(usage_m3: Decimal, days: int | None, month_days: int, trace: Trace) -> Exact:
    if not days:
        return usage_m3
    monthly_m3 = ratio(usage_m3 * month_days, days)
    trace.note("monthly_usage", monthly_m3, GENERAL, usage=usage_m3, days=days, month_days=month_days)
    return monthly_m3


def _volumes(
    basis: Basis, latest: UnitPrice, usage_m3: Decimal, monthly_m3: Exact, quantities: Quantities
) -> tuple[Volume, ...]:
    """Each earlier version prices its days' share, and the latest prices the rest."""
    volumes, rest_m3 = [], usage_m3
    if split := basis.split:
        source = _source_of_split(basis.prices.version)
        for prices, days in split.earlier:
            inputs = {"usage": usage_m3, "before": days, "days": split.days}
            m3 = prices.trace.round("split_usage", ratio(usage_m3 * days, split.days), CUT_TO_WHOLE, source, **inputs)
            price = prices.unit_price(pick_table(prices, monthly_m3, quantities))
            volumes.append(Volume(m3, price.base, price.billed))
            rest_m3 -= m3
    return (*volumes, Volume(rest_m3, latest.base, latest.billed))


def _charge(version: TariffVersion, basic: Decimal, volumes: tuple[Volume, ...], trace: Trace) -> int:
    if len(volumes) > 1:
        source, parts = _source_of_split(version), Decimal(0)
        for m3, _, price in volumes:
            parts += trace.yen("split_part", price * m3, FLOOR_YEN, source, unit=price, usage=m3)
        return trace.yen("split_charge", basic + parts, FLOOR_YEN, GENERAL, basic=basic, parts=parts)
    ((m3, _, price),), source = volumes, version.charge.source()
    if not version.charge.floor_parts:
        return trace.yen("charge", basic + price * m3, FLOOR_YEN, source, basic=basic, unit=price, usage=m3)
    basic_yen = trace.yen("floored_basic", basic, FLOOR_YEN, source)
    usage_yen = trace.yen("floored_volumetric", price * m3, FLOOR_YEN, source, unit=price, usage=m3)
    trace.note("charge_of_parts", basic_yen + usage_yen, source, basic=basic_yen, volumetric=usage_yen)
    return basic_yen + usage_yen


def _source_of_split(version: TariffVersion) -> Source:
    return version.transition.source("general") if version.transition else GENERAL

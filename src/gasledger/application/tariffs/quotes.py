"""Prices without a contract."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from gasledger.domain.reference_data import ReferenceData
from gasledger.errors import Hold, LedgerError
from gasledger.messages import Message
from gasledger.rules.customer import Customer
from gasledger.rules.fuel import PriceTable
from gasledger.rules.months import DAY, first_day, last_day, months_later
from gasledger.rules.period import Span
from gasledger.rules.trace import Step, Trace
from gasledger.rules.usage import cut
from gasledger_projections.tariffs.pricing import Pricer


@dataclass
class Quote:
    tariff: str
    version: date
    table: str
    usage_m3: Decimal
    unit_price: str
    discount_yen: int
    amount_yen: int
    tax_yen: int
    steps: list[Step]
    warnings: list[Message]


@dataclass
class PriceLine:
    table: str
    up_to_m3: Decimal | None
    basic: str
    base_unit_price: str
    adjusted_unit_price: str
    unit_price: str


@dataclass
class MonthPrices:
    tariff: str
    version: date
    month: str
    season: str | None
    fuel_change: int
    tables: list[PriceLine]
    steps: list[Step]
    warnings: list[Message]
    is_by_load: bool
    """Whether the tables' bounds are of usage ÷ capacity."""
    notes: list[Message]
    """What the tables alone would mislead about."""


def price_text(price: Decimal) -> str:
    return f"{price:.2f}" if price == round(price, 2) else f"{price.normalize():f}"


def quote(reference: ReferenceData, tariff: str, usage_m3: Decimal, period_end: date, customer: Customer) -> Quote:
    """Prices one full month of continuing supply."""
    reference.tariff_named(tariff)
    if message := reference.unknown_appliances(tariff, customer.appliances):
        raise LedgerError(message)
    pricer = Pricer(reference, Trace())
    usage_m3 = cut(usage_m3, pricer.metering(tariff, period_end)[0])
    try:
        rating = pricer.rate(tariff, Span(months_later(period_end, -1) + DAY, period_end), usage_m3, customer)
    except Hold as hold:
        if hold.code != "missing_quantity":
            raise
        raise Hold(hold.code, hold.text, "--quantities NAME=FIGURE,…") from None
    pricer.require_subsidy_stated(rating.version.id, rating.version.effective, period_end)
    return Quote(
        tariff=tariff,
        version=rating.version.effective,
        table=rating.table.name,
        usage_m3=usage_m3,
        unit_price=price_text(rating.unit_price.billed),
        discount_yen=rating.discount_yen,
        amount_yen=rating.amount_yen,
        tax_yen=rating.tax_yen,
        steps=pricer.trace.steps,
        warnings=[],
    )


def month_prices(reference: ReferenceData, tariff: str, month: str) -> MonthPrices:
    """Gives a month's prices for supply that opens in it, so that no customer's own transition is mixed in."""
    reference.tariff_named(tariff)
    pricer = Pricer(reference, Trace())
    prices = pricer.basis(tariff, Span(first_day(month), last_day(month), opening=True)).prices
    lines = [
        PriceLine(table.name, table.up_to_m3, price_text(table.basic), *map(price_text, prices.unit_price(table)))
        for table in prices.season.tables
    ]
    hold = reference.prices.missing_subsidy(month) if prices.version.charge.subsidy else None
    return MonthPrices(
        tariff=tariff,
        version=prices.version.effective,
        month=month,
        season=prices.season.name,
        fuel_change=int(prices.change),
        tables=lines,
        steps=pricer.trace.steps,
        warnings=[hold.text] if hold and isinstance(hold.text, Message) else [],
        is_by_load=bool(prices.version.charge.table_by_load),
        notes=list(_beside_the_tables(tariff, prices)),
    )


def _beside_the_tables(tariff: str, prices: PriceTable) -> Iterator[Message]:
    version, season = prices.version, prices.season
    if version.id != tariff:
        yield Message("tariff.month_is_general", general=version.id)
    if version.charge.by_meter_size or version.charge.per_quantity or any(each.per_quantity for each in season.tables):
        yield Message("tariff.basic_has_parts")
    if season.basic_percent is not None:
        yield Message("tariff.basic_is_shared", percent=season.basic_percent)

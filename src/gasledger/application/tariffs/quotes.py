"""Prices without a contract."""

from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from gasledger.domain.reference import Reference
from gasledger.errors import LedgerError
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


def price_text(price: Decimal) -> str:
    return f"{price:.2f}" if price == round(price, 2) else f"{price.normalize():f}"


def quote(
    reference: Reference,
    tariff: str,
    usage_m3: Decimal,
    period_end: date,
    appliances: tuple[str, ...] = (),
) -> Quote:
    """One full month of continuing supply."""
    reference.tariff_named(tariff)
    if message := reference.unknown_appliances(tariff, appliances):
        raise LedgerError(message)
    pricer = Pricer(reference, Trace())
    usage_m3 = cut(usage_m3, pricer.metering(tariff, period_end)[0])
    rating = pricer.rate(tariff, Span(months_later(period_end, -1) + DAY, period_end), usage_m3, appliances)
    figures = price_text(rating.unit_price.billed), rating.discount_yen, rating.amount_yen, rating.tax_yen
    return Quote(tariff, rating.version.effective, rating.table, usage_m3, *figures, pricer.trace.steps)


def month_prices(reference: Reference, tariff: str, month: str) -> MonthPrices:
    """For supply that opens in that month, so that no customer's own transition is mixed in."""
    reference.tariff_named(tariff)
    pricer = Pricer(reference, Trace())
    prices = pricer.basis(tariff, Span(first_day(month), last_day(month), opening=True)).prices
    lines = [
        PriceLine(table.name, table.up_to_m3, price_text(table.basic), *map(price_text, prices.unit_price(table)))
        for table in prices.season.tables
    ]
    return MonthPrices(
        tariff, prices.version.effective, month, prices.season.name, int(prices.change), lines, pricer.trace.steps
    )

"""Prices without a contract."""

from collections.abc import Collection
from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from gasledger.application.ledger_application import tariff_named
from gasledger.domain.reference import Reference
from gasledger.errors import LedgerError
from gasledger.rules.months import DAY, first_day, last_day, months_later
from gasledger.rules.period import Span
from gasledger.rules.trace import Trace
from gasledger.rules.usage import cut
from gasledger.wording.explanation import Explained, explain
from gasledger.words import Words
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
    steps: list[Explained]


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
    steps: list[Explained]


def price_text(price: Decimal) -> str:
    return f"{price:.2f}" if price == round(price, 2) else f"{price.normalize():f}"


def unknown_appliances(reference: Reference, tariff: str, appliances: Collection[str]) -> Words | None:
    """A tariff with no appliance discount accepts any tariff's names, since the plan may change later."""

    def listed(*names: str) -> set[str]:
        versions = (version for name in names for version in reference.tariffs[name].versions)
        return {appliance for version in versions if version.discount for appliance in version.discount.appliances}

    known = (listed(tariff) or listed(*reference.tariffs)) if appliances else set()
    if not (unknown := ", ".join(sorted(set(appliances) - known))):
        return None
    return Words(
        f"The appliance {unknown} is unknown. Give any of: {', '.join(sorted(known))}.",
        f"機器 {unknown} は未登録です。",
    )


def quote(
    reference: Reference,
    tariff: str,
    usage_m3: Decimal,
    period_end: date,
    appliances: tuple[str, ...] = (),
    language: str = "en",
) -> Quote:
    """One full month of continuing supply."""
    tariff_named(reference, tariff)
    if message := unknown_appliances(reference, tariff, appliances):
        raise LedgerError(message)
    pricer = Pricer(reference, Trace())
    usage_m3 = cut(usage_m3, pricer.metering(tariff, period_end)[0])
    rating = pricer.rate(tariff, Span(months_later(period_end, -1) + DAY, period_end), usage_m3, appliances)
    figures = price_text(rating.unit_price.billed), rating.discount_yen, rating.amount_yen, rating.tax_yen
    return Quote(
        tariff, rating.version.effective, rating.table, usage_m3, *figures, explain(pricer.trace.steps, language)
    )


def month_prices(reference: Reference, tariff: str, month: str, language: str = "en") -> MonthPrices:
    """For supply that opens in that month, so that no customer's own transition is mixed in."""
    tariff_named(reference, tariff)
    pricer = Pricer(reference, Trace())
    prices = pricer.basis(tariff, Span(first_day(month), last_day(month), opening=True)).prices
    lines = [
        PriceLine(table.name, table.up_to_m3, price_text(table.basic), *map(price_text, prices.unit_price(table)))
        for table in prices.season.tables
    ]
    steps = explain(pricer.trace.steps, language)
    return MonthPrices(tariff, prices.version.effective, month, prices.season.name, int(prices.change), lines, steps)

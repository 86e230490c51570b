"""The monthly fuel-cost adjustment, and the unit prices that follow from it."""

from collections.abc import Mapping
from decimal import Decimal
from typing import NamedTuple

from gasledger.rules import holds
from gasledger.rules.months import add_months
from gasledger.rules.rounding import FLOOR_100_YEN, HALF_UP_10_YEN, HALF_UP_100_YEN, UP_TO_SEN, Exact, Rounding, ratio
from gasledger.rules.tariff import Fuel, Table, TariffVersion
from gasledger.rules.trace import GENERAL, Source, Trace


class FuelPrice(NamedTuple):
    """Yen a tonne: as published, or the value and quantity of three months' imports."""

    yen: Exact
    tonnes: Exact | None = None

    @property
    def per_tonne(self) -> Exact:
        return self.yen if self.tonnes is None else ratio(self.yen, self.tonnes)


class Market(NamedTuple):
    """The figures of one billing month."""

    month: str
    fuel_prices: Mapping[str, FuelPrice]
    subsidy_yen_per_m3: Decimal
    tax_percent: Decimal
    average: Decimal | None = None
    """A published example may give the weighted average, and not the prices behind it."""


class UnitPrice(NamedTuple):
    base: Decimal
    adjusted: Decimal
    billed: Decimal


def trade_months(billing_month: str) -> list[str]:
    return [add_months(billing_month, -lag) for lag in (5, 4, 3)]


def fuel_change(fuel: Fuel, market: Market, trace: Trace) -> Decimal:
    """The capped average's distance from the base price, rounded to 100 yen; negative when below it."""
    source = fuel.source()
    average = _weighted_average(fuel, market, trace) if market.average is None else market.average
    soft = fuel.soft_cap
    if soft and average > soft.above and (soft.from_month or "") <= market.month <= (soft.through_month or "9999"):
        inputs = {"above": soft.above, "average": average, "percent": soft.percent}
        average = soft.above + (average - soft.above) * soft.percent.scaleb(-2)
        trace.note("soft_cap", average, soft.source() if soft.clause or soft.assumed else source, **inputs)
    cap = fuel.cap_by_month.get(market.month, fuel.cap)
    if cap is not None and average > cap:
        stepped = market.month in fuel.cap_by_month and fuel.cap_by_month_clause
        trace.note("fuel_cap", cap, Source("terms", stepped) if stepped else source, average=average, cap=cap)
        average = cap
    rounding = HALF_UP_100_YEN if fuel.change_rounding == "half_up" else FLOOR_100_YEN
    return trace.round(
        "fuel_change", average - fuel.base_price, rounding, source, average=average, base=fuel.base_price
    )


def _weighted_average(fuel: Fuel, market: Market, trace: Trace) -> Decimal:
    if missing := [name for name in fuel.weights if name not in market.fuel_prices]:
        raise holds.missing_price(market.month, missing)
    source, prices = fuel.source(), {}
    for name in fuel.weights:
        price = market.fuel_prices[name]
        key = "fuel_price" if price.tonnes is None else "fuel_price_from_trade"
        inputs = {"fuel": name.upper(), "month": market.month, "yen": price.yen, "tonnes": price.tonnes}
        prices[name] = trace.round(key, price.per_tonne, HALF_UP_10_YEN, source, **inputs)
    weighted = sum(prices[name] * weight for name, weight in fuel.weights.items())
    terms = " + ".join(f"{prices[name]:,} × {weight}" for name, weight in fuel.weights.items())
    return trace.round("fuel_average", weighted, HALF_UP_10_YEN, source, terms=terms)


class PriceTable:
    """One version's unit prices for one billing month."""

    def __init__(self, version: TariffVersion, market: Market, trace: Trace) -> None:
        self.version = version
        self.market = market
        self.season = version.season_of(int(market.month[5:]))
        self.quantities_needed = version.quantities_in(self.season)
        self.trace = trace
        self.change = fuel_change(version.fuel, market, trace) if version.fuel else Decimal(0)
        self.subsidy_yen_per_m3 = market.subsidy_yen_per_m3 if version.charge.subsidy else Decimal(0)
        self._unit_prices: dict[str, UnitPrice] = {}

    def unit_price(self, table: Table) -> UnitPrice:
        if self.trace.explains or table.name not in self._unit_prices:
            adjusted = self._adjusted(table.unit)
            billed = self._subsidised(adjusted)
            if billed < 0:
                raise holds.negative_price(self.market.month)
            self._unit_prices[table.name] = UnitPrice(table.unit, adjusted, billed)
        return self._unit_prices[table.name]

    @property
    def _tax_factor(self) -> Decimal:
        return 1 + self.market.tax_percent.scaleb(-2)

    def _adjusted(self, base: Decimal) -> Decimal:
        """The result is cut, not the adjustment: a fall of 29.9464 takes off 29.95."""
        if not (fuel := self.version.fuel):
            return base
        factor = self._tax_factor if self.version.tax.prices == "included" else Decimal(1)
        exact = base + fuel.yen_per_100 * self.change.scaleb(-2) * factor
        inputs = {"base": base, "k": fuel.yen_per_100, "change": self.change, "factor": factor}
        return self.trace.round("unit_price", exact, Rounding("down", fuel.unit_step), fuel.source(), **inputs)

    def _subsidised(self, price: Decimal) -> Decimal:
        if not (subsidy := self.subsidy_yen_per_m3):
            return price
        if self.version.tax.prices == "excluded":
            exact = ratio(subsidy, self._tax_factor)
            subsidy = self.trace.round(
                "subsidy_before_tax", exact, UP_TO_SEN, GENERAL, subsidy=subsidy, factor=self._tax_factor
            )
        self.trace.note("subsidy", price - subsidy, GENERAL, price=price, subsidy=subsidy)
        return price - subsidy

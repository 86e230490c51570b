"""Two versions of a tariff side by side: their tables, and what a few usages would cost under each."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from decimal import Decimal
from typing import NamedTuple

from gasledger.domain.tariffs.prices import Prices
from gasledger.errors import Hold
from gasledger.messages import Message
from gasledger.rules.months import add_months, month_of
from gasledger.rules.rating import Rating
from gasledger.rules.tariff import Example, Season, Table, TariffVersion
from gasledger.rules.tariff_check.examples import rate_example
from gasledger.rules.trace import SILENT

_USUAL_M3 = tuple(map(Decimal, (10, 30, 100)))
_EACH_QUANTITY = Decimal(10)


class SampleBill(NamedTuple):
    usage_m3: Decimal
    table: str | None
    """The new version's table for that usage."""
    old_yen: int | None
    new_yen: int | None

    @property
    def difference_yen(self) -> int | None:
        return None if self.old_yen is None or self.new_yen is None else self.new_yen - self.old_yen


class TablePair(NamedTuple):
    name: str
    old: Table | None
    new: Table | None


class SeasonPair(NamedTuple):
    """The months that share one season under the old version and one under the new."""

    months: list[int]
    old: Season | None
    new: Season
    bills: list[SampleBill]

    @property
    def tables(self) -> list[TablePair]:
        old, new = ({table.name: table for table in each.tables} if each else {} for each in (self.old, self.new))
        return [TablePair(name, old.get(name), new.get(name)) for name in new | old]


class Samples(NamedTuple):
    seasons: list[SeasonPair]
    fuel_month: str | None
    """The billing month whose fuel prices both versions are adjusted by."""
    average_fuel_price: Decimal | None
    """What they are adjusted by instead, if the ledger has no month with all of their fuels."""
    each_quantity: Decimal | None
    """The figure that is supposed for every agreed quantity, if either version charges for any."""

    @property
    def bills(self) -> list[SampleBill]:
        return [bill for season in self.seasons for bill in season.bills]

    @property
    def basis(self) -> list[Message]:
        """Says what the bills suppose."""
        said = [Message("revision.samples")]
        if self.fuel_month:
            said.append(Message("revision.at_prices_of", month=self.fuel_month))
        if self.average_fuel_price is not None:
            said.append(Message("revision.at_average", yen=self.average_fuel_price))
        return said + ([Message("revision.at_quantity", figure=self.each_quantity)] if self.each_quantity else [])


def samples_of(before: TariffVersion | None, after: TariffVersion, prices: Prices) -> Samples:
    """Prices full months under both at the same fuel prices, since a revision often moves the base fuel price too."""
    versions, first = [each for each in (before, after) if each], month_of(after.effective)
    formulas = [each.fuel for each in versions if each.fuel]
    fuel_month = _month_with(prices, {name for fuel in formulas for name in fuel.weights}, first) if formulas else None
    average = formulas[-1].base_price if formulas and not fuel_month else None
    quantities = {name: _EACH_QUANTITY for each in versions for name in each.quantities_in(*each.season)}
    common = Example(
        month=first,
        usage_m3=Decimal(0),
        fuel_prices=prices.yen_per_tonne(fuel_month) if fuel_month else {},
        average_fuel_price=average,
        quantities=quantities,
    )
    alike: dict[tuple[int, int], list[str]] = defaultdict(list)
    for month in (add_months(first, later) for later in range(12)):
        alike[id(after.season_of(_number(month))), id(before and before.season_of(_number(month)))].append(month)
    seasons = [_pair(before, after, months, replace(common, month=months[0])) for months in alike.values()]
    seasons.sort(key=lambda pair: after.season.index(pair.new))
    return Samples(seasons, fuel_month, average, _EACH_QUANTITY if quantities else None)


def _number(month: str) -> int:
    return int(month[5:])


def _month_with(prices: Prices, fuels: set[str], wanted: str) -> str | None:
    """Finds the latest month up to the wanted one that has all of those fuels, or else the first after it."""
    known = {month for month, _ in prices.published} | {add_months(month, 3) for month, _ in prices.trade}
    complete = sorted(month for month in known if fuels <= prices.fuel_prices(month).keys())
    return next((month for month in reversed(complete) if month <= wanted), complete[0] if complete else None)


def _pair(before: TariffVersion | None, after: TariffVersion, months: list[str], example: Example) -> SeasonPair:
    numbers = sorted(map(_number, months))
    old, new = before.season_of(numbers[0]) if before else None, after.season_of(numbers[0])
    usages = sorted({*_USUAL_M3, *_one_in_each_table(after, new)}) if new.tables else []
    return SeasonPair(numbers, old, new, [_bill(before, after, replace(example, usage_m3=each)) for each in usages])


def _one_in_each_table(version: TariffVersion, season: Season) -> Iterator[Decimal]:
    bounds = [table.up_to_m3 for table in season.tables if table.up_to_m3 is not None]
    for bound in [*bounds, bounds[-1] * 2] if bounds else ():
        yield bound * _EACH_QUANTITY if version.charge.table_by_load else bound


def _bill(before: TariffVersion | None, after: TariffVersion, example: Example) -> SampleBill:
    old, new = _rating(before, example), _rating(after, example)
    return SampleBill(
        example.usage_m3, new.table.name if new else None, *(each.amount_yen if each else None for each in (old, new))
    )


def _rating(version: TariffVersion | None, example: Example) -> Rating | None:
    if not version or version.season_of(_number(example.month)).general:
        return None
    try:
        return rate_example(example, version, SILENT)
    except Hold:
        return None

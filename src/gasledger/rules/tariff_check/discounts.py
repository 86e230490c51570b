"""What can be wrong with a version's discounts."""

from collections.abc import Iterator
from decimal import Decimal
from itertools import permutations

from gasledger.messages import Message
from gasledger.rules.rounding import UP_TO_YEN
from gasledger.rules.tariff import Discount, Season, Table, TariffVersion
from gasledger.rules.tariff_check.findings import Finding, bands, names

# The last table has no bound, so it is tried at a usage that dwarfs any basic charge.
_VAST_M3 = Decimal(10**6)
_LEAST_LIKELY_PERCENT = Decimal("0.2")


def errors(version: TariffVersion) -> Iterator[Finding]:
    if version.discount and version.discounts:
        yield Finding("discounts", Message("tariff.discount_and_discounts"))
    given_names = [discount.name for discount in version.discounts]
    for key, discount in _keyed(version):
        yield from _discount(key, discount)
        if len(given_names) > 1 and (not discount.name or given_names.count(discount.name) > 1):
            yield Finding(f"{key}.name", Message("tariff.discount_names"))


def slips(version: TariffVersion) -> Iterator[Finding]:
    for key, discount in _keyed(version):
        if discount.percent and discount.percent < _LEAST_LIKELY_PERCENT:
            yield Finding(f"{key}.percent", Message("tariff.percent_as_fraction", percent=discount.percent))


def warnings(version: TariffVersion) -> Iterator[Finding]:
    """Yields each set of appliances that earns less than a part of it does."""
    for key, discount in _keyed(version):
        for fewer, more in permutations(discount.by_appliances, 2):
            if set(fewer.has) < set(more.has) and more.percent < fewer.percent:
                yield Finding(f"{key}.by_appliances", Message("tariff.set_never_best", more=more.has, fewer=fewer.has))


def excess(version: TariffVersion) -> Iterator[Finding]:
    """Tries every discount at its highest, on each table's lowest and highest bill for a full month."""
    for season in version.season:
        lowest_m3 = version.usage_step_m3
        for table in season.tables:
            for usage_m3 in (Decimal(0), lowest_m3, table.up_to_m3 or _VAST_M3):
                if (usage_m3 or table is season.tables[0]) and (found := _excess_at(version, season, table, usage_m3)):
                    yield found
                    return
            if table.up_to_m3 is not None and not version.charge.table_by_load:
                lowest_m3 = table.up_to_m3 + version.usage_step_m3


def _excess_at(version: TariffVersion, season: Season, table: Table, usage_m3: Decimal) -> Finding | None:
    if season.free_at_zero_usage and not usage_m3:
        return None
    basic = table.basic + sum((version.charge.per_quantity | table.per_quantity).values())
    basic += min((band.basic for band in version.charge.by_meter_size), default=0)
    basic *= (100 if season.basic_percent is None else season.basic_percent) / Decimal(100)
    # Cheap fuel and a subsidy together can halve a unit price.
    price = table.unit / 2 if version.fuel or version.charge.subsidy else table.unit
    left = charge = basic + price * usage_m3
    for key, discount in _keyed(version):
        wholes = {
            "charge": charge,
            "remainder": left,
            "before_fuel": basic + table.unit * usage_m3,
            "volumetric": price * usage_m3,
        }
        yen = discount.yen or wholes[discount.of] * _highest_percent(discount, usage_m3) / 100
        if usage_m3 or discount.at_zero_usage:
            left -= yen if discount.cap is None else min(yen, discount.cap)
        if left < 0:
            low, high = int(charge), int(UP_TO_YEN(charge - left))
            excess = Message("tariff.discount_exceeds", table=table.name, usage=usage_m3, charge=low, discount=high)
            return Finding(key, excess)
    return None


def _highest_percent(discount: Discount, usage_m3: Decimal) -> Decimal:
    band = [each.percent for each in discount.by_usage if each.up_to_m3 is None or usage_m3 <= each.up_to_m3][:1]
    sets = [entry.percent for entry in discount.by_appliances]
    return max([discount.percent or Decimal(0), *discount.percent_by_count, *sets, *band])


def _keyed(version: TariffVersion) -> Iterator[tuple[str, Discount]]:
    if version.discount:
        yield "discount", version.discount
    for number, discount in enumerate(version.discounts, 1):
        yield f"discounts[{number}]", discount


def _discount(key: str, discount: Discount) -> Iterator[Finding]:
    stated = {
        "percent": discount.percent is not None,
        "appliances": discount.appliances,
        "by_appliances": discount.by_appliances,
        "by_usage": discount.by_usage,
        "yen": discount.yen is not None,
    }
    kinds = [name for name, is_stated in stated.items() if is_stated]
    if not kinds:
        yield Finding(key, Message("tariff.discount_kind"))
    elif len(kinds) > 1:
        yield Finding(f"{key}.{kinds[-1]}", Message("tariff.discount_kinds", kinds=kinds))
    elif len(set(discount.appliances)) != len(discount.percent_by_count):
        yield Finding(f"{key}.percent_by_count", Message("tariff.discount_counts"))
    elif discount.yen and (discount.rounding or discount.of != "charge" or discount.cap is not None):
        yield Finding(f"{key}.yen", Message("tariff.flat_with_percent_keys"))
    elif not discount.yen and not discount.rounding:
        yield Finding(f"{key}.rounding", Message("tariff.no_rounding"))
    if discount.of == "volumetric" and discount.at_zero_usage:
        yield Finding(f"{key}.at_zero_usage", Message("tariff.nothing_at_zero"))
    if discount.by_usage:
        yield from bands(f"{key}.by_usage", "up_to_m3", [band.up_to_m3 for band in discount.by_usage])
    sets = [set(entry.has) for entry in discount.by_appliances]
    for number, has in enumerate(sets, 1):
        yield from names(f"{key}.by_appliances[{number}].has", sorted(has))
        if has in sets[: number - 1]:
            yield Finding(f"{key}.by_appliances[{number}]", Message("tariff.set_twice"))

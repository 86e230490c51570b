"""The basic charge: the table's own, with what the meter's size and the agreed quantities add."""

from decimal import Decimal
from typing import NamedTuple

from gasledger.rules.customer import Quantities
from gasledger.rules.fuel import PriceTable
from gasledger.rules.rounding import CUT_TO_SEN, ratio
from gasledger.rules.tariff import METER_SIZE, Charging, Table
from gasledger.rules.trace import GENERAL, Trace


class Part(NamedTuple):
    """What one quantity adds to a month's basic charge."""

    quantity: str
    figure: Decimal
    price: Decimal | None
    """For each unit. None where the figure picked a band."""
    yen: Decimal


def parts_of_basic(terms: Charging, table: Table, quantities: Quantities, trace: Trace) -> tuple[Part, ...]:
    parts, source = [], terms.source()
    if terms.by_meter_size:
        size = quantities[METER_SIZE]
        band = next(band for band in terms.by_meter_size if band.up_to_m3h is None or size <= band.up_to_m3h)
        parts.append(Part(METER_SIZE, size, None, band.basic))
        trace.note("basic_by_meter_size", band.basic, source, size=size)
    for name, price in (terms.per_quantity | table.per_quantity).items():
        parts.append(part := Part(name, quantities[name], price, price * quantities[name]))
        trace.note("basic_by_quantity", part.yen, source, name=name, price=price, figure=part.figure)
    return tuple(parts)


def basic_charge(prices: PriceTable, table: Table, parts: tuple[Part, ...], meters: int, days: int | None) -> Decimal:
    version, season, trace = prices.version, prices.season, prices.trace
    basic = table.basic
    if version.charge.basic_per_meter and meters > 1:
        basic *= meters
        trace.note("basic_per_meter", basic, version.charge.source(), basic=table.basic, meters=meters)
    if parts:
        terms = " + ".join(f"{yen:,}" for yen in (basic, *(part.yen for part in parts)))
        basic += sum(part.yen for part in parts)
        trace.note("basic_total", basic, version.charge.source(), terms=terms)
    if (percent := season.basic_percent) is not None:
        exact = basic * percent.scaleb(-2)
        basic = trace.round("seasonal_basic", exact, CUT_TO_SEN, season.source(), basic=basic, percent=percent)
    if days is None:
        return basic
    month_days = version.proration.month_days
    exact_share = ratio(basic * days, month_days)
    inputs = {"basic": basic, "days": days, "month_days": month_days}
    return trace.round("prorated_basic", exact_share, CUT_TO_SEN, GENERAL, **inputs)

"""Seeded properties of the roundings and the tables."""

import decimal
from decimal import Decimal
from fractions import Fraction

from hypothesis import given
from hypothesis import strategies as st

from gasledger.files.tariff_file import bundled, read_tariff
from gasledger.rules.customer import Customer
from gasledger.rules.fuel import FuelPrice, Market, PriceTable
from gasledger.rules.rating import Basis, rate
from gasledger.rules.rounding import Rounding
from gasledger.rules.trace import SILENT, Trace
from gasledger.rules.usage import equal_shares
from gasledger.wording.explanation import explain

VERSIONS = [read_tariff(source).version for source in bundled()]
MODES = {"down": decimal.ROUND_DOWN, "up": decimal.ROUND_UP, "half_up": decimal.ROUND_HALF_UP}


@given(
    st.decimals(-(10**6), 10**6, places=3), st.sampled_from(list(MODES)), st.sampled_from(["0.01", "1", "1E+1", "1E+2"])
)
def test_each_rounding_agrees_with_the_decimal_module(value, direction, unit):
    for near in (value, value.quantize(Decimal(unit)), value.quantize(Decimal(unit)) + Decimal(unit) / 2):
        rounding = Rounding(direction, Decimal(unit))
        assert rounding(near) == rounding(Fraction(near)) == near.quantize(Decimal(unit), MODES[direction])


@given(
    st.sampled_from(VERSIONS),
    st.integers(1, 12),
    st.integers(0, 6000),
    st.none() | st.integers(1, 45),
    st.integers(3000, 20000),
)
def test_usage_picks_one_table_and_explaining_changes_nothing(version, month, usage, days, fuel):
    market = Market(
        f"2026-{month:02d}",
        dict.fromkeys(("lng", "lpg", "propane"), FuelPrice(fuel * 10)),
        Decimal(0),
        version.tax.rate_percent or Decimal(10),
    )
    trace = Trace()
    quiet, explained = (
        rate(Basis(PriceTable(version, market, each), days), Decimal(usage), Customer(("eco_stove",)))
        for each in (SILENT, trace)
    )
    assert quiet == explained
    tables = version.season_of(month).tables
    at = tables.index(quiet.table)
    assert at == sum(table.up_to_m3 * (days or 30) < usage * 30 for table in tables[:-1])
    assert all(
        abs(Fraction(step.exact) - Fraction(step.result)) < step.rounding.unit for step in trace.steps if step.rounding
    )
    assert all(step.clause and step.title for language in ("en", "ja") for step in explain(trace.steps, language))


@given(st.integers(0, 10**4), st.integers(2, 9), st.sampled_from([Decimal(1), Decimal("0.1")]))
def test_shares_of_an_overestimate_add_up_and_differ_by_a_step_at_most(steps, periods, step):
    shares = equal_shares(steps * step, periods, step)
    assert (sum(shares), shares) == (steps * step, sorted(shares))
    assert shares[-1] - shares[0] <= step

"""Unit prices and a month's charge. Expected values are published, or worked by hand from the terms."""

from itertools import pairwise

import pytest

from tests.book import made_up_tariff
from tests.given import held, refused, step
from tests.tariffs.plans import plan

# Supplier, a month of the season, and each table as the terms print it: name, upper bound, basic, unit price.
TERMS = [
    ("noda-cogeneration", "2013-11-30", [("A", 25, "788.52", "189.89"), ("B", None, "2664.90", "114.82")]),
    ("noda-cogeneration", "2013-04-01", [("A", 25, "788.52", "189.89"), ("B", None, "2664.90", "114.82")]),
    *(
        (
            "noda-cogeneration",
            day,
            [("A", 25, "788.52", "189.89"), ("B", 50, "1549.34", "159.44"), ("C", None, "4252.50", "105.37")],
        )
        for day in ("2013-12-01", "2013-03-31")
    ),
    (
        "noda-general",
        "2013-06-10",
        [
            ("A", 25, "788.52", "189.89"),
            ("B", 70, "1549.34", "159.44"),
            ("C", 259, "1916.85", "154.19"),
            ("D", None, "7355.85", "133.19"),
        ],
    ),
    (
        "furukawa-hot-water",
        "2020-06-10",
        [("A", 19, "719.00", "188.08"), ("B", 34, "1948.00", "126.46"), ("C", None, "2885.00", "99.85")],
    ),
    *(
        (
            "tokyo-cogeneration",
            day,
            [("A", 20, "759.00", "145.31"), ("B", 80, "1265.00", "120.01"), ("C", None, "2233.00", "107.91")],
        )
        for day in ("2023-12-01", "2024-04-30")
    ),
    *(
        (
            tariff,
            day,
            [
                ("A", 20, "759.00", "145.31"),
                ("B", 80, "1056.00", "130.46"),
                ("C", 200, "1232.00", "128.26"),
                ("D", 500, "1892.00", "124.96"),
                ("E", 800, "6292.00", "116.16"),
                ("F", None, "12452.00", "108.46"),
            ],
        )
        for tariff, day in (
            ("tokyo-cogeneration", "2023-05-01"),
            ("tokyo-cogeneration", "2023-11-30"),
            ("tokyo-general", "2024-01-10"),
        )
    ),
    (
        "yugawara-commercial",
        "2020-06-10",
        [("A", 1000, "11000.00", "154.59"), ("B", 5000, "23100.00", "142.49"), ("C", None, "46198.90", "137.88")],
    ),
    ("shizuoka-cogeneration", "2026-06-10", [("A", None, "942.86", "139.51")]),
]


@pytest.mark.parametrize(("tariff", "day", "tables"), TERMS)
def test_seasons_and_tables_are_those_of_the_terms(given, tariff, day, tables):
    given.flat_prices(tariff.partition("-")[0], day[:7])
    listed = given.month_prices(tariff, day[:7]).tables
    assert [(t.table, t.up_to_m3, t.basic, t.unit_price) for t in listed] == tables
    for (name, bound, *_), (above, *_) in pairwise(tables):
        assert [given.quote(tariff, usage, day).table for usage in (bound, bound + 1)] == [name, above]


@pytest.mark.parametrize(
    ("tariff", "month", "fuels", "unit_price"),
    [
        # 90,000 × 0.9604 + 70,000 × 0.0393 = 89,187 → 89,190; change 21,100; 189.89 + 17.724.
        ("noda-cogeneration", "2013-06", {"lng": 90000, "lpg": 70000}, "207.61"),
        # Capped at 108,800; change 40,800; 189.89 + 34.272.
        ("noda-cogeneration", "2013-06", {"lng": 150000, "lpg": 150000}, "224.16"),
        # 70,182 → 70,180; change −12,400; 188.08 − 10.044, with no tax factor.
        ("furukawa-hot-water", "2020-06", {"lng": 70000, "lpg": 70000}, "178.03"),
        # Capped at 132,190; change 49,500; 188.08 + 40.095.
        ("furukawa-hot-water", "2020-06", {"lng": 150000, "lpg": 150000}, "228.17"),
        # Capped at 156,200; change 98,900; 145.31 + 88.1199. September 2022 has this cap too.
        ("tokyo-cogeneration", "2023-06", {"lng": 190000, "lpg": 190000}, "233.42"),
        ("tokyo-cogeneration", "2022-09", {"lng": 190000, "lpg": 190000}, "233.42"),
        # 88,380 + 1,170 = 89,550; change 10,900; 154.59 + 9.9517.
        ("yugawara-commercial", "2020-06", {"lng": 90000, "lpg": 60000}, "164.54"),
        # Capped at 125,820; change 47,100; 154.59 + 43.0023.
        ("yugawara-commercial", "2020-06", {"lng": 150000, "lpg": 150000}, "197.59"),
        # No cap: 301,710; change 218,600; 139.51 + 197.1772.
        ("shizuoka-cogeneration", "2026-06", {"lng": 300000, "propane": 300000}, "336.68"),
    ],
)
def test_fuel_adjustment_follows_each_suppliers_clause(given, tariff, month, fuels, unit_price):
    given.prices(month, subsidy=0, **fuels)
    assert given.quote(tariff, 5, f"{month}-20").unit_price == unit_price


def test_tokyo_caps_step_up_month_by_month(given):
    # Changes of 45,100, 55,800, 66,600, 77,300 and 88,100, at 0.0891 for each 100, on 130.46.
    wanted = {"2022-10": "170.64", "2022-11": "180.17", "2022-12": "189.80", "2023-01": "199.33", "2023-02": "208.95"}
    for month in wanted:
        given.prices(month, lng=190000, lpg=190000, subsidy=0)
    assert {month: given.quote("tokyo-general", 30, f"{month}-15").unit_price for month in wanted} == wanted


def test_a_downward_adjustment_is_not_rounded_toward_zero(given):
    """Miho Gas's fault of 2015, on Shizuoka Gas's published −29.95."""
    given.prices("2026-09", lng=50520, propane=36080)
    prices = given.month_prices("shizuoka-cogeneration", "2026-09")
    assert (prices.fuel_change, prices.tables[0].unit_price) == (-33200, "109.56")
    assert step(prices, "fuel_average").result == "49,890 yen"


def test_a_subsidy_on_a_tax_excluded_tariff_is_taken_off_before_tax(given):
    # 10 ÷ 1.1 = 9.0909…, rounded up to 9.10. 1,948 + 30 × 117.36 = 5,468.8; the tax is 546.
    given.prices("2025-02", lng=82450, lpg=82450, subsidy=10)
    quote = given.quote("furukawa-hot-water", 30, "2025-02-10")
    assert (quote.unit_price, quote.amount_yen, quote.tax_yen) == ("117.36", 6014, 546)


@pytest.mark.parametrize(("usage", "amount", "tax"), [(0, 759, 69), (30, 4572, 415), (900, 103780, 9434)])
def test_tokyo_discount_is_rounded_down_capped_and_absent_at_zero(given, usage, amount, tax):
    # 4,969 less 397 of 397.52; 110,066 less the cap of 6,286.
    given.flat_prices("tokyo", "2023-06")
    quote = given.quote("tokyo-cogeneration", usage, "2023-06-15")
    assert (quote.amount_yen, quote.tax_yen) == (amount, tax)


@pytest.mark.parametrize(
    ("usage", "appliances", "amount"),
    [
        (10, "", 2337),
        (10, "mist_sauna", 2220),
        (10, "eco_stove hot_water_heating", 2103),
        (10, "eco_stove eco_stove", 2220),
        (10, "eco_stove hot_water_heating mist_sauna", 1986),
        (200, "eco_stove hot_water_heating mist_sauna", 25544),
        (0, "mist_sauna", 942),
    ],
)
def test_shizuoka_discount_counts_appliances_and_rounds_up(given, usage, appliances, amount):
    # 2,337 less 117, 234 or 351; 28,844 less the cap of 3,300.
    given.flat_prices("shizuoka", "2026-06")
    quote = given.quote("shizuoka-cogeneration", usage, "2026-06-15", appliances=tuple(appliances.split()))
    assert quote.amount_yen == amount


def test_noda_tax_is_five_parts_in_105(given):
    given.flat_prices("noda", "2013-06")
    quote = given.quote("noda-cogeneration", 40, "2013-06-15")
    assert (quote.amount_yen, quote.tax_yen) == (7257, 345)  # 2,664.90 + 4,592.80


def test_a_usage_step_of_a_tenth(given):
    given.tariff(made_up_tariff(extra="usage_step_m3 = 0.1"))
    given.open("made-up", "2023-05-16", start_reading="100.19")
    given.read("2023-06-15,112.57")
    given.bill("2023-06-30")
    assert given.charges("usage_m3", "amount_yen") == [("12.4", 2240)]


# Made-up plans. Unless a test says otherwise, 30 m³ cost 1,000 + 150 × 30 = 5,500 yen.


@pytest.mark.parametrize(
    ("month", "lng", "price"),
    [("03", 90000, "180.00"), ("04", 90000, "175.00"), ("08", 79000, "169.00"), ("08", 130000, "185.00")],
)
def test_a_soft_cap_counts_a_share_of_the_excess_in_its_months_below_the_cap(given, month, lng, price):
    soft = 'soft_cap = { above = 80000, percent = 50, from_month = "2021-04", through_month = "2021-08" }'
    fuel = f"fuel = {{ base_price = 60000, yen_per_100 = 0.1, weights = {{ lng = 1 }}, cap = 95000, {soft} }}"
    given.tariff(plan(fuel, tax='{ prices = "excluded" }'))
    given.prices(f"2021-{month}", lng=lng)
    assert given.quote("plan", 1, f"2021-{month}-15").unit_price == price


def test_before_fuel_ignores_fuel_and_subsidy_and_volumetric_does_not(given):
    fuel = "fuel = { base_price = 60000, yen_per_100 = 0.1, weights = { lng = 1 } }"
    given.prices("2021-01", lng=70000, subsidy=30)
    for whole in ("before_fuel", "volumetric"):
        given.tariff(plan(fuel, f'discount = {{ percent = 10, of = "{whole}", rounding = "down" }}', name=whole))
    # The unit price is 150 + 11 − 30.
    assert [given.quote(name, 30, "2021-01-15").discount_yen for name in ("before_fuel", "volumetric")] == [550, 393]


def test_a_split_period_is_discounted_on_each_part(given):
    given.tariff(plan())
    discount = 'discount = { percent = 10, of = "before_fuel", rounding = "down" }'
    dearer = '{ tables = [{ name = "A", basic = 1000, unit = 200 }] }'
    given.tariff(plan(discount, "transition = { split_by_days = true }", season=dearer, effective="2021-06-26"))
    assert given.quote("plan", 30, "2021-07-15").discount_yen == 650  # 1,000 + 150 × 10 + 200 × 20


def test_a_usage_band_is_picked_by_a_full_months_worth(given):
    given.tariff(
        plan('discount = { rounding = "down", by_usage = [{ up_to_m3 = 15, percent = 1 }, { percent = 10 }] }')
    )
    given.open("plan", "2021-01-06", continuing=False)
    given.read("2021-01-15,6")
    given.bill("2021-01-15")
    assert given.charges() == [1110]  # 333.33 + 900, less 123


def test_the_best_set_of_appliances_applies_and_an_unknown_one_is_refused(given):
    sets = '{ has = ["a", "b"], percent = 7 }, { has = ["a"], percent = 2 }, { has = ["a", "c"], percent = 5 }'
    given.tariff(plan(f'discount = {{ rounding = "up", by_appliances = [{sets}] }}'))
    quotes = [given.quote("plan", 30, "2021-01-15", appliances=tuple(owned)) for owned in ("bc", "a", "ca", "abc")]
    assert [quote.discount_yen for quote in quotes] == [0, 110, 275, 385]
    with refused("tariff.unknown_appliance", "a, b, c"):
        given.open("plan", "2020-12-16", appliances=("d",))


def test_a_table_may_have_its_own_price_for_a_quantity(given):
    tables = (
        '{ name = "A", up_to_m3 = 30, basic = 0, unit = 100 }, '
        '{ name = "B", basic = 0, unit = 90, per_quantity = { max_m3h = 200 } }'
    )
    given.tariff(plan("charge = { per_quantity = { max_m3h = 100 } }", season=f"{{ tables = [{tables}] }}"))
    amounts = [given.quote("plan", usage, "2021-01-15", quantities="max_m3h=2").amount_yen for usage in (30, 31)]
    assert amounts == [3200, 3190]


@pytest.mark.parametrize(("rounding", "tables"), [("none", "1223"), ("down", "1123")])
def test_usage_over_capacity_picks_the_table(given, rounding, tables):
    bands = ", ".join(
        f'{{ name = "{name}", {bound} basic = 0, unit = 100 }}'
        for name, bound in ((1, "up_to_m3 = 20,"), (2, "up_to_m3 = 25,"), (3, ""))
    )
    load = f'charge = {{ table_by_load = {{ quantity = "capacity_m3h", rounding = "{rounding}" }} }}'
    given.tariff(plan(load, season=f"{{ tables = [{bands}] }}"))
    picked = [given.quote("plan", m3, "2021-01-15", quantities="capacity_m3h=3").table for m3 in (60, 61, 75, 78)]
    assert "".join(picked) == tables
    with held("missing_quantity", "is 0"):
        given.quote("plan", 1, "2021-01-15", quantities="capacity_m3h=0")


@pytest.mark.parametrize(("usage", "yen"), [(30, 7000), (32, 7600)])
def test_each_of_several_revisions_in_a_period_prices_its_own_days(given, usage, yen):
    given.tariff(made_up_tariff())
    for day, unit in (("2023-06-11", 200), ("2023-06-21", 300)):
        given.tariff(made_up_tariff(effective=day, unit=unit, extra="transition = { split_by_days = true }"))
    given.open("made-up", "2023-06-01")
    given.read(f"2023-06-30,{usage}")
    given.bill("2023-06-30")
    assert given.charges() == [yen]  # 10 m³ at each earlier price, and the rest at the last.

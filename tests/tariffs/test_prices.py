"""Unit prices and a month's charge. Expected values are published, or worked by hand from the terms."""

from itertools import pairwise

import pytest

from tests.book import made_up_tariff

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
def test_seasons_and_tables_are_those_of_the_terms(lite, tariff, day, tables):
    lite.flat_prices(tariff.partition("-")[0], day[:7])
    listed = lite.json(f"tariff prices {tariff} --month {day[:7]}")["tables"]
    assert [(t["table"], t["up_to_m3"] and int(t["up_to_m3"]), t["basic"], t["unit_price"]) for t in listed] == tables
    for (name, bound, *_), (above, *_) in pairwise(tables):
        assert [lite.quote(tariff, usage, day)["table"] for usage in (bound, bound + 1)] == [name, above]


@pytest.mark.parametrize(
    ("tariff", "month", "fuels", "unit_price"),
    [
        # 90,000 × 0.9604 + 70,000 × 0.0393 = 89,187 → 89,190; change 21,100; 189.89 + 17.724.
        ("noda-cogeneration", "2013-06", "90000,70000,", "207.61"),
        # Capped at 108,800; change 40,800; 189.89 + 34.272.
        ("noda-cogeneration", "2013-06", "150000,150000,", "224.16"),
        # 70,182 → 70,180; change −12,400; 188.08 − 10.044, with no tax factor.
        ("furukawa-hot-water", "2020-06", "70000,70000,", "178.03"),
        # Capped at 132,190; change 49,500; 188.08 + 40.095.
        ("furukawa-hot-water", "2020-06", "150000,150000,", "228.17"),
        # Capped at 156,200; change 98,900; 145.31 + 88.1199. September 2022 has this cap too.
        ("tokyo-cogeneration", "2023-06", "190000,190000,", "233.42"),
        ("tokyo-cogeneration", "2022-09", "190000,190000,", "233.42"),
        # 88,380 + 1,170 = 89,550; change 10,900; 154.59 + 9.9517.
        ("yugawara-commercial", "2020-06", "90000,60000,", "164.54"),
        # Capped at 125,820; change 47,100; 154.59 + 43.0023.
        ("yugawara-commercial", "2020-06", "150000,150000,", "197.59"),
        # No cap: 301,710; change 218,600; 139.51 + 197.1772.
        ("shizuoka-cogeneration", "2026-06", "300000,,300000", "336.68"),
    ],
)
def test_fuel_adjustment_follows_each_suppliers_clause(lite, tariff, month, fuels, unit_price):
    lite.load("prices", f"billing_month,lng,lpg,propane,subsidy\n{month},{fuels},0")
    assert lite.quote(tariff, 5, f"{month}-20")["unit_price"] == unit_price


def test_tokyo_caps_step_up_month_by_month(lite):
    # Changes of 45,100, 55,800, 66,600, 77,300 and 88,100, at 0.0891 for each 100, on 130.46.
    wanted = {"2022-10": "170.64", "2022-11": "180.17", "2022-12": "189.80", "2023-01": "199.33", "2023-02": "208.95"}
    lite.load("prices", "billing_month,lng,lpg,subsidy\n" + "".join(f"{month},190000,190000,0\n" for month in wanted))
    assert {month: lite.quote("tokyo-general", 30, f"{month}-15")["unit_price"] for month in wanted} == wanted


def test_a_downward_adjustment_is_not_rounded_toward_zero(lite):
    """Miho Gas's fault of 2015, on Shizuoka Gas's published −29.95."""
    lite.load("prices", "billing_month,lng,propane\n2026-09,50520,36080")
    prices = lite.json("tariff prices shizuoka-cogeneration --month 2026-09")
    assert (prices["fuel_change"], prices["tables"][0]["unit_price"]) == (-33200, "109.56")
    assert next(step["result"] for step in prices["steps"] if step["key"] == "fuel_average") == "49,890 yen"


def test_trade_statistics_give_the_price_of_months_five_to_three_back(book):
    # LNG: 600,030 thousand yen over 6,000 t is 100,005, rounded half up. Averaging the three prices would give 93,337.
    book.load(
        "trade-statistics",
        "month,fuel,tonnes,thousand_yen\n2023-01,lng,1000,70000\n2023-02,lng,2000,200000\n2023-04,lng,1,400",
    )
    book.load(
        "trade-statistics", "month,fuel,tonnes,thousand_yen\n" + "".join(f"2023-0{m},lpg,10,800\n" for m in (1, 2, 3))
    )
    book.load("prices", "billing_month,subsidy\n2023-06,0")
    assert "lng" in book.run("quote tokyo-general --usage 30 --period-end 2023-06-15", 1).err
    book.load("trade-statistics", "month,fuel,tonnes,thousand_yen\n2023-03,lng,3000,330030")
    # 100,010 × 0.9479 + 80,000 × 0.0546 = 99,167.479 → 99,170; change 41,900; 130.46 + 37.3329.
    assert book.quote("tokyo-general", 30, "2023-06-15")["unit_price"] == "167.79"
    assert "100010" in book.load("prices", "billing_month,lng\n2023-06,100000", status=1).err
    book.load("prices", "billing_month,lng,subsidy\n2023-06,100010,30")
    assert book.quote("tokyo-general", 30, "2023-06-15")["unit_price"] == "137.79"
    book.revise("prices", "billing_month,lng,lpg\n2023-06,57150,57150")
    assert book.quote("tokyo-general", 30, "2023-06-15")["unit_price"] == "100.46"


def test_trade_statistics_may_not_contradict_a_published_price(book):
    book.load("prices", "billing_month,lng\n2023-06,90000")
    rows = "month,fuel,tonnes,thousand_yen\n" + "".join(f"2023-0{m},lng,10,800\n" for m in (1, 2, 3))
    assert "80000" in book.load("trade-statistics", rows, status=1).err


def test_a_subsidy_on_a_tax_excluded_tariff_is_taken_off_before_tax(lite):
    # 10 ÷ 1.1 = 9.0909…, rounded up to 9.10. 1,948 + 30 × 117.36 = 5,468.8; the tax is 546.
    lite.load("prices", "billing_month,lng,lpg,subsidy\n2025-02,82450,82450,10")
    quote = lite.quote("furukawa-hot-water", 30, "2025-02-10")
    assert (quote["unit_price"], quote["amount_yen"], quote["tax_yen"]) == ("117.36", 6014, 546)


@pytest.mark.parametrize(("usage", "amount", "tax"), [(0, 759, 69), (30, 4572, 415), (900, 103780, 9434)])
def test_tokyo_discount_is_rounded_down_capped_and_absent_at_zero(lite, usage, amount, tax):
    # 4,969 less 397 of 397.52; 110,066 less the cap of 6,286.
    lite.flat_prices("tokyo", "2023-06")
    quote = lite.quote("tokyo-cogeneration", usage, "2023-06-15")
    assert (quote["amount_yen"], quote["tax_yen"]) == (amount, tax)


@pytest.mark.parametrize(
    ("usage", "appliances", "amount"),
    [
        (10, "", 2337),
        (10, "mist_sauna", 2220),
        (10, "eco_stove,hot_water_heating", 2103),
        (10, "eco_stove,eco_stove", 2220),
        (10, "eco_stove,hot_water_heating,mist_sauna", 1986),
        (200, "eco_stove,hot_water_heating,mist_sauna", 25544),
        (0, "mist_sauna", 942),
    ],
)
def test_shizuoka_discount_counts_appliances_and_rounds_up(lite, usage, appliances, amount):
    # 2,337 less 117, 234 or 351; 28,844 less the cap of 3,300.
    lite.flat_prices("shizuoka", "2026-06")
    assert (
        lite.quote("shizuoka-cogeneration", usage, "2026-06-15", f"--appliances '{appliances}'")["amount_yen"] == amount
    )


def test_noda_tax_is_five_parts_in_105(lite):
    lite.flat_prices("noda", "2013-06")
    quote = lite.quote("noda-cogeneration", 40, "2013-06-15")
    assert (quote["amount_yen"], quote["tax_yen"]) == (7257, 345)  # 2,664.90 + 4,592.80


def test_a_usage_step_of_a_tenth(book):
    book.tariff(made_up_tariff(extra="usage_step_m3 = 0.1"))
    book.open("made-up", "2023-05-16", start_reading="100.19")
    book.read("2023-06-15,112.57")
    book.bill("2023-06-30")
    assert book.charges("usage_m3", "amount_yen") == [("12.4", 2240)]


def test_the_demo_reproduces_every_published_figure(demo):
    replayed = [row["replayed"] for row in demo.json("demo")["published"]]
    assert replayed == ["6,461", "6,750", "4,969", "178.95", "173.61", "171.53", "126.91", "109.56", "6,303", "17"]
    assert set(demo.charges("kind")) == {
        "gas",
        "surcharge",
        "interest",
        "settlement",
        "correction",
        "compensation",
        "reversal",
        "other",
    }
    demo.run("verify")


def test_each_bundled_tariff_starts_on_its_effective_date(lite):
    assert {row["id"]: row["effective"] for row in lite.json("tariff list")} == {
        "noda-cogeneration": "2012-12-15",
        "noda-general": "2012-12-15",
        "furukawa-hot-water": "2014-04-01",
        "tokyo-cogeneration": "2022-09-01",
        "tokyo-general": "2022-09-01",
        "yugawara-commercial": "2019-10-01",
        "shizuoka-cogeneration": "2025-10-01",
    }
    lite.flat_prices("shizuoka", "2025-09", 2)
    assert "No version" in lite.run("quote shizuoka-cogeneration --usage 0 --period-end 2025-09-30", 1).err
    assert lite.quote("shizuoka-cogeneration", 0, "2025-10-01")["amount_yen"] == 942

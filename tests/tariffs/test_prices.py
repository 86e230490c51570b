"""Trade statistics, the demo and the bundled tariffs. Expected values are published, or worked by hand."""

import pytest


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


@pytest.mark.both_databases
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


def test_a_months_prices_are_refused_until_its_fuel_prices_are_known(book):
    assert "lng, lpg" in book.run("tariff prices tokyo-general --month 2023-06", 1).err

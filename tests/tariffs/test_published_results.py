"""Each figure that a supplier published, from the fuel prices that ship with the program where it has them."""

from importlib.resources import files

import pytest

from tests.given import step
from tests.tariffs.plans import plan

BEFORE_FUEL = 'discount = { percent = 3, of = "before_fuel", rounding = "up" }'


def table(basic, unit):
    return f'{{ tables = [{{ name = "B", basic = {basic}, unit = {unit} }}] }}'


def test_tokyo_gas_for_30_m3(given):
    given.published_prices("2022-12")
    # Made up: a price at the base, and one above November's cap.
    given.prices("2023-11", lng=57150, lpg=57150, subsidy=0)
    given.prices("2022-11", lng=150000, lpg=100000)
    days = ("2023-11-15", "2022-11-15", "2022-12-15")
    assert [given.quote("tokyo-general", 30, day).amount_yen for day in days] == [4969, 6461, 6750]


def test_tokyo_gas_unit_prices(given):
    given.published_prices("2023-01", "2023-02", "2023-03")
    january, february, march = (
        int(given.quote("tokyo-general", 30, f"2023-0{month}-15").unit_price.replace(".", "")) for month in "123"
    )
    assert (february - january, march - february) == (962 - 3000, -534)


def test_noda_gas_in_november_2013(given):
    given.prices("2013-11", lng=82470, lpg=82470)  # Made up to give its adjustment of 12.09.
    general, cogeneration = (
        [line.unit_price for line in given.month_prices(f"noda-{name}", "2013-11").tables]
        for name in ("general", "cogeneration")
    )
    assert (general, cogeneration[1]) == (["201.98", "171.53", "166.28", "145.28"], "126.91")


def test_shizuoka_gas_in_september_2020(given):
    given.published_prices("2020-09")
    fuel = "fuel = { base_price = 83090, weights = { lng = 0.9424, propane = 0.0633 }, yen_per_100 = 0.082 }"
    given.tariff(plan(fuel, season=table(0, 100)))
    prices = given.month_prices("plan", "2020-09")
    assert (step(prices, "fuel_average").result, prices.fuel_change) == ("49,890 yen", -33200)
    assert prices.tables[0].unit_price == "70.05"


def test_kakuei_gas_in_sakura(given):
    given.published_prices("2022-01")
    given.tariff(files("gasledger.demo").joinpath("demo-kakuei-sakura.toml").read_text("utf-8"))
    quote = given.quote("demo-kakuei-sakura", 34, "2022-01-15")
    # 157.79 − 4.67
    assert (step(quote, "fuel_average").result, quote.unit_price) == ("62,650 yen", "153.12")
    assert quote.amount_yen == 6303


def test_kansai_electric_nattoku(given):
    fuel = "fuel = { base_price = 64090, yen_per_100 = 0.081, weights = { lng = 0.9476, lpg = 0.0569 } }"
    given.tariff(plan(fuel, BEFORE_FUEL, season=table("1262.33", "133.66"), effective="2019-10-01"))
    given.prices("2019-11", lng=53750, lpg=53750)  # Made up to give its −9.00.
    quote = given.quote("plan", 31, "2019-11-15")
    assert (step(quote, "before_fuel").result, quote.unit_price) == ("5,405.79 yen", "124.66")
    assert (quote.discount_yen, quote.amount_yen) == (163, 4963)


def test_kansai_electric_nattoku_l(given):
    flow = "charge = { per_quantity = { max_m3h = 1122.96 } }"
    given.tariff(plan(flow, BEFORE_FUEL, season=table("20408.29", "72.78")))
    quote = given.quote("plan", 5000, "2020-06-15", quantities="max_m3h=64")
    assert (step(quote, "before_fuel").result, quote.discount_yen) == ("456,177.73 yen", 13686)


def test_shonai_town(given):
    given.published_prices("2025-12")
    fuel = "fuel = { base_price = 57010, yen_per_100 = 0.075, weights = { lng = 1 }, unit_step = 0.0001 }"
    given.tariff(plan(fuel, season=table("822.80", "124.1570")))
    quote = given.quote("plan", 44, "2025-12-15")
    assert (quote.unit_price, quote.amount_yen) == ("146.432", 7265)


def test_mizusawa_gas(given):
    given.tariff(plan("charge = { subsidy = false }", season=table(900, "206.8439"), tax='{ prices = "excluded" }'))
    assert given.quote("plan", 20, "2024-04-15").amount_yen == 5539


@pytest.mark.parametrize(("paid_on", "interest"), [("2023-02-13", []), ("2023-02-23", [17])])
def test_okayama_gas_interest(given, paid_on, interest):
    given.tariff(plan("charge = { subsidy = false }", season=table(4500, 0), tax='{ prices = "excluded" }'))
    given.open("plan", "2022-12-11")
    given.read("2023-01-10,0", "2023-03-10,0")
    given.bill("2023-01-10")
    assert given.charges("amount_yen", "due_date") == [(4950, "2023-02-09")]
    given.pay(paid_on, 4950)
    given.bill("2023-03-10")
    assert given.charges(kind="interest") == interest

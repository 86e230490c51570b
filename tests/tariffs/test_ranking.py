"""`what-if year`. The customer uses 30 m³ a month, for 66,000 yen a year."""

import pytest

from tests.tariffs.plans import change, months, plan


def cheaper(name, unit, *keys, **options):
    return plan(*keys, name=name, season=f'{{ tables = [{{ name = "A", basic = 1000, unit = {unit} }}] }}', **options)


def needs(condition):
    return f'eligibility = {{ clause = "§3", conditions = [{{ {condition} }}] }}'


def ranked(book, options=""):
    ranking = book.json(f"what-if year C {options}")
    return [(each["rank"], each["tariff"], each["difference_yen"]) for each in ranking["plans"]], ranking


@pytest.fixture
def offers(book):
    book.tariff(plan())
    book.tariff(cheaper("engine", 100, needs('fact = "device", one_of = ["gas_engine"]'), 'general_tariff = "plan"'))
    book.tariff(cheaper("large", 50, needs('fact = "annual_volume_m3", at_least = 361')))
    book.tariff(cheaper("homes", 140, needs('fact = "building", one_of = ["dwelling"]')))
    book.tariff(cheaper("new", 140, effective="2022-01-01"))
    book.tariff(cheaper("flow", 120, "charge = { per_quantity = { max_m3h = 10 } }"))
    return book


def test_eligible_plans_are_ranked_and_the_rest_are_named_with_why(offers):
    offers.open("plan", "2020-12-16", device="fuel_cell")
    assert "no billed period" in offers.run("what-if year C", 1).err
    months(offers, 1, 13)
    seal = offers.seal()
    plans, ranking = ranked(offers)
    assert (ranking["real_yen"], plans) == (66000, [(1, "homes", -3600), (1, "new", -3600), (3, "plan", 0)])
    assert [each["remarks"] for each in ranking["plans"]] == [
        ["unverified: building"],
        ["priced as if in force before 2022-01-01"],
        [],
    ]
    left_out = {each["tariff"]: (each["is_eligible"], each["why"]) for each in ranking["left_out"]}
    assert left_out == {
        "engine": (False, "§3 needs device to be gas_engine, and it is fuel_cell"),
        "flow": (True, "flow needs a figure for max_m3h, and none is given."),
        "large": (False, "§3 needs annual_volume_m3 to be at least 361, and it is 360"),
    }
    assert ranked(offers, "--quantities max_m3h=5")[0][0] == (1, "flow", -10200)
    japanese = offers.run("what-if year C --any-supplier --lang ja").out
    assert "tokyo-general" in japanese
    assert "対象機器が ガスエンジン であることを求めていますが、燃料電池 です" in japanese
    assert offers.json("what-if year C --tariff flow --quantities max_m3h=5")[-1]["difference_yen"] == -10200
    assert offers.seal() == seal


def test_a_plan_whose_device_has_gone_is_not_offered(offers):
    offers.open("engine", "2020-12-16", device="gas_engine")
    change(offers, "2021-01-16,device_removed,")
    months(offers, 1, 2)
    _, ranking = ranked(offers)
    assert [each["tariff"] for each in ranking["plans"] if each["is_current"]] == ["plan"]
    assert "lost its eligibility on 2021-01-16" in ranking["left_out"][0]["why"]

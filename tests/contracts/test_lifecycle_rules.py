"""Eligibility, changes of plan, and what each supplier's terms make of the loss of a device."""

import pytest

from tests.book import made_up_tariff
from tests.given import held, refused


@pytest.mark.parametrize(
    ("tariff", "facts", "clause"),
    [
        *(
            ("noda-cogeneration", {"rated_kw": kw}, clause)
            for kw, clause in ((0.69, "§4(3)"), (0.7, None), (5, None), (5.01, "§4(3)"))
        ),
        *(
            ("tokyo-cogeneration", {"rated_kw": kw}, clause)
            for kw, clause in ((0.49, "§3(3)"), (0.5, None), (3, None), (3.01, "§3(3)"))
        ),
        *(
            ("shizuoka-cogeneration", {"rated_kw": kw}, clause)
            for kw, clause in ((0.49, "§4(2)"), (0.5, None), (4.99, None), (5, "§4(2)"))
        ),
        ("noda-cogeneration", {"meter_capacity_m3h": 16}, None),
        ("noda-cogeneration", {"meter_capacity_m3h": 17}, "§4(2)"),
        ("noda-cogeneration", {"building": "business"}, "§4(1)"),
        ("noda-cogeneration", {"inspection_consent": "no"}, "§4(4)"),
        ("furukawa-hot-water", {"device": "bathroom_heater", "building": "mixed_dwelling"}, None),
        ("furukawa-hot-water", {"device": "gas_engine"}, "§4"),
        ("tokyo-cogeneration", {"device": "fuel_cell"}, "§3(3)"),
        ("tokyo-cogeneration", {"serves_living_space": "no"}, "§3(1)(2)"),
        ("tokyo-cogeneration", {"meter_capacity_m3h": 25, "building": "dwelling"}, None),
        ("tokyo-cogeneration", {"meter_capacity_m3h": 25}, None),
        ("tokyo-cogeneration", {"meter_capacity_m3h": 25, "building": "mixed_business"}, "§3(2)"),
        ("shizuoka-cogeneration", {"meter_capacity_m3h": 16, "building": "mixed_dwelling"}, "§4(3)"),
        ("shizuoka-cogeneration", {"hot_water_outlets": 2}, "§4(4)"),
        ("shizuoka-cogeneration", {"hot_water_outlets": 2, "appliances": ("hot_water_heating",)}, None),
        ("yugawara-commercial", {"curtailment_consent": "no"}, "§4(4)"),
    ],
)
def test_a_fact_that_breaks_a_condition_is_refused_by_its_clause(given, tariff, facts, clause):
    if clause:
        with refused("contract.not_eligible", "K-9", clause):
            given.open(tariff, "2025-11-01", "K-9", **facts)
    else:
        given.open(tariff, "2025-11-01", "K-9", **facts)
        assert given.unverified != []


def test_plans_and_appliances_change_after_the_next_reading(given):
    given.flat_prices("shizuoka", "2026-01", 3)
    given.tariff(made_up_tariff("shizuoka-general"))
    given.open("shizuoka-cogeneration", "2025-12-16")
    given.change("appliances", "2026-01-15", "mist_sauna")
    given.change("tariff", "2026-01-16", "shizuoka-general")
    given.read("2026-01-15,10", "2026-02-15,20", "2026-03-15,30")
    given.bill("2026-03-31")
    assert given.charges() == [2337, 2220, 2000]


@pytest.mark.parametrize(("found", "difference"), [("eco_stove", 117), ("no_device", -103)])
def test_shizuokas_opening_inspection_corrects_from_the_start(given, found, difference):
    given.flat_prices("shizuoka", "2026-01")
    given.tariff(made_up_tariff("shizuoka-general"))
    given.open("shizuoka-cogeneration", "2025-12-16", appliances=("eco_stove", "mist_sauna"))
    given.read("2026-01-15,10")
    given.bill("2026-01-15")
    given.change("opening_inspection", "2026-01-20", found)
    given.correct("2026-01-21")
    assert given.charges() == [2103, difference]


@pytest.fixture
def tokyo(given):
    """30 m³ cost 4,476 in winter and 4,572 after it, against 4,969 at the general tariff."""
    given.flat_prices("tokyo", "2023-04", 3)
    given.open("tokyo-cogeneration", "2023-03-16")
    given.read("2023-04-14,30", "2023-05-15,60")
    given.bill("2023-05-31")
    return given


def test_tokyo_never_refunds_a_settlement(tokyo):
    tokyo.tariff(made_up_tariff("tokyo-general", "2023-01-01"))
    tokyo.change("device_removed", "2023-03-16", notified="2023-06-01")
    tokyo.bill("2023-06-15")
    tokyo.correct("2023-06-20")
    assert tokyo.charges() == [4476, 4572]


def test_shizuoka_settles_both_ways_once_its_general_tariff_is_known(given):
    given.flat_prices("shizuoka", "2026-01", 2)
    given.open("shizuoka-cogeneration", "2025-12-16")
    given.read("2026-01-15,0", "2026-02-15,10")
    given.bill("2026-02-15")
    given.change("device_removed", "2025-12-16", notified="2026-03-01")
    with held("missing_tariff", "shizuoka-general"):
        given.bill("2026-03-01")
    given.tariff(made_up_tariff("shizuoka-general"))
    given.bill("2026-03-02")
    assert given.charges("amount_yen", "obligation_date", "due_date", kind="settlement") == [
        (58, "2026-03-02", "2026-04-01"),
        (-337, "2026-03-02", ""),
    ]
    assert [given.balance(day) for day in ("2026-03-01", "2026-03-02")] == [3279, 3000]


def test_furukawa_offers_billed_periods_as_corrections(given):
    given.flat_prices("furukawa", "2020-06", 2)
    given.tariff(made_up_tariff("furukawa-general", unit=250))
    given.open("furukawa-hot-water", "2020-05-17")
    given.read("2020-06-15,10", "2020-07-15,20")
    given.bill("2020-06-15")
    given.change("device_removed", "2020-06-01", notified="2020-07-01")
    given.bill("2020-07-15")
    assert given.charges() == [2858, 3500]
    given.correct("2020-07-20")
    assert given.charges(kind="correction") == [321]  # Half of 3,500 − 2,858.


def test_noda_moves_after_the_first_reading_on_or_after_the_notice(given):
    given.flat_prices("noda", "2013-06", 3)
    given.open("noda-cogeneration", "2013-05-16")
    given.change("device_removed", "2013-05-20", notified="2013-07-15")
    given.read("2013-06-15,40", "2013-07-15,80", "2013-08-15,120")
    given.bill("2013-08-31")
    assert given.charges() == [7257, 7257, 7926]


def test_at_yugawara_losing_eligibility_changes_no_price(given):
    given.flat_prices("yugawara", "2020-06")
    given.open("yugawara-commercial", "2020-05-16")
    given.change("eligibility_lost", "2020-05-20")
    given.read("2020-06-15,500")
    given.bill("2020-06-30")
    assert given.charges() == [88295]


def test_a_termination_waits_for_its_final_reading(tokyo):
    tokyo.change("terminated", "2023-06-14", "customer")
    tokyo.read("2023-06-14,90")
    with held("missing_reading", "final reading"):
        tokyo.bill("2023-06-14")
    assert len(tokyo.charges()) == 2
    tokyo.reread("2023-06-14,90,final")
    tokyo.bill("2023-06-14")
    with refused("meter.no_longer_in", "until 2023-06-14"):
        tokyo.read("2023-07-14,95")

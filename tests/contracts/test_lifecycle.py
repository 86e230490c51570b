"""Eligibility, terms, changes and the loss of a device."""

import pytest

from tests.book import made_up_tariff

OPTIONAL = made_up_tariff("other-optional", "2012-01-01", extra='general_tariff = "noda-general"')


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
        ("shizuoka-cogeneration", {"hot_water_outlets": 2, "appliances": "hot_water_heating"}, None),
        ("yugawara-commercial", {"curtailment_consent": "no"}, "§4(4)"),
    ],
)
def test_a_fact_that_breaks_a_condition_is_refused_by_its_clause(lite, tariff, facts, clause):
    said = lite.open(tariff, "2025-11-01", "K-9", bool(clause), **facts).err
    assert "K-9" in said
    assert (clause or "unverified") in said


def test_one_premises_has_one_contract(book):
    book.open("tokyo-general", "2023-01-01", premises="P1", address="架空町1")
    assert "already have the contract C" in book.open("tokyo-general", "2023-01-01", "D", 1, premises="P1").err
    assert "same address" in book.open("tokyo-general", "2023-01-01", "E", address="架空町1").err


@pytest.mark.parametrize(
    ("tariff", "clause"),
    [
        ("noda-cogeneration", "§5(6)"),
        ("furukawa-hot-water", "§5(5)"),
        ("shizuoka-cogeneration", "§5(6)"),
        ("yugawara-commercial", "§11(1)"),
    ],
)
def test_a_change_of_plan_in_mid_term_needs_an_override(lite, tariff, clause):
    lite.tariff(OPTIONAL)
    lite.open(tariff, "2025-11-16")
    said = lite.run("change C tariff other-optional --on 2026-10-15", 1).err
    assert clause in said
    assert "2026-11" in said
    lite.run("change C tariff other-optional --on 2026-10-16 --dry-run")
    # Only Shizuoka's year is a minimum period. The others renew.
    lite.run("change C tariff other-optional --on 2027-03-01 --dry-run", int("shizuoka" not in tariff))
    lite.run("change C tariff other-optional --on 2026-10-15 --override 'Our advice was wrong'")
    assert "Our advice was wrong" in lite.run("history C").out


@pytest.mark.parametrize(
    ("tariff", "clause"),
    [("noda-cogeneration", "§5(5)"), ("furukawa-hot-water", "§5(4)"), ("shizuoka-cogeneration", "§5(5)")],
)
def test_leaving_early_bars_a_return_for_a_year_unless_it_was_temporary(lite, tariff, clause):
    lite.open(tariff, "2025-11-16", customer="架空 太郎")
    lite.read("2026-02-10,9,final")
    again = {"meter": "MC", "start_reading": 9, "customer": "架空　太郎"}
    assert clause in lite.open(tariff, "2027-02-09", "BACK", 1, **again).err
    lite.open(tariff, "2027-02-10", "BACK", options="--dry-run", **again)
    lite.open(tariff, "2026-03-01", "NEWCOMER", options="--dry-run", meter="MC", start_reading=9, customer="架空 花子")
    lite.run("change C terminated temporary --on 2026-02-10")
    lite.open(tariff, "2026-06-01", "BACK", **again)


def test_arrears_are_a_ground_to_refuse(book):
    book.flat_prices("noda", "2013-06")
    book.open("noda-general", "2013-05-16", customer_number="7")
    book.read("2013-06-15,10")
    book.bill("2013-06-30")
    assert "§5(7)" in book.open("noda-cogeneration", "2013-09-01", "D", 1, customer_number="007").err
    book.open("noda-cogeneration", "2013-09-01", "D", options="--override 'On a payment plan'", customer_number="007")


def test_plans_and_appliances_change_after_the_next_reading(book):
    book.flat_prices("shizuoka", "2026-01", 3)
    book.tariff(made_up_tariff("shizuoka-general"))
    book.open("shizuoka-cogeneration", "2025-12-16")
    book.load(
        "changes",
        "contract,date,change,value\nC,2026-01-15,appliances,mist_sauna\nC,2026-01-16,tariff,shizuoka-general",
    )
    book.read("2026-01-15,10", "2026-02-15,20", "2026-03-15,30")
    book.bill("2026-03-31")
    assert book.charges() == [2337, 2220, 2000]


@pytest.mark.parametrize(("found", "difference"), [("eco_stove", 117), ("no_device", -103)])
def test_shizuokas_opening_inspection_corrects_from_the_start(book, found, difference):
    book.flat_prices("shizuoka", "2026-01")
    book.tariff(made_up_tariff("shizuoka-general"))
    book.open("shizuoka-cogeneration", "2025-12-16", appliances="eco_stove mist_sauna")
    book.read("2026-01-15,10")
    book.bill("2026-01-15")
    book.run(f"change C opening_inspection {found} --on 2026-01-20")
    book.run("correct --on 2026-01-21")
    assert book.charges() == [2103, difference]


@pytest.fixture
def tokyo(book):
    """30 m³ cost 4,476 in winter and 4,572 after it, against 4,969 at the general tariff."""
    book.flat_prices("tokyo", "2023-04", 3)
    book.open("tokyo-cogeneration", "2023-03-16")
    book.read("2023-04-14,30", "2023-05-15,60")
    book.bill("2023-05-31")
    return book


@pytest.mark.parametrize("change", ["device_removed", "inspection_refused"])
def test_tokyo_settles_back_across_seasons_and_revisions(tokyo, change):
    tokyo.tariff(made_up_tariff("tokyo-general", "2023-05-01", unit=150), "--override flat")
    tokyo.run(f"change C {change} --on 2023-04-05 --notified 2023-06-01")
    tokyo.read("2023-06-15,90")
    tokyo.run("correct --on 2023-06-10")
    assert tokyo.charges(kind="correction") == []
    tokyo.bill("2023-06-15")
    # April: (4,476 × 20 + 4,969 × 10) / 30 = 4,640, whose tax is 421 against 406.
    assert tokyo.charges("kind", "amount_yen", "tax_yen")[2:] == [
        ("settlement", 164, 15),
        ("settlement", 928, 85),
        ("gas", 5500, 500),
    ]
    assert [(side["tariff"], side["amount"]) for side in tokyo.json("replay C-0004")["compared"]] == [
        ("tokyo-general", 5500),
        ("tokyo-cogeneration", 4572),
    ]
    assert tokyo.json("correct --on 2023-06-20")["issued"] == 0


def test_tokyo_never_refunds_a_settlement(tokyo):
    tokyo.tariff(made_up_tariff("tokyo-general", "2023-01-01"), "--override flat")
    tokyo.run("change C device_removed --on 2023-03-16 --notified 2023-06-01")
    tokyo.bill("2023-06-15")
    tokyo.run("correct --on 2023-06-20")
    assert tokyo.charges() == [4476, 4572]


def test_a_removal_entered_with_the_wrong_date_is_undone(tokyo):
    tokyo.run("change C device_removed --on 2023-03-16 --notified 2023-06-01")
    tokyo.bill("2023-06-01")
    tokyo.run("change C device_removed --on 2023-04-15 --notified 2023-06-01", 1)
    tokyo.run("change C device_removed --on 2023-04-15 --notified 2023-06-01 --revise --reason typo")
    tokyo.bill("2023-06-02")
    tokyo.run("correct --on 2023-06-02")
    assert tokyo.charges("kind", "amount_yen")[2:] == [("settlement", 493), ("settlement", 397), ("correction", -493)]


def test_shizuoka_settles_both_ways_once_its_general_tariff_is_known(book):
    book.flat_prices("shizuoka", "2026-01", 2)
    book.open("shizuoka-cogeneration", "2025-12-16")
    book.read("2026-01-15,0", "2026-02-15,10")
    book.bill("2026-02-15")
    book.run("change C device_removed --on 2025-12-16 --notified 2026-03-01")
    assert "shizuoka-general" in book.bill("2026-03-01", 3).err
    book.tariff(made_up_tariff("shizuoka-general"))
    book.bill("2026-03-02")
    assert book.charges("amount_yen", "obligation_date", "due_date", kind="settlement") == [
        (58, "2026-03-02", "2026-04-01"),
        (-337, "2026-03-02", ""),
    ]
    assert [book.balance(day) for day in ("2026-03-01", "2026-03-02")] == [3279, 3000]


def test_furukawa_offers_billed_periods_as_corrections(book):
    book.flat_prices("furukawa", "2020-06", 2)
    book.tariff(made_up_tariff("furukawa-general", unit=250))
    book.open("furukawa-hot-water", "2020-05-17")
    book.read("2020-06-15,10", "2020-07-15,20")
    book.bill("2020-06-15")
    book.run("change C device_removed --on 2020-06-01 --notified 2020-07-01")
    book.bill("2020-07-15")
    assert book.charges() == [2858, 3500]
    book.run("correct --on 2020-07-20")
    assert book.charges(kind="correction") == [321]  # Half of 3,500 − 2,858.


def test_noda_moves_after_the_first_reading_on_or_after_the_notice(book):
    book.flat_prices("noda", "2013-06", 3)
    book.open("noda-cogeneration", "2013-05-16")
    book.run("change C device_removed --on 2013-05-20 --notified 2013-07-15")
    book.read("2013-06-15,40", "2013-07-15,80", "2013-08-15,120")
    book.bill("2013-08-31")
    assert book.charges() == [7257, 7257, 7926]


def test_at_yugawara_losing_eligibility_changes_no_price(book):
    book.flat_prices("yugawara", "2020-06")
    book.open("yugawara-commercial", "2020-05-16")
    book.run("change C eligibility_lost --on 2020-05-20")
    book.read("2020-06-15,500")
    book.bill("2020-06-30")
    assert book.charges() == [88295]


def test_a_successor_takes_over_the_balance(tokyo):
    for _ in range(2):
        tokyo.run("change C succession '架空 次郎' --on 2023-06-01")
    (row,) = tokyo.json("dunning --as-of 2023-12-01")
    assert (row["customer"], row["overdue_yen"]) == ("架空 次郎", 9048)
    assert "次郎" not in str([bytes(state).decode() for (state,) in tokyo.sql("SELECT state FROM stored_events")])


def test_a_termination_waits_for_its_final_reading(tokyo):
    tokyo.run("change C terminated customer --on 2023-06-14")
    tokyo.read("2023-06-14,90")
    assert "final reading" in tokyo.bill("2023-06-14", 3).err
    assert len(tokyo.charges()) == 2
    tokyo.revise("readings", "meter,date,reading,kind\nMC,2023-06-14,90,final")
    tokyo.bill("2023-06-14")
    assert "until 2023-06-14" in tokyo.read("2023-07-14,95", status=1).err


def test_bad_changes_are_refused_by_row(tokyo):
    rows = [
        "C,2023-03-15,device_removed,",
        "C,2023-04-01,appliances,toaster",
        "C,2023-04-01,tariff,nope",
        "X,2023-04-01,resumed,",
        "C,2023-04-01,resumed,",
        "C,2023-04-01,explode,",
    ]
    problems = tokyo.json(
        f"import changes {tokyo.write('c.csv', chr(10).join(['contract,date,change,value', *rows]))}", 1
    )["problems"]
    assert [(p["row"], p["column"]) for p in problems] == list(
        enumerate(["date", "value", "value", "contract", "change", "change"], 2)
    )

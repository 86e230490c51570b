"""Eligibility, terms, changes and the loss of a device."""

import pytest

from tests.book import made_up_tariff

OPTIONAL = made_up_tariff("other-optional", "2012-01-01", extra='general_tariff = "noda-general"')


@pytest.mark.parametrize(
    ("facts", "status", "said"),
    [
        ({"rated_kw": 0.69}, 1, "§4(3)"),
        ({"rated_kw": 0.7}, 0, "unverified"),
        ({"meter_capacity_m3h": 17}, 1, "§4(2)"),
        ({"building": "business"}, 1, "§4(1)"),
        ({"inspection_consent": "no"}, 1, "§4(4)"),
    ],
)
def test_an_import_names_the_contract_whose_facts_break_a_condition_or_are_blank(lite, facts, status, said):
    error = lite.open("noda-cogeneration", "2025-11-01", "K-9", status, **facts).err
    assert "K-9" in error
    assert said in error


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


def test_a_removal_entered_with_the_wrong_date_is_undone(tokyo):
    tokyo.run("change C device_removed --on 2023-03-16 --notified 2023-06-01")
    tokyo.bill("2023-06-01")
    tokyo.run("change C device_removed --on 2023-04-15 --notified 2023-06-01", 1)
    tokyo.run("change C device_removed --on 2023-04-15 --notified 2023-06-01 --revise --reason typo")
    tokyo.bill("2023-06-02")
    tokyo.run("correct --on 2023-06-02")
    assert tokyo.charges("kind", "amount_yen")[2:] == [("settlement", 493), ("settlement", 397), ("correction", -493)]


def test_a_successor_takes_over_the_balance(tokyo):
    for _ in range(2):
        tokyo.run("change C succession '架空 次郎' --on 2023-06-01")
    (row,) = tokyo.json("dunning --as-of 2023-12-01")
    assert (row["customer"], row["overdue_yen"]) == ("架空 次郎", 9048)
    assert "次郎" not in str([bytes(state).decode() for (state,) in tokyo.sql("SELECT state FROM stored_events")])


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


def test_an_opening_inspection_lists_the_appliances_that_it_found(book):
    book.flat_prices("shizuoka", "2026-01")
    book.open("shizuoka-cogeneration", "2025-12-16")
    book.run("change C opening_inspection eco_stove,mist_sauna --on 2025-12-20")
    book.read("2026-01-15,10")
    book.bill("2026-01-15")
    assert book.charges() == [2103]  # 2,337 less 10% for two appliances, rounded up.

"""Slips that are refused, held or warned of before they turn into money."""

import pytest

from tests.book import made_up_tariff


@pytest.fixture
def plain(book):
    book.tariff(made_up_tariff())
    return book


@pytest.mark.parametrize(
    ("known", "most"),
    [
        ({"meter_digits": 4, "meter_capacity_m3h": 10}, 5000),
        ({"meter_capacity_m3h": "2.5"}, 1860),
        ({"meter_digits": 2}, 50),
        ({"meter_digits": 4}, 1000),
    ],
)
def test_a_first_period_is_held_above_half_the_dial_what_the_meter_can_pass_or_what_a_home_uses(plain, known, most):
    for name, usage in (("AT", most), ("OVER", most + 1)):  # 2.5 × 24 × 31 days is 1,860.
        plain.open("made-up", "2023-05-16", name, **known)
        plain.read(f"2023-06-15,{usage}", meter=f"M{name}")
    assert [held["contract"] for held in plain.json("bill --through 2023-06-15", 3)["held"]] == ["OVER"]
    plain.run("release OVER --period-end 2023-06-15 --reason checked")
    assert "OVER" in plain.bill("2023-06-15").out.splitlines()[-1]


def test_a_run_names_its_largest_bills(plain):
    for usage in range(1, 8):
        plain.open("made-up", "2023-05-16", f"C{usage}")
        plain.read(f"2023-06-15,{usage * 3 % 8}", meter=f"MC{usage}")
    assert [each["amount_yen"] for each in plain.json("bill --through 2023-06-15")["largest"]] == [
        1700,
        1600,
        1500,
        1400,
        1300,
    ]


def test_a_fuel_price_with_a_zero_too_many_is_refused_and_a_jump_warns(book):
    assert "571,000" in book.load("prices", "billing_month,lng\n2023-06,571000", status=1).err
    book.load("trade-statistics", "month,fuel,tonnes,thousand_yen\n2023-01,lng,1000,571000", status=1)
    assert book.load("prices", "billing_month,lng,subsidy\n2023-06,60000,0\n2023-07,79990,0").err == ""
    assert "2023-06 is 60,000" in book.load("prices", "billing_month,lng\n2023-05,90000").err


def test_a_contract_cannot_start_below_the_last_final_reading_and_a_gap_is_named(plain):
    plain.open("made-up", "2023-05-16", "OLD", meter="M", start_reading=100)
    plain.read("2023-06-15,130,final", meter="M")
    assert "at 130" in plain.open("made-up", "2023-06-20", "NEW", status=1, meter="M", start_reading=100).err
    assert "billed to no one" in plain.open("made-up", "2023-06-20", "NEW", meter="M", start_reading=135).err
    assert "NEW starts" in plain.revise("readings", "meter,date,reading\nM,2023-06-15,136", 1).err
    assert "billed to no one" in plain.revise("readings", "meter,date,reading\nM,2023-06-15,120").err
    assert plain.revise("readings", "meter,date,reading\nM,2023-06-15,135").err == ""


def test_a_dial_may_roll_over_between_two_contracts(plain):
    plain.open("made-up", "2023-05-16", "OLD", meter="M", start_reading=9990, meter_digits=4)
    plain.read("2023-06-15,9998,final", meter="M")
    assert (
        "billed to no one" in plain.open("made-up", "2023-06-20", "NEW", meter="M", start_reading=2, meter_digits=4).err
    )


@pytest.mark.parametrize(
    ("through", "late_bills", "early", "due"),
    [
        ("2013-10-23", 0, "2013-10-31", "2013-12-02"),
        ("2013-10-24", 1, "2013-11-13", "2013-12-13"),
        ("2013-11-12", 1, "2013-12-02", "2014-01-06"),
    ],
)
@pytest.mark.parametrize("is_given_at_reading", [False, True])
def test_a_late_bill_has_fresh_deadlines_by_default_and_on_request_if_it_was_given_at_the_reading(
    book, through, late_bills, early, due, is_given_at_reading
):
    book.flat_prices("noda", "2013-10")
    book.open("noda-general", "2013-09-12")
    book.read("2013-10-11,30")
    command = f"bill --through {through}"
    if is_given_at_reading:
        book.give_bills_at_the_reading()
        shown = book.json(f"{command} --dry-run")
        assert (shown["short_notice"], shown["fresh_deadlines"]) == (late_bills, 0)
        command += " --fresh-deadlines"
    run = book.json(command)
    assert (run["short_notice"], run["fresh_deadlines"]) == (0, late_bills)
    assert book.charges("amount_yen", "obligation_date", "early_deadline", "due_date") == [
        (6332, "2013-10-11", early, due)
    ]
    book.pay(through, 6332)
    assert book.json(f"statement C --as-of {through}")["to_clear_yen"] == 0

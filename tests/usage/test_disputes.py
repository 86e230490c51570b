"""Dispute staff try each of the three on a bill, and propose it."""

import pytest

from tests.usage.house import billed_m3, read, set_up, steps


def _set_up(book):
    """Bills 100 m³, an estimate of 100, and 50 on the old meter with 20 on the new."""
    read(set_up(book), "05-09,100", "06-09,,estimated")
    book.bill("2025-06-09")
    read(book, "06-30,250,exchange,NEW,0", "NEW 07-09,20")
    book.bill("2025-07-09")


@pytest.fixture
def office(book_after):
    return book_after(_set_up)


@pytest.mark.parametrize(
    ("options", "yen", "step"),
    [
        ("C-0001 --agreed-usage 40", -6000, "agreed"),
        ("C-0002 --estimate 0", -10000, "stated_estimate"),
        ("C-0001 --meter-error 6", -600, "meter_error"),
        ("C-0002 --meter-error 6", -600, "meter_error"),
        ("C-0003 --meter-error -10", 500, "meter_error"),
        ("C-0003 --meter-error 10 --faulty-meter NEW", -200, "meter_error"),
    ],
)
def test_what_if(office, options, yen, step):
    before, tried = office.seal(), office.json(f"what-if bill {options}")
    assert tried["difference_yen"] == yen
    assert step in [each["key"] for each in tried["steps"]]
    assert office.seal() == before


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ("C-0001 --estimate 0", "was read"),
        ("C-0001 --meter-error 60", "over 50%"),
        ("C-0001 --meter-error 6 --faulty-meter NEW", "Name the faulty meter"),
        ("C-0001 --agreed-usage 40 --meter-error 6", "only one"),
    ],
)
def test_what_cannot_be_tried_is_refused(office, options, words):
    assert words in office.run(f"what-if bill {options}", 1).err


def test_an_error_cannot_be_tried_on_an_estimate_until_a_reading_has_followed_it(office):
    read(office, "NEW 08-08,,estimated")
    office.bill("2025-08-08")
    assert "No meter had yet measured" in office.run("what-if bill C-0004 --meter-error 6", 1).err


@pytest.mark.parametrize(
    ("bill", "options", "billed"),
    [
        ("C-0003", "--agreed-usage 40", [100, 100, 40]),
        ("C-0002", "--estimate 0", [100, 0, 170]),
        ("C-0001", "--meter-error 10", [90, 90, 65]),
        ("C-0003", "--meter-error 10 --since 2025-05-20", [100, 90, 65]),
    ],
)
def test_a_proposal_changes_nothing_until_another_person_approves_it(office, bill, options, billed):
    office.run(f"dispute open {bill} 'Too high' --by first")
    office.run(f"dispute propose C-D1 'We went and looked' {options} --by first")
    office.run("correct --on 2025-07-20")
    assert billed_m3(office) == [100, 100, 70]
    office.run("dispute approve C-D1 --on 2025-07-20 --by first", 1)
    office.run("dispute approve C-D1 --on 2025-07-20 --by second")
    assert billed_m3(office) == billed
    assert "went and looked" not in str(steps(office, "C-0004"))
    office.run("undo approve --reason Slip")
    assert office.balance("2199-01-01") == 30000


def test_a_meter_that_is_still_in_place_cannot_be_proposed(office):
    office.run("dispute open C-0003 'Too high'")
    refused = office.run("dispute propose C-D1 Tested --meter-error 10 --faulty-meter NEW", 1)
    assert "First record its removal" in refused.err

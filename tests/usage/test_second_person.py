"""Lowering a usage counts towards what one person may give up, by every door. The limit is 1,000 yen: 10 m³."""

from datetime import timedelta

import pytest

from gasledger import clock
from tests.usage.house import agree, billed_m3, meter_error, read, revise, set_up


def _set_up(book):
    read(set_up(book), "05-09,100", "06-09,200", "07-09,,estimated")
    book.bill("2025-07-09")
    read(book, "07-30,380,exchange,NEW,0", "NEW 08-08,20")
    book.run("settings set second_person_yen=1000")


@pytest.fixture
def office(book_after):
    return book_after(_set_up)


@pytest.mark.parametrize(
    ("command", "yen", "billed"),
    [
        ("agree-usage C --period-end 2025-05-09 --usage 89", 1100, [89, 100, 100, 100]),
        ("agree-usage C --period-end 2025-08-08 --usage 89", 1100, [100, 100, 100, 89]),
        ("release C --period-end 2025-08-08 --usage 89", 1100, [100, 100, 100, 89]),
        ("estimate MC --on 2025-07-09 --usage 89 --revise", 1100, [100, 100, 89, 111]),
        ("meter-error MC --percent 5", 1400, [100, 95, 95, 96]),
    ],
    ids=["billed", "unbilled", "released", "estimated", "fast"],
)
def test_it_waits_for_a_second_person(office, command, yen, billed):
    assert office.json(f"{command} --reason Asked --by first", 1)["approval"] == 1
    assert office.json("approval list")[0]["amount_yen"] == yen
    office.run("approval approve 1 --by first", 1)
    with clock.stopped_at(clock.now() + timedelta(1)):
        office.run("approval approve 1 --by second")
    office.run("correct --on 2025-08-08 --by first")
    office.bill("2025-08-08")
    assert billed_m3(office) == billed


def test_a_file_over_the_limit_is_refused(office):
    assert "by itself" in agree(office, "05-09", 89, status=1).err
    assert "by itself" in revise(office, "07-09,,estimated,,,89", status=1).err
    two = "contract,period_end,usage\nC,2025-05-09,94\nC,2025-08-08,94"
    assert "by itself" in office.load("agreed-usage", two, "--reason Leak", 1).err


def test_pieces_count_together_with_credits_for_30_days(office):
    agree(office, "05-09", 94)
    office.run("charge C --amount -400 --description おわび --reference G1")
    assert "by itself" in agree(office, "05-09", 93, "--revise", 1).err
    assert "second person" in office.run("charge C --amount -1 --description おわび --reference G2", 1).err
    with clock.stopped_at(clock.now() + timedelta(31)):
        agree(office, "05-09", 84, "--revise")


def test_withdrawing_a_higher_figure_counts_and_raising_does_not(office):
    agree(office, "05-09", 150)
    meter_error(office, "--percent -20")
    assert "second person" in office.run("agree-usage C --period-end 2025-05-09 --withdraw --reason No", 1).err
    assert "second person" in meter_error(office, "--withdraw", 1).err


def test_a_new_estimate_gives_nothing_up(office):
    read(office, "NEW 09-08,,estimated,,,0")
    assert "UsageLowered" not in [each["event"] for each in office.json("history C")]


def test_gas_that_cannot_be_priced_yet_counts_at_the_highest_base_price(book):
    book.open("tokyo-general", "2025-04-10")
    read(book, "05-09,100")
    book.run("settings set second_person_yen=1000")
    book.run("agree-usage C --period-end 2025-05-09 --usage 90 --reason Leak", 1)
    assert book.json("approval list")[0]["amount_yen"] == 1454  # Table A is 145.31 yen a m³.


def test_gas_in_a_period_that_has_not_ended_counts(book):
    read(set_up(book), "04-30,200,exchange,NEW,0")
    book.run("settings set second_person_yen=1000")
    meter_error(book, "--percent 6", 1)
    assert book.json("approval list")[0]["amount_yen"] == 1200

"""A removed meter that ran fast or slow."""

import pytest

from tests.book import made_up_tariff
from tests.printing.pages import ISSUER, lacking, printed
from tests.usage.house import (
    agree,
    billed_m3,
    correct,
    exchange,
    meter_error,
    read,
    revise,
    set_up,
    steps,
    with_sub_meter,
)


@pytest.fixture
def exchanged(book_after):
    return book_after(exchange)


@pytest.mark.parametrize(
    ("options", "billed"),
    [
        ("--percent 6", [100, 94, 94, 67]),
        ("--percent -4.5", [100, 104, 104, 72]),
        ("--percent 50", [100, 50, 50, 45]),
        ("--percent 6 --since 2025-04-01", [94, 94, 94, 67]),
        ("--percent 6 --since 2025-06-10", [100, 100, 94, 67]),
        ("--percent 6 --since 2025-07-09", [100, 100, 94, 67]),
    ],
)
def test_only_its_own_share_of_the_periods_is_adjusted(exchanged, options, billed):
    meter_error(exchanged, options)
    correct(exchanged)
    assert billed_m3(exchanged) == billed


@pytest.mark.parametrize(
    ("meter", "options", "words"),
    [
        ("MC", "--percent 50.1", "over 50%"),
        ("MC", "--percent -51", "over 50%"),
        ("MC", "--percent 0", "changes nothing"),
        ("MC", "--percent 6 --since 2025-07-31", "removed on 2025-07-30"),
        ("MC", "--withdraw", "No error is recorded"),
        ("NEW", "--percent 6", "First record its removal"),
        ("NONE", "--percent 6", "unknown"),
    ],
)
def test_bad_input_is_refused(exchanged, meter, options, words):
    assert words in meter_error(exchanged, options, 1, meter).err


@pytest.mark.both_databases
def test_a_second_finding_supersedes_the_first_and_does_not_compound(exchanged):
    meter_error(exchanged, "--percent 6 --since 2025-04-10")
    correct(exchanged)
    assert "nothing to record" in meter_error(exchanged, "--percent 6 --since 2025-04-10").out
    assert "recorded as 6% fast" in meter_error(exchanged, "--percent 10", 1).err
    meter_error(exchanged, "--percent 10 --revise")
    correct(exchanged)
    assert billed_m3(exchanged) == [100, 90, 90, 65]
    meter_error(exchanged, "--withdraw")
    correct(exchanged)
    assert billed_m3(exchanged) == [100, 100, 100, 70]


def test_it_is_undone_and_the_removal_that_it_rests_on_is_not(book):
    read(set_up(book), "05-09,100")
    book.bill("2025-05-09")
    read(book, "05-20,130,exchange,NEW,0")
    meter_error(book, "--percent 6")
    book.run("undo readings --reason Slip", 1)
    book.run("undo meter-error --reason Slip")
    correct(book)
    assert billed_m3(book) == [100]


def test_it_is_cut_to_a_step_of_a_tenth(book):
    book.tariff(made_up_tariff(extra="usage_step_m3 = 0.1"))
    book.open("made-up", "2025-04-10")
    read(book, "05-09,33.3,final")
    meter_error(book, "--percent 6")
    book.bill("2025-05-09")
    assert book.charges("usage_m3") == ["31.3"]


def test_a_period_that_is_billed_afterwards_is_adjusted_on_its_bill(book):
    read(set_up(book), "05-09,100", "06-09,200", "07-09,300", "07-30,350,exchange,NEW,0")
    book.bill("2025-07-09")
    assert "last 50 m³" in meter_error(book, "--percent 6").err
    correct(book, "2025-08-01")
    for day, dial in (("08-08", 20), ("09-08", 120)):
        read(book, f"NEW {day},{dial}")
        book.bill(f"2025-{day}")
    assert billed_m3(book) == [100, 94, 94, 67, 100]
    book.run(ISSUER)
    assert not lacking(printed(book, "C-0006"), "今回指示数 350", "実際より 6% 多く", "50 m³ × 94% → 47 m³", "−3 m³")


@pytest.mark.parametrize("estimated", ["06-09", "08-08"])
def test_an_estimate_is_adjusted_only_if_it_is_among_the_last_three(book, estimated):
    dials = {"05-09": 100, "06-09": 200, "07-09": 300, "08-08": 400} | {estimated: ",estimated"}
    read(set_up(book), *(f"{day},{dial}" for day, dial in dials.items()), "08-30,450,exchange,NEW,0", "NEW 09-08,20")
    book.bill("2025-09-08")
    meter_error(book, "--percent 10")
    correct(book)
    assert billed_m3(book) == [100, 100, 90, 90, 65]


def test_an_estimate_waits_for_the_reading_that_settles_it(book):
    read(set_up(book), "05-09,100", "06-09,,estimated", "06-30,250,exchange,NEW,0")
    book.bill("2025-06-09")
    meter_error(book, "--percent 10")
    correct(book, "2025-07-01")
    read(book, "NEW 07-09,20")
    book.bill("2025-07-09")
    correct(book)
    assert billed_m3(book) == [90, 90, 65]


def test_a_meter_in_parallel_keeps_its_usage(book):
    book.tariff(made_up_tariff())
    both = "".join(f"C,made-up,2025-04-10,{meter},0,yes\n" for meter in ("MC", "M2"))
    book.load("contracts", f"contract,tariff,start_date,meter,start_reading,continuing\n{both}")
    read(book, "05-09,100", "M2 05-09,30", "06-01,150,exchange,NEW,0", "NEW 06-09,5", "M2 06-09,60")
    meter_error(book, "--percent 10")
    book.bill("2025-06-09")
    assert billed_m3(book) == [120, 80]


def test_its_last_three_periods_reach_back_to_the_tenant_before(book):
    read(set_up(book), "05-09,100", "06-09,200", "07-09,300,final")
    book.open("made-up", "2025-07-10", "D", meter="MC", start_reading=300)
    read(book, "07-30,350,exchange,NEW,0", "NEW 08-08,20")
    book.bill("2025-08-08")
    meter_error(book, "--percent 10")
    correct(book)
    assert (billed_m3(book), billed_m3(book, "D")) == ([100, 90, 90], [65])
    meter_error(book, "--percent 10 --since 2025-07-15 --revise")
    correct(book)
    assert (billed_m3(book), billed_m3(book, "D")) == ([100, 100, 100], [65])


@pytest.mark.parametrize(("meter", "above", "below"), [("MS", 55, 45), ("MC", 40, 50)])
def test_meters_in_series(book, meter, above, below):
    with_sub_meter(book)
    main, sub = ("100", "50") if meter == "MS" else ("50", "100")
    read(book, f"{meter} 05-01,{sub},exchange,NEW,0", "NEW 05-09,0", f"{'MC' if meter == 'MS' else 'MS'} 05-09,{main}")
    book.bill("2025-05-09")
    meter_error(book, "--percent 10", meter=meter)
    correct(book)
    assert (billed_m3(book), billed_m3(book, "S")) == ([above], [below])


def test_an_agreed_period_stays_and_is_named(exchanged):
    agree(exchanged, "06-09", 40)
    assert "2025-06-09 stays at 40" in meter_error(exchanged, "--percent 6").err
    correct(exchanged)
    assert billed_m3(exchanged) == [100, 40, 94, 67]


def test_a_spike_that_was_only_confirmed_is_adjusted(book):
    read(set_up(book), "05-09,30", "06-09,1030,final")
    book.run("release C --period-end 2025-06-09 --reason Checked")
    meter_error(book, "--percent 10")
    book.bill("2025-06-09")
    assert billed_m3(book) == [27, 900]


def test_it_follows_a_mended_reading(exchanged):
    meter_error(exchanged, "--percent 10")
    correct(exchanged)
    revise(exchanged, "07-09,310")
    correct(exchanged)
    assert billed_m3(exchanged) == [100, 90, 99, 56]


def test_replay_and_the_letter_show_the_dials_and_the_working(exchanged):
    meter_error(exchanged, "--percent 6")
    correct(exchanged)
    shown = steps(exchanged, "C-0007")
    assert [shown[key]["result"] for key in ("meters_added", "meter_error", "adjusted")] == ["70 m³", "47 m³", "67 m³"]
    assert "6% fast (Bench test)" in shown["meter_error"]["working"]
    exchanged.run(ISSUER)
    letter = printed(exchanged, "C-0005")
    assert not lacking(letter, "実際より 6% 多く計量", "前回指示数 300 今回指示数 350", "50 m³ × 94% → 47 m³")
    assert "Bench" not in letter

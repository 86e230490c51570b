"""An estimate that states its usage, and the column of usage that reading sheets have for their own reasons."""

import pytest

from gasledger import clock
from tests.book import made_up_tariff
from tests.usage.house import billed_m3, correct, read, revise, set_up, steps, with_sub_meter


@pytest.mark.parametrize(
    ("stated", "dial", "billed"),
    [(0, 50, [30, 0, 20]), (45, 100, [30, 45, 25]), (45, 51, [30, 10, 11]), ("", 70, [30, 30, 10])],
    ids=["an empty house", "more", "too much", "blank"],
)
def test_the_next_period_takes_the_rest(book, stated, dial, billed):
    read(set_up(book), "05-09,30", f"06-09,,estimated,,,{stated}")
    book.bill("2025-06-09")
    read(book, f"07-09,{dial}")
    book.bill("2025-07-09")
    assert billed_m3(book) == billed
    assert ("stated_estimate" in steps(book, "C-0002")) == (stated != "")


def test_a_second_estimate_copies_it(book):
    read(set_up(book), "05-09,30", "06-09,,estimated,,,5", "07-09,,estimated", "08-08,60")
    book.bill("2025-08-08")
    assert billed_m3(book) == [30, 5, 5, 20]


def test_stating_a_billed_estimate_is_a_revision_and_a_file_without_the_column_keeps_it(book):
    read(set_up(book), "05-09,30", "06-09,,estimated", "07-09,100")
    book.bill("2025-07-09")
    assert "recorded as estimated" in read(book, "06-09,,estimated,,,0", status=1).err
    book.run("estimate MC --on 2025-06-09 --usage 0 --revise --reason Away")
    assert "1 already recorded" in book.read("2025-06-09,,estimated").out
    correct(book)
    assert billed_m3(book) == [30, 0, 70]
    book.run("undo correct --reason Slip")
    book.run("undo readings --reason Slip")
    correct(book, str(clock.today()))
    assert billed_m3(book) == [30, 30, 40]


def test_a_slip_in_it_is_held_as_a_spike_and_can_be_released(book):
    read(set_up(book), "05-09,30", "06-09,,estimated,,,3000")
    book.bill("2025-06-09", 3)
    book.run("release C --period-end 2025-06-09 --reason 'A new boiler'")
    book.bill("2025-06-09")
    assert billed_m3(book) == [30, 3000]


def test_a_release_lapses_when_the_estimate_before_it_changes(book):
    read(set_up(book), "05-09,30", "06-09,,estimated", "07-09,560")
    book.run("release C --period-end 2025-07-09 --reason Checked")
    revise(book, "06-09,,estimated,,,0")
    assert "has 530 m³" in book.bill("2025-07-09", 3).text


def test_a_figure_between_steps_is_refused(book):
    assert "steps of 1" in read(set_up(book), "05-09,,estimated,,,0.5", status=1).err


@pytest.mark.parametrize(
    ("other", "status", "billed"), [("7", 0, [12]), (",estimated,,,3", 0, [8]), (",estimated", 3, [])]
)
def test_meters_in_parallel_add_up(book, other, status, billed):
    book.tariff(made_up_tariff())
    both = "".join(f"C,made-up,2025-04-10,{meter},0,yes\n" for meter in ("MC", "M2"))
    book.load("contracts", f"contract,tariff,start_date,meter,start_reading,continuing\n{both}")
    read(book, "05-09,,estimated,,,5", f"M2 05-09,{other}")
    book.bill("2025-05-09", status)
    assert billed_m3(book) == billed


def test_a_sub_meters_estimate_comes_off_the_meter_above(book):
    with_sub_meter(book)
    read(book, "05-09,30", "MS 05-09,,estimated,,,12")
    book.bill("2025-05-09")
    assert (billed_m3(book), billed_m3(book, "S")) == ([18], [12])


@pytest.mark.parametrize(
    ("more", "cells", "total"),
    [("使用量", "999", "5"), ("使用量(m3)", "-", ""), ("前回使用量", "-3", ""), ("前回使用量,使用量", "1,＊＊", ",")],
)
def test_a_sheets_own_usage_is_left_out_and_named(book, more, cells, total):
    sheet = f"メーター番号,検針日,指針,{more}\nMC,2025/5/9,30,{cells}\n合計,,,{total}"
    assert "Columns left out" in set_up(book).load("readings", sheet).err
    book.bill("2025-05-09")
    assert billed_m3(book) == [30]


def test_in_a_mixed_sheet_only_the_estimates_are_read(book):
    sheet = "メーター番号,検針日,指針,区分,使用量\nMC,2025/5/9,30,,99\nMC,2025/6/9,,推定,{}"
    assert "not a number" in set_up(book).load("readings", sheet.format("不在"), status=1).err
    assert "only in the rows of estimates" in book.load("readings", sheet.format(2)).err
    book.bill("2025-06-09")
    assert billed_m3(book) == [30, 2]

"""The crew's list, and how Today takes someone off it."""

from datetime import date

import pytest

from gasledger.application.arrears.crew import listed_lately, to_call_off
from gasledger.application.ledger_application import LedgerApplication
from tests.arrears.late_office import bill, notify, pay, remind, set_up, told_twice
from tests.bank_files import transfer_notice
from tests.printing.pages import lacking, pages_of


def listed(book, day="2025-07-01"):
    return {row["contract"]: row["crew_action"] for row in book.json(f"crew list --as-of {day}")}


def sheet(book, day="2025-07-01"):
    path = book.folder / "crew.pdf"
    book.said = book.run(f"crew print --on {day} -o {path}").err
    return "".join(pages_of(path))


def tasks(book, day="2025-07-01"):
    ours = ("notify", "stop", "resume", "call_off", "check")
    return [(row["task"], row["items"]) for row in book.json(f"today --as-of {day}") if row["task"] in ours]


def test_today_offers_each_notice_on_its_day(book):
    bill(set_up(book))
    remind(book, "2025-06-10")
    assert tasks(book, "2025-06-10") == []
    assert tasks(book, "2025-06-11") == [("notify", 1), ("notify", 1)]
    book.run("dunning --as-of 2025-06-11 --notify --route R1")
    assert tasks(book, "2025-06-11") == [("notify", 1)]


@pytest.mark.both_databases
def test_whoever_pays_after_the_list_is_printed_stays_on_today_until_the_crew_is_told(book):
    assert listed(told_twice(book), "2025-06-30") == {}
    assert not lacking(sheet(book), "供給停止 2 件", "架空 一郎", "架空市1", "メーター MA", "5,500 円")
    pay(book, "A", 5500, "2025-07-01")

    assert tasks(book) == [("call_off", 1), ("stop", 1)]
    assert book.json("today --as-of 2025-07-01")[0]["reason"] == "A 架空 一郎"
    assert not lacking(sheet(book), "止めないでください）1 件 × A", "供給停止 1 件 □ B")
    book.run("crew call-off A --on 2025-07-01")
    assert tasks(book) == [("stop", 1)]
    assert "on no list" in book.run("crew call-off A --on 2025-07-01", status=1).err


def test_a_stop_leaves_the_list_once_it_is_recorded_and_comes_back_as_a_resumption(book):
    sheet(told_twice(book))
    book.load("readings", "meter,date,reading,kind\nMA,2025-07-01,40,stop")
    assert listed(book) == {"B": "stop"}
    pay(book, "A", 5500, "2025-07-02")
    assert tasks(book, "2025-07-02") == [("resume", 1), ("stop", 1)]
    assert not lacking(sheet(book, "2025-07-02"), "供給再開 1 件 □ A")


@pytest.mark.parametrize(
    ("number", "name", "yen", "suspected"),
    [
        (1010, "ﾀﾆﾝ", 7000, "A"),  # Two digits are swapped.
        (0, "ﾐﾎﾝ ｼﾞﾛｳ", 7000, "B"),
        (0, "ﾐﾎﾝ ﾊﾅｺ", 7000, "B"),
        (0, "1001ﾀﾆﾝ", 7000, "A"),
        (0, "ﾀﾆﾝ", 5500, "AB"),
        (0, "ﾀﾆﾝ", 5280, "AB"),
        (777777, "ﾀﾆﾝ", 7000, ""),
    ],
)
def test_money_in_suspense_that_may_be_theirs_is_named_and_keeps_them_off_the_sheet(book, number, name, yen, suspected):
    told_twice(book).run(
        f"import bank {book.write('in.txt', transfer_notice([(1, '070630', yen, number, False, name)]))}"
    )
    rows = book.json("crew list --as-of 2025-07-01")
    assert "".join(row["contract"] for row in rows if row["crew_action"] == "check") == suspected
    assert all(f"{yen:,} yen in suspense" in str(row["reason"]) for row in rows if row["contract"] in suspected)
    page = sheet(book)
    assert [name for name in "AB" if f"□{name}" not in page] == list(suspected)


def test_money_that_comes_into_suspense_after_the_printing_calls_the_crew_off(book):
    sheet(told_twice(book))
    book.run(f"import bank {book.write('in.txt', transfer_notice([(1, '070701', 7000, 0, False, 'ｶｸｳ ｲﾁﾛｳ')]))}")
    assert listed(book) == {"A": "call_off", "B": "stop"}
    with LedgerApplication.open(book.db) as ledger:  # The page of the import's batch warns of these.
        day = date(2025, 7, 1)
        assert to_call_off(ledger.repository, list(listed_lately(ledger.db, day)), day) == ["A"]


def test_money_in_their_name_keeps_them_off_the_sheet_though_it_is_older_than_what_they_owe(book):
    bill(set_up(book))
    book.run(f"import bank {book.write('in.txt', transfer_notice([(1, '070520', 5500, 0, False, 'ｶｸｳ ｲﾁﾛｳ')]))}")
    bill(book, "2025-06-09", 60)
    for contract in "AB":
        pay(book, contract, 5500, "2025-06-09")  # A has now paid both bills, and this goes to the first.
    remind(book, "2025-07-10")
    notify(book, "2025-07-16")
    notify(book, "2025-07-26")
    assert listed(book, "2025-07-31") == {"A": "check", "B": "stop"}

"""Readings, money and runs dated after today, in Japan."""

import os
import pty
import subprocess
from datetime import datetime

import pytest

from gasledger import clock
from tests.book import made_up_tariff


@pytest.fixture
def office(book):
    """It is 1 July in Japan, and still 30 June in UTC."""
    book.tariff(made_up_tariff())
    book.open("made-up", "2023-05-16")
    book.open("made-up", "2023-05-16", "D")
    book.read("2023-06-15,100")
    book.bill("2023-06-15")
    book.pay("2023-06-20", 500, contract="D")
    with clock.stopped_at(datetime.fromisoformat("2023-07-01T00:30+09:00")):
        yield book


def commands(book, day):
    readings = book.write("ahead.csv", f"meter,date,reading\nMC,{day},110")
    return (
        f"import readings {readings}",
        f"pay C 100 --reference AHEAD --on {day}",
        f"refund D --on {day}",
        f"write-off C --amount 5 --reason small --on {day}",
        f"bill --through {day}",
        f"correct --on {day}",
        f"dunning --remind --as-of {day}",
    )


def test_today_draws_no_warning(office):
    office.run("close --month 2023-06")
    assert [command for command in commands(office, "2023-07-01") if "after today" in office.run(command).err] == []


def test_tomorrow_draws_a_warning_until_a_month_is_closed(office):
    for command in commands(office, "2023-07-02"):
        assert "2023-07-02, which is after today, 2023-07-01" in office.run(command).err


def test_once_a_month_is_closed_it_needs_an_override(office):
    office.run("close --month 2023-06")
    for command in commands(office, "2023-07-02"):
        seal = office.seal()
        assert "--override" in office.run(command, 1).err
        assert office.seal() == seal
        assert "after today" in office.run(f"{command} --override 'Agreed in advance'").err
    states = [bytes(state) for (state,) in office.sql("SELECT state FROM stored_events")]
    assert sum(b'"override":"Agreed in advance"' in state for state in states) == 5
    assert office.json("pay C 1 --reference BARE --on 2023-07-09 --override")["recorded"] == 1
    office.run("holds --through 2024-01-01")


def test_each_row_is_named_and_mending_one_needs_no_override(office):
    rows = "reference,contract,date,amount\nP1,C,2023-06-30,1\nP2,C,2032-06-30,2\nP3,C,2132-06-30,3"
    assert "2 rows are dated after today" in office.load("payments", rows).err
    office.run("close --month 2023-06")
    said = office.load("payments", rows.replace("P", "Q"), status=1).err
    assert [f"payments.csv, row {row}, column date" in said for row in (2, 3, 4)] == [False, True, True]
    office.revise("payments", rows.replace("2032", "2023").replace("2132", "2023"))
    assert office.balance("2023-06-30") == 11000 - 6


@pytest.mark.parametrize(("answer", "status", "balance"), [("y", 0, -100), ("", 1, 0)])
def test_someone_at_a_terminal_is_asked(lite, answer, status, balance):
    lite.open("tokyo-general", "2023-05-16")
    ours, theirs = pty.openpty()
    with lite.process(
        "pay C 100 --reference P --on 2132-06-21", stdin=theirs, stderr=theirs, stdout=subprocess.DEVNULL
    ) as paying:
        asked = b""
        while b"[y/N]" not in asked:
            asked += os.read(ours, 1000)
        lite.pay("2023-06-01", 1, "--dry-run")  # It does not hold the write lock while it waits.
        os.write(ours, f"{answer}\n".encode())
    os.close(ours)
    os.close(theirs)
    assert (b"2132-06-21" in asked, paying.returncode, lite.balance("2199-01-01")) == (True, status, balance)

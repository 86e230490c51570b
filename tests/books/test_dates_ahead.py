"""Readings, money and runs dated after today, in Japan."""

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


def test_today_needs_no_override(office):
    office.run("close --month 2023-06")
    assert [command for command in commands(office, "2023-07-01") if "after today" in office.run(command).err] == []


@pytest.mark.parametrize("has_closed", [False, True])
def test_tomorrow_needs_an_override_with_a_reason(office, has_closed):
    if has_closed:
        office.run("close --month 2023-06")
    for command in commands(office, "2023-07-02"):
        seal = office.seal()
        said = office.run(command, 1).err
        assert ("2023-07-02, which is after today, 2023-07-01" in said, "--override" in said) == (True, True)
        assert office.seal() == seal
        assert "after today" in office.run(f"{command} --override 'Agreed in advance'").err
    states = [bytes(state) for (state,) in office.sql("SELECT state FROM stored_events")]
    assert sum(b'"override":"Agreed in advance"' in state for state in states) == 5
    assert "needs a reason" in office.run("pay C 1 --reference BARE --on 2023-07-09 --override", 1).err
    office.run("holds --through 2024-01-01")


def test_each_row_is_named_and_mending_one_needs_no_override(office):
    rows = "reference,contract,date,amount\nP1,C,2023-06-30,1\nP2,C,2032-06-30,2\nP3,C,2132-06-30,3"
    said = office.load("payments", rows, status=1).err
    assert "2 points need checking" in said
    assert [f"payments.csv, row {row}, column date" in said for row in (2, 3, 4)] == [False, True, True]
    office.load("payments", rows, "--override 'As the file came'")
    office.revise("payments", rows.replace("2032", "2023").replace("2132", "2023"))
    assert office.balance("2023-06-30") == 11000 - 6


@pytest.mark.parametrize(("answer", "status", "balance"), [("Agreed", 0, -100), ("", 1, 0)])
def test_someone_at_a_terminal_is_asked_for_the_reason(lite, answer, status, balance):
    lite.open("tokyo-general", "2023-05-16")
    # It does not hold the write lock while it waits.
    ended, shown = lite.at_a_terminal(
        "pay C 100 --reference P --on 2132-06-21", "type the reason", answer, lambda: lite.run("holiday add 2030-06-03")
    )
    assert ("2132-06-21" in shown, ended, lite.balance("2199-01-01")) == (True, status, balance)
    assert (lite.json("batches")[-1]["override"] or "") == answer

"""A route's round through the command line: its schedule, its sheet, empty flats, and the expiry of meters."""

from datetime import datetime

import openpyxl
import pytest

from gasledger import clock


def listed(office, command, *columns):
    return [tuple(row[name] for name in columns) for row in office.json(command)]


def test_a_schedule_is_revised_withdrawn_and_undone(office):
    twice = office.load("schedule", "検針ルート,検針日\nR1,2025-07-02\nR1,2025-07-02", status=1)
    assert "Row 2 already has a round" in twice.err
    assert (
        "recorded as being read on 2025-06-03"
        in office.load("schedule", "route,reading_date\nR1,2025-06-05", status=1).err
    )
    office.revise("schedule", "route,reading_date,withdrawn\nR1,2025-06-05,\nR1,2025-05-02,\nR2,2025-06-09,yes")
    assert listed(office, "schedule", "route", "reading_date", "debit_date") == [
        ("R1", "2025-05-02", "2025-05-13"),
        ("R2", "2025-05-07", "2025-05-13"),
        ("R1", "2025-06-05", None),
    ]
    office.run("undo schedule --reason 'The wrong file'")
    assert listed(office, "routes --as-of 2025-05-07", "route", "contracts", "next_reading_date") == [
        ("R1", 2, "2025-06-03"),
        ("R2", 1, "2025-06-09"),
    ]


def test_an_unknown_route_is_refused_with_the_nearest(office):
    assert "Did you mean R1?" in office.open("plan", "2025-04-03", "D", route="R01", status=1).err
    assert "Did you mean R2?" in office.run("change A route r2 --on 2025-05-01", 1).err
    assert "R11 is unknown" in office.run("bill --through 2025-05-02 --route R11", 1).err
    assert "No contract is on route R3" in office.load("schedule", "route,reading_date\nR3,2025-05-20").err
    assert office.json("unread --route R3") == []


@pytest.mark.both_databases
def test_a_routes_commands_leave_the_others_alone(office):
    office.load("readings", "meter,date,reading\nMA,2025-05-02,40\nMB,2025-05-02,10000\nMC,2025-05-07,40")
    assert office.json("holds --route R2") == []
    assert "4 digits" in office.run("release B --period-end 2025-05-02 --reason Fine", 1).err
    office.run("change A route R2 --on 2025-05-08")
    office.run("bill --through 2025-05-07 --route R1", 3)
    assert office.charges("contract") == ["A"]
    office.revise("readings", "meter,date,reading\nMB,2025-05-02,40")
    office.run("bill --through 2025-05-07 --contract B")
    assert office.charges("contract") == ["A", "B"]
    office.bill("2025-05-07")
    assert listed(office, "dunning --as-of 2025-07-01 --route R2 --remind", "contract", "reminders") == [
        ("A", 1),
        ("C", 1),
    ]
    assert listed(office, "dunning --as-of 2025-07-01 --contract B", "contract", "reminders") == [("B", 0)]


def test_a_revision_beyond_the_dial_is_not_corrected_until_the_dial_is_known_to_be_longer(office):
    office.open("plan", "2025-04-03", "D", start_reading=9950, meter_digits=4)
    office.read("2025-05-02,9990", meter="MD")
    office.bill("2025-05-02")
    office.revise("readings", "meter,date,reading\nMD,2025-05-02,10000")
    assert office.json("correct", 3)["issued"] == 0
    office.open("plan", "2025-04-03", "D", start_reading=9950, meter_digits=5, options="--revise --reason Counted")
    assert office.json("correct")["total_yen"] == 10 * 150


def test_the_sheet_is_in_walking_order_and_blank_rows_stay_unread(office):
    office.open("plan", "2025-04-30", "D", route="R1", walk_order=1)
    office.run(f"unread --through 2025-05-02 --route R1 -o {(path := office.folder / 'sheet.xlsx')}")
    book = openpyxl.load_workbook(path)
    heading, *rows = book.active.rows
    assert [row[0].value for row in rows] == ["MD", "MB", "MA"]
    rows[1][[cell.value for cell in heading].index("reading")].value = 40
    book.save(path)
    told = office.run(f"import readings {path}").err
    assert "MD, MA" in told
    assert "left out" not in told
    assert listed(office, "unread --through 2025-05-07", "meter", "due_date") == [
        ("MD", "2025-05-02"),
        ("MA", "2025-05-02"),
        ("MC", "2025-05-07"),
    ]
    assert "It is empty" in office.read("2025-05-02,", meter="MA", status=1).err


@pytest.mark.both_databases
def test_an_empty_flat_is_read_with_its_round_and_bills_nobody(office):
    office.read("2025-04-20,8,final", meter="MA")
    office.bill("2025-04-20")
    sheet = "unread --through 2025-05-02 --route R1"
    assert listed(office, sheet, "meter", "customer", "vacant") == [("MB", "架空 二", False), ("MA", None, True)]
    assert "3 m³ have passed" in office.read("2025-05-02,11", meter="MA").err
    assert "1 already recorded" in office.read("2025-05-02,11", meter="MA").out
    assert listed(office, sheet, "meter") == [("MB",)]
    assert listed(office, "vacant", "meter", "last_contract", "usage_m3") == [("MA", "A", "3")]
    assert office.json("bill --through 2025-05-02")["issued"] == office.json("correct")["issued"] == 0

    assert "already read 11" in office.open("plan", "2025-05-10", "NEXT", meter="MA", start_reading=8, status=1).err
    told = office.open("plan", "2025-04-25", "NEXT", meter="MA", start_reading=8, route="R1").err
    assert "read 11 on 2025-05-02" in told
    assert office.json("vacant") == []
    assert ("MA", "NEXT") in listed(office, sheet, "meter", "contract")
    office.run("undo contracts --reason 'They never came'")
    office.run("undo readings --reason 'The wrong flat'")
    assert office.json("vacant") == []
    office.run("change A route --on 2025-05-01")
    assert listed(office, sheet, "meter") == [("MB",)]


@pytest.mark.both_databases
def test_expiries_are_listed_by_route_and_correct_no_bill(office):
    office.read("2025-05-02,40", meter="MA")
    office.bill("2025-05-02")
    office.open("plan", "2025-04-03", "A", meter_expires="2026-03-31")
    office.load("meters", "メーター番号,検満\nMB,2026-02\nMC,2026-04")
    assert "recorded as expiring" in office.load("meters", "meter,meter_expires\nMC,2026-01", status=1).err
    office.revise("meters", "meter,meter_expires\nMC,2026-01")
    assert office.sql("SELECT contract FROM accounts WHERE to_correct = 1") == []
    assert listed(office, "expiring --month 2026-03", "meter", "meter_expires") == [
        ("MB", "2026-02"),
        ("MA", "2026-03"),
        ("MC", "2026-01"),
    ]
    exchange = "meter,date,reading,kind,new_meter,new_reading,new_meter_expires\nMB,2025-05-20,5,exchange,MN,0,2035-04"
    office.load("readings", exchange)
    assert listed(office, "expiring --month 2035-04 --route R1", "meter") == [("MN",), ("MA",)]


@pytest.mark.both_databases
def test_each_report_can_be_had_as_it_was_known(office):
    reports = ("routes", "schedule", "unread --route R1", "vacant", "expiring --month 2030-01")
    office.read("2025-04-20,8,final", "2025-05-02,11", meter="MA")
    office.load("meters", "meter,meter_expires\nMB,2026-02")
    with clock.stopped_at(datetime.fromisoformat("2199-01-01T09:00+09:00")):
        then = [office.json(report) for report in reports]
    with clock.stopped_at(datetime.fromisoformat("2199-01-01T11:00+09:00")):
        office.revise("schedule", "route,reading_date\nR1,2025-06-05")
        office.revise("meters", "meter,meter_expires\nMB,2036-02")
        office.read("2025-06-05,12", meter="MA")
        for report, was in zip(reports, then, strict=True):
            assert office.json(f"{report} --known-at 2199-01-01T10:00") == was != office.json(report)

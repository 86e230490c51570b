"""Rule 48, with no database: the schedule, a contract's next round, and the debit date that an invoice gives."""

from itertools import pairwise

import pytest

from gasledger.application.debit_dates import debit_date_for
from gasledger.application.route_names import natural_key
from gasledger.domain.contracts.contract import Contract
from gasledger.domain.contracts.rounds import next_round
from gasledger.domain.contracts.state import Change
from gasledger.domain.reference_data import ReferenceData
from gasledger.domain.schedule import Round, Schedule
from tests.given import day, held, refused


def on(text):
    return day(f"2025-{text}") if text else None


@pytest.fixture
def reference(given):
    known = ReferenceData(given.log)
    rounds = "R1,05-02,05-13,05-23 R1,06-03,06-14,06-24 R1,07-02,, R1,08-04,08-14, R2,05-16,, R2,06-17,,"
    for route, *days in (each.split(",") for each in rounds.split()):
        known.append(Schedule.id, *known.schedule.add(Round(route, *map(on, days))).events)
    return known


@pytest.mark.parametrize(
    ("first", "second", "code"),
    [
        ("05-02", "", "route.debit_before_reading"),
        ("", "05-23", "route.second_debit_alone"),
        ("05-13", "05-13", "route.second_debit_too_soon"),
        ("09-13", "", "route.debit_too_late"),
    ],
)
def test_debit_dates_follow_the_reading_in_order(first, second, code):
    with refused(code):
        Schedule().add(Round("R1", on("05-02"), on(first), on(second)))


def test_a_day_near_a_recorded_round_moves_it_unless_both_are_listed(reference):
    moved = reference.schedule.add(Round("R2", on("05-19")))
    assert moved.supersedes
    assert [(type(each).__name__, each.on) for each in moved.events] == [
        ("RoundWithdrawn", on("05-16")),
        ("RoundScheduled", on("05-19")),
    ]
    assert not reference.schedule.add(Round("R2", on("05-19")), [on("05-16")]).supersedes


@pytest.mark.parametrize(
    ("start", "last_read", "to_r2", "due"),
    [
        ("04-30", "", "", "05-02"),
        ("05-02", "", "", "06-03"),
        ("04-03", "04-25", "", "06-03"),
        ("04-03", "04-24", "", "05-02"),
        ("04-03", "05-09", "", "06-03"),
        ("04-03", "05-02", "05-10", "05-16"),
        ("04-03", "05-02", "06-04", "06-03"),
        ("01-03", "03-02", "", ""),
        ("04-03", "08-04", "", ""),
    ],
)
def test_the_next_round(reference, start, last_read, to_r2, due):
    changes = [Change(on(to_r2), "route", "R2", on(to_r2))] if to_r2 else []
    contract = Contract("C", start_date=on(start), first_route="R1", changes=changes)
    found = next_round(contract, reference.schedule, on(last_read))
    assert (found and found.reading_date) == on(due)


@pytest.mark.parametrize(
    ("issued", "requested", "debit_day", "expected"),
    [
        ("05-02", "", "27", "05-13"),
        ("04-30", "", "27", "05-13"),
        ("05-13", "", "27", "05-23"),
        ("05-02", "05-13", "27", "05-23"),
        ("05-02", "05-13 05-23", "27", "06-16"),  # 14 June is a Saturday.
        ("07-02", "", "25", "07-25"),
        ("07-02", "", None, "08-14"),
        ("03-03", "", "27", "03-27"),
        ("08-15", "", "27", "08-27"),
        ("08-15", "", None, ""),
    ],
)
def test_an_invoices_debit_date(reference, issued, requested, debit_day, expected):
    is_requested = set(map(on, requested.split())).__contains__
    assert debit_date_for(reference, debit_day, "R1", on(issued), is_requested) == on(expected)


def test_addresses_sort_as_people_count():
    ordered = ["町2-9", "町二丁目10番", "町２－１０－３", "町三丁目1番", "町十丁目1番", "町十二丁目", "町二十丁目"]
    assert [pair for pair in pairwise(ordered) if natural_key(pair[0]) >= natural_key(pair[1])] == []


def test_a_reading_beyond_the_dial_holds_its_contract_until_it_is_mended(given):
    given.flat_prices("tokyo", "2023-06")
    given.open("tokyo-general", "2023-05-16", start_reading=9990, meter_digits=4)
    given.read("2023-06-15,10000")
    with held("beyond_the_dial", "4 digits", "--revise"):
        given.bill("2023-06-15")
    given.reread("2023-06-15,9999.9")
    given.bill("2023-06-15")
    assert given.charges("usage_m3") == ["9"]

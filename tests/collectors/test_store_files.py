"""A store agent's reports."""

from itertools import permutations

import pytest

from tests.bank_files import store_file
from tests.collectors.office import foreign_slip, held, journal, remit, slip_of, store_reports
from tests.letters.post_room import overdue

DAY = "2025-05-20"


@pytest.fixture
def slip(office):
    return slip_of(office)


@pytest.mark.parametrize("order", list(permutations(range(4)))[::3])
def test_a_payment_counts_once_from_its_day_whatever_the_form_and_order_of_its_reports(office, slip, order):
    files = [
        store_file([("01", "20250520", "1405", slip)]),
        store_file([("02", "20250520", "1405", slip)], 100, b""),
        f"barcode,date,status\n{slip},{DAY},速報",
        f'バーコード,収納日,区分,時刻,店舗,金額\n{slip},2025/5/20,確報,14:05,架空店,"5,500"',
    ]
    for place in (*order, *order):
        office.load("store", files[place])
        assert [office.balance(day, "SLIP") for day in ("2025-05-19", DAY)] == [5500, 0]
    assert office.rows(f"export collectors --as-of {DAY}")[0]["provisional_yen"] == "0"
    assert (held(office), journal(office)["Assets:Cash"]) == ({"AGENT": 5500}, 0)


@pytest.mark.both_databases
def test_a_provisional_payment_stops_reminders_until_it_is_cancelled(office, slip):
    provisional, cancelled = (slip, DAY, "provisional"), (slip, DAY, "cancelled")
    assert "5,500 yen paid on 2025-05-20, and no such payment" in store_reports(office, cancelled, status=1).err
    store_reports(office, provisional)
    assert "SLIP" not in overdue(office, "2025-07-01")
    assert office.rows(f"export collectors --as-of {DAY}")[0]["provisional_yen"] == "5500"
    assert "owed again" in store_reports(office, cancelled).err
    again = store_reports(office, cancelled, provisional)
    assert "2 already" in again.out
    assert "provisional 5,500 yen, confirmed 0 yen, cancelled 5,500 yen" in again.err
    assert ("SLIP" in overdue(office, "2025-07-01"), held(office)) == (True, {})
    assert office.rows(f"export collectors --as-of {DAY}")[0]["provisional_yen"] == "0"


def test_a_slip_that_is_paid_again_after_a_cancellation_counts_in_any_order_of_rows(office, slip):
    rows = [(slip, DAY, "confirmed"), (slip, DAY, "cancelled"), (slip, DAY, "provisional")]
    store_reports(office, *rows)
    assert "3 already" in store_reports(office, *reversed(rows)).out
    assert (office.balance(DAY, "SLIP"), held(office)) == (0, {"AGENT": 5500})


def test_a_slip_that_is_paid_at_three_times_is_three_payments(office, slip):
    rows = [(slip, DAY, "provisional", time) for time in ("905", "14:05", "14:06:30")]
    assert "11,000 yen in credit" in store_reports(office, *rows).err
    assert "3 already" in store_reports(office, *rows).out
    store_reports(office, (slip, DAY, "cancelled", "0905"), (slip, DAY, "confirmed", "1406"))
    (row, *_) = office.rows(f"export collectors --as-of {DAY}")
    assert (row["in_transit_yen"], row["provisional_yen"]) == ("11000", "5500")


def test_a_confirmed_payment_is_cancelled_only_by_hand(office, slip):
    store_reports(office, (slip, DAY, "confirmed"))
    assert "has confirmed" in store_reports(office, (slip, DAY, "cancelled"), status=1).err
    (paid,) = office.rows("export payments")
    office.run(f"pay SLIP 5500 --reference BACK --reverses {paid['reference']} --on 2025-05-25")
    assert "2 already" in store_reports(office, (slip, DAY, "cancelled"), (slip, DAY, "confirmed")).out
    assert [held(office, day) for day in ("2025-05-24", "2025-05-25")] == [{"AGENT": 5500}, {}]


def test_it_is_not_refunded_until_it_is_confirmed_and_the_refund_then_rests_on_that(office, slip):
    office.pay("2025-05-10", 6000, contract="SLIP")
    store_reports(office, (slip, DAY, "provisional"))
    assert "at most 500 yen" in office.run(f"refund SLIP --amount 501 --on {DAY}", 1).err
    assert office.json(f"refund SLIP --on {DAY}")["amount_yen"] == 500
    store_reports(office, (slip, DAY, "confirmed"))
    assert office.json("refund SLIP --on 2025-05-30")["amount_yen"] == 5500
    office.run("undo store --reason Wrong", 1)


def test_the_agents_report_takes_the_place_of_the_same_slip_entered_by_hand(office, slip):
    office.run(f"pay {slip} 5500 --reference HAND --on {DAY} --method slip")
    assert "HAND" in store_reports(office, (slip, DAY, "provisional")).err
    assert (office.balance(DAY, "SLIP"), held(office), journal(office)["Assets:Cash"]) == (0, {"AGENT": 5500}, 0)


@pytest.mark.both_databases
def test_another_systems_slip_waits_in_suspense_and_is_confirmed_or_cancelled_wherever_it_has_gone(office, slip):
    first, second = foreign_slip(5500), foreign_slip(700, codes="99999900001")
    store_reports(office, *((each, DAY, "provisional") for each in (first, slip, second)))
    waiting = office.json("suspense list")
    assert [(row["amount_yen"], row["customer_number"]) for row in waiting] == [(5500, "4242"), (700, "4242")]
    assert "only provisional" in office.run(f"suspense return {waiting[1]['reference']} --reason Unknown", 1).err
    office.run(f"suspense assign {waiting[0]['reference']} BANK --amount 3000")
    store_reports(office, (first, DAY, "cancelled"), (second, DAY, "confirmed"))
    office.run(f"suspense return {waiting[1]['reference']} --reason Unknown --on 2025-05-30")
    assert (office.balance(DAY, "BANK"), office.json("suspense list"), held(office)) == (5500, [], {"AGENT": 6200})
    assert (journal(office)["Assets:Cash"], journal(office)["Liabilities:Suspense"]) == (-700, 0)


@pytest.mark.parametrize(
    "unlike", [{"yen": 4000}, {"yen": 5500, "last_day": "250430"}, {"yen": 5500, "last_day": "999999"}]
)
def test_another_systems_number_that_happens_to_be_an_invoices_position_is_not_taken_for_it(office, slip, unlike):
    store_reports(office, (foreign_slip(free=slip[13:29], **unlike), DAY, "confirmed"))
    assert (office.balance(DAY, "SLIP"), len(office.json("suspense list"))) == (5500, 1)


def test_a_copys_slip_for_what_was_left_is_ours(office):
    office.pay("2025-05-10", 500, contract="SLIP")
    store_reports(office, (slip_of(office, options="--copy --on 2025-05-15"), DAY, "confirmed"))
    assert office.balance(DAY, "SLIP") == 0


def test_the_agent_is_the_one_named_or_the_slips_issuer_or_with_none_recorded_just_store(book):
    store_reports(book, (foreign_slip(100), DAY, "confirmed"))
    remit(book, "S1,store,2025-05-30,40,10")
    book.load("collectors", "collector,kind,client_code\nONE,store,912345\nTWO,store,")
    store_reports(book, (foreign_slip(200), DAY, "confirmed"))
    unknown = f"barcode,date,status\n{foreign_slip(300, codes='99999900001')},{DAY},confirmed"
    assert "any of ONE, TWO" in book.load("store", unknown, status=1).err
    book.load("store", unknown, "--collector TWO")
    assert held(book) == {"ONE": 200, "TWO": 300, "store": 50}


@pytest.mark.parametrize("width", [100, 120])
@pytest.mark.parametrize("end", [b"\r\n", b"\n", b""])
def test_fixed_records_are_read_in_either_width_with_any_ending_and_refused_if_damaged(lite, width, end):
    whole = store_file([("02", "20250520", "0000", foreign_slip(100))], width, end)
    size = width + len(end)
    for damaged, fault in {
        whole[: 2 * size]: "cut short",
        whole[size:]: "cut short",
        whole[:-20]: "100 or 120 bytes",
        whole.replace(b"20220250520", b"20420250520"): "row 2, column status",
        whole.replace(b"0004242", b"0004243"): "does not check",
    }.items():
        assert fault in lite.load("store", damaged, status=1).err
    assert "0 new" in lite.load("store", store_file([], width, end)).out
    assert "1 new" in lite.load("store", whole + b"\x1a").out

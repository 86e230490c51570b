"""Each of the day's tasks is true, and its command does what it counted."""

from contextlib import ExitStack
from itertools import count

import pytest

from gasledger import clock
from gasledger.application.ledger_application import LedgerApplication
from gasledger.application.today.agenda import agenda
from gasledger.application.today.findings import unpacked
from tests.bank_files import debit_result, transfer_notice
from tests.days import on_day
from tests.letters import post_room
from tests.today.office import MANDATE, set_up


class Day:
    """A clerk who works from `today`. At each look, an agenda that is kept up to date must equal a fresh one."""

    def __init__(self, book, stack):
        self.book, self.stack, self.kept, self.files = book, stack, None, count()

    def on(self, day):
        self.stack.enter_context(on_day(day))
        return self

    def rows(self):
        with LedgerApplication.open(self.book.db) as ledger:
            self.kept, fresh = agenda(ledger, clock.today(), self.kept), agenda(ledger, clock.today())
        assert sorted(map(repr, unpacked(self.kept.surveyed.packs))) == sorted(
            map(repr, unpacked(fresh.surveyed.packs))
        )
        return {" ".join(filter(None, (row["route"], row["task"]))): row for row in self.book.json("today")}

    def tasks(self, *kinds):
        rows = {name: row for name, row in self.rows().items() if not kinds or row["task"] in kinds}
        return {name: (row["items"], row["amount_yen"]) for name, row in rows.items()}

    def do(self, *names):
        for name in names:
            place = str(self.book.folder / f"out-{next(self.files)}")
            command = self.rows()[name]["command"].replace("FOLDER", place).replace("FILE", place)
            result = self.book.json(command, None)
            assert name not in self.rows()
        return result

    def read(self, **dials):
        rows = "".join(f"M{name},{clock.today()},{dial}\n" for name, dial in dials.items())
        self.book.load("readings", f"meter,date,reading\n{rows}")


@pytest.fixture
def day(book_after):
    with ExitStack() as stack:
        yield Day(book_after(set_up), stack)


def first_round(day):
    day.on("2025-05-02").read(A=40, B=30)
    day.do("R1 bill", "R1 post")


def test_a_route_goes_from_its_round_to_the_banks_answer(day):
    assert day.on("2025-05-01").tasks() == {}
    assert day.on("2025-05-02").tasks() == {"R1 read": (2, None)}
    day.read(A=40, B=3000)
    assert day.tasks() == {"R1 held": (1, None), "R1 bill": (1, 7000)}
    day.book.revise("readings", "meter,date,reading\nMB,2025-05-02,30")
    assert day.tasks() == {"R1 bill": (2, 12500)}
    assert day.do("R1 bill")["total_yen"] == 12500
    assert day.on("2025-05-07").tasks() == {"R1 post": (2, 12500)}
    day.do("R1 post")
    assert (day.tasks(), day.rows()["R1 request"]["debit_date"]) == ({"R1 request": (1, 7000)}, "2025-05-12")
    assert day.do("R1 request")["total_yen"] == 7000
    assert "for 2025-05-12, made on 2025-05-07" in day.book.run("undo bill --reason Wrong", 1).err
    day.book.run("undo debit-request --reason 'Never sent'")
    day.do("R1 request")

    assert day.on("2025-05-12").tasks("results") == {}
    assert day.on("2025-05-13").tasks("results") == {"R1 results": (1, 7000)}
    day.book.load("bank", debit_result("0512", [(1, 7000, 1)]))
    assert day.tasks("results", "request") == {}
    assert day.tasks("post") == {"R1 post": (1, 7000)}
    day.do("R1 post")
    # What failed is offered again ten days before the second debit date.
    assert day.on("2025-05-17").rows()["R1 again"]["debit_date"] == "2025-05-27"
    assert day.do("R1 again")["total_yen"] == 7000
    assert day.tasks("post", "again") == {}


def test_a_request_waits_for_the_routes_other_bills_until_a_week_before_its_date(day):
    day.on("2025-05-02").read(A=40)
    day.do("R1 bill", "R1 post")
    assert day.tasks() == {"R1 read": (1, None)}
    assert day.on("2025-05-05").tasks() == {"R1 read": (1, None), "R1 request": (1, 7000)}


def with_only_these_debit_dates(day, first, second):
    """Leaves R1 the dates of its May round alone, and gives B a mandate too."""
    book = day.on("2025-05-01").book
    book.run("settings set debit_day=")
    rounds = f"R1,2025-05-02,{first},{second}\nR1,2025-06-02,,\nR1,2025-07-02,,"
    book.revise("schedule", f"route,reading_date,debit_date,second_debit_date\n{rounds}")
    book.load("mandates", MANDATE.format("B"))


def test_a_second_date_waits_for_the_firsts_results_and_once_requested_is_made_again_for_a_failure(day):
    with_only_these_debit_dates(day, "2025-05-12", "2025-05-20")
    day.on("2025-05-02").read(A=40)
    day.do("R1 bill", "R1 post")
    day.on("2025-05-05").do("R1 request")
    day.read(B=30)
    day.do("R1 bill", "R1 post")
    for waiting in ("2025-05-10", "2025-05-14"):
        assert day.on(waiting).tasks("request") == {}
    assert day.on("2025-05-15").do("R1 request")["total_yen"] == 5500
    assert day.tasks("request", "remake") == {}
    day.book.load("bank", debit_result("0512", [(1, 7000, 1)]))
    assert day.tasks("request", "remake") == {"R1 remake": (1, 7000)}
    assert (
        day.book.json(day.rows()["R1 remake"]["command"].replace("FILE", f"{day.book.folder}/again"))["total_yen"]
        == 12500
    )
    assert day.tasks("request", "remake") == {}


def test_a_missed_debit_date_is_told_until_its_debts_are_requested(day):
    first_round(day)
    assert day.on("2025-05-11").tasks("missed") == {}
    assert day.on("2025-05-13").tasks("missed", "request") == {"R1 missed": (1, 7000)}
    day.book.revise("schedule", "route,reading_date,debit_date,second_debit_date\nR1,2025-05-02,2025-05-27,")
    assert day.on("2025-05-17").rows()["R1 missed"]["debit_date"] == "2025-05-12"
    day.do("R1 request")
    assert day.tasks("missed") == {}
    day.on("2025-05-28").book.load("bank", debit_result("0527", [(1, 7000, 1)]))
    assert day.tasks("missed") == {}


def test_a_missed_debit_counts_the_failed_one_that_its_invoice_brought_forward(day):
    first_round(day)
    day.on("2025-05-05").do("R1 request")
    day.on("2025-05-14").book.load("bank", debit_result("0512", [(1, 7000, 1)]))
    day.on("2025-06-02").read(A=50)
    day.do("R1 bill", "R1 post")
    assert day.on("2025-06-13").tasks("missed") == {"R1 missed": (1, 7000 + 2500)}


def test_a_schedule_that_has_run_out_is_told(day):
    assert day.on("2025-07-01").tasks("schedule") == {}
    assert list(day.on("2025-07-02").tasks("schedule")) == ["R1 schedule"]
    day.book.load("schedule", "route,reading_date\nR1,2025-08-04")
    assert day.tasks("schedule") == {}
    day.book.run("settings set debit_day=")
    assert list(day.tasks("schedule")) == ["R2 schedule", "R3 schedule"]


def test_only_an_invoice_that_lacks_its_debit_date_is_warned_of(day):
    with_only_these_debit_dates(day, "2025-05-12", "")
    book = day.on("2025-05-02").book
    day.read(A=40)
    assert "debit" not in book.run("bill --through 2025-05-02").err
    assert "debit" not in book.run(f"pdf --outbox -o {book.folder / 'post'}").err
    day.on("2025-05-13").read(B=30, C=20)
    assert "no debit date to give: 1." in book.run("bill --through 2025-05-13").err
    day.do("R1 post")
    assert day.on("2025-05-14").tasks("missed") == {"R1 missed": (1, 7000)}


def test_a_debit_whose_invoice_never_went_out_is_to_post(day):
    first_round(day)
    day.book.load("mandates", MANDATE.format("C").replace("04-03", "04-10"))
    day.on("2025-05-09").read(C=20)
    day.do("R2 bill")
    assert {name for name in day.on("2025-05-22").tasks() if "R2" in name} == {"R2 post"}
    day.do("R2 post")
    assert day.tasks()["R2 request"] == (1, 4000)


def test_overdue_is_quiet_while_a_reminder_gives_time_to_pay(day):
    first_round(day)
    day.on("2025-05-09").book.run("change C route R1 --on 2025-05-09")
    day.read(C=20)
    day.do("R1 bill", "R1 post")
    # B is due on Monday 23 June, and C on the 30th. A awaits its first debit.
    assert day.on("2025-06-23").tasks("remind") == {}
    assert day.on("2025-06-24").tasks("remind") == {"R1 remind": (1, 5500)}
    day.do("R1 remind")
    assert day.on("2025-06-27").tasks("remind", "post") == {"R1 post": (1, 5500)}
    day.do("R1 post")
    assert day.on("2025-07-01").tasks("remind") == {"R1 remind": (1, 4000)}
    day.do("R1 remind")
    assert post_room.outbox(day.book) == {"C-2025-07-01": "waiting"}
    day.book.pay("2025-07-01", 4000)
    assert day.tasks("remind", "post", "withdraw") == {"withdraw": (1, 4000)}
    day.do("withdraw")
    # B's ten days count from the posting.
    assert day.on("2025-07-07").tasks("remind") == {}
    assert day.on("2025-07-08").tasks("remind") == {"R1 remind": (1, 5500)}


@pytest.mark.both_databases
def test_contracts_with_no_route_are_a_row_whose_commands_touch_no_route(day):
    day.on("2025-05-02").book.open("plan", "2025-04-03", "E", customer="架空 五郎", customer_number=5)
    day.book.load("mandates", MANDATE.format("E"))
    day.read(A=40, B=30, E=10)
    assert day.do("- bill")["total_yen"] == 2500
    day.do("R1 bill", "- post")
    assert list(post_room.outbox(day.book)) == ["A-0001", "B-0001"]
    day.on("2025-05-20").do("R1 post")
    assert day.do("- request")["total_yen"] == 2500
    assert day.tasks("request") == {"R1 request": (1, 7000)}
    assert "dash" in day.book.open("plan", "2025-04-03", "F", status=1, route="-").err
    assert "dash" in day.book.load("schedule", "route,reading_date\n-,2025-08-01", status=1).err


def test_an_office_with_no_routes_has_one_list_and_reads_each_meter_a_month_on(book):
    with ExitStack() as stack:
        day = Day(book, stack).on("2025-05-01")
        assert list(day.tasks()) == ["settings", "contracts"]
        book.run(post_room.ISSUER)
        for name, start in (("A", "2025-04-03"), ("B", "2025-04-21")):
            book.open("tokyo-general", start, name)
        assert (list(day.tasks()), day.rows()["prices"]["month"]) == (["prices"], "2025-05")
        assert day.on("2025-05-02").tasks("read") == {"read": (1, None)}
        day.read(A=30)
        assert list(day.on("2025-06-01").tasks()) == ["prices", "read", "held"]
        assert [row["month"] for row in book.json("today") if row["task"] == "prices"] == ["2025-05", "2025-06"]


def test_a_statement_waits_for_the_payers_other_sites_until_one_is_a_week_behind(day):
    book = day.on("2025-05-01").book
    book.load("payers", "payer,name,address\nHEAD,架空商事,架空市9\nOTHER,架空物産,架空市8")
    book.load(
        "changes",
        "contract,date,change,value\nA,2025-05-01,payer,OTHER\nB,2025-05-01,payer,HEAD\nD,2025-05-01,payer,HEAD",
    )
    day.on("2025-05-02").read(A=40, B=30)
    day.do("R1 bill")
    assert (day.tasks(), day.rows()["combine"]["payer"]) == ({"combine": (1, 7000)}, "OTHER")
    day.do("combine")
    day.on("2025-05-09").read(C=20)
    day.do("R2 bill")
    assert day.tasks() == {"- statements": (1, 7000), "R2 post": (1, 4000)}
    day.do("- statements")
    assert list(post_room.outbox(book)) == ["C-0001"]
    assert day.tasks("request") == {"R1 request": (1, 7000)}
    # D should have been read on the 16th.
    assert day.on("2025-05-22").tasks("combine") == {}
    assert day.on("2025-05-23").tasks("combine") == {"combine": (1, 5500)}


def test_a_revised_reading_holds_its_letter_until_it_is_corrected(day):
    day.on("2025-05-02").read(A=40, B=30)
    day.do("R1 bill")
    day.book.revise("readings", "meter,date,reading\nMB,2025-05-02,20")
    assert day.tasks() == {"correct": (1, -1500), "held_letters": (1, 5500), "R1 post": (1, 7000)}
    day.do("correct")
    assert day.tasks() == {"R1 post": (3, 11000)}


def test_an_empty_flat_is_read_with_its_round_until_someone_moves_in(day):
    book = day.on("2025-04-21").book
    book.run("move-out B --on 2025-04-21 --reading 10")
    assert day.on("2025-05-02").tasks("read") == {"R1 read": (2, None)}
    book.open("plan", "2025-05-02", "NEXT", meter="MB", start_reading=10, continuing="no", route="R1")
    assert day.tasks("read") == {"R1 read": (1, None)}
    book.run("undo contracts --reason 'They never came'")
    assert day.tasks("read") == {"R1 read": (2, None)}
    day.read(B=13)
    book.load("meters", "meter,meter_expires\nMA,2025-08\nMC,2025-09")
    assert day.tasks("read", "vacant", "expiring") == {"vacant": (1, None), "expiring": (1, None), "R1 read": (1, None)}


def test_a_month_is_to_close_once_it_is_read_and_billed(day):
    first_round(day)
    day.on("2025-05-16").read(C=20)
    day.book.load("bank", transfer_notice([(1, "070516", 300, 999, False)]))
    day.book.run("settings set second_person_yen=1")
    day.book.run("write-off B --amount 500 --reason Small", 1)
    assert day.on("2025-06-01").tasks("close", "suspense", "approve") == {"approve": (1, None), "suspense": (1, 300)}
    day.book.read("2025-05-16,10", meter="MD")
    day.do("R2 bill")
    assert day.tasks("close") == {}
    day.do("R3 bill")
    assert day.rows()["close"]["command"] == "close --month 2025-05"
    day.do("close")


def test_letters_that_a_snapshot_has_dropped_are_counted(day):
    for month in range(5, 10):
        day.on(f"2025-{month:02d}-16").book.load("prices", f"billing_month,subsidy\n2025-{month:02d},0")
        day.read(D=10 * (month - 4))
        day.do("R3 bill")
    assert day.tasks("post") == {"R3 post": (5, 12500)}

"""Undoing batches. The made-up tariff is 1,000 yen and 100 a m³, due on day 30, with interest after day 40."""

import re
from datetime import UTC, datetime

import pytest

from gasledger import LedgerApplication
from gasledger.storage import streams
from tests.bank_files import debit_result, transfer_notice
from tests.book import made_up_tariff
from tests.printing.pages import ISSUER, lacking, pages_of, print_one, printed

DEBITS = (
    "settings set debit_client_code=77 debit_client_name=ミホン debit_bank=0001 debit_branch=002 debit_account_type=1 "
    "debit_account=7 debit_day=27"
)
MANDATE = "contract,date,bank,branch,account_type,account,holder\nC,2023-05-16,5,123,1,1234567,ｶｸｳ"
END = "2024-12-31"


def billed(book):
    book.tariff(made_up_tariff())
    book.open("made-up", "2023-05-16", customer="架空 花子", address="架空市", customer_number=42)
    book.read("2023-06-15,10")
    book.bill("2023-06-15")
    return book


@pytest.fixture
def office(book):
    return billed(book)


@pytest.fixture
def small(lite):
    return billed(lite)


def undo(book, batch, options="", status=0):
    return book.run(f"undo {batch} --reason 'A slip' {options}", status)


def order_given(book, batch):
    return re.findall(r"undo \d+ \(([\w-]+)\)", undo(book, batch, status=1).err)


def request(book, day="2023-06-27"):
    return book.json(f"debit-request {book.folder / day} --debit-date {day}")["total_yen"]


@pytest.mark.both_databases
def test_an_undone_run_is_reversed_and_the_money_that_came_pays_the_new_bill(office):
    office.pay("2023-06-20", 1500)
    seal = office.seal()
    shown = office.json("undo bill --reason 'A slip' --on 2023-06-21 --dry-run")
    assert (shown["change_yen"], shown["largest"], office.seal()) == (
        -2000,
        [{"contract": "C", "change_yen": -2000}],
        seal,
    )
    undo(office, "bill", f"--on 2023-06-21 --plan {shown['plan']}")
    assert [office.balance(day) for day in ("2023-06-15", END)] == [0, -1500]
    undo(office, "readings")
    office.read("2023-06-15,7")
    office.bill("2023-06-22")
    assert office.charges("kind", "usage_m3", "amount_yen", "tax_yen") == [
        ("gas", "10", 2000, 181),
        ("reversal", "-10", -2000, -181),
        ("gas", "7", 1700, 154),
    ]
    assert [int(row["balance_yen"]) for row in office.rows("export invoices")] == [2000, -1500, 200]
    assert [office.json(f"replay C-000{n}")["amount_yen"] for n in (1, 2, 3)] == [2000, -2000, 1700]
    (summary,) = office.json("summary --month 2023-06")
    assert (summary["bills"], summary["usage_m3"], summary["total_yen"]) == (1, "7", 1700)
    office.run(f"verify --seal {seal}")
    for name in ("C-0001", "C-0002", "C-0003"):
        office.run(f"dispute file {name} -o {office.folder / 'file.zip'}")
        office.run(f"dispute check {office.folder / 'file.zip'} --against-ledger")
    office.run("rebuild")


@pytest.mark.both_databases
def test_what_was_known_and_what_was_closed_show_what_they_showed(office):
    office.pay("2023-06-20", 1500)
    office.run("close --month 2023-06")
    reports = ["export journal --month 2023-06", "summary --month 2023-06", "closings"]
    as_it_stood = [
        *reports,
        f"export balances --as-of {END}",
        f"ageing --as-of {END}",
        "export invoices",
        "batches --json",
    ]
    before, moment = [office.run(each).out for each in as_it_stood], datetime.now(UTC).isoformat()
    for batch in ("pay", "bill", "readings", "contracts"):
        undo(office, batch)
    assert [office.run(each).out for each in reports] == before[:3]
    assert [office.run(f"{each} --known-at {moment}").out for each in as_it_stood] == before
    july = office.json("close --month 2023-07")
    assert (july["opening_yen"], july["movements"], july["closing_yen"]) == (
        500,
        {"reversal": -2000, "payment": 1500},
        0,
    )
    assert {(row["date"], row["concerns"]) for row in office.rows("export journal --month 2023-07")} == {
        ("2023-07-01", "2023-06")
    }


def test_a_refusal_names_what_rests_on_it_and_an_order_that_works(office):
    office.read("2023-07-14,20")
    office.pay("2023-06-20", 9000)
    office.bill("2023-07-14")
    office.run("refund C --on 2023-07-15")
    seal = office.seal()
    assert order_given(office, "pay") == ["refund", "pay"]
    assert order_given(office, "tariff") == [
        "refund",
        "bill",
        "pay",
        "readings",
        "bill",
        "readings",
        "contracts",
        "tariff",
    ]
    assert office.seal() == seal
    for number in re.findall(r"undo (\d+)", undo(office, "tariff", status=1).err):
        undo(office, number)
    assert (office.rows(f"export balances --as-of {END}"), sum(office.charges())) == ([], 0)
    assert "made-up" not in office.run("tariff list").out
    billed(office)
    assert office.balance(END) == 2000


def test_what_a_revision_superseded_counts_again(small):
    small.pay("2023-06-20", 700)
    small.open("made-up", "2023-05-16", "D")
    small.revise("readings", "meter,date,reading\nMC,2023-06-15,90")
    small.revise("payments", "reference,contract,date,amount\nC/2023-06-20/700,D,2023-06-21,900")
    small.tariff(made_up_tariff(unit=300), "--revise --reason dearer")
    small.open("made-up", "2023-05-16", customer="別人", options="--revise --reason renamed")
    small.run("settings set issuer_name=一")
    small.run("settings set issuer_name=二")
    for batch in ("readings", "payments", "tariff", "contracts", "settings"):
        undo(small, batch)
    assert small.json("correct --on 2023-07-01")["issued"] == 0
    assert [small.balance(END, name) for name in "CD"] == [1300, 0]
    assert ("架空 花子" in small.run("dunning --as-of 2023-08-01").out, "二" in small.run("settings show").out) == (
        True,
        False,
    )
    small.run("verify")


@pytest.mark.parametrize("fact", ["reading", "tariff"])
def test_undoing_the_repair_of_a_mistake_that_correct_never_saw_brings_its_difference(small, fact):
    for m3, unit in ((30, 300), (10, 100)):
        if fact == "reading":
            small.revise("readings", f"meter,date,reading\nMC,2023-06-15,{m3}")
        else:
            small.tariff(made_up_tariff(unit=unit), "--revise --reason typo")
    assert small.json("correct --on 2023-07-01")["issued"] == 0
    undo(small, "readings" if fact == "reading" else "tariff")
    assert small.json("correct --on 2023-07-02")["total_yen"] == 2000
    small.run("verify")


def test_an_undone_correction_is_offered_again_and_so_is_an_undone_waiver(small):
    small.tariff(made_up_tariff(unit=130), "--revise --reason typo")
    small.run("correct --on 2023-07-01 --waive-undercharges")
    assert order_given(small, "tariff") == ["correct", "tariff"]
    undo(small, "correct")
    small.run("correct --on 2023-07-02")
    undo(small, "correct")
    small.run("correct --on 2023-07-03")
    assert small.charges("kind", "amount_yen")[1:] == [("correction", 300), ("reversal", -300), ("correction", 300)]
    assert order_given(small, "bill") == ["correct", "bill"]
    small.run("verify")


def test_a_payment_can_be_undone_after_a_later_run_unless_that_charged_interest_for_it(small):
    small.pay("2023-06-20", 500)
    small.read("2023-07-14,20", "2023-09-14,30")
    small.bill("2023-07-14")
    undo(small, "pay")
    small.pay("2023-08-10", 2000)
    small.bill("2023-09-14")
    assert small.charges(kind="interest") == [11]  # 1,819 × 23 days × 0.0274%
    assert order_given(small, "pay") == ["bill", "pay"]


def test_a_write_off_rests_on_its_bill_and_its_recovery_goes_with_it(office):
    office.run("write-off C --on 2023-09-01 --reason gone")
    office.pay("2023-10-02", 800)
    assert order_given(office, "bill") == ["write-off", "bill"]
    undo(office, "write-off")
    assert [office.balance(day) for day in ("2023-09-01", END)] == [2000, 1200]
    books = [row for row in office.rows("export journal") if "BadDebt" in row["account"]]
    for account in {row["account"] for row in books}:
        assert sum(int(row["debit_yen"]) - int(row["credit_yen"]) for row in books if row["account"] == account) == 0


@pytest.mark.both_databases
def test_a_request_that_was_never_sent_frees_its_debts_and_one_that_was_answered_is_money(office):
    office.run(DEBITS)
    office.load("mandates", MANDATE)
    request(office, "2023-06-26")
    assert order_given(office, "bill") == ["debit-request", "bill"]
    assert order_given(office, "mandates") == ["debit-request", "mandates"]
    undo(office, "debit-request")
    assert request(office) == 2000
    result = debit_result("0627", [(42, 2000, 0)])
    office.load("bank", result, "--on 2023-06-28")
    assert order_given(office, "debit-request") == ["bank", "debit-request"]
    undo(office, "bank")
    assert (office.balance(END), request(office, "2023-07-27")) == (2000, 0)
    office.load("bank", result, "--on 2023-06-28")
    undo(office, "bill")
    office.bill("2023-06-30")
    assert office.balance(END) == 0


@pytest.mark.both_databases
def test_a_request_that_replaced_another_gives_way_to_it(office):
    office.run(DEBITS)
    office.load("mandates", MANDATE)
    first = office.json(f"debit-request {office.folder / 'request.txt'} --debit-date 2023-06-27")["batch"]
    office.pay("2023-06-20", 2000)
    assert request(office) == 0
    assert order_given(office, first) == ["debit-request", "debit-request"]
    undo(office, "debit-request")
    assert "suspense" not in office.load("bank", debit_result("0627", [(42, 2000, 0)]), "--on 2023-06-28").err
    assert office.balance(END) == -2000


def test_money_in_suspense_goes_back_there_and_its_file_can_come_again(office):
    notice = transfer_notice([(1, "050620", 700, 99, False, "ｶｸｳ")])
    for _ in range(2):
        office.load("bank", notice, "--on 2023-06-21")
        (waiting,) = office.json("suspense list")
        office.run(f"suspense assign {waiting['reference']} C")
        assert (office.balance(END), order_given(office, "bank")) == (1300, ["assign", "bank"])
        undo(office, "assign")
        office.run(f"suspense return {waiting['reference']} --reason 'Not ours'")
        undo(office, "return")
        assert (office.balance(END), office.json("suspense list")) == (2000, [waiting])
        undo(office, "bank")
        assert office.json("suspense list") == []


def test_a_meter_that_has_gone_to_the_next_occupant_keeps_the_final_reading_standing(office):
    office.read("2023-06-30,15,final")
    office.open("made-up", "2023-06-30", "NEXT", meter="MC", start_reading=15)
    assert order_given(office, "readings") == ["contracts", "readings"]
    undo(office, "contracts")
    undo(office, "readings")
    office.read("2023-07-14,20")
    assert office.json("bill --through 2023-07-14")["total_yen"] == 2000


def test_the_bill_of_a_meter_above_rests_on_the_readings_of_the_one_below(small):
    small.open("made-up", "2023-06-16", "SUB", upstream_meter="MC")
    small.read("2023-07-14,50")
    small.read("2023-07-14,5", meter="MSUB")
    small.bill("2023-07-14")
    assert order_given(small, "readings") == ["bill", "readings"]
    for batch in ("bill", "readings", "contracts"):
        undo(small, batch)
    assert small.json("bill --through 2023-07-14")["total_yen"] == 5000
    small.run("verify")


def test_a_release_a_holiday_and_a_change_are_each_under_the_bill_that_used_them(small):
    small.read("2023-07-14,900")
    small.run("release C --period-end 2023-07-14 --reason leak")
    small.run("holiday add 2023-08-14 --name 盆休み")
    small.run("change C suspended supplier --on 2023-07-01")
    small.run("change C succession 後継者 --on 2023-07-02")
    small.bill("2023-07-14")
    assert [order_given(small, kind) for kind in ("release", "holiday")] == [["bill", "release"], ["bill", "holiday"]]
    undo(small, "changes")
    assert order_given(small, "changes") == ["bill", "changes"]


def test_reminders_and_the_steps_of_a_dispute_are_undone_latest_first(small):
    small.run("dunning --as-of 2023-08-01 --remind")
    assert order_given(small, "bill") == ["remind", "bill"]
    undo(small, "remind")
    assert small.json("dunning --as-of 2023-08-02")[0]["reminders"] == 0
    opening = small.json("dispute open C-0001 'Too high'")["batch"]
    small.run("--by one dispute propose C-D1 Misread --reading 4")
    small.run("--by two dispute approve C-D1 --on 2023-08-03")
    assert (small.balance(END), order_given(small, opening)) == (1400, ["approve", "dispute", "dispute"])
    undo(small, "approve")
    assert (small.balance(END), small.json("dispute list")[0]["status"]) == (2000, "proposed")
    undo(small, "dispute")
    undo(small, "dispute")
    assert (small.json("dispute list"), small.json("correct")["issued"]) == ([], 0)
    small.run("verify")


def test_what_cannot_be_undone_says_so(small):
    small.read("2023-06-30,10,final")
    small.bill("2023-06-30")
    small.pay("2023-07-01", 2500)
    small.run("close --month 2023-06")
    small.run("forget C")
    small.run("settings set issuer_name=一")
    settings = small.json("undo settings --reason slip")["undone"]["batch"]
    refusals = {
        "close": "stays closed",
        "forget": "details are gone",
        "init": "was created by",
        "undo": "An undo is final",
        settings: "undone already",
        "pay": "What cannot be undone rests on",
        "refund": "No batch of kind refund stands",
        "999": "There is no batch 999",
        "bills": "neither a batch's number nor a kind",
    }
    assert [words for batch, words in refusals.items() if words not in undo(small, batch, status=1).err] == []


def test_batches_says_who_recorded_how_much_from_where_and_whether_it_stands(office):
    path = office.write("in.csv", "reference,contract,date,amount\nP,C,2023-06-20,700\nQ,C,2023-06-21,50")
    office.run(f"--by clerk import payments {path}")
    undo(office, "bill")
    keys = ("kind", "file", "events", "change_yen", "status", "undone_by", "reason")
    assert [tuple(each[key] for key in keys) for each in office.json("batches --last 3")] == [
        ("bill", None, 1, 2000, "undone", 7, None),
        ("payments", "in.csv", 2, -750, "standing", None, None),
        ("undo", None, 1, -2000, "final", None, "A slip"),
    ]
    assert [each["batch"] for each in office.json("batches --user clerk")] == [6]
    assert "undone by 7" in office.run("batches --kind bill").out
    office.run(f"batches -o {office.folder / 'batches.xlsx'}")


def test_a_contract_whose_opening_was_undone_is_unknown_and_keeps_its_record(office):
    office.run(ISSUER)
    page = print_one(office, "C-0001").read_bytes()
    for batch in ("bill", "readings", "contracts"):
        undo(office, batch)
    assert "was undone" in office.run("statement C", 1).err
    assert "[undone] Contract opened" in office.run("history C").out
    assert print_one(office, "C-0001").read_bytes() == page
    office.run("pay C 5 --reference P", 1)
    office.read("2023-07-14,20", status=1)
    assert office.json("unread") == office.json("ageing") == office.json("holds") == []
    office.run("verify")
    office.run("forget C")
    assert "架空" not in str(office.sql("SELECT * FROM personal"))
    office.open("made-up", "2023-05-20", customer_number=42)
    office.load("mandates", MANDATE)
    office.read("2023-06-19,3")
    office.bill("2023-06-19")
    assert office.charges("id", "amount_yen")[-1] == ("C-0003", 1300)
    with LedgerApplication.open(office.db) as ledger:
        meter = ledger.repository.get("meter:MC")
        assert (meter.version, [read.reading for read in meter.kept_reads]) == (6, [3])
        assert ledger.repository.get("batch:5").undone_by == 7


def test_the_paper_says_what_was_cancelled_and_a_month_prints_only_what_stands(small):
    small.run(ISSUER)
    small.pay("2023-06-20", 500)
    first = print_one(small, "C-0001").read_bytes()
    undo(small, "bill", "--on 2023-06-21")
    small.bill("2023-06-22")
    assert (print_one(small, "C-0001").read_bytes(), "C-0001 was cancelled" in small.said) == (first, True)
    assert "請求番号C-0002で取り消しています" in printed(small, "C-0001", "--copy")
    assert not lacking(
        printed(small, "C-0002"), "ご請求の取消のお知らせ", "ガス料金の取消", "対象 C-0001", "お預かり金額 "
    )
    small.run(f"pdf --month 2023-06 -o {small.folder}")
    (page,) = pages_of(small.folder / "2023-06-00001.pdf")
    assert not lacking(page, "C-0001 は取り消しました", "ご請求金額（税込） 1,500 円", "ご入金 2023年6月20日 -500 円")


def test_an_undo_reads_no_further_back_than_a_checkpoint_and_verify_guards_those(office, monkeypatch):
    for month in range(7, 13):
        office.pay(f"2023-{month - 1:02d}-20", 2000)
        office.read(f"2023-{month:02d}-15,{10 * (month - 5)}")
        office.bill(f"2023-{month:02d}-15")
    assert office.sql("SELECT number, contract FROM checkpoints ORDER BY 1") == [(1, "C"), (2, "C"), (3, "C"), (4, "C")]
    with monkeypatch.context() as patch:
        patch.setattr(streams, "histories", None)
        for batch in ("bill", "readings", "pay", "bill"):
            undo(office, batch)
    assert office.balance(END) == 0
    office.run("verify")
    office.sql("UPDATE checkpoints SET state = (SELECT state FROM accounts)")
    assert "checkpoints" in office.run("verify", 1).out
    office.run("rebuild")


def test_a_page_keeps_its_settings_though_they_are_undone_and_the_next_takes_the_right_ones(small):
    small.run(ISSUER)
    first = print_one(small, "C-0001").read_bytes()
    undo(small, "settings")
    small.read("2023-07-14,20")
    small.bill("2023-07-14")
    assert print_one(small, "C-0001").read_bytes() == first
    assert "issuer_name" in small.run(f"pdf C-0002 -o {small.folder / 'bill.pdf'}", 1).err
    small.run(ISSUER.replace("見本ガス", "正しいガス"))
    assert "正しいガス" in printed(small, "C-0002")


def test_an_undone_bill_is_marked_and_its_money_is_not_refunded(small):
    small.pay("2023-06-20", 2000)
    assert "would come before" in undo(small, "bill", "--on 2023-06-14", 1).err
    undo(small, "bill", "--on 2023-06-21")
    assert [line["is_undone"] for line in small.json("statement C")["charges"]] == [True, False]
    assert "was undone" in small.run("dispute open C-0001 why", 1).err
    assert "Refund at most 0 yen" in small.run("refund C --on 2023-06-22", 1).err


def test_the_notice_of_an_undone_reduction_does_not_read_as_a_cancelled_charge(small):
    small.run(ISSUER)
    small.revise("readings", "meter,date,reading\nMC,2023-06-15,4")
    small.run("correct --on 2023-06-20")
    undo(small, "correct", "--on 2023-06-21")
    assert not lacking(
        printed(small, "C-0003"), "下記の減額を取り消します", "の減額の取消", "ご請求金額（税込） 2,000 円"
    )

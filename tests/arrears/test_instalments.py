"""Instalment plans. The bill of 9 May is 16,000 yen, of which 14,546 is before tax, and is due on 9 June."""

import pytest

from tests.arrears.late_office import PLAIN, bill, pay, remind, set_up, stages
from tests.bank_files import debit_result
from tests.letters.post_room import DEBITS, MANDATE, outbox, post
from tests.printing.pages import barcodes, lacking, print_one

SURCHARGED = PLAIN.replace(
    "due_days = 30, interest = { percent_per_day = 0.0274, grace_days = 10 }",
    "due_days = 50, surcharge = { percent = 3, early_days = 20, extend_past_holidays = true }",
)


def owing(book, tariff=PLAIN):
    bill(set_up(book, tariff), reading=100, meters=["MA"])
    return book


def agree(book, parts=3, first="2025-06-10", on="2025-05-20"):
    plan = book.json(f"instalments A --parts {parts} --first {first} --on {on} --reason Hardship")
    return [(part["due_date"], part["amount_yen"]) for part in plan["parts"]]


def to_clear(book, day):
    return book.json(f"statement A --as-of {day}")["to_clear_yen"]


@pytest.mark.both_databases
def test_the_odd_yen_is_in_the_first_part_and_a_day_moves_past_holidays(book):
    parts = [("2025-06-10", 5334), ("2025-07-10", 5333), ("2025-08-12", 5333)]  # 10 August is a Sunday, then 山の日.
    assert agree(owing(book)) == parts
    assert agree(book) == parts
    assert outbox(book, "--as-of 2025-05-20") == {"A-P2025-05-20": "waiting"}
    letter = "".join(post(book, "2025-05-20"))
    assert not lacking(
        letter, "分割払いのご案内", "16,000 円", "第1回 2025年6月10日 5,334 円", "第3回 期日 2025年8月12日"
    )


def test_the_last_day_of_a_month_stays_the_last(book):
    days = [day for day, _ in agree(owing(book), 3, "2025-08-31", "2025-06-20")]
    assert days == ["2025-09-01", "2025-09-30", "2025-10-31"]


def test_each_part_has_a_slip_that_a_store_takes(book):
    agree(owing(book))
    post(book, "2025-05-20")
    slips = sorted(barcodes(print_one(book, "A-P2025-05-20")), key=lambda digits: digits[30:36])
    assert [(each[30:36], each[37:43]) for each in slips] == [
        ("250620", "005334"),
        ("250720", "005333"),
        ("250822", "005333"),
    ]
    book.load("store", f"barcode,date,status\n{slips[0]},2025-06-09,provisional\n{slips[1]},2025-07-09,provisional")
    assert to_clear(book, "2025-07-31") == 5333


def test_a_plan_holds_for_ten_days_after_a_part_and_then_ends(book):
    agree(owing(book))
    post(book, "2025-05-20")
    pay(book, "A", 5334, "2025-06-20")
    bill(book, "2025-07-09", 130, ["MA"])
    assert remind(book, "2025-07-20") == []
    assert [stages(book, day)["A"] for day in ("2025-07-20", "2025-07-21")] == ["on_plan", "overdue"]
    (reminder,) = remind(book, "2025-07-21")
    assert not lacking(reminder, "10,666 円", "2025年7月10日が期日のお支払いが遅れましたので、分割払いのお約束は終了")
    assert "繰越額" not in reminder  # July's invoice asked only for itself.


@pytest.mark.parametrize(
    ("second_paid_on", "interest_yen"),
    [
        ("2025-08-22", 119),  # 14,546 × the 30 days before the plan × 0.0274%
        ("2025-09-01", 119),
        ("2025-09-22", 181),  # Half of it for 30 days, and half for 30 + 31: 59.78 + 121.56
    ],
)
def test_interest_stands_still_while_a_plan_is_kept(book, second_paid_on, interest_yen):
    agree(owing(book), 2, "2025-07-22", "2025-07-09")
    assert "119円" in post(book, "2025-07-09")[0]
    pay(book, "A", 8000, "2025-07-22")
    pay(book, "A", 8000, second_paid_on)
    assert to_clear(book, second_paid_on) == interest_yen
    assert book.json("what-if bill A-0001 --reading 100")["real"]["late_yen"] == interest_yen
    assert "分割払いの期間13日を除く" in "".join(bill(book, "2025-10-09", 100, ["MA"]))  # From 9 to 22 July
    (interest,) = [row for row in book.rows("export charges") if row["kind"] == "interest"]
    replayed = book.json(f"replay {interest['id']}")
    assert replayed["amount_yen"] == interest_yen
    assert {"plan_agreed", "plan_days"} <= {step["key"] for step in replayed["steps"]}


@pytest.mark.parametrize(
    ("agreed_on", "second_paid_on", "surcharge_yen"),
    [("2025-05-20", "2025-07-10", 0), ("2025-05-20", "2025-07-22", 480), ("2025-05-30", "2025-07-10", 480)],
)
def test_a_plan_spares_only_a_surcharge_that_had_not_arisen(book, agreed_on, second_paid_on, surcharge_yen):
    agree(owing(book, SURCHARGED), 2, "2025-06-10", agreed_on)  # The early deadline is 29 May.
    pay(book, "A", 8000, "2025-06-10")
    pay(book, "A", 8000, second_paid_on)
    assert to_clear(book, second_paid_on) == surcharge_yen


def test_a_later_bill_asks_only_for_itself_and_whoever_pays_each_in_time_bears_nothing(book):
    agree(owing(book))
    post(book, "2025-05-20")
    (june,) = bill(book, "2025-06-09", 130, ["MA"])
    assert not lacking(
        june,
        "21,500 円",
        "うち 16,000 円は、分割払いの分です",
        "この書面でのお支払いは 5,500 円",
        "払込票で、5,500 円",
        "お支払期限 2025年7月9日",
    )
    assert "過ぎています" not in june
    pay(book, "A", 5334, "2025-06-10")
    pay(book, "A", 5500, "2025-07-09")
    bill(book, "2025-07-09", 160, ["MA"])
    pay(book, "A", 5333, "2025-07-09")  # A day early, and July's bill has just arisen.
    pay(book, "A", 5500, "2025-08-08")
    assert stages(book, "2025-08-12") == {"A": "on_plan"}
    pay(book, "A", 5333, "2025-08-12")
    assert (stages(book, "2025-09-30"), to_clear(book, "2025-09-30")) == ({}, 0)


def test_money_of_just_a_bills_amount_pays_that_bill_though_a_part_is_due_sooner(book):
    agree(owing(book), first="2025-06-20")
    bill(book, "2025-06-09", 130, ["MA"])
    pay(book, "A", 5500, "2025-06-15")
    assert [line["open_yen"] for line in book.json("statement A --as-of 2025-06-15")["charges"]] == [16000, 0]


def test_a_part_that_is_paid_early_leaves_the_next_invoice_asking_for_all_of_the_bills(book):
    agree(owing(book), first="2025-07-22")
    bill(book, "2025-06-09", 130, ["MA"])
    pay(book, "A", 5334, "2025-07-01")
    (july,) = bill(book, "2025-07-09", 160, ["MA"])
    assert not lacking(july, "この書面でのお支払いは 11,000 円", "うち 10,666 円は、分割払いの分です")


def test_a_later_bill_that_is_over_ten_days_late_ends_the_plan(book):
    agree(owing(book), first="2025-08-01")
    bill(book, "2025-06-09", 130, ["MA"])
    assert [stages(book, day)["A"] for day in ("2025-07-19", "2025-07-20")] == ["on_plan", "overdue"]
    book.run("dispute open A-0002 Wrong")
    assert stages(book, "2025-07-20")["A"] == "on_plan"


def test_a_debit_takes_only_the_parts_that_have_fallen_due_and_is_never_late(book):
    set_up(book).run(DEBITS.replace("debit_day=13", "debit_day=27"))
    book.load("mandates", MANDATE)
    bill(book, reading=100, meters=["MA"])
    agree(book)
    assert "最初の振替日に" in post(book, "2025-05-20")[0]

    def debit(day, yen, result):
        assert book.json(f"debit-request {book.folder / day} --debit-date {day}")["total_yen"] == yen
        if yen:
            answer = book.write(f"{day}.txt", debit_result(day[5:].replace("-", ""), [(1001, yen, result)]))
            book.run(f"import bank {answer} --on {day}")

    debit("2025-05-27", 0, 0)
    (june,) = bill(book, "2025-06-09", 130, ["MA"])
    assert not lacking(june, "ご指定の口座から 10,834 円", "うち 10,666 円は、分割払いの次回以降の分です")
    debit("2025-06-27", 10834, 0)
    assert [line["open_yen"] for line in book.json("statement A --as-of 2025-06-27")["charges"]] == [10666, 0]
    assert stages(book, "2025-07-27")["A"] == "on_plan"
    debit("2025-07-28", 5333, 1)
    (notice,) = post(book, "2025-07-29")
    assert not lacking(notice, "2025年8月7日までにお支払いください", "分割払いのお約束は終了します", "払込取扱票")
    assert [stages(book, day)["A"] for day in ("2025-08-07", "2025-08-08")] == ["on_plan", "overdue"]


def test_a_transfer_that_is_short_by_the_banks_fee_keeps_the_plan(book):
    owing(book).run("settings set transfer_fee_yen=440")
    agree(book)
    book.run("pay A 4894 --reference T --method transfer --on 2025-06-09")
    assert stages(book, "2025-07-01") == {"A": "on_plan"}


def test_a_final_bill_leaves_a_plan_that_is_kept_to_run(book):
    agree(owing(book))
    pay(book, "A", 5334, "2025-06-10")
    book.run("move-out A --on 2025-06-30 --reading 100")
    assert [row["kind"] for row in book.rows("export charges")] == ["gas", "gas"]
    assert stages(book, "2025-07-01") == {"A": "on_plan"}


@pytest.mark.parametrize(
    ("options", "said"),
    [
        ("B --parts 3 --first 2025-06-10", "owes nothing"),
        ("A --parts 3 --first 2025-05-10", "before the agreement"),
        ("A --parts 3 --first 2026-06-10", "Check the year"),
    ],
)
def test_an_unsound_plan_is_refused(book, options, said):
    assert said in owing(book).run(f"instalments {options} --on 2025-05-20 --reason Hardship", status=1).err


def test_a_new_plan_takes_the_place_of_one_that_is_kept_only_if_that_is_meant(book):
    agree(owing(book))
    pay(book, "A", 5334, "2025-06-10")
    again = "instalments A --parts 4 --first 2025-08-01 --on 2025-07-01 --reason Worse"
    assert "would take its place" in book.run(again, status=1).err
    assert [part["amount_yen"] for part in book.json(f"{again} --override Agreed")["parts"]] == [2668, 2666, 2666, 2666]
    assert (stages(book, "2025-08-11"), to_clear(book, "2025-08-11")) == ({"A": "on_plan"}, 10666)
    book.run("undo instalments --reason Wrong")
    assert stages(book, "2025-08-11") == {"A": "overdue"}


def test_a_short_transfer_keeps_the_plan_though_a_bill_is_nearer_its_amount(book):
    owing(book).run("settings set transfer_fee_yen=440")
    agree(book, first="2025-06-20")
    bill(book, "2025-06-09", 128, ["MA"])  # 5,200 yen
    book.run("pay A 4894 --reference T --method transfer --on 2025-06-20")
    assert stages(book, "2025-07-01") == {"A": "on_plan"}


def test_a_bills_amount_less_the_banks_fee_pays_that_bill_though_a_part_is_due_sooner(book):
    owing(book).run("settings set transfer_fee_yen=440")
    agree(book, first="2025-06-20")
    bill(book, "2025-06-09", 130, ["MA"])
    book.run("pay A 5060 --reference T --method transfer --on 2025-06-15")
    assert [line["open_yen"] for line in book.json("statement A --as-of 2025-06-15")["charges"]] == [16000, 0]

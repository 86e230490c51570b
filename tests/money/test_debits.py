"""Requests and their results. Each month's bill is 2,000 yen."""

import pytest

from tests.bank_files import debit_result, transfer_notice
from tests.book import made_up_tariff

MANDATES = "contract,date,bank,branch,account_type,account,holder\n"


@pytest.fixture
def bank(book):
    book.tariff(made_up_tariff())
    book.run(
        "settings set debit_client_code=77 debit_client_name=ミホン debit_bank=0001 debit_branch=002 "
        "debit_account_type=1 debit_account=7"
    )
    customer(book, "C", 42)
    book.bill("2023-06-15")
    return book


def customer(book, name, number, account="1234567"):
    book.open("made-up", "2023-05-16", name, customer_number=number)
    book.load("mandates", f"{MANDATES}{name},2023-05-16,5,123,1,{account},ｶｸｳ")
    book.read("2023-06-15,10", "2023-07-14,20", "2023-08-15,30", meter=f"M{name}")


def request(book, day, status=0):
    return book.json(f"debit-request {book.folder / day} --debit-date {day}", status)


def result(book, day, rows, options=""):
    return book.load("bank", debit_result(day[5:].replace("-", ""), rows), options or f"--on {day}")


@pytest.mark.parametrize("files", [1, 2])
def test_contracts_that_share_a_number_and_an_amount_each_get_their_own_result(bank, files):
    customer(bank, "SHOP", 42, "7777777")
    bank.bill("2023-06-15")
    request(bank, "2023-06-27")
    rows = [(42, 2000, 0, "7777777"), (42, 2000, 1, "1234567")]
    for _ in range(2):
        for some in [rows] if files == 1 else [rows[:1], rows[1:]]:
            result(bank, "2023-06-27", some)
    assert [bank.balance("2023-06-30", name) for name in ("C", "SHOP")] == [2000, 0]
    assert request(bank, "2023-07-05")["total_yen"] == 2000


def test_a_result_goes_to_the_contract_that_was_asked_and_not_to_whoever_has_its_number_now(bank):
    request(bank, "2023-06-27")
    bank.open("made-up", "2023-05-16", options="--revise --reason renumbered", customer_number=43)
    bank.open("made-up", "2023-06-20", "NEXT", customer_number=42)
    result(bank, "2023-06-27", [(42, 2000, 0), (43, 700, 0)])
    assert [bank.balance("2023-06-30", name) for name in ("C", "NEXT")] == [0, 0]
    assert [each["amount_yen"] for each in bank.json("suspense list")] == [700]


@pytest.mark.parametrize("later", ["2024-06-29", "2026-12-01"])
def test_the_same_result_is_skipped_however_much_later(bank, later):
    request(bank, "2023-06-27")
    result(bank, "2023-06-27", [(42, 2000, 0)])
    assert "1 already recorded" in result(bank, "2023-06-27", [(42, 2000, 0)], f"--on {later}").out


def test_with_no_request_next_years_like_result_is_a_payment_only_just_after_its_day(bank):
    for on in ("2023-06-29", "2025-01-10", "2024-06-29"):
        result(bank, "2023-06-27", [(42, 2000, 0)], f"--on {on}")
    assert [each["date"] for each in bank.json("statement C --as-of 2030-01-01")["payments"]] == [
        "2023-06-27",
        "2024-06-27",
    ]


def test_supplier_delay_amends_a_recorded_result_and_its_interest(bank):
    request(bank, "2023-06-27")
    result(bank, "2023-06-27", [(42, 2000, 1)])
    request(bank, "2023-10-26")
    result(bank, "2023-10-26", [(42, 2000, 0)])
    assert bank.json("statement C --as-of 2023-10-26")["accruing_yen"] == 49  # 1,819 for 100 days.
    assert "--revise" in result(bank, "2023-10-26", [(42, 2000, 0)], "--supplier-delay").err
    assert "1 revised" in result(bank, "2023-10-26", [(42, 2000, 0)], "--supplier-delay --revise --reason ours").out
    assert bank.json("statement C --as-of 2023-10-26")["to_clear_yen"] == 0


def test_a_result_that_the_bank_corrects_can_go_either_way(bank):
    request(bank, "2023-06-27")
    result(bank, "2023-06-27", [(42, 2000, 0)])
    for code, balance in ((1, 2000), (0, 0), (1, 2000)):
        bank.load("bank", debit_result("0627", [(42, 2000, code)]), status=1)
        result(bank, "2023-06-27", [(42, 2000, code)], "--revise --reason 'The bank corrected it'")
        assert bank.balance("2023-06-30") == balance


def test_a_debt_in_an_unanswered_request_is_neither_requested_nor_reminded(bank):
    request(bank, "2023-06-27")
    (row,) = bank.json("dunning --as-of 2023-07-20")
    assert (row["paused"], row["awaited_debit_date"]) == ("debit", "2023-06-27")
    assert "2023-06-27" in bank.run("dunning --as-of 2023-07-20 --remind").err
    bank.bill("2023-07-14")
    july = request(bank, "2023-07-27")
    assert (july["total_yen"], "2023-06-27" in july["notes"][0]) == (2000, True)
    # July's money pays June's bill. June's result is still to pay the other, so August asks only for its own.
    result(bank, "2023-07-27", [(42, 2000, 0)])
    bank.bill("2023-08-15")
    assert request(bank, "2023-08-28")["total_yen"] == 2000
    result(bank, "2023-06-27", [(42, 2000, 1)])
    (row,) = bank.json("dunning --as-of 2023-08-25 --remind")
    assert (row["to_remind_yen"], row["reminders"]) == (2000, 1)


def test_a_request_made_again_replaces_the_earlier_whole_until_it_has_results(bank):
    customer(bank, "CASH", 43)
    bank.bill("2023-06-15")
    assert request(bank, "2023-06-27")["total_yen"] == 4000
    bank.pay("2023-06-20", 2000, contract="CASH")
    assert request(bank, "2023-06-27")["total_yen"] == 2000
    result(bank, "2023-06-27", [(42, 2000, 0)])
    assert "already has results" in request(bank, "2023-06-27", 1)["error"]
    bank.bill("2023-07-14")
    july = request(bank, "2023-07-20")
    assert (july["total_yen"], july["notes"]) == (4000, [])


@pytest.mark.parametrize(("code", "again"), [(1, 2000), (2, 0), (3, 0), (4, 0), (8, 2000), (9, 2000)])
def test_some_failures_end_the_mandate_until_there_is_a_new_one(bank, code, again):
    request(bank, "2023-06-27")
    result(bank, "2023-06-27", [(42, 2000, code)])
    second = request(bank, "2023-07-10")
    assert (second["total_yen"], any("new mandate" in note for note in second["notes"])) == (again, not again)
    bank.load("mandates", f"{MANDATES}C,2023-07-01,5,123,1,1234567,ｶｸｳ")
    assert request(bank, "2023-07-10")["total_yen"] == 2000


def test_a_debt_that_correct_is_about_to_lower_is_named_and_left_alone(bank):
    request(bank, "2023-06-20")
    result(bank, "2023-06-20", [(42, 2000, 1)])
    bank.revise("readings", "meter,date,reading\nMC,2023-06-15,5")
    held_back = request(bank, "2023-06-27")
    assert (held_back["count"], "C-0001" in held_back["notes"][0]) == (0, True)
    (row,) = bank.json("dunning --as-of 2023-07-20 --remind")
    assert (row["paused"], row["reminders"]) == ("correction", 0)
    bank.run("correct --on 2023-06-20")
    assert request(bank, "2023-06-27")["total_yen"] == 1500


@pytest.mark.parametrize(("asked", "day"), [("2023-07-15", "2023-07-18"), ("2023-12-31", "2024-01-04")])
def test_a_debit_date_that_is_no_bank_day_moves_to_the_next(bank, asked, day):
    made = request(bank, asked)
    assert (made["debit_date"], day in made["notes"][0]) == (day, True)
    assert (bank.folder / asked).read_bytes()[54:58].decode() == day[5:].replace("-", "")


def test_transfers_that_differ_only_in_the_payer_are_two_and_a_cancellation_finds_its_own(bank):
    for name in ("ｶｸｳ ﾀﾛｳ", "ｶｸｳ ﾊﾅｺ", "ｶｸｳ ﾀﾛｳ"):
        bank.load("bank", transfer_notice([(0, "050622", 5000, 0, False, name)]))
    assert [each["payer"] for each in bank.json("suspense list")] == ["ｶｸｳ ﾀﾛｳ", "ｶｸｳ ﾊﾅｺ"]
    bank.load("bank", transfer_notice([(0, "050622", 5000, 0, True, "ｶｸｳ ｼﾞﾛｳ")]), status=1)
    bank.load("bank", transfer_notice([(0, "050622", 5000, 0, True, "ｶｸｳ ﾀﾛｳ")]))
    assert [each["payer"] for each in bank.json("suspense list")] == ["ｶｸｳ ﾊﾅｺ"]


@pytest.mark.parametrize(("reference", "day"), [(3, "050810"), (7, "050810"), (3, "050620")])
def test_a_cancellation_undoes_no_other_notice_of_the_same_amount(bank, reference, day):
    bank.load("bank", transfer_notice([(7, "050620", 2000, 42, False)]))
    cancellation = transfer_notice([(reference, day, 2000, 42, True)])
    assert "no such transfer" in bank.load("bank", cancellation, status=1).err
    bank.load("bank", transfer_notice([(reference, day, 2000, 42, False)]))
    bank.load("bank", cancellation)
    assert [each["date"] for each in bank.json("statement C --as-of 2023-12-31")["payments"]] == ["2023-06-20"]


def test_a_debt_billed_under_a_predecessors_mandate_is_named_and_left_out(bank):
    bank.run("change C succession Made-up --on 2023-06-20")
    made = request(bank, "2023-06-27")
    assert (made["total_yen"], [note.startswith("C: 2,000 yen") for note in made["notes"]]) == (0, [True])


def test_a_result_dated_beside_its_request_names_that_request_and_the_way_out(bank):
    request(bank, "2023-06-27")
    assert "request for 2023-06-27 again" in result(bank, "2023-06-28", [(42, 2000, 0)]).text
    assert request(bank, "2023-06-27")["total_yen"] == 0
    bank.bill("2023-07-14")
    assert request(bank, "2023-07-27")["total_yen"] == 2000


def move_junes_reading_a_day_later(book):
    book.revise("readings", "meter,date,reading,kind\nMC,2023-06-15,,void\nMC,2023-06-16,10,")
    book.run("correct --on 2023-06-22")


def test_gas_that_is_billed_again_is_not_requested_again(bank):
    request(bank, "2023-06-27")
    move_junes_reading_a_day_later(bank)
    bank.bill("2023-07-14")
    assert bank.charges() == [2000, -2000, 2000, 2000]
    july = request(bank, "2023-07-27")
    assert (july["total_yen"], "2023-06-27" in july["notes"][0]) == (2000, True)


def test_a_refund_keeps_back_the_gas_that_is_to_be_billed_again(bank):
    bank.pay("2023-06-20", 2000)
    move_junes_reading_a_day_later(bank)
    assert "Refund at most 0 yen" in bank.run("refund C --on 2023-06-23", 1).err


def test_what_the_bank_will_take_for_a_bill_since_lowered_counts_against_the_next(bank):
    request(bank, "2023-06-27")
    bank.revise("readings", "meter,date,reading\nMC,2023-06-15,4")
    bank.run("correct --on 2023-06-20")
    bank.bill("2023-07-14")
    # 1,400 and 2,600 are owed, and 2,000 is on its way.
    assert request(bank, "2023-07-27")["total_yen"] == 2000


def test_a_later_request_that_left_a_debt_out_does_not_keep_it_from_its_own_request(bank):
    request(bank, "2023-06-27")
    bank.bill("2023-07-14")
    request(bank, "2023-07-27")
    assert request(bank, "2023-06-27")["total_yen"] == 2000


@pytest.mark.parametrize(("first_fails", "interest"), [(False, 0), (True, 49)])
def test_a_first_debit_is_never_late_and_one_after_a_failure_is(bank, first_fails, interest):
    if first_fails:
        request(bank, "2023-06-27")
        result(bank, "2023-06-27", [(42, 2000, 1)])
    request(bank, "2023-10-26")
    result(bank, "2023-10-26", [(42, 2000, 0)])
    assert bank.json("statement C --as-of 2023-10-26")["to_clear_yen"] == interest  # 1,819 for 100 days.

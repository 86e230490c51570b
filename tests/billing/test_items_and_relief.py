"""Fees, goodwill, waivers and extensions. June's bill is 2,000 yen with 181 of tax, and is due on 18 July."""

import pytest

from tests.book import made_up_tariff
from tests.printing.pages import ISSUER, lacking, printed

ITEMS = "reference,contract,date,amount,description,tax\n"


def billed(book):
    book.tariff(made_up_tariff())
    book.open("made-up", "2023-05-16", customer="架空 花子", address="架空市")
    book.read("2023-06-15,10", "2023-07-14,20", "2023-08-15,30", "2023-09-14,40")
    book.bill("2023-06-15")
    return book


@pytest.fixture
def office(book):
    return billed(book)


@pytest.fixture
def small(lite):
    return billed(lite)


def test_items_join_the_next_gas_bill_and_its_invoice_rounds_the_tax_once(office):
    office.run(ISSUER)
    rows = ["A,C,2023-06-20,109,手数料,", "B,C,2023-06-21,▲550,お詫び,課税", "D,C,2023-06-22,300,立替金,不課税"]
    office.load("charges", ITEMS + "\n".join([*rows, "E,C,2023-07-15,1100,工事費,"]))
    statement = office.json("statement C --as-of 2023-06-30")
    assert (statement["balance_yen"], statement["items_yen"], statement["to_clear_yen"]) == (2000, -141, 1859)
    office.bill("2023-07-20")
    invoice = office.json("invoice C-0002")
    # 2,000, 2,109 and 1,559 contain 181, 191 and 141.
    assert [(line["amount_yen"], line["tax_yen"]) for line in invoice["lines"]] == [
        (2000, 181),
        (109, 10),
        (-550, -50),
        (300, 0),
    ]
    assert [office.balance(day) for day in ("2023-06-20", "2023-06-21", "2023-07-14")] == [2000, 1450, 3859]
    assert not lacking(
        printed(office, "C-0002"), "手数料 2023年6月20日 10% 109 円", "うち消費税等 141 円 1,559 円", "立替金"
    )
    office.bill("2023-08-15")
    assert office.charges("obligation_date", "due_date", kind="other")[-1] == ("2023-08-15", "2023-09-14")
    (july,) = office.json("summary --month 2023-07")
    assert (july["sales_yen"], july["other_yen"], july["tax_yen"]) == (1819, 399, 191)


def test_after_the_end_items_are_billed_alone_and_bear_no_interest(small):
    small.read("2023-10-14,50,final")
    small.pay("2023-06-15", 10000)
    small.bill("2023-10-14")
    for reference in "AB":
        small.run(f"charge C --amount 109 --description 手数料 --reference {reference} --on 2023-10-20")
    assert "something to issue" in small.run("forget C", 1).err
    assert small.json("bill --through 2023-10-19")["issued"] == 0
    small.bill("2023-10-23")
    small.run("charge C --amount 109 --description 手数料 --reference D --on 2023-10-20")
    small.bill("2023-10-24")
    assert small.charges("tax_yen", "due_date", kind="other") == [
        (9, "2023-11-22"),
        (10, "2023-11-22"),
        (9, "2023-11-24"),
    ]
    small.pay("2024-06-01", 327)
    assert (small.json("bill --through 2024-06-02")["issued"], small.balance("2024-06-02")) == (0, 0)


def test_two_like_credits_both_count_towards_clearing(small):
    small.load("charges", f"{ITEMS}A,C,2023-06-20,-550,お詫び,\nB,C,2023-06-20,-550,お詫び,")
    assert small.json("statement C --as-of 2023-06-30")["to_clear_yen"] == 900


def test_an_item_can_be_revised_moved_or_withdrawn_only_until_it_is_billed(office):
    office.open("made-up", "2023-05-16", "D")
    office.load("charges", f"{ITEMS}A,D,2023-06-20,100,手数料,\nB,C,2023-06-20,700,工事費,")
    assert "100 yen for D" in office.load("charges", f"{ITEMS}A,C,2023-06-20,200,手数料,", status=1).err
    assert "0 yen" in office.load("charges", f"{ITEMS}Z,C,2023-06-20,0,手数料,", status=1).err
    office.revise("charges", f"{ITEMS}A,C,2023-06-20,200,手数料,\nB,C,2023-06-20,0,工事費,")
    office.read("2023-06-30,0", meter="MD")
    office.bill("2023-07-14")
    assert office.charges("contract", "amount_yen", kind="other") == [("C", 200)]
    assert "1 already recorded" in office.load("charges", f"{ITEMS}A,C,2023-06-20,200,手数料,").out
    assert "has been billed" in office.revise("charges", f"{ITEMS}A,C,2023-06-20,300,手数料,", 1).err
    office.run("undo charges --reason slip", 1)
    office.run("undo bill --reason slip")
    office.bill("2023-07-14")
    assert office.charges(kind="other") == [200, 200]


@pytest.mark.parametrize("command", ["waive C-0001", "waive C-0004", "extend C-0001 --due 2023-08-01"])
def test_interest_that_was_issued_is_given_back_at_once_and_can_be_brought_back(office, command):
    office.run(ISSUER)
    office.pay("2023-08-10", 2000)
    office.bill("2023-08-15")
    office.run(f"{command} --on 2023-08-16 --reason 'Sent to the wrong address'")
    assert office.json(f"{command} --on 2023-08-17 --reason again")["batch"] is None
    assert (office.charges(kind="interest"), office.balance("2023-08-15")) == ([11, -11], 4000)
    page = printed(office, "C-0005")
    assert ("お支払いいただかない" in page or "延長しました" in page, "wrong" in page) == (True, False)
    office.run("correct --on 2023-08-18")
    office.bill("2023-09-14")
    assert office.charges(kind="interest") == [11, -11]
    office.run(f"undo {command.split()[0]} --reason slip")
    assert (office.json("correct --on 2023-09-15")["issued"], office.balance("2023-08-15")) == (0, 4011)


@pytest.mark.parametrize(("charge", "interest"), [("C-0001", 0), ("C-0004", 10)])
def test_a_waiver_of_the_bill_covers_later_lateness_and_one_of_a_charge_only_that_charge(small, charge, interest):
    small.pay("2023-08-10", 2000)
    small.bill("2023-08-15")
    small.run(f"waive {charge} --on 2023-08-16 --reason goodwill")
    small.revise("payments", "reference,contract,date,amount\nC/2023-08-10/2000,C,2023-08-30,2000")
    small.run("correct --on 2023-09-01")
    # 1,819 × 43 days × 0.0274% is 21.
    assert sum(small.charges(kind="interest")) == interest


def test_an_extension_moves_the_due_date_past_holidays_and_interest_runs_from_there(small):
    small.run("extend C-0001 --due 2023-07-29 --reason flood")
    assert small.json("dunning --as-of 2023-07-31") == []
    assert small.json("statement C")["charges"][0]["due_date"] == "2023-07-31"
    assert "only be moved later" in small.run("extend C-0001 --due 2023-07-25 --reason typo", 1).err
    small.pay("2023-08-14", 2000)
    small.bill("2023-08-15")
    assert small.charges(kind="interest") == [6]  # 1,819 × 14 days × 0.0274%
    assert "Extended due date: 2023-07-31" in small.run("replay C-0004").out


@pytest.mark.parametrize(("options", "surcharges"), [("", 0), ("--early 2023-07-31", 1)])
def test_a_surcharge_tariffs_early_deadline_moves_too(lite, options, surcharges):
    lite.flat_prices("furukawa", "2023-06", 4)
    lite.open("furukawa-hot-water", "2023-05-16")
    lite.read("2023-06-15,10", "2023-09-14,20")
    lite.bill("2023-06-15")
    lite.run(f"extend C-0001 --due 2023-08-31 {options} --reason flood")
    lite.pay("2023-08-31", lite.balance("2023-06-15"))
    lite.bill("2023-09-14")
    assert len(lite.charges(kind="surcharge")) == surcharges


def test_a_list_is_taken_whole_or_refused_by_row(small):
    small.bill("2023-07-14")
    seal, command = small.seal(), "extend --due 2023-10-31 --reason flood --file"
    refused = small.run(
        f"{command} {small.write('bad.csv', chr(10).join(['請求番号', 'C-0001', 'C-0009', 'X']))}", 1
    ).err
    assert ("row 3" in refused, "row 4" in refused, small.seal()) == (True, True, seal)
    listed = small.write("list.csv", "id\nC-0001\nC-0002\nC-0001")
    done = small.json(f"{command} {listed}")
    assert (done["recorded"], done["skipped"]) == (2, 1)
    assert small.json("waive C-0001 C-0002 --reason flood")["recorded"] == 2
    small.run("waive --reason flood", 2)
    assert "(waive" in small.run("undo bill --reason slip", 1).err


@pytest.mark.parametrize("command", ["waive C-0001", "extend C-0001 --due 2023-08-31"])
def test_relief_goes_with_a_bill_that_is_replaced_because_its_reading_moved(lite, command):
    lite.tariff(made_up_tariff())
    lite.open("made-up", "2023-05-16")
    lite.read("2023-06-15,10")
    lite.bill("2023-06-15")
    lite.run(f"{command} --reason flood")
    lite.revise("readings", "meter,date,reading,kind\nMC,2023-06-15,,void\nMC,2023-06-16,10,")
    lite.run("correct --on 2023-06-20")
    lite.bill("2023-06-20")
    assert lite.json("statement C --as-of 2023-08-31")["to_clear_yen"] == 2000

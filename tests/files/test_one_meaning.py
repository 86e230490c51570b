"""Checks that a file is read only where it can mean one amount."""

import re

import pytest

from gasledger.files.rows.migration import OpeningRow
from gasledger.files.rows.money import ItemRow, MandateRow
from gasledger.files.rows.prices import PriceRow
from tests.desk_server import Clerk, serving, text_of
from tests.files.saving import edited, lines, read, refusal, workbook

HEADER = ["reference", "contract", "date", "amount"]
ONE_PAYMENT = workbook(lines(HEADER, ["P1", "A1", "2023-03-01", 5000]))


def with_amount_cell(xml):
    return edited(ONE_PAYMENT, "sheet1.xml", '<c r="D2"><v>5000</v></c>', xml)


@pytest.mark.parametrize(
    "cell",
    [
        '<c r="D2" t="inlineStr"><v>5000</v><is><t>5000</t></is></c>',
        '<c r="D2"><v>5000</v><is><t>5000</t></is></c>',
        '<c r="D2" t="str"><is><t>5000</t></is><v>5000</v></c>',
        '<c r="D2" t="inlineStr"><v/><is><r><t>50</t></r><r><t>00</t></r></is></c>',
        '<c r="D2" t="inlineStr"><is><t>5000</t><r><t>50</t></r><r><t>00</t></r></is></c>',
    ],
)
def test_a_value_that_a_cell_stores_twice_is_read_once(cell):
    assert [row.amount for row in read(with_amount_cell(cell))] == [5000]


def test_a_cell_with_two_different_values_is_refused_by_name():
    (problem,) = refusal(with_amount_cell('<c r="D2" t="inlineStr"><v>5000</v><is><t>500</t></is></c>')).problems
    assert (problem.row, problem.column) == (2, "amount")
    assert "D2 holds two values (5000, 500)" in str(problem)


@pytest.mark.parametrize(
    "cell",
    [
        '<c r="D2"><v>5000</v><v>5000</v></c>',
        '<c r="D2" t="inlineStr"><is><t>5000</t></is><is><t>5000</t></is></c>',
        '<c r="D2" t="inlineStr"><is><r><t>5000</t><t>5000</t></r></is></c>',
        '<c r="D2" t="inlineStr"><is><t>5000</t><r><t>500</t></r></is></c>',
        '<c r="D2" t="s"><v>-1</v></c>',
    ],
)
def test_a_cell_that_no_spreadsheet_writes_refuses_the_workbook(cell):
    assert "not a workbook that can be read" in str(refusal(with_amount_cell(cell)))


def test_a_shared_string_that_is_both_plain_and_in_runs_is_read_once_or_refused():
    def with_runs(runs):
        typed = workbook(lines(HEADER, ["P1", "A1", "2023-03-01", "5000"]))
        return edited(typed, "sharedStrings.xml", "<t>5000</t>", f"<t>5000</t>{runs}")

    assert [row.amount for row in read(with_runs("<r><t>50</t></r><r><t>00</t></r>"))] == [5000]
    assert "not a workbook that can be read" in str(refusal(with_runs("<r><t>500</t></r>")))


@pytest.mark.parametrize(
    ("stored", "amount"), [("5E3", 5000), ("4999.9999999999991", 5000), ("999999999999.0", 999_999_999_999)]
)
def test_a_stored_number_is_the_fifteen_digits_that_excel_shows(stored, amount):
    assert [row.amount for row in read(with_amount_cell(f'<c r="D2"><v>{stored}</v></c>'))] == [amount]


@pytest.mark.parametrize("stored", ["4999.5", "5000.00000001", "9007199254740993", "1e999", "NaN"])
def test_a_stored_number_that_is_not_whole_yen_is_never_rounded_to_them(stored):
    assert re.search("column amount|not a workbook", str(refusal(with_amount_cell(f'<c r="D2"><v>{stored}</v></c>'))))


@pytest.mark.parametrize("code", ['#,##0"千円"', '#,##0"千""円"', r"#,##0\千\円", '[>=1000]0"万円";0'])
def test_a_format_that_gives_money_another_unit_is_refused_however_it_is_quoted(code):
    data = three_payments(lambda book, sheet: sheet.write("D3", 5000, book.add_format({"num_format": code})))
    (problem,) = refusal(data).problems
    assert (problem.row, "Give them in yen" in problem.message) == (3, True)


def three_payments(finish):
    return workbook(lines(HEADER, *([f"P{n}", "A1", "2023-03-01", 5000] for n in (1, 2, 3))), finish=finish)


@pytest.mark.parametrize(
    ("finish", "rows", "cause"),
    [
        (lambda book, sheet: sheet.merge_range("D2:D4", 5000, book.add_format()), [3, 4], "is merged"),
        (lambda _, sheet: sheet.set_row(2, options={"hidden": True}), [3], "row is hidden"),
        (lambda _, sheet: sheet.set_row(2, 0.75), [3], "row is hidden"),
        (lambda _, sheet: sheet.set_column("D:D", options={"hidden": True}), [2, 3, 4], "cell is hidden"),
        (lambda _, sheet: sheet.set_column_pixels("D:D", 1), [2, 3, 4], "cell is hidden"),
        (lambda book, sheet: sheet.write("D4", 5000, book.add_format({"num_format": ";;;"})), [4], "cell is hidden"),
    ],
    ids=["merged", "hidden row", "flat row", "hidden column", "thin column", "blank format"],
)
def test_money_that_is_merged_or_cannot_be_seen_is_refused(finish, rows, cause):
    problems = refusal(three_payments(finish)).problems
    assert [problem.row for problem in problems] == rows
    assert all(cause in problem.message for problem in problems)


def test_a_price_merged_over_two_fuels_is_refused():
    def merge(book, sheet):
        sheet.merge_range("B2:C2", 152010, book.add_format())

    (problem,) = refusal(workbook(lines(["billing_month", "lng", "lpg"], ["2023-02"]), finish=merge), PriceRow).problems
    assert problem.column == "lpg"


def test_a_hidden_mandate_is_not_taken():
    rows = lines(["contract", "date", "ended"], ["A1", "2023-03-01", "yes"])
    data = workbook(rows, finish=lambda _, sheet: sheet.set_row(1, options={"hidden": True}))
    assert "row 2: This row is hidden" in str(refusal(data, MandateRow))


@pytest.mark.parametrize(
    "other", [lines(["P2", "A1", "2023-03-02", 700]), lines(["金額", "契約番号", "入金目"], [700, "A1", "2023-03-02"])]
)
def test_payments_on_another_sheet_are_not_passed_over(other):
    data = workbook(lines(HEADER, ["P1", "A1", "2023-03-01", 5000]), other)
    assert "several sheets (Sheet1, Sheet2)" in str(refusal(data))
    assert [row.amount for row in read(data, sheet="Sheet1")] == [5000]


def test_a_month_that_may_have_lost_its_zero_is_refused():
    header = ["billing_month", "lng"]
    for data in (workbook(lines(header, [2022.10, 152010])), "billing_month,lng\n2021.12,152010\n2022.1,152010"):
        assert "Write it as 2022-10 or 2022-01" in str(refusal(data, PriceRow))
    rows = read("検針月,2023/2\nbilling_month,lng\n2022.10,152010\n2022.01,152010\nR5.1,152010", PriceRow)
    assert [row.billing_month for row in rows] == ["2022-10", "2022-01", "2023-01"]


@pytest.mark.parametrize(
    ("kind", "content"),
    [
        (ItemRow, "reference,contract,date,amount,description,状態\nI1,A1,2023-03-01,500,工事,中止"),
        (OpeningRow, "contract,date,amount,状態\nA1,2023-03-01,500,貸方"),
        (PriceRow, "billing_month,lng,状態\n2023-02,152010,見込"),
    ],
)
def test_an_unknown_column_beside_money_must_be_left_out_by_name(kind, content):
    (problem,) = refusal(content, kind).problems
    assert (problem.row, problem.column) == (1, "状態")
    assert len(read(content, kind, columns=["状態="])) == 1


def test_names_and_remarks_beside_money_are_known():
    header = "reference,contract,date,amount,お客様名,氏名(カナ),振込依頼人名,Customer Name,備考"
    assert [row.amount for row in read(f"{header}\nP1,A1,2023-03-01,5000,見本,ミホン,ミホン,Mihon,窓口")] == [5000]
    assert "put that number in quotes" in str(refusal(f"{header}\nP1,A1,2023-03-01,5,000,,,,"))


def test_a_column_of_a_later_block_can_be_left_out():
    content = f"{','.join(HEADER)}\nP1,A1,2023-03-01,5000\n{','.join(HEADER)},店舗\nP2,A1,2023-03-01,700,本店"
    assert "row 3, column 店舗" in str(refusal(content))
    assert [row.amount for row in read(content, columns=["店舗="])] == [5000, 700]
    assert "no heading 店名" in str(refusal(content, columns=["店舗=", "店名="]))


def test_the_refusals_own_words_leave_a_column_out_everywhere(lite):
    def debit(number):
        return f'reference,contract,date,amount,"振替\n結果"\nD{number},C,2023-06-0{number},{number}000,振替済'

    lite.open("tokyo-general", "2023-05-16")
    option = re.search(r"--column '.*'=", lite.load("payments", debit(1), status=1).err)[0]
    keep = re.search("gasledger (settings set .*)", lite.load("payments", debit(1), option).err)[1]
    with serving(lite):
        clerk, file = Clerk(lite), lite.write("振替.csv", debit(2))
        assert "「振替 結果=」" in text_of(clerk.send("/import", file, kind="payments"))
        clerk.record("/import", file, kind="payments", columns="振替 結果=")
    lite.run(keep)
    lite.load("payments", debit(3))
    assert lite.balance("2023-06-30") == -6000


def test_keeping_one_more_heading_keeps_those_saved_before(lite):
    lite.open("tokyo-general", "2023-05-16")
    lite.run("settings set columns_payments=元伝票=reverses")
    said = lite.load("payments", f"{','.join(HEADER)},店舗\nP1,C,2023-06-01,500,本店", "--column 店舗=").err
    assert "settings set 'columns_payments=元伝票=reverses; 店舗='" in said

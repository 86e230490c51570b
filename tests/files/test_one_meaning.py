"""A file is read only where it can mean one amount."""

import pytest

from gasledger.errors import LedgerError
from tests.files.saving import edited, lines, read, workbook

HEADER = ["reference", "contract", "date", "amount"]
ONE_PAYMENT = workbook(lines(HEADER, ["P1", "A1", "2023-03-01", 5000]))


def with_amount_cell(xml):
    return edited(ONE_PAYMENT, "sheet1.xml", '<c r="D2"><v>5000</v></c>', xml)


def refusal(data, **options):
    with pytest.raises(LedgerError) as caught:
        read(data, **options)
    return caught.value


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

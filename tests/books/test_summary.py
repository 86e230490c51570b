from decimal import Decimal

import pytest

from tests.book import made_up_tariff

GROUPINGS = ("tariff", "route", "use_class")


@pytest.fixture
def office(book):
    """Bills are 1,100 yen and 110 a m³, so 1,000 and 100 before tax. C has neither a route nor a class."""
    book.tariff(made_up_tariff(basic=1100, unit=110))
    book.give_bills_at_the_reading()
    book.load(
        "contracts",
        """
        contract,tariff,start_date,meter,start_reading,continuing,route,use_class
        A,made-up,2025-04-10,MA,0,yes,R1,家庭用
        B,made-up,2025-04-10,MB,0,yes,R2,家庭用
        C,made-up,2025-04-10,MC,0,yes,,
        """,
    )
    for meter, m3 in (("MA", 10), ("MB", 20), ("MC", 40)):
        book.read(f"2025-05-09,{m3}", f"2025-06-09,{2 * m3}", meter=meter)
    book.bill("2025-06-09")
    return book


def sales(book, by, options="--month 2025-05"):
    return [(row[by], row["usage_m3"], row["sales_yen"]) for row in book.json(f"summary --by {by} {options}")]


def test_sales_are_grouped_by_tariff_route_or_class(office):
    assert office.json("summary --month 2025-05") == [
        {
            "tariff": "made-up", "usage_m3": "70", "bills": 3, "sales_yen": 10000, "tax_yen": 1000, "subsidy_yen": 0,
            "interest_yen": 0, "compensation_yen": 0, "total_yen": 11000, "other_yen": 0,
        }
    ]  # fmt: skip
    assert sales(office, "route") == [("R1", "10", 2000), ("R2", "20", 3000), (None, "40", 5000)]
    assert sales(office, "use_class") == [("家庭用", "30", 5000), (None, "40", 5000)]
    assert "(none)" in office.run("--by clerk summary --month 2025-05 --by=route").out


def test_a_range_has_a_row_for_each_month_and_follows_a_change(office):
    office.run("change B use_class 商業用 --on 2025-06-09")
    rows = office.json("summary --month 2025-04 --through 2025-06 --by use_class")
    assert [(row["month"], row["use_class"], row["sales_yen"]) for row in rows] == [
        ("2025-05", "家庭用", 5000), ("2025-05", None, 5000),
        ("2025-06", "商業用", 3000), ("2025-06", "家庭用", 2000), ("2025-06", None, 5000),
    ]  # fmt: skip
    added_up = sales(office, "use_class", "--month 2025-05 --through 2025-06 --add-up")
    assert added_up == [("商業用", "20", 3000), ("家庭用", "40", 7000), (None, "80", 10000)]
    assert "Swap them" in office.run("summary --month 2025-06 --through 2025-05", status=1).err


@pytest.mark.both_databases
def test_no_later_fact_moves_a_closed_month(office):
    changed = office.json("change A route R2 --on 2025-05-01")["batch"]
    office.run("close --month 2025-05")
    closed = {by: sales(office, by) for by in GROUPINGS}
    assert closed["route"] == [("R2", "30", 5000), (None, "40", 5000)]
    before = office.json("history A")[-1]["recorded_at"]

    office.run(f"undo {changed} --reason Mistaken")
    office.run("change B use_class 商業用 --on 2025-04-10")
    office.open("made-up", "2025-04-10", route="R1", use_class="工業用", options="--revise --reason Missed")
    assert {by: sales(office, by) for by in GROUPINGS} == closed
    assert sales(office, "route", "--month 2025-06") == [("R1", "50", 7000), ("R2", "20", 3000)]
    assert sales(office, "route", f"--month 2025-06 --known-at {before}") == closed["route"]
    both = sales(office, "route", "--month 2025-05 --through 2025-06")
    assert both == [*closed["route"], ("R1", "50", 7000), ("R2", "20", 3000)]


def test_every_grouping_has_the_same_totals(demo):
    demo.run("close --month 2025-12")

    def totals(by):
        sums = {}
        for row in demo.json(f"summary --month 2023-01 --through 2026-04 --by {by}"):
            for column in row.keys() - {"month", by}:
                sums[row["month"], column] = sums.get((row["month"], column), 0) + Decimal(row[column])
        return sums

    assert totals("tariff") == totals("route") == totals("use_class") != {}


def test_a_contract_whose_opening_was_undone_leaves_a_closed_month_as_it_was(book):
    book.tariff(made_up_tariff(basic=1100, unit=110))
    book.open("made-up", "2025-04-10", use_class="家庭用")
    book.read("2025-05-09,10")
    book.bill("2025-05-09")
    book.run("close --month 2025-05")
    for batch in (5, 4, 3):
        book.run(f"undo {batch} --reason Mistaken")
    assert sales(book, "use_class") == [("家庭用", "10", 2000)]
    assert sales(book, "use_class", "--month 2025-06") == [(None, "-10", -2000)]

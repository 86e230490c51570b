"""Invoices as records. The made-up tariff is 1,000 yen and 100 a m³, with interest after day 40."""

from datetime import date

import pytest

from tests.book import made_up_tariff


@pytest.fixture
def billed(book):
    book.tariff(made_up_tariff())
    book.open("made-up", "2023-05-16")
    book.read("2023-06-15,100")
    book.bill("2023-06-15")
    return book


def invoices(book):
    columns = "brought_forward_yen", "charges_yen", "balance_yen"
    return [(row["invoice"], *(int(row[name]) for name in columns)) for row in book.rows("export invoices")]


def test_a_difference_has_its_own_invoice_and_the_next_bill_only_brings_it_forward(billed):
    first = billed.json("invoice C-0001")
    billed.pay("2023-06-20", 11000)
    billed.revise("readings", "meter,date,reading\nMC,2023-06-15,45")
    billed.run("correct --on 2023-06-26")
    billed.read("2023-07-14,55")
    billed.bill("2023-07-14")
    assert invoices(billed) == [
        ("C-0001", 0, 11000, 11000),
        ("C-0002", 0, -5500, -5500),
        ("C-0003", -5500, 2000, -3500),
    ]
    assert billed.json("invoice C-0002")["lines"][0]["amends"] == "C-0001"
    assert billed.json("invoice C-0001") == first
    assert "amended by C-0002" in billed.run("invoice C-0001").err


def test_a_late_charge_shares_its_gas_bills_invoice_and_stays_outside_the_tax(billed):
    billed.pay("2023-08-07", 11000)
    billed.read("2023-07-14,110", "2023-08-15,120")
    billed.bill("2023-08-15")
    # 10,000 × 20 days × 0.0274% = 54.
    assert invoices(billed)[1:] == [("C-0002", 0, 2000, 2000), ("C-0003", 2000, 2054, 4054)]
    shown = billed.json("invoice C-0004")
    assert (shown["invoice"], [tuple(each.values()) for each in shown["tax_by_rate"]]) == (
        "C-0003",
        [("10", False, 2000, 181), (None, False, 54, 0)],
    )


def test_the_differences_of_one_run_share_an_invoice_and_those_of_the_next_do_not(billed):
    billed.read("2023-07-14,110")
    billed.bill("2023-07-14")
    for reading in (90, 95):
        billed.revise("readings", f"meter,date,reading\nMC,2023-06-15,{reading}")
        billed.run("correct --on 2023-07-20")
    assert invoices(billed)[2:] == [("C-0003", 13000, 0, 13000), ("C-0005", 13000, 0, 13000)]


def test_money_counts_only_if_it_was_recorded_before_and_is_dated_by_the_runs_day(billed):
    billed.pay("2023-07-14", 1000)
    billed.pay("2023-07-15", 200)
    billed.pay("2023-07-01", 30)
    billed.run("pay C 30 --on 2023-07-20 --reference BACK --reverses C/2023-07-01/30")
    billed.read("2023-07-14,110")
    billed.bill("2023-07-14")
    billed.pay("2023-07-02", 4)
    assert invoices(billed)[1] == ("C-0002", 10000, 2000, 12000)


@pytest.mark.both_databases
def test_a_year_of_arrears_is_brought_forward_though_the_compact_state_drops_it(billed):
    for count in range(1, 13):
        day = date(2023 + (count + 5) // 12, (count + 5) % 12 + 1, 15)
        billed.read(f"{day},{100 + 10 * count}")
        if count == 3:
            billed.pay("2024-05-01", 700)
        billed.bill(day)
    owed = [11000 + 2000 * count - 700 * (count >= 11) for count in range(13)]
    assert [row[3] for row in invoices(billed)] == owed


def test_lowering_a_written_off_bill_promises_no_refund(billed):
    billed.run("write-off C --on 2023-09-01 --reason gone")
    billed.revise("readings", "meter,date,reading\nMC,2023-06-15,45")
    billed.run("correct --on 2023-09-10")
    assert invoices(billed)[1] == ("C-0002", 5500, -5500, 0)


def test_an_approved_correction_is_invoiced(billed):
    billed.run("dispute open C-0001 'Too high' --by clerk")
    billed.run("dispute propose C-D1 Misread --reading 45 --by clerk")
    billed.run("dispute approve C-D1 --on 2023-06-20 --by checker")
    assert invoices(billed)[1] == ("C-0002", 11000, -5500, 5500)


def test_an_unknown_invoice_says_where_to_find_them(billed):
    for command in ("invoice C-0009", "invoice C", f"pdf NOBODY-0001 -o {billed.folder / 'x.pdf'}"):
        assert "gasledger export invoices" in billed.run(command, 1).err


@pytest.mark.both_databases
def test_an_export_for_a_month_has_that_months_rows_alone(book):
    book.tariff(made_up_tariff())
    book.open("made-up", "2023-05-16")
    book.read("2023-06-15,10", "2023-07-14,30", "2023-08-15,60")
    for day in ("2023-06-15", "2023-07-14", "2023-08-15"):
        book.bill(day)
    # 1,000 yen, and 20 m³ at 100.
    assert [row["amount_yen"] for row in book.rows("export charges --month 2023-07")] == ["3000"]
    assert [row["charges_yen"] for row in book.rows("export invoices --month 2023-07")] == ["3000"]

"""A customer with a calculator gets each printed figure. The made-up plan is 1,000 yen and 150 a m³."""

import re
from fractions import Fraction
from math import floor

import pytest

from tests.printing.pages import ISSUER, lacking, pages_of, printed
from tests.tariffs.plans import plan

SPLITS = "transition = { split_by_days = true }"


def season(basic=1000, unit=150, keys=""):
    return f'{{ {keys} tables = [{{ name = "A", basic = {basic}, unit = {unit} }}] }}'


@pytest.fixture
def office(lite):
    lite.run(ISSUER)
    lite.load("prices", "billing_month,subsidy\n2023-09,0\n2023-10,0\n2023-11,0\n2024-01,0")
    return lite


def first_bill(book, reading, start="2023-10-16", **columns):
    book.open("plan", start, customer="架空 花子", **columns)
    book.read(reading)
    book.bill(reading[:10])
    return printed(book, "C-0001")


def figure(text):
    return Fraction(text.replace(",", ""))


def test_a_bill_that_revisions_split_has_a_line_for_each_price(office):
    office.tariff(plan(season=season(unit="199.99")))
    office.tariff(plan(SPLITS, effective="2023-10-26", season=season(unit="205.55")))
    office.tariff(plan(SPLITS, effective="2023-11-01", season=season(basic="1056.5", unit="212.13")))
    # Of 31 days, 10 and 6 are at the old prices: 23 m³ × 10 ÷ 31 is 7, and 23 × 6 ÷ 31 is 4.
    # 1,399.93, 822.20 and 2,545.56 are each floored, and 1,056.50 + 4,766 is 5,822.
    assert not lacking(
        first_bill(office, "2023-11-15,23"),
        "従量料金（改定前） 199.99 円 × 7 m³ 1,399 円 従量料金（改定前） 205.55 円 × 4 m³ 822 円",
        "従量料金（改定後） 212.13 円 × 12 m³ ご使用量を日数で按分 それぞれ1円未満切捨て 2,545 円",
        "ガス料金（税込） 1円未満切捨て 5,822 円",
    )


def test_a_prorated_bill_shows_the_monthly_charge_that_it_is_a_share_of(office):
    office.tariff(plan())
    assert not lacking(
        first_bill(office, "2023-10-26,8,final"),
        "基本料金 定額 1,000.00 円 11 日分の日割（× 11 ÷ 30） 366.66 円",
        "150.00 円 × 8 m³ 1,200.00 円 ガス料金（税込） 1円未満切捨て 1,566 円",
    )


def test_a_basic_charge_for_each_meter_shows_their_number(office):
    office.tariff(plan("charge = { basic_per_meter = true }"))
    rows = "".join(f"\nC,plan,2023-10-16,{meter},0,yes" for meter in ("M1", "M2"))
    office.load("contracts", f"contract,tariff,start_date,meter,start_reading,continuing{rows}")
    office.load("readings", "meter,date,reading\nM1,2023-11-15,10\nM2,2023-11-15,20")
    office.bill("2023-11-15")
    assert not lacking(printed(office, "C-0001"), "定額 1,000.00 円 × メーター 2 個 2,000.00 円", "6,500 円")


def test_tax_that_is_added_a_subsidy_and_a_discount(office):
    office.tariff(plan('discount = { percent = 3, rounding = "down" }', tax='{ prices = "excluded" }'))
    office.load("prices", "billing_month,subsidy\n2023-11,15")
    # The subsidy is 13.64 before tax. 1,000 + 4,090.80 is 5,090, of which 3% is 152.
    assert not lacking(
        first_bill(office, "2023-11-15,30"),
        "基準 150.00 原料費調整 +0.00 政府支援 -13.64 136.36 円 従量料金 136.36 円 × 30 m³ 4,090.80 円 割引 -152 円",
        "消費税等 税抜 4,938 円 × 10% 493 円",
        "政府支援で 450 円を値引き済み （税込 15.00 円 × 30 m³） 5,431 円",
    )


def test_a_period_that_is_partly_general_shows_both_charges_and_their_days(office):
    office.tariff(plan(name="general", season=season(unit=200)))
    office.tariff(plan('general_tariff = "general"', 'loss = { takes_effect = "that_day" }'))
    office.open("plan", "2023-10-16")
    office.run("change C device_removed --on 2023-11-06")
    office.read("2023-11-15,30")
    office.bill("2023-11-15")
    # 185,500 ÷ 31 is 5,983.87.
    assert not lacking(
        printed(office, "C-0001"),
        "200.00 円 × 30 m³ 6,000.00 円",
        "（5,500 円 × 21 日 + 7,000 円 × 10 日）÷ 31 日 = 5,983 円 -1,017 円",
    )


def test_interest_on_instalments_shows_each_ones_share(office):
    office.tariff(plan())
    first_bill(office, "2023-11-15,30")
    office.pay("2024-01-04", 2200)
    office.pay("2024-01-14", 3300)
    office.read("2024-01-15,30")
    office.bill("2024-01-15")
    # Due on 15 December. 10.96 + 24.66 is 35.62.
    assert not lacking(
        printed(office, "C-0002"),
        "税抜 5,000 円 × ご入金 2,200 円 ÷ ガス料金 5,500 円 × 20 日 × 0.0274%",
        "税抜 5,000 円 × ご入金 3,300 円 ÷ ガス料金 5,500 円 × 30 日 × 0.0274% 35 円",
    )


def test_the_lines_of_each_of_the_demos_bills_multiply_out_and_add_up(demo):
    demo.run(f"pdf --month 2026-03 -o {demo.folder / 'bills'}")
    workings = re.findall("ガス料金の内訳(.*?)ご請求の明細", "".join(pages_of(next((demo.folder / "bills").iterdir()))))
    assert len(workings) >= 9
    for working in workings:
        unit, m3, volumetric = map(figure, re.search(r"従量料金([\d,.]+)円×([\d,.]+)m³([\d,.]+)円", working).groups())
        basic = figure(re.search(r"([\d,.]+)円単位料金", working)[1])
        others = map(figure, re.findall(r"(?:割引.*?(?=-)|消費税等.*?%)(-?[\d,]+)円", working))
        assert unit * m3 == volumetric, working
        assert floor(basic + volumetric) + sum(others) == figure(re.search(r"([\d,]+)円$", working)[1]), working


@pytest.mark.parametrize(
    ("start", "reading", "is_headed"), [("2023-09-01", "2023-09-30,30", False), ("2023-09-02", "2023-10-01,30", True)]
)
def test_a_bill_is_a_qualified_invoice_only_since_that_system_began(office, start, reading, is_headed):
    office.tariff(plan())
    assert ("適格請求書" in first_bill(office, reading, start)) == is_headed


def test_a_page_with_only_interest_is_no_qualified_invoice(office):
    office.tariff(plan())
    assert "適格請求書" in first_bill(office, "2023-11-15,30,final")
    office.pay("2024-01-04", 5500)
    office.bill("2024-01-05")
    # 5,000 × 20 days × 0.0274% is 27.4.
    assert lacking(printed(office, "C-0002"), "不課税 延滞利息など 27 円", "適格") == ["適格"]


@pytest.mark.parametrize(("yen", "line"), [(3000, "3,000 円"), (-3000, "マイナスは、お預かりしている額です -3,000 円")])
def test_a_first_bill_shows_its_opening_balance_once(office, yen, line):
    office.tariff(plan())
    office.open("plan", "2023-10-16")
    office.load("opening", f"contract,date,amount\nC,2023-10-15,{yen}")
    office.read("2023-11-15,30")
    office.bill("2023-11-15")
    statement = printed(office, "C-0001").partition("ご請求の明細")[2]
    assert not lacking(statement, f"引継残高 2023年10月15日 {line} ガス料金", f"{5500 + yen:,} 円")
    assert statement.count("3,000") == 1

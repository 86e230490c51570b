"""A book from another system. The made-up tariff is 1,000 yen and 100 a m³, with interest after day 40."""

import pytest

from tests.book import made_up_tariff
from tests.printing.pages import ISSUER, lacking, printed

OPENING, USAGE = "contract,date,amount,due_date\n", "contract,period_end,usage\n"


def opened(book):
    book.tariff(made_up_tariff())
    book.open("made-up", "2023-05-16", customer="架空 花子", address="架空市")
    return book


@pytest.fixture
def office(book):
    return opened(book)


@pytest.fixture
def small(lite):
    return opened(lite)


def test_a_debt_carried_over_is_paid_first_ages_by_itself_and_is_no_sale(office):
    office.run(ISSUER)
    office.load("opening", f"{OPENING}C,2023-05-15,3000,2023-04-10\nC,2023-05-15,400,2023-06-14")
    office.read("2023-06-15,10", "2023-09-14,20")
    office.bill("2023-06-15")
    (aged,) = office.json("ageing --as-of 2023-06-20")
    assert (aged["not_due_yen"], aged["days_1_30_yen"], aged["days_61_90_yen"]) == (2000, 400, 3000)
    assert office.json("invoice C-0001")["brought_forward_yen"] == 3400
    assert not lacking(printed(office, "C-0001"), "引継残高 2023年5月15日 3,000 円", "ご請求金額（税込） 5,400 円")
    office.pay("2023-06-20", 3400)
    office.pay("2023-08-10", 2000)
    office.bill("2023-09-14")
    # Only our own bill bears interest: 1,819 × 23 days × 0.0274%.
    assert office.charges(kind="interest") == [11]
    may = office.json("close --month 2023-05")
    assert (may["movements"], may["tax_by_rate"], office.json("summary --month 2023-05")) == (
        {"carried_over": 3400},
        {},
        [],
    )
    assert {row["account"] for row in office.rows("export journal --month 2023-05")} == {
        "Assets:Receivables",
        "Equity:OpeningBalances",
    }


def test_it_is_paid_first_even_if_it_is_dated_after_our_first_bill(small):
    small.load("opening", f"{OPENING}C,2023-06-30,3000,")
    small.read("2023-06-15,10")
    small.bill("2023-06-30")
    small.pay("2023-07-01", 3000)
    assert [(line["kind"], line["open_yen"]) for line in small.json("statement C")["charges"]] == [
        ("gas", 2000),
        ("opening", 0),
    ]
    assert small.json("statement C --as-of 2023-06-20")["charges"][0]["open_yen"] == 2000
    small.revise("opening", f"{OPENING}C,2023-06-30,3100,")
    assert small.balance("2023-07-01") == 2100
    small.run("verify")


@pytest.mark.parametrize("written", ["-1500", "▲1500", '"(1,500)"', "−１５００円"])
def test_credit_carried_over_pays_our_bills_and_can_be_refunded(small, written):
    small.load("opening", f"{OPENING}C,2023-05-15,{written},")
    assert small.json("refund C --on 2023-05-20 --amount 200")["amount_yen"] == 200
    small.read("2023-06-15,10")
    small.bill("2023-06-15")
    assert small.json("invoice C-0001")["balance_yen"] == 700


def test_a_second_balance_is_a_revision_of_the_whole_and_never_an_addition(office):
    office.load("opening", f"{OPENING}C,2023-05-15,3000,")
    assert "1 already recorded" in office.load("opening", f"{OPENING}C,2023-05-15,3000,").out
    assert "3,000 yen from 2023-05-15" in office.load("opening", f"{OPENING}C,2023-05-14,3000,", status=1).err
    assert "Row 2 has the same" in office.load("opening", f"{OPENING}C,2023-05-15,1,\nC,2023-05-15,2,", status=1).err
    for rows, yen in (("C,2023-05-14,-70,", -70), ("C,2023-05-14,-90,", -90), ("C,2023-05-14,0,", 0)):
        office.revise("opening", OPENING + rows)
        assert office.balance("2023-05-31") == office.json("statement C")["balance_yen"] == yen
    office.run("undo opening --reason slip")
    assert office.balance("2023-05-31") == -90


def test_what_overlaps_our_own_bills_is_refused_by_row(small):
    small.open("made-up", "2023-05-16", "D")
    small.read("2023-06-15,10")
    small.bill("2023-06-15")
    refused = small.load("opening", f"{OPENING}D,2023-06-15,5,\nC,2023-06-15,5,", "--json", 1).out
    assert ('"row": 3' in refused, '"row": 2' in refused, "count that gas twice" in refused) == (True, False, True)
    assert "row 3" in small.load("usage", f"{USAGE}C,2023-05-15,5\nC,2023-06-15,5", status=1).err
    small.load("opening", f"{OPENING}C,2023-05-15,5,")
    assert small.balance("2023-06-15") == 2005


def test_earlier_usage_gives_the_estimate_the_check_for_spikes_and_last_years_figure(office):
    office.run(ISSUER)
    office.open("made-up", "2023-05-16", "SPIKE")
    office.open("made-up", "2023-05-16", "BIG", meter_digits=3)
    office.load("usage", f"{USAGE}C,2023-05-15,28\nC,2022-06-15,41\nSPIKE,2023-05-15,30\nBIG,2023-05-15,550")
    office.load(
        "readings", "meter,date,reading,kind\nMC,2023-06-15,,estimated\nMSPIKE,2023-06-15,231,\nMBIG,2023-06-15,600,"
    )
    assert "recent highest of 30" in office.bill("2023-06-15", 3).err
    assert office.charges("contract", "amount_yen") == [("BIG", 61000), ("C", 3800)]
    assert not lacking(printed(office, "C-0001"), "前年同月のご使用量 41 m³")
    assert "bill" in office.run("undo usage --reason slip", 1).err


def test_usage_that_comes_after_a_first_estimate_was_billed_corrects_it(small):
    small.read("2023-06-15,,estimated")
    small.bill("2023-06-15")
    assert "correct" in small.load("usage", f"{USAGE}C,2023-05-15,28").err
    small.load("usage", f"{USAGE}C,2023-05-15,29", status=1)
    assert small.json("correct --on 2023-06-20")["total_yen"] == 2800
    small.run("verify")


def test_unread_lists_a_meter_a_month_after_its_last_reading_or_with_those_beside_it(office):
    header = "contract,tariff,start_date,meter,start_reading,continuing\n"
    rows = ["TWO,M1", "TWO,M2", "ENDED,M3", "LEAVING,M4", "GUESSED,M5", "VOID,M6"]
    office.load("contracts", header + "\n".join(row.replace(",", ",made-up,2023-05-16,") + ",7,yes" for row in rows))
    office.load(
        "readings", "meter,date,reading,kind\nM1,2023-06-13,9,\nM3,2023-06-01,9,final\nM5,2023-06-14,,estimated"
    )
    office.run("change LEAVING terminated customer --on 2023-06-05")
    office.run("change VOID annulled")

    def due(day):
        return {row["meter"]: row["due_date"] for row in office.json(f"unread --through {day}")}

    assert due("2023-06-14") == {"M2": "2023-06-13", "M4": "2023-06-05"}
    assert due("2023-07-13") == due("2023-06-14") | {"MC": "2023-06-15", "M1": "2023-07-13"}
    assert office.json("unread --through 2023-06-15")[0] == {
        "meter": "MC",
        "contract": "C",
        "due_date": "2023-06-15",
        "last_date": "2023-05-16",
        "last_reading": "0",
        "customer": "架空 花子",
        "address": "架空市",
        "vacant": False,
        "date": "2023-06-15",
        **dict.fromkeys(("route", "walk_order", "reading", "kind")),
    }


def test_closing_names_contracts_that_were_never_read(small):
    assert "such as C" in small.run("close --month 2023-06").err


def compared(book, rows, status=1, header="contract,period_end,amount"):
    return book.json(f"compare {book.write('old.csv', chr(10).join([header, *rows]))}", status)


def test_compare_prices_billed_and_unbilled_periods_and_records_nothing(office):
    office.read("2023-06-15,10", "2023-07-14,30", "2023-08-15,60", "2023-09-14,100")
    office.bill("2023-08-15")
    seal, right = office.seal(), ["C,2023-06-15,2000", "C,2023-09-14,5000"]
    assert compared(office, right, 0)["agreed"] == 2
    found = compared(office, [*right, "C,2023-07-14,3010", "C,2023-07-15,3000", "X,2023-06-15,1", "C,2023-05-15,1"])
    (difference,) = found["differences"]
    assert (difference["ours_yen"], difference["theirs_yen"], difference["difference_yen"]) == (3000, 3010, -10)
    assert any("1,000 + 100" in step["text"] for step in difference["steps"])
    assert (sorted(each["row"] for each in found["not_priced"]), office.seal()) == ([5, 6, 7], seal)
    assert "Our working for C" in office.run(f"compare {office.folder / 'old.csv'}", 1).out
    assert compared(office, ["C,2023-06-15,2000,11"], header="contract,period_end,amount,usage")["agreed"] == 0


def test_compare_groups_differences_by_tariff_month_usage_and_one_yen(lite):
    names = [f"{tariff}{n}" for tariff in "abcd" for n in range(1, 5)]
    for tariff in "abcd":
        lite.tariff(made_up_tariff(tariff))
    contracts = [f"{name},{name[0]},2023-05-16,M{name},0,yes" for name in names]
    lite.load("contracts", "\n".join(["contract,tariff,start_date,meter,start_reading,continuing", *contracts]))
    days = ["2023-06-15", "2023-07-14", "2023-08-15"]
    readings = [f"M{name},{day},{int(name[1]) * 10 * at}" for name in names for at, day in enumerate(days, 1)]
    lite.load("readings", "\n".join(["meter,date,reading", *readings]))

    def theirs(name, day):
        m3 = int(name[1]) * 10
        if (name, day) == ("c2", days[0]):
            return f"{1100 + 100 * m3},{m3 + 1}"
        extra = 55 * (name[0] == "a") if day != days[2] else 15 * m3
        return f"{1000 + 100 * m3 + extra + ((name, day) == ('c1', days[0]))},{m3}"

    rows = [f"{name},{day},{theirs(name, day)}" for name in names for day in days]
    groups = compared(lite, rows, header="契約番号,検針日,請求額,使用量")["groups"]
    assert [(each["cause"], each["bills"], each["difference_yen"]) for each in groups] == [
        ("usage", 1, -100),
        ("one_yen", 1, -1),
        ("month", 16, -6000),
        ("tariff", 8, -440),
    ]
    assert ("-15.00 yen a m³" in groups[2]["pattern"], "-55 yen" in groups[3]["pattern"]) == (True, True)

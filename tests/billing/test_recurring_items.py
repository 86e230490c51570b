"""Recurring items. Each gas bill is 2,000 yen with 181 of tax, and June's is due on 18 July."""

import random
from contextlib import closing
from datetime import date, timedelta

import pytest

from gasledger import LedgerApplication
from tests.book import made_up_tariff
from tests.printing.pages import ISSUER, lacking, printed
from tests.simulation.shortcuts import check_shortcuts
from tests.tariffs.plans import step

HEADER = "reference,contract,from,until,amount,description,tax\n"
DAYS = ("2023-06-15", "2023-07-14", "2023-08-15", "2023-09-14")


def lease(since="2023-05-16", until="", yen=330, tax="", reference="L", contract="C", description="警報器リース"):
    return f"{reference},{contract},{since},{until},{yen},{description},{tax}\n"


def record(book, *rows, options="", status=0):
    return book.load("recurring", HEADER + "".join(rows), options, status)


def revise(book, *rows, status=0):
    return book.revise("recurring", HEADER + "".join(rows), status)


def supplied(book):
    book.tariff(made_up_tariff())
    book.open("made-up", "2023-05-16", customer="架空 花子", address="架空市")
    book.read(*(f"{day},{10 * number}" for number, day in enumerate(DAYS, 1)))
    return book


@pytest.fixture
def office(book):
    return supplied(book)


def bill(book, months):
    for day in DAYS[:months]:
        book.bill(day)


def items(book, *columns):
    return book.charges(*(columns or ("period_end", "amount_yen")), kind="other")


def test_each_bill_read_within_the_dates_bears_it_whole_also_in_one_run(office):
    record(office, lease(DAYS[1], DAYS[2]))
    office.give_bills_at_the_reading()
    office.bill("2023-09-30")
    assert items(office, "obligation_date", "due_date", "amount_yen") == [
        ("2023-07-14", "2023-08-14", 330),
        ("2023-08-15", "2023-09-14", 330),
    ]
    assert [row["charges_yen"] for row in office.rows("export invoices")] == ["2000", "2330", "2330", "2000"]


def test_it_takes_its_part_of_the_invoices_tax_and_explains_itself(office):
    office.run(ISSUER)
    record(office, lease(yen=109), lease(yen=-550, reference="M", description="セット割"))
    record(office, lease(yen=300, reference="N", description="保険料", tax="不課税"))
    office.run("charge C --amount 109 --description 手数料 --reference L --on 2023-06-01")
    bill(office, 1)
    # 2,000, 2,109, 1,559 and 1,668 contain 181, 191, 141 and 151.
    lines = office.json("invoice C-0001")["lines"]
    assert [(line["amount_yen"], line["tax_yen"]) for line in lines] == [
        (2000, 181),
        (109, 10),
        (-550, -50),
        (300, 0),
        (109, 10),
    ]
    assert not lacking(
        printed(office, "C-0001"), "警報器リース 2023年6月分（2023年6月15日検針） 10% 109 円", "1,968 円"
    )
    assert step(office.json("replay C-0002"), "recurring")["text"] == (
        "Recurring item: 警報器リース (L), whole with each bill read from 2023-05-16, as on 2023-06-15 "
        "→ 109 yen [general practice]"
    )


@pytest.mark.both_databases
def test_a_japanese_file_is_recorded_once_and_its_list_imports_as_it_is(office):
    rows = "管理番号,契約番号,開始日,終了日,月額,品名\nL,C,令和5年5月16日,2023/8/31,３３０円,警報器リース"
    office.load("recurring", rows)
    seal = office.seal()
    office.load("recurring", rows)
    office.load("recurring", office.run("recurring list --as-of 2023-08-31 --excel").out)
    assert office.seal() == seal
    assert office.json("recurring list --as-of 2023-08-31") == [
        {
            "contract": "C",
            "reference": "L",
            "description": "警報器リース",
            "amount_yen": 330,
            "tax": "included",
            "from": "2023-05-16",
            "until": "2023-08-31",
        }
    ]
    assert office.json("recurring list --as-of 2023-09-01") == []
    assert "330 yen a bill for C, from 2023-05-16 through 2023-08-31" in record(office, lease(), status=1).err


@pytest.mark.parametrize(
    ("row", "said"),
    [
        (lease(until="2023-05-15"), "cannot end before"),
        (lease(yen=0), "cannot be for 0 yen"),
        (lease(contract="X"), "X"),
        (lease("2023-10-01"), "2023-09-30"),
        (lease() + lease(yen=440), "It is recorded as"),
    ],
)
def test_what_could_never_be_billed_is_refused(office, row, said):
    office.read("2023-09-30,45,final")
    assert said in record(office, row, status=1).err


def test_likely_slips_need_an_override(office):
    assert "Check the year" in record(office, lease("2123-05-16"), status=1).err
    record(office, lease(), lease(reference="K"))  # Two alarms, in one file.
    assert "each bill would bear both" in record(office, lease(reference="again"), status=1).err
    bill(office, 1)
    assert "would give back all" in revise(office, lease("2023-07-01", yen=440), status=1).err
    ended = (lease(until="2023-06-30", reference=each) for each in "KL")
    revise(office, lease("2023-07-01", yen=440, reference="new"), *ended)
    bill(office, 2)
    assert items(office) == [(DAYS[0], 330), (DAYS[0], 330), (DAYS[1], 440)]


def test_one_that_is_recorded_late_is_charged_by_correct_and_only_once(office):
    office.run(ISSUER)
    bill(office, 2)
    said = record(office, lease(yen=109)).err
    assert "2 bills, read from 2023-06-15" in said and "charges 218 yen more" in said
    assert [task["amount_yen"] for task in office.json("today") if task["task"] == "correct"] == [218]
    bill(office, 3)
    for _ in range(2):
        office.run("correct --on 2023-08-21")
    # Their invoice rounds its tax once: 218 contain 19.
    assert items(office, "period_end", "tax_yen", "obligation_date", "due_date")[1:] == [
        (DAYS[0], 9, "2023-08-21", "2023-09-20"),
        (DAYS[1], 10, "2023-08-21", "2023-09-20"),
    ]
    assert not lacking(printed(office, "C-0005"), "警報器リースの訂正 2023年6月分", "不足がありましたので")


def test_what_is_waived_stays_waived(office):
    bill(office, 1)
    record(office, lease())
    office.run("correct --on 2023-06-20 --waive-undercharges")
    revise(office, lease(yen=440))
    office.run("correct --on 2023-06-21")
    assert items(office) == [(DAYS[0], 110)]


def test_ending_it_in_the_past_lowers_the_items_and_leaves_the_gas_bills_lateness(office):
    office.run(ISSUER)
    record(office, lease())
    bill(office, 2)
    assert "gives back 330 yen" in office.run("recurring end C --until 2023-06-30 --reason Removed").err
    assert office.json("statement C --as-of 2023-07-20")["to_clear_yen"] == 4330
    office.run("correct --on 2023-07-20")
    assert items(office, "obligation_date", "amount_yen", "tax_yen")[-1] == (DAYS[1], -330, -30)
    assert not lacking(printed(office, "C-0005"), "その他の料金の訂正のお知らせ", "対象 C-0003", "金額 330 円 → 0 円")
    # July's whole 1,819 yen before tax are 100 days late on 22 November: 49.8.
    accruing = office.json("statement C --as-of 2023-11-22")["accruing"]
    assert [each["amount_yen"] for each in accruing if each["about"] == "C-0003"] == [49]
    bill(office, 4)
    assert sum(items(office, "amount_yen")) == 330


def test_a_revision_without_the_until_column_does_not_start_it_again(office):
    record(office, lease(until="2023-06-30"))
    office.revise("recurring", "reference,contract,from,amount,description\nL,C,2023-05-16,440,警報器リース")
    bill(office, 2)
    assert items(office) == [(DAYS[0], 440)]


@pytest.mark.parametrize("yen", [330, -330])
def test_mistakes_and_their_repairs_leave_nothing(office, yen):
    record(office, lease(yen=yen))
    bill(office, 1)
    for day, row in enumerate([lease(yen=1100), lease(yen=-110), lease(yen=yen, tax="none"), lease(yen=yen)], 20):
        revise(office, row)
        office.run(f"correct --on 2023-06-{day}")
    assert (office.balance("2023-06-30"), sum(items(office, "tax_yen"))) == (2000 + yen, yen // 11)


def test_a_write_off_is_lowered_first_and_comes_back(office):
    record(office, lease())
    bill(office, 1)
    office.run("write-off C --on 2023-06-20 --reason Gone")
    for day, yen in ((21, 0), (22, 330)):
        revise(office, lease(yen=yen))
        office.run(f"correct --on 2023-06-{day}")
        assert office.balance("2023-06-30") == 0


def test_one_on_the_wrong_contract_moves(office):
    office.open("made-up", "2023-05-16", "D")
    office.read("2023-06-15,10", meter="MD")
    record(office, lease())
    bill(office, 1)
    assert "for C" in record(office, lease(contract="D"), status=1).err
    revise(office, lease(contract="D"))
    office.run("correct --on 2023-06-20")
    assert [office.balance("2023-06-30", contract) for contract in "CD"] == [2000, 2330]


def test_an_undone_run_is_billed_again_with_it_and_a_refund_keeps_that_back(office):
    record(office, lease())
    bill(office, 1)
    office.pay("2023-06-20", 2500)
    office.run("undo recurring --reason Slip", 1)
    office.run("undo bill --reason Slip")
    assert office.json("refund C --on 2023-06-21 --dry-run")["amount_yen"] == 170
    office.bill("2023-06-21")
    assert office.balance("2023-06-30") == -170


def test_undoing_its_end_brings_back_the_bills_that_went_without(office):
    record(office, lease())
    office.run("recurring end C --until 2023-06-30 --reason Slip")
    bill(office, 2)
    office.run("undo recurring --reason 'Another customer'")
    office.run("correct --on 2023-07-20")
    assert items(office) == [(DAYS[0], 330), (DAYS[1], 330)]


@pytest.mark.parametrize(("until", "yen"), [("", 660), (DAYS[1], 330)])
def test_a_bill_whose_reading_moves_bears_it_once_by_its_true_day(office, until, yen):
    record(office, lease(until=until))
    bill(office, 2)
    office.revise("readings", "meter,date,reading,kind\nMC,2023-07-14,,void\nMC,2023-07-16,20,")
    office.run("correct --on 2023-07-20")
    office.bill("2023-07-20")
    assert office.balance("2023-07-31") == 4000 + yen


def test_no_bill_bears_it_while_supply_is_stopped(office):
    rows = "2023-09-20,41,stop\nMC,2023-10-14,41,\nMC,2023-11-01,41,resume\nMC,2023-11-14,45,"
    office.load("readings", f"meter,date,reading,kind\nMC,{rows}", "--override Arrears")
    record(office, lease("2023-09-15"))
    office.bill("2023-11-14")
    assert items(office) == [("2023-09-20", 330), ("2023-11-14", 330)]
    assert "gives back 660 yen" in revise(office, lease("2023-09-15", yen=0)).err


def test_an_annulled_contract_gives_it_back_and_takes_no_more(office):
    record(office, lease())
    bill(office, 2)
    office.load("changes", "contract,date,change\nC,2023-07-20,annulled")
    office.run("correct --on 2023-07-20")
    assert (office.balance("2023-07-31"), office.json("recurring list --as-of 2023-06-01")) == (0, [])
    assert "annulled" in record(office, lease(reference="M", description="別"), status=1).err


def test_it_goes_on_for_a_successor_and_ends_with_the_final_bill(office):
    record(office, lease())
    said = office.load("changes", "contract,date,change,value\nC,2023-07-01,succession,架空 次郎").err
    assert "will go on being billed for 警報器リース" in said
    office.read("2023-09-17,40,final")
    office.pay("2023-06-15", 4 * 2000 + 100 + 5 * 330)
    office.bill("2023-09-17")
    assert (len(items(office)), office.balance("2023-09-30")) == (5, 0)
    assert office.json("recurring list --as-of 2023-09-18") == []
    office.run("recurring end C --until 2023-09-15 --reason Removed")
    assert "correct" in office.run("forget C", 1).err
    office.run("correct --on 2023-09-20")
    office.run("refund C --on 2023-09-21")
    office.run("forget C")


def test_a_standing_credit_counts_as_a_year_of_it_towards_the_second_persons_limit(office):
    office.run("settings set second_person_yen=1200")
    assert "second person" in record(office, lease(yen=-101), status=1).err
    record(office, lease(yen=-400, until="2023-07-31"))  # Three months
    add = "recurring add C --from 2023-05-16 --amount -1 --description 割引 --reference M"
    assert office.json(f"{add} --by first", 1)["approval"] == 1
    office.run("approval approve 1 --by second")
    assert office.json("recurring end C --reference L --until 2023-08-31 --reason More --by first", 1)["approval"] == 2
    assert office.json("approval show 2")["amount_yen"] == 400
    assert "L (警報器リース), M (割引)" in office.run("recurring end C --until 2023-06-01 --reason Which", 1).err


@pytest.mark.parametrize("seed", range(4))
def test_in_any_order_the_customer_ends_up_bearing_what_the_true_facts_cost(lite, seed):
    chance, start = random.Random(seed), date(2023, 1, 1)
    lite.tariff(made_up_tariff())
    lite.run(ISSUER)
    lite.open("made-up", start, customer="架空 花子", address="架空市")
    read, leases, today = [], {}, start

    def some_day():
        return start + timedelta(chance.randrange(330))

    def change_readings(*rows):
        lite.revise("readings", "meter,date,reading,kind\n" + "\n".join(rows))

    def reading(day):
        read.append(day)
        return f"MC,{day},{(day - start).days},"

    for _ in range(10):
        today += timedelta(30)
        change_readings(reading(today))
        name, since = chance.choice("AB"), some_day()
        leases[name] = since, max(since, some_day()), chance.choice([330, 109, -55, 0])
        row = lease(*leases[name], tax=chance.choice(["", "", "none"]), reference=name, description=name)
        record(lite, row, options="--revise --reason Slip --override Slip")
        lite.bill(today, None)
        if chance.random() < 0.2:
            lite.run("undo bill --reason Slip", None)
        if chance.random() < 0.5:
            read.remove(gone := chance.choice(read))
            moved = gone + timedelta(chance.choice([-13, -2, 2]))
            is_moved = chance.random() < 0.7 and moved > start and moved not in read
            change_readings(f"MC,{gone},,void", *([reading(moved)] if is_moved else []))
        elif chance.random() < 0.3 and today - timedelta(17) not in read:
            change_readings(reading(today - timedelta(17)))
        if chance.random() < 0.5:
            lite.run(f"correct --on {today}", None)
        if chance.random() < 0.1:
            lite.run(f"write-off C --on {today} --reason Gone", None)
        lite.pay(today, chance.randrange(1, 6000))
    with closing(LedgerApplication.open(lite.db, None)) as ledger:
        check_shortcuts(ledger, today)
    today += timedelta(30)
    change_readings(reading(today))
    for command in (f"correct --on {today}", f"bill --through {today}") * 2:
        lite.run(command, None)
    lite.bill(today)
    statement = lite.json(f"statement C --as-of {today}")
    borne = sum(
        line["amount_yen"] for line in statement["charges"] if line["kind"] == "other" and not line["is_undone"]
    )
    assert borne == sum(yen for since, until, yen in leases.values() for day in read if since <= day <= until)

"""A later file that skipped a row, because an earlier batch had it, rests on that batch."""

import pytest

from gasledger.files.kinds import KINDS
from tests.bank_files import debit_result, transfer_notice
from tests.collectors.office import foreign_slip

OPENING = "contract,tariff,start_date,meter,start_reading,customer_number"
MONTHS = "jan,feb,mar,apr,may,jun,jul,aug,sep,oct,nov,dec"
# A header, the row that both files have, and the row that only the later has.
FILES = {
    "prices": ("billing_month,lng", "2023-06,57000", "2023-07,58000"),
    "trade-statistics": ("month,fuel,tonnes,thousand_yen", "2023-01,lng,1000,57000", "2023-02,lng,1000,58000"),
    "contracts": (OPENING, "X,tokyo-general,2023-05-16,MX,0,7", "Y,tokyo-general,2023-05-16,MY,0,8"),
    "readings": ("meter,date,reading", "MA,2023-06-15,10", "MB,2023-06-15,10"),
    "payments": ("reference,contract,date,amount", "P1,A,2023-06-20,100", "P2,B,2023-06-20,100"),
    "changes": ("contract,date,change,value", "A,2023-06-20,paper_bill,yes", "B,2023-06-20,paper_bill,yes"),
    "contacts": ("contract,date,phone", "A,2023-06-20,03-0000-0001", "B,2023-06-20,03-0000-0002"),
    "volumes": (f"contract,first_month,take_m3,{MONTHS}", *(f"{name},2023-06,60000{',6000' * 12}" for name in "VW")),
    "mandates": (
        "contract,date,bank,branch,account_type,account,holder",
        *(f"{name},2023-06-01,0001,001,1,1234567,ﾐﾎﾝ" for name in "AB"),
    ),
    "payers": ("payer,name", "P,Made-up", "Q,Made-up too"),
    "schedule": ("route,reading_date", "R1,2023-06-15", "R1,2023-07-14"),
    "meters": ("meter,meter_expires", "MA,2030-01", "MB,2030-01"),
    "opening": ("contract,date,amount", "A,2023-05-01,100", "B,2023-05-01,100"),
    "usage": ("contract,period_end,usage", "A,2023-04-15,10", "B,2023-04-15,10"),
    "charges": ("reference,contract,date,amount,description", "I1,A,2023-06-01,100,Works", "I2,B,2023-06-01,100,Works"),
    "recurring": (
        "reference,contract,from,amount,description",
        "L1,A,2023-06-01,330,Lease",
        "L2,B,2023-06-01,330,Lease",
    ),
    "agreed-usage": ("contract,period_end,usage", "A,2023-06-15,4", "B,2023-06-15,4"),
    "collectors": ("collector,kind", "VISITS,card", "AGENT,store"),
    "store": ("barcode,date,status", *(f"{foreign_slip(yen)},2023-06-20,confirmed" for yen in (100, 200))),
    "results": ("member,date,amount,result", "K1,2023-06-20,100,paid", "K2,2023-06-20,100,paid"),
    "remittances": ("reference,collector,date,amount", "S1,CARDS,2023-06-21,100", "S2,CARDS,2023-06-22,100"),
}


@pytest.fixture
def office(lite):
    lite.load("contracts", f"{OPENING}\nA,tokyo-general,2023-05-16,MA,0,1\nB,tokyo-general,2023-05-16,MB,0,2")
    return lite


def assert_rests(book, kind, wrong, right, options=""):
    def imported(name, content):
        return book.json(f"import {kind} {book.write(name, content)} {options}")["batch"]

    earlier = imported("wrong.dat", wrong)
    later = imported("right.dat", right)
    assert "right.dat" in book.run(f"undo {earlier} --reason wrong", 1).err
    book.run(f"undo {later} --reason wrong")
    book.run(f"undo {earlier} --reason wrong")


@pytest.mark.parametrize("kind", sorted(KINDS))
def test_a_file_of_any_kind_rests_on_the_batch_that_had_its_row(office, kind):
    if kind == "volumes":
        rows = "".join(f"{name},yugawara-commercial,2023-05-16,M{name},0,\n" for name in "VW")
        office.load("contracts", f"{OPENING}\n{rows}")
    if kind in ("results", "remittances"):
        office.load("collectors", "collector,kind\nCARDS,card")
        office.pay("2023-06-19", 200, "--collector CARDS", contract="A")
    if kind == "agreed-usage":
        office.load("readings", "\n".join(FILES["readings"]))
    header, shared, new = FILES[kind]
    options = "--reason Leak" if kind == "agreed-usage" else ""
    assert_rests(office, kind, f"{header}\n{shared}", f"{header}\n{shared}\n{new}", options)


@pytest.mark.both_databases
def test_so_does_a_banks_file(book):
    book.load("contracts", f"{OPENING}\nA,tokyo-general,2023-05-16,MA,0,1")
    transfers = [(1, "050620", 100, 1, False), (2, "050620", 200, 1, False)]
    assert_rests(book, "bank", transfer_notice(transfers[:1]), transfer_notice(transfers), "--on 2023-06-21")
    debits = [(1, 300, 0), (9, 400, 0)]
    assert_rests(book, "bank", debit_result("0627", debits[:1]), debit_result("0627", debits), "--on 2023-06-28")


def test_a_row_that_is_only_partly_new_rests_on_the_rest(office):
    assert_rests(office, "prices", "billing_month,lng\n2023-06,57000", "billing_month,lng,lpg\n2023-06,57000,58000")


def test_a_file_rests_only_on_the_batch_whose_figure_stands(office):
    office.read("2023-06-15,10", "2023-07-14,20", "2023-08-15,30", meter="MA")
    office.revise("readings", "meter,date,reading\nMA,2023-08-15,31")
    office.load("readings", "meter,date,reading\nMA,2023-07-14,20\nMB,2023-07-14,5")
    office.read("2023-06-15,10", meter="MA")  # It records nothing, and so leaves no batch.
    first, revision, _ = (batch["batch"] for batch in office.json("batches --kind readings"))
    office.run(f"undo {revision} --reason wrong")
    office.run(f"undo {first} --reason wrong", 1)

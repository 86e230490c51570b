"""`export contracts` gives a file that imports as the same contracts, and does no harm where it came from."""

import csv
import io
from importlib.resources import files

import pytest

from tests.book import made_up_tariff
from tests.desk_server import Clerk, serving

CONTRACTS = """
    contract,tariff,start_date,meter,start_reading,customer,address,phone,customer_number,premises,route,payer,\
meter_digits,meter_capacity_m3h,meter_expires,upstream_meter,override
    007,made-up,2025-01-01,0012,5.5,=架空(1),"架空市1
    -2階",+81 90 0000 0000,0007,,R1,HEAD,4,2.5,2031-05,,
    -TWO,made-up,2025-01-01,T1,0,-架空,,,,,,,,,,,
    -TWO,made-up,2025-01-01,T2,0,,,,,,,,,,,,
    Z-LEAVES,made-up,2025-01-01,FLAT,0,架空 一郎,架空市2,,,P1,,,,,,,
    ERASED,made-up,2025-01-01,E1,0,架空 消子,架空市3,,,,,GONE,,,,,
    ANNULLED,made-up,2025-01-01,N1,0,,,,,,,,,,,,
    SHOP,made-up,2025-02-01,S1,0,架空商店,,,,P2,,,,,,,
    KIOSK,made-up,2025-01-01,K1,0,架空売店,,,,P2,,,,,,,別棟のため
"""
LATER = """
    contract,tariff,start_date,meter,start_reading,customer,address,premises,upstream_meter
    A-ARRIVES,made-up,2025-04-01,FLAT2,30,架空 二郎,架空市2,P1,
    A-SUB,made-up,2025-03-15,SUB,0,架空 三郎,,,0013
"""


def with_tariffs(book):
    book.tariff(made_up_tariff())
    book.tariff(made_up_tariff("cheap", unit=50))
    return book


def eventful(book):
    with_tariffs(book).load("payers", "payer,name\nHEAD,=架空商事\nGONE,架空解散\nNEXT,架空物産")
    book.load("contracts", CONTRACTS)
    book.load(
        "readings",
        """
        meter,date,reading,kind,new_meter,new_reading
        FLAT,2025-02-10,10,exchange,FLAT2,1
        FLAT2,2025-02-20,30,final,,
        0012,2025-03-01,20,exchange,0013,0
        T2,2025-03-05,7,exchange,0012,20
        E1,2025-01-31,0,final,,
        """,
    )
    book.load("contracts", LATER)
    book.load(
        "changes",
        """
        contract,date,change,value
        007,2025-02-01,tariff,cheap
        007,2025-02-02,route,R2
        007,2025-02-03,payer,NEXT
        007,2025-02-04,paperless,yes
        SHOP,2025-03-01,succession,架空二代目
        ANNULLED,2025-01-01,annulled,
        """,
    )
    book.load("contacts", "contract,date,phone\nSHOP,2025-03-02,03-0000-0001")
    book.bill("2025-01-31")
    book.pay("2025-02-01", book.balance("2025-02-01", "ERASED"), contract="ERASED")
    book.run("forget ERASED")
    book.run("forget GONE")


@pytest.fixture
def old(book_after):
    return book_after(eventful)


@pytest.fixture
def new(book_after):
    return book_after(with_tariffs)


def edited(book, contract, **cells):
    rows = [row | cells if row["contract"] == contract else row for row in exported(book)]
    writer = csv.DictWriter(text := io.StringIO(), rows[0])
    writer.writeheader()
    writer.writerows(rows)
    return text.getvalue().encode()


def exported(book):
    return list(csv.DictReader(io.StringIO(book.run("export contracts").out)))


def test_what_the_file_holds(old):
    def column(*names):
        return [" ".join(row[name] or "·" for name in names) for row in exported(old)]

    assert column("contract", "meter", "start_date", "start_reading", "out_date", "out_reading", "replaced_by") == [
        "'-TWO T1 2025-01-01 0 · · ·",
        "'-TWO T2 2025-01-01 0 2025-03-05 7 0012",
        "'-TWO 0012 2025-03-05 20 · · ·",
        "007 0012 2025-01-01 5.5 2025-03-01 20 0013",
        "007 0013 2025-03-01 0 · · ·",
        "A-ARRIVES FLAT2 2025-04-01 30 · · ·",
        "A-SUB SUB 2025-03-15 0 · · ·",
        "ERASED E1 2025-01-01 0 2025-01-31 0 ·",
        "KIOSK K1 2025-01-01 0 · · ·",
        "SHOP S1 2025-02-01 0 · · ·",
        "Z-LEAVES FLAT 2025-01-01 0 2025-02-10 10 FLAT2",
        "Z-LEAVES FLAT2 2025-02-10 1 2025-02-20 30 ·",
    ]
    assert column("tariff", "route", "payer", "changes")[3] == (
        "made-up R2 NEXT 2025-02-01 tariff cheap; 2025-02-04 paperless yes"
    )
    assert column("customer", "phone", "payer", "override")[7:10] == [
        "· · · ·",
        "架空売店 · · 別棟のため",
        "架空二代目 03-0000-0001 · ·",
    ]


@pytest.mark.parametrize("options", ["-o {}.csv", "--excel -o {}.csv", "-o {}.xlsx"])
def test_it_imports_into_an_empty_ledger_as_the_same_contracts(old, new, options):
    for kind in ("payers", "contracts"):
        to = options.format(old.folder / f"exported-{kind}")
        old.run(f"export {kind} {to}")
        new.run(f"import {kind} {to.split()[-1]}")
        assert new.run(f"export {kind}").out == old.run(f"export {kind}").out
    (row, _) = (each for each in new.json("export contracts") if each["contract"] == "007")
    assert (row["customer"], row["address"], row["customer_number"]) == ("=架空(1)", "架空市1\n-2階", "0007")
    for book in (old, new):
        book.load("readings", "meter,date,reading\n0012,2025-01-31,10\n0012,2025-02-28,20")
        book.run("bill --through 2025-02-28", None)
    bills = [[row for row in book.rows("export charges") if row["kind"] == "gas"] for book in (old, new)]
    assert [(row["id"], row["amount_yen"]) for row in bills[0]] == [(row["id"], row["amount_yen"]) for row in bills[1]]
    assert {row["contract"] for row in bills[1]} == {"007", "ERASED", "Z-LEAVES"}


def test_the_desks_workbook_imports_too(old, new):
    with serving(old):
        clerk = Clerk(old)
        for kind, path in (("payers", "/report/payer-details"), ("contracts", "/report/contracts")):
            new.run(f"import {kind} {new.write(f'{kind}.xlsx', clerk.download(clerk.get(path, go='xlsx')))}")
    assert exported(new) == exported(old)


def test_the_demo_with_its_facts_of_eligibility_comes_back(demo, book):
    for tariff in (files("gasledger") / "demo").glob("*.toml"):
        book.run(f"tariff add {tariff}")
    for kind in ("payers", "contracts"):
        book.load(kind, demo.run(f"export {kind}").out.encode())
    assert exported(book) == exported(demo)
    (removed,) = (row for row in exported(book) if row["contract"] == "TOKYO-REMOVED")
    assert (removed["device"], removed["changes"]) == ("gas_engine", "2025-03-06(2025-10-02) device_removed")


def test_a_payer_that_the_ledger_lacks_refuses_the_file(old, new):
    assert "NEXT" in new.load("contracts", old.run("export contracts").out.encode(), status=1).err
    assert exported(new) == []


@pytest.mark.parametrize("options", ["", "--revise --reason 念のため"])
def test_importing_it_back_records_nothing(old, options):
    seal = old.seal()
    said = old.load("contracts", old.run("export contracts").out.encode(), options).out
    assert ("0 new, 0 revised, 12 already recorded" in said, old.seal()) == (True, seal)


def test_mending_one_cell_leaves_the_predecessor_and_the_first_route_alone(old):
    old.revise("contracts", edited(old, "SHOP", postcode="000-0001"))
    old.revise("contracts", edited(old, "007", customer_number="8"))
    before = old.json("contact SHOP --on 2025-02-01")
    assert (before["customer"], before["postcode"]) == ("架空商店", "000-0001")
    assert [row["meter"] for row in old.json("unread --through 2025-02-01 --route R1")] == ["0013"]


@pytest.mark.parametrize(
    ("contract", "cells", "said"),
    [
        ("SHOP", {"customer": "架空三代目"}, "has changed since SHOP opened"),
        ("SHOP", {"out_date": "2025-05-01", "out_reading": "9"}, "Record it as a reading"),
        ("SHOP", {"changes": "2025-05-01 tariff cheap"}, "Record it as a reading or as a change"),
    ],
)
def test_it_cannot_revise_what_came_after_the_opening(old, contract, cells, said):
    assert said in old.revise("contracts", edited(old, contract, **cells), 1).err


@pytest.mark.parametrize(
    ("rows", "said"),
    [
        (["M,2025-02-01,,,"], "both its last day and its reading"),
        (["M,2024-02-01,5,,"], "cannot have left before"),
        (["M,2025-02-01,5,N,"], "needs a row in this contract"),
        (["M,2025-01-01,5,N,", "N,2025-01-01,5,M,"], "needs a row in this contract"),
        (["M,2025-02-01,5,,", "N,2025-02-02,5,,"], "different days"),
        (["M,,,,cheap"], "Write each change as"),
        (["M,,,,2025-02-01 succession 架空"], "tariff"),
        (["M,,,,2025-02-01 tariff dear"], "dear"),
        (["M,,,,2024-02-01 tariff cheap"], "2025-01-01"),
    ],
)
def test_rows_that_do_not_follow_on_are_refused(new, rows, said):
    header = "contract,tariff,start_date,start_reading,meter,out_date,out_reading,replaced_by,changes\n"
    assert (
        said in new.load("contracts", header + "".join(f"C,made-up,2025-01-01,0,{row}\n" for row in rows), status=1).err
    )

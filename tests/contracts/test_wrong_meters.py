"""After `correct`, each ends as if it had been right from the start. A bill is 1,000 yen and 100 a m³."""

import pytest

from tests.book import made_up_tariff
from tests.printing.pages import ISSUER, lacking, printed

CONTRACTS = "contract,meter,start_reading,start_date,tariff,continuing\n"
READINGS = "meter,date,reading,kind,new_meter,new_reading\n"
END = "2024-01-01"


def rows(*placements):
    """Each is `contract,meter,start_reading`, with `,start_date` unless that is 16 May."""
    dated = (each if each.count(",") == 3 else f"{each},2023-05-16" for each in placements)
    return CONTRACTS + "\n".join(f"{each},made-up,yes" for each in dated)


def read(book, *readings):
    book.load("readings", READINGS + "\n".join(readings))


def flats(book):
    book.tariff(made_up_tariff())
    book.load("contracts", rows("A,M1,0", "B,M2,500"))
    read(book, "M1,2023-06-15,50", "M2,2023-06-15,520")
    book.bill("2023-06-15")
    return book


@pytest.fixture
def office(book):
    return flats(book)


@pytest.fixture
def small(lite):
    return flats(lite)


def settle(book, on="2023-09-01"):
    book.run(f"correct --on {on}")
    book.bill(on)
    assert book.json(f"correct --on {on}")["issued"] == 0
    return {row["contract"]: int(row["balance_yen"]) for row in book.rows(f"export balances --as-of {END}")}


def test_two_flats_swap_meters_with_their_estimates_and_exchanges(office):
    read(office, "M1,2023-07-01,60,exchange,M9,3", "M9,2023-07-14,8", "M2,2023-07-14,,estimated")
    office.bill("2023-07-14")
    assert "says nothing of M1" in office.revise("contracts", rows("A,M2,500"), 1).err
    assert "came by exchange for M1" in office.revise("contracts", rows("A,M2,500", "B,M9,3"), 1).err
    office.revise("contracts", swapped := rows("A,M2,500", "B,M1,0"))
    assert "2 already recorded" in office.revise("contracts", swapped).out
    read(office, "M9,2023-08-15,10", "M2,2023-08-15,545")
    # A used 20, 20 and 5. B used 50, 15 and 2.
    assert settle(office) == {"A": 7500, "B": 9700}
    office.run(ISSUER)
    assert "登録していたメーターに誤り" in printed(office, "A-0003")


def test_a_swap_can_be_undone_and_made_again_and_the_readings_lie_under_it(small):
    small.run("undo bill --reason slip")
    small.revise("contracts", rows("A,M2,500", "B,M1,0"))
    assert "(contracts" in small.run("undo readings --reason slip", 1).err
    small.run("undo contracts --reason slip")
    assert settle(small) == {"A": 6000, "B": 3000}
    small.revise("contracts", rows("A,M2,500", "B,M1,0"))
    small.revise("readings", "meter,date,reading\nM2,2023-06-15,521")
    assert settle(small) == {"A": 3100, "B": 6000}
    small.revise("contracts", rows("A,M1,0", "B,M2,500"))
    assert settle(small) == {"A": 6000, "B": 3100}


def test_meters_swap_between_contracts_that_lie_far_apart_in_a_long_file(small):
    others = [f"X{n},MX{n},0" for n in range(1001)]
    small.revise("contracts", rows("A,M2,500", *others, "B,M1,0"))
    balances = settle(small)
    assert (balances["A"], balances["B"]) == (3000, 6000)


def test_a_contract_keeps_its_own_end_when_its_meter_changes(small):
    read(small, "M1,2023-06-30,60,final", "M2,2023-07-14,540")
    small.load("contracts", rows("NEXT,M1,60,2023-07-01"))
    read(small, "M1,2023-07-14,70")
    small.bill("2023-07-14")
    true = rows("A,M2,500", "NEXT,M2,525,2023-07-01", "B,M1,0")
    assert "M2 has no reading of that day" in small.revise("contracts", true, 1).err
    read(small, "M2,2023-06-30,525")
    small.revise("contracts", true)
    # A: 20 m³, then 5 in 15 days. NEXT: 15 in 14 days. B: 50 and 20, in whole months.
    assert settle(small) == {"A": 3000 + 1000, "NEXT": 1966, "B": 6000 + 3000}


def test_a_meter_that_was_never_ours_is_taken_off_only_when_the_file_says_so(small):
    assert "says nothing of M1, which it has" in small.revise("contracts", rows("A,M7,100"), 1).err
    header = "contract,meter,start_reading,start_date,tariff,withdrawn\n"
    wrong = "A,M1,0,2023-05-16,made-up,yes\n"
    assert "no meter" in small.revise("contracts", header + wrong, 1).err
    small.revise("contracts", f"{header}{wrong}A,M7,100,2023-05-16,made-up,")
    assert "taken off A" in small.read("2023-07-14,60", meter="M1", status=1).err
    read(small, "M7,2023-06-15,104")
    assert settle(small)["A"] == 1400


def test_parallel_meters_that_were_two_contracts_become_one(office):
    office.run(ISSUER)
    office.pay("2023-08-10", 3000, contract="B")
    read(office, "M1,2023-08-15,50", "M2,2023-08-15,520")
    office.bill("2023-08-15")
    assert office.charges(kind="interest") == [17]  # 2,728 × 23 days × 0.0274%
    office.run("change B annulled --on 2023-09-01")
    office.revise("contracts", rows("A,M1,0", "A,M2,500"))
    assert "(contracts" in office.run("undo changes --reason slip", 1).err
    # The second period has 61 days, so its basic charge is 2,033.
    assert settle(office) == {"A": 8000 + 2033, "B": -3000}
    assert not lacking(printed(office, "B-0004"), "ご契約の登録に誤りがありましたので")
    assert "B is annulled" in office.load("contracts", rows("B,M2,500")).err
    office.run("change B suspended supplier", 1)
    office.run("refund B")
    office.run("forget B")


@pytest.mark.parametrize("listed", [["A,M1,0", "A,M5,70,2023-06-20"], ["A,M5,70,2023-06-20"]])
@pytest.mark.parametrize("is_billed_already", [False, True])
def test_a_parallel_meter_joins_in_mid_contract(small, listed, is_billed_already):
    read(small, "M1,2023-07-14,60")
    if is_billed_already:
        small.bill("2023-07-14")
    assert "joins A in parallel from 2023-06-20" in small.revise("contracts", rows(*listed)).err
    assert "M5" in small.run("holds").out
    read(small, "M5,2023-07-14,73", "M1,2023-08-15,70", "M5,2023-08-15,80")
    assert settle(small)["A"] == 6000 + 2300 + 2700
    read(small, "M1,2023-09-14,71", "M5,2023-09-14,82")
    assert small.json("bill --through 2023-09-14")["total_yen"] == 1300


def test_the_right_contract_takes_over_the_readings_of_one_that_was_annulled(small):
    read(small, "M2,2023-07-14,530,final")
    small.run("change B annulled")
    small.load("contracts", rows("RIGHT,M2,500"))
    assert settle(small) == {"A": 6000, "B": 0, "RIGHT": 3000 + 1966}


def test_an_annulled_sub_meter_is_no_longer_subtracted_and_the_annulment_can_be_undone(small):
    small.open("made-up", "2023-06-16", "SUB", upstream_meter="M1")
    read(small, "M1,2023-07-14,80", "MSUB,2023-07-14,10")
    small.bill("2023-07-14")
    small.run("change SUB annulled")
    assert settle(small) == {"A": 6000 + 4000, "B": 3000, "SUB": 0}
    small.run("undo correct --reason slip")
    small.run("undo changes --reason slip")
    assert settle(small) == {"A": 6000 + 3000, "B": 3000, "SUB": 2000}


@pytest.mark.parametrize("how", ["swap", "annul"])
def test_a_sub_meter_goes_with_the_meter_above_it(office, how):
    office.open("made-up", "2023-06-16", "SUB", upstream_meter="M1")
    for day, more in (("2023-07-14", 0), ("2023-08-15", 10)):
        read(office, f"M1,{day},{80 + more}", f"M2,{day},{520 + more}", f"MSUB,{day},10")
        office.bill(day)
    office.run(f"dispute file B-0003 -o {office.folder / 'file.zip'}")
    if how == "annul":
        office.run("change A annulled")
    true = rows("A,M2,500", "B,M1,0") if how == "swap" else rows("RIGHT,M1,0")
    assert "SUB is in series below M1" in office.revise("contracts", true).err
    # M1 has 50, 30 less 10, and 10. M2 has 20, 0 and 10.
    on_m1, on_m2 = 6000 + 3000 + 2000, 3000 + 1000 + 2000
    wanted = {"A": on_m2, "B": on_m1} if how == "swap" else {"A": 0, "B": on_m2, "RIGHT": on_m1}
    assert settle(office) == wanted | {"SUB": 3000}
    office.run(f"dispute check {office.folder / 'file.zip'} --against-ledger")

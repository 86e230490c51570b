"""Money going out above the limit waits for a second person, whichever way it is asked for."""

from datetime import date

import pytest

import gasledger
from gasledger.application.approvals.deciding import KEPT_REQUESTS
from gasledger.application.request import Request
from tests.bank_files import transfer_notice
from tests.book import made_up_tariff


@pytest.fixture
def office(book):
    """C and D were each billed 101,000 yen, due on 18 July. One person may give up 500 yen."""
    book.tariff(made_up_tariff())
    for contract in "CD":
        book.open("made-up", "2023-05-16", contract, meter_capacity_m3h=6)
        book.read("2023-06-15,1000", meter=f"M{contract}")
    book.bill("2023-06-30")
    book.run("settings set second_person_yen=500")
    return book


def balances(book):
    return book.rows("export balances --as-of 2024-12-31")


@pytest.mark.both_databases
def test_each_kind_waits_changes_nothing_and_is_recorded_by_someone_else(office):
    office.pay("2023-07-01", 102_000)
    office.load("bank", transfer_notice([(1, "050701", 700, 9, False)]), "--on 2023-07-01")
    listed = office.write("list.csv", "charge\nD-0001")
    for number, (command, yen) in enumerate(
        [
            ("refund C --on 2023-07-02", 1000),
            (f"suspense return {office.json('suspense list')[0]['reference']} --reason stray --on 2023-07-02", 700),
            # 91,819 yen before tax at 0.0274% a day: 75 days late, and then 30.
            ("extend D-0001 --due 2023-09-01 --on 2023-10-01 --reason flood", 1886 - 754),
            (f"waive --file {listed} --on 2023-10-01 --reason goodwill", 754),
            ("write-off D --amount 501 --on 2023-10-02 --reason gone", 501),
            ("undo write-off --reason slip", 501),
        ],
        1,
    ):
        before = balances(office)
        assert office.json(f"{command} --dry-run")["needs_second_person"]
        for _ in range(2):
            assert office.json(f"{command} --by first", 1)["approval"] == number
        assert balances(office) == before
        shown = office.json(f"approval show {number}")
        assert (shown["amount_yen"], shown["outgoing_yen"]) == (yen, yen), command
        assert "you asked for it" in office.run(f"approval approve {number} --by FIRST", 1).err
        batch = office.json(f"approval approve {number} --plan {shown['plan']} --by second")["batch"]
        assert [(each["by"], each["asked_by"]) for each in office.json("batches") if each["batch"] == batch] == [
            ("second", "first")
        ]
        assert "already approved" in office.run(f"approval approve {number} --by third", 1).err
    assert [row["balance_yen"] for row in balances(office)] == ["0", "101000"]
    office.run("rebuild")


def test_up_to_the_limit_one_person_is_enough(office):
    office.run("write-off D --amount 500 --on 2023-10-02 --reason small")
    assert (office.balance("2023-12-31", "D"), office.json("approval list")) == (100_500, [])


def test_a_sum_that_is_split_waits_once_its_parts_pass_the_limit(office):
    office.pay("2023-07-01", 102_000)
    for command in ("refund C --amount 300 --on 2023-07-02", "write-off D --amount 300 --on 2023-10-02 --reason small"):
        office.run(command)
        assert "second person" in office.run(command.replace("300", "201"), 1).err
    assert [row["balance_yen"] for row in balances(office)] == ["-700", "100700"]


def test_a_credit_entered_as_a_fee_waits_too_and_a_file_cannot_pass_it(office):
    rows = "reference,contract,date,amount,description\nF1,C,2023-07-01,-300,goodwill\nF2,{},2023-07-01,-300,goodwill"
    assert "more than 500 yen" in office.load("charges", rows.format("C"), status=1).err
    office.load("charges", rows.format("D"))
    office.run("charge C --amount 9000 --description repair --reference F3 --on 2023-07-01")
    office.run("charge C --amount -501 --description goodwill --reference F4 --on 2023-07-01 --by first", 1)
    assert office.sql("SELECT count(*) FROM items") == [(3,)]
    office.run("approval approve 1 --by second")
    assert office.sql("SELECT amount_yen FROM items WHERE reference = 'F4'") == [(-501,)]


def test_a_rise_for_one_customer_does_not_hide_a_fall_for_another(office):
    office.revise("readings", "meter,date,reading\nMC,2023-06-15,990\nMD,2023-06-15,1010")
    with gasledger.Ledger(office.db, by="first") as ledger, pytest.raises(gasledger.LedgerError, match="second person"):
        ledger.correct(date(2023, 7, 1))
    assert office.charges(kind="correction") == []
    office.run("approval approve 1 --by second")
    assert office.charges(kind="correction") == [-1000, 1000]


def test_an_approver_records_what_they_saw_or_nothing(office):
    office.revise("readings", "meter,date,reading\nMC,2023-06-15,990")
    office.run("correct --on 2023-07-01 --by first", 1)
    seen = office.json("approval show 1")["plan"]
    office.revise("readings", "meter,date,reading\nMC,2023-06-15,900")
    for bound in ("", f"--plan {seen}"):
        assert office.json(f"approval approve 1 --by second {bound}", 1)["change_yen"] == -10_000
    assert (office.charges(kind="correction"), office.json("approval list")[0]["approval_status"]) == ([], "waiting")
    office.run("approval decline 1 --reason 'Ask again' --by second")
    assert "already declined" in office.run("approval approve 1 --by second", 1).err


def test_an_undo_that_waits_stays_on_the_batch_that_was_meant(office):
    office.pay("2023-07-01", 600)
    office.run("undo pay --reason slip --by first", 1)
    office.pay("2023-07-02", 900, contract="D")
    office.run("approval approve 1 --by second")
    assert [row["balance_yen"] for row in balances(office)] == ["101000", "100100"]


def test_what_an_undo_raises_and_lowers_on_one_contract_does_not_cancel_out(office):
    office.run("pay C 600 --on 2023-07-01 --reference P")
    office.run("pay C 700 --on 2023-07-01 --reference P --revise --reason mistyped")
    assert "second person" in office.run("undo pay --reason slip --by first", 1).err
    assert [row["amount_yen"] for row in office.json("approval list")] == [600 + 700]


def test_one_person_cannot_lift_the_limit(office):
    for command in (
        "settings set second_person_yen=",
        "settings set second_person_yen=501",
        "undo settings --reason x",
    ):
        assert "second person" in office.run(f"{command} --by first", 1).err
    office.run("settings set second_person_yen=400 issuer_name=見本")
    office.run(f"approval approve 1 --by second --plan {office.json('approval show 1')['plan']}")
    office.run("write-off D --on 2023-10-02 --reason gone")
    assert "cannot be undone" in office.run("undo answer --reason x", 1).err


def test_whatever_can_wait_can_be_read_back():
    def kinds(base):
        return [each for kind in base.__subclasses__() for each in (kind, *kinds(kind))]

    waiting = {kind.__name__ for kind in kinds(Request) if kind.may_need_second_person}
    # A tariff's file is kept as the version that it holds.
    assert {name for name in waiting if not name.startswith("_")} - {"AddTariff"} == KEPT_REQUESTS.keys()

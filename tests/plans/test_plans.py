"""Every change is planned, shown and saved as one batch, and a stale plan records nothing."""

import json
import re
from datetime import date

import pytest
import typer

import gasledger
from gasledger.cli.main import build
from tests.book import made_up_tariff
from tests.interface import commands


@pytest.fixture
def read(book):
    """Read and not yet billed. The tariff is 1,000 yen and 100 a m³."""
    book.tariff(made_up_tariff())
    book.open("made-up", "2023-05-16")
    book.read("2023-06-15,10")
    return book


def events(book):
    rows = book.sql("SELECT topic, state FROM stored_events ORDER BY POSITION")
    return [(topic.removeprefix("gasledger:"), json.loads(bytes(state))) for topic, state in rows]


def digest_of(book, command):
    seal, result = book.seal(), book.run(f"{command} --dry-run", None)
    assert book.seal() == seal
    return re.search(r"--plan (\w+)", result.err)[1]


def test_each_event_names_its_batch_and_an_empty_request_leaves_none(read):
    read.read("2023-06-15,10")
    read.bill("2023-06-30")
    read.bill("2023-06-30")
    assert read.json("pay C 2000 --reference P1 --on 2023-07-01")["batch"] == 6
    log = events(read)
    kinds = [state["kind"] for topic, state in log if topic == "BatchOpened"]
    assert kinds == ["init", "tariff", "contracts", "readings", "bill", "pay"]
    assert [(topic, state["batch"]) for topic, state in log[-7:]] == [
        ("BatchOpened", 4),
        ("Reading", 4),
        ("BatchOpened", 5),
        ("ChargeIssued", 5),
        ("BatchFinished", 5),
        ("BatchOpened", 6),
        ("PaymentReceived", 6),
    ]
    assert all("batch" in state for _, state in log)


def test_every_command_that_records_saves_the_plan_that_its_dry_run_showed(read):
    contracts = read.write(
        "named.csv",
        "contract,tariff,start_date,meter,start_reading,customer,customer_number\nD,made-up,2023-05-16,MD,0,架空 "
        "花子,7",
    )
    mandates = read.write(
        "mandates.csv", "contract,date,bank,branch,account_type,account,holder\nD,2023-06-01,5,123,1,7,ｶｸｳ"
    )
    readings = read.write("r.csv", "meter,date,reading\nMD,2023-06-15,5\nMC,2023-07-14,900")
    for command in (
        "settings set debit_client_code=1 debit_client_name=ミホン debit_bank=0005 debit_branch=123 "
        "debit_account_type=1 debit_account=1",
        f"tariff add {read.write('later.toml', made_up_tariff(effective='2030-01-01'))}",
        "tariff withdraw made-up --effective 2030-01-01 --reason mistyped",
        "tax add 12 --from 2040-04-01",
        "holiday add 2030-06-03",
        "holiday remove 2030-06-03",
        "holiday extend 2051",
        f"import contracts {contracts}",
        f"import mandates {mandates}",
        f"import readings {readings}",
        "change C succession '架空 次郎' --on 2023-06-01",
        "contact C --phone 03-0000-0000 --on 2023-06-02",
        "release C --period-end 2023-07-14 --reason checked",
        "bill --through 2023-06-30",
        f"debit-request {read.folder / 'debits.txt'} --debit-date 2023-07-05",
        "dunning --remind --as-of 2023-09-01",
        "dispute open C-0001 why",
        "dispute note C-D1 noted",
        "dispute propose C-D1 photo --reading 8",
        "dispute decline C-D1 blurred",
        "dispute uphold C-D1 right",
        "pay C 2500 --reference P1 --on 2023-07-01",
        "refund C --on 2023-07-02",
        "write-off D --on 2023-12-01 --reason gone",
        "undo write-off --reason slip",
        "charge C --amount 110 --description 手数料 --reference F1 --on 2023-07-01",
        "waive D-0001 --reason goodwill",
        "extend D-0001 --due 2023-12-28 --reason goodwill",
        "move-out D --on 2023-12-10 --reading 9 --mail-address 架空市9",
        "close --month 2023-06",
    ):
        digest, seal = digest_of(read, f"{command} --by first"), read.seal()
        assert "new plan" in read.run(f"{command} --plan {digest[::-1]}", 1).err
        assert read.seal() == seal
        read.run(f"{command} --plan {digest} --by second")
        assert read.seal() != seal, command
        assert "already recorded, as batch" in read.run(f"{command} --plan {digest}", 1).err


def test_a_command_has_a_plan_if_and_only_if_it_has_a_dry_run():
    for name, command in commands(typer.main.get_command(build())):
        options = {option for each in command.params for option in each.opts}
        assert ("--plan" in options) == ("--dry-run" in options), name


def test_a_run_whose_facts_moved_records_nothing_and_gives_the_new_plan(read):
    shown = read.json("bill --through 2023-06-30 --dry-run")
    assert shown["total_yen"] == 2000
    read.revise("readings", "meter,date,reading\nMC,2023-06-15,12")
    refused = read.json(f"bill --through 2023-06-30 --plan {shown['plan']}", 1)
    assert (refused["change_yen"], read.charges()) == (2200, [])
    read.run(f"bill --through 2023-06-30 --plan {refused['plan']}")
    assert read.charges() == [2200]


def test_what_does_not_bear_on_a_plan_leaves_it_good(read):
    digest = digest_of(read, "bill --through 2023-06-30")
    read.open("made-up", "2023-05-16", "OTHER")
    read.pay("2023-07-01", 500)  # One dated by the run's day would be on its invoice.
    read.run(f"bill --through 2023-06-30 --plan {digest} --workers 2")
    assert read.charges() == [2000]


def test_a_revision_of_another_figure_than_was_shown_is_stale(read):
    path = read.write("mended.csv", "meter,date,reading\nMC,2023-06-15,12")
    command = f"import readings {path} --revise --reason mistyped"
    digest = digest_of(read, command)
    read.revise("readings", "meter,date,reading\nMC,2023-06-15,11")
    read.run(f"{command} --plan {digest}", 1)


def test_a_plan_is_bound_to_the_personal_details_in_it(read):
    header = "contract,tariff,start_date,meter,start_reading,customer\nD,made-up,2023-05-16,MD,0,"
    digest = digest_of(read, f"import contracts {read.write('new.csv', header + '架空 花子')}")
    read.run(f"import contracts {read.write('new.csv', header + '架空 太郎')} --plan {digest}", 1)
    assert read.sql("SELECT count(*) FROM personal") == [(0,)]


def test_an_approver_issues_what_they_saw_or_nothing(read):
    read.bill("2023-06-30")
    read.run("dispute open C-0001 why")
    read.run("dispute propose C-D1 photo --reading 8 --by first")
    shown = read.json("dispute show C-D1 --by second")
    assert [item["amount_yen"] for item in shown["would_issue"]] == [-200]
    read.tariff(made_up_tariff(unit=60), "--revise --reason mistyped")
    read.run("correct --on 2023-07-01")
    refused = read.run(f"dispute approve C-D1 --by second --plan {shown['plan']}", 1)
    # Two m³ at the mended price.
    assert "change by -120 yen" in refused.out
    assert read.charges() == [2000, -400]
    read.run(f"dispute approve C-D1 --by second --plan {read.json('dispute show C-D1')['plan']}")
    assert read.charges() == [2000, -400, -120]


def test_the_python_interface_binds_a_plan_too(read):
    with gasledger.Ledger(read.db) as ledger:
        shown = ledger.bill(date(2023, 6, 30), dry_run=True)
        read.revise("readings", "meter,date,reading\nMC,2023-06-15,12")
        with pytest.raises(gasledger.LedgerError, match="nothing was recorded"):
            ledger.bill(date(2023, 6, 30), plan=shown["plan"])
    assert read.charges() == []


def test_a_preview_of_a_run_or_an_approval_waits_for_no_writer(read):
    read.bill("2023-06-30")
    read.run("dispute open C-0001 why")
    read.run("dispute propose C-D1 photo --reading 8")
    with read.connect() as writer:
        writer.execute("BEGIN; LOCK TABLE stored_events IN EXCLUSIVE MODE" if read.is_postgres else "BEGIN IMMEDIATE")
        for command in ("bill --through 2023-07-31 --dry-run", "dispute show C-D1", "write-off C --reason x --dry-run"):
            with read.process(command) as process:
                assert process.wait(60) == 0
        writer.execute("ROLLBACK")


def test_the_same_events_again_are_a_new_plan(read):
    read.bill("2023-06-30")
    read.run("dispute open C-0001 why")
    for _ in range(2):
        read.run(f"dispute note C-D1 rang --plan {digest_of(read, 'dispute note C-D1 rang')}")
    assert len(read.json("dispute show C-D1")["dispute"]["entries"]) == 3

"""What the commands write is private, comes before its record, and replaces nothing that cannot be made again."""

import os
import resource
import stat

import pytest

from gasledger.errors import Unavailable
from gasledger.storage.sqlite import SQLite
from tests.book import Book
from tests.disturbance import finish

JUNE, JULY = "--debit-date 2023-06-27", "--debit-date 2023-07-27"


@pytest.fixture
def office(lite):
    """One customer, who has a mandate and owes 4,969 yen."""
    lite.run(
        "settings set issuer_name=見本ガス registration_number=T7000012050002 debit_client_code=1 "
        "debit_client_name=ﾐﾎﾝ debit_bank=0001 debit_branch=001 debit_account_type=1 debit_account=1"
    )
    lite.flat_prices("tokyo", "2023-06")
    lite.open("tokyo-general", "2023-05-16", customer="見本 太郎", address="見本市1", customer_number=1)
    lite.load("mandates", "contract,date,bank,branch,account_type,account,holder\nC,2023-05-16,0001,001,1,1234567,ﾐﾎﾝ")
    lite.read("2023-06-15,30")
    lite.bill("2023-06-15")
    lite.out = lite.folder / "out"
    lite.out.mkdir()
    return lite


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


def test_a_request_whose_file_cannot_be_written_is_not_recorded(office, monkeypatch):
    def disk_full(_):
        raise OSError(28, "No space left on device")

    seal = office.seal()
    with monkeypatch.context() as patch:
        patch.setattr(os, "fsync", disk_full)
        assert "No space left" in office.run(f"debit-request {office.out / 'june.txt'} {JUNE}", 1).err
    assert (office.seal(), contents(office.out)) == (seal, {})
    assert office.json(f"debit-request {office.out / 'july.txt'} {JULY}")["total_yen"] == 4969


@pytest.mark.parametrize("is_remade", [False, True])
def test_the_file_is_there_before_the_commit_and_goes_if_that_fails(office, monkeypatch, is_remade):
    request = f"debit-request {office.out / 'june.txt'} {JUNE}"
    if is_remade:
        office.run(request)
    office.pay("2023-06-20", 1000)
    before, at_commit = contents(office.out), []

    def fail(_):
        at_commit.append((office.out / "june.txt").read_bytes())
        raise Unavailable("The disk is full.")

    monkeypatch.setattr(SQLite, "_commit", fail)
    office.run(request, 1)
    assert b"0000003969" in at_commit[0]
    assert contents(office.out) == before


def test_a_request_replaces_only_its_own_earlier_file(office):
    path = office.out / "request.txt"
    office.run(f"debit-request {path} {JUNE}")
    june = contents(office.out)
    assert "no file to send" in office.run(f"debit-request {path} {JULY}").err
    office.run("undo debit-request --reason unsent")
    for command in (f"debit-request {path} {JULY}", f"export charges -o {path}", f"backup {path}"):
        assert "bank file" in office.run(command, 1).err
    assert contents(office.out) == june
    office.pay("2023-06-20", 1000)
    office.run(f"debit-request {path} {JUNE}")
    assert b"0000003969" in path.read_bytes()
    office.pay("2023-06-21", 3969)
    assert "is withdrawn" in office.run(f"debit-request {path} {JUNE}").err
    assert contents(office.out) == {}


def test_the_banks_result_is_not_taken_for_the_earlier_request(office):
    path = office.out / "june.txt"
    office.run(f"debit-request {path} {JUNE}")
    asked = b"8000001000000004969"
    path.write_bytes(result := path.read_bytes().replace(asked + b"0" * 18, asked + asked[1:]))
    office.run(f"debit-request {path} {JUNE}", 1)
    assert path.read_bytes() == result


@pytest.mark.parametrize("name", ["out/all.jsonl", "out/all.jsonl.gz", "lite.db", "lite.db-wal", "lite.db-shm"])
def test_no_command_replaces_a_backup_or_a_ledgers_own_file(office, name):
    office.run(f"backup {office.out / 'all.jsonl'}")
    office.run(f"backup {office.out / 'all.jsonl.gz'}")
    path, before = office.folder / name, (office.seal(), contents(office.out))
    for command in ("backup", "export charges -o", "pdf C-1 -o", "template readings", f"debit-request {JUNE}"):
        assert "Name another file" in office.run(f"{command} {path}", 1).err
    assert (office.seal(), contents(office.out)) == before


@pytest.mark.parametrize(
    "edit", ["UPDATE stored_events SET topic = '' WHERE rowid = 5", "UPDATE personal SET body = ''"]
)
def test_a_backup_that_would_not_restore_is_not_written(office, edit):
    office.tamper(edit)
    assert "none was written" in office.run(f"backup {office.out / 'all.jsonl'}", 1).err
    assert contents(office.out) == {}


def test_files_and_folders_with_peoples_details_are_private(office):
    office.open("tokyo-general", "2023-05-16", "UNPAID", customer="見本 花子", address="見本市2")
    office.read("2023-06-15,30", meter="MUNPAID")
    office.bill("2023-06-15")
    for command in (
        "pdf C-1 -o {}/one.pdf",
        "pdf --run last -o {}/bills",
        "dunning --as-of 2023-09-01 --remind --pdf {0}/reminders -o {0}/dunning.xlsx",
        "dispute file C-1 -o {}/dispute.zip",
        "export balances -o {}/balances.csv",
        "backup {}/all.jsonl",
    ):
        office.run(command.format(office.out))
    modes = [stat.S_IMODE(path.stat().st_mode) for path in office.out.rglob("*")]
    assert sorted(modes) == [0o600] * 7 + [0o700] * 2


@pytest.mark.parametrize("spare_bytes", [0, 2**16])
def test_a_restore_onto_a_full_disk_leaves_nothing(office, spare_bytes):
    office.run(f"backup {office.folder / 'all.jsonl'}")
    process = Book(str(office.out / "new.db"), office.out).process(
        f"restore {office.folder / 'all.jsonl'}",
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (spare_bytes, spare_bytes)),
    )
    assert (finish(process), contents(office.out)) == (1, {})

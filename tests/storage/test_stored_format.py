"""Ledgers of every stored format must go on opening. Never regenerate a file in `frozen`: add one."""

import csv
import gzip
from pathlib import Path

import pytest

from gasledger.storage import migrations, schema
from tests.book import Book

pytestmark = pytest.mark.both_databases

FROZEN = Path(__file__).parents[1] / "frozen"
RELEASED = sorted(int(folder.name.removeprefix("format-")) for folder in FROZEN.glob("format-*"))


def thaw(book, folder):
    if book.is_postgres:
        book.sql(gzip.decompress((folder / "postgres.sql.gz").read_bytes()).decode())
    else:
        Path(book.db).write_bytes(gzip.decompress((folder / "sqlite.db.gz").read_bytes()))


@pytest.mark.parametrize("version", RELEASED)
@pytest.mark.parametrize("kept_as", ["database", "backup"])
def test_a_frozen_ledger_opens_verifies_and_replays(new_place, tmp_path, version, kept_as):
    book, folder = Book(new_place(), tmp_path), FROZEN / f"format-{version}"
    if kept_as == "backup":
        book.run(f"restore {folder / 'backup.jsonl.gz'}")
    else:
        thaw(book, folder)
    book.run(f"verify --seal {(folder / 'seal').read_text()}")
    then = list(csv.DictReader((folder / "charges.csv").read_text(encoding="utf-8").splitlines()))
    assert [{column: row[column] for column in then[0]} for row in book.rows("export charges")] == then
    for name, yen in book.charges("id", "amount_yen")[::7]:
        assert book.json(f"replay {name}")["amount_yen"] == yen
    for contract in set(book.charges("contract")):
        assert book.json(f"history {contract} --lang ja")
    assert book.rows("export outbox") == []  # Its letters count as sent.
    book.read("2026-04-15,9000", meter="M-TOKYO-COGEN")
    book.run("verify")


def test_a_newer_format_is_refused_and_an_older_one_migrated(book, monkeypatch):
    def failing(db):
        db.query("CREATE TABLE added (x INTEGER)")
        db.query("SELECT nonsense")

    present = schema.FORMAT
    monkeypatch.setattr(schema, "FORMAT", present + 1)
    monkeypatch.setitem(migrations.MIGRATIONS, present, failing)
    book.run("seal", 1)
    assert book.sql("SELECT version FROM ledger_format") == [(present,)]
    monkeypatch.setitem(migrations.MIGRATIONS, present, lambda db: db.query("CREATE TABLE added (x INTEGER)"))
    book.run("verify")
    assert book.sql("SELECT version, (SELECT count(*) FROM added) FROM ledger_format") == [(present + 1, 0)]
    monkeypatch.undo()
    assert f"has format {present + 1}" in book.run("seal", 1).err
    book.damaged = True


def test_a_tampered_ledger_of_format_1_still_opens_so_that_verify_can_name_the_damage(new_place, tmp_path):
    book = Book(new_place(), tmp_path)
    thaw(book, FROZEN / "format-1")
    ((position,),) = book.sql("SELECT min(position) FROM charges WHERE contract = 'TOKYO-30'")
    book.tamper(f"UPDATE stored_events SET state = 'garbage' WHERE POSITION = {position}")
    assert f"Event {position} (contract:TOKYO-30) cannot be read" in book.run("verify", 1).out
    assert book.json("statement TOKYO-COGEN")["charges"]


@pytest.mark.parametrize(
    ("version", "charge", "yen"),
    [
        (1, "TOKYO-30-0001", 6461),
        (1, "TOKYO-REMOVED-0011", 1190),
        (1, "C-0004", -300),
        (1, "OKAYAMA-INTEREST-0004", 17),
        (1, "YUGAWARA-INN-0013", 200_000),
        (2, "TOKYO-COGEN-0005", 16_444),
        (2, "TOKYO-REMOVED-0011", 1190),
        (2, "MOVED-0003", 3000),  # 1,000 yen, and 20 m³ at 100.
        (2, "RELIEF-0002", 220),
    ],
)
def test_a_released_dispute_file_still_checks_against_its_ledger(tmp_path, version, charge, yen):
    book = Book(str(tmp_path / "ledger.db"), tmp_path)
    thaw(book, FROZEN / f"format-{version}")
    path = FROZEN.parent / "released" / f"dispute-files-{version}" / f"{charge}.zip"
    assert book.json(f"dispute check {path} --against-ledger")["amount_yen"] == yen


def test_a_ledger_of_format_1_gets_invoices_with_no_event_changed(new_place, tmp_path):
    book, folder = Book(new_place(), tmp_path), FROZEN / "format-1"
    thaw(book, folder)
    invoices = book.rows("export invoices")
    assert book.seal() == (folder / "seal").read_text().strip()
    assert sum(int(row["charges_yen"]) for row in invoices) == sum(book.charges())
    assert len({row["invoice"] for row in invoices}) == len(invoices) > len(book.charges(kind="gas"))
    # Okayama's published interest of 17 yen is billed with the third gas bill, and the settlements came in one run.
    interest = book.json("invoice OKAYAMA-INTEREST-0004")
    assert [(line["kind"], line["amount_yen"]) for line in interest["lines"]][1:] == [("interest", 17)]
    assert [line["kind"] for line in book.json("invoice TOKYO-REMOVED-0011")["lines"]] == ["settlement"] * 7
    for month in {row["issued_on"][:7] for row in invoices[::9]}:
        book.run(f"pdf --month {month} -o {tmp_path / 'bills'}")
    book.run("close --month 2025-12")
    book.run("rebuild")
    assert book.rows("export invoices") == invoices
    book.run(f"verify --seal {(folder / 'seal').read_text()}")


def test_what_format_1_recorded_cannot_be_undone_and_what_comes_after_it_can(new_place, tmp_path):
    book = Book(new_place(), tmp_path)
    thaw(book, FROZEN / "format-1")
    balances = book.rows("export balances --as-of 2030-01-01")
    assert "before this ledger was upgraded" in book.run("undo bill --reason slip", 1).err
    assert "from before batches" in book.run("batches").err
    book.revise("prices", "billing_month,lng\n2023-02,100000")
    assert book.json("correct --on 2026-05-01")["issued"]
    book.run("undo correct --reason slip")
    book.run("undo prices --reason slip")
    assert book.rows("export balances --as-of 2030-01-01") == balances
    book.run("verify")

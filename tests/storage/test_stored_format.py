"""Ledgers of every stored format must go on opening. Never regenerate a file in `frozen`: add one."""

import gzip
from pathlib import Path

import pytest

from gasledger.domain.codec import TOPICS
from gasledger.storage import schema
from tests.book import Book

FROZEN = Path(__file__).parents[1] / "frozen"


@pytest.mark.parametrize("version", range(1, schema.FORMAT + 1))
@pytest.mark.parametrize("kept_as", ["database", "backup"])
def test_a_frozen_ledger_opens_verifies_and_replays(new_place, tmp_path, version, kept_as):
    book, folder = Book(new_place(), tmp_path), FROZEN / f"format-{version}"
    if kept_as == "backup":
        book.run(f"restore {folder / 'backup.jsonl.gz'}")
    elif book.is_postgres:
        book.sql(gzip.decompress((folder / "postgres.sql.gz").read_bytes()).decode())
    else:
        Path(book.db).write_bytes(gzip.decompress((folder / "sqlite.db.gz").read_bytes()))
    book.run(f"verify --seal {(folder / 'seal').read_text()}")
    charges = (folder / "charges.csv").read_text(encoding="utf-8")
    assert [",".join(list(row.values())[:11]) for row in book.rows("export charges")] == charges.splitlines()[1:]
    for name, yen in book.charges("id", "amount_yen")[::7]:
        assert book.json(f"replay {name}")["amount_yen"] == yen
    for contract in set(book.charges("contract")):
        assert book.json(f"history {contract} --lang ja")
    book.read("2026-04-15,9000", meter="M-TOKYO-COGEN")
    book.run("verify")


def test_the_frozen_ledger_holds_every_kind_of_event():
    stored = gzip.decompress((FROZEN / f"format-{schema.FORMAT}" / "backup.jsonl.gz").read_bytes()).decode()
    abstract = {f"gasledger:{name}Event" for name in ("", "Meter", "Contract", "Money", "Dispute")}
    assert {topic for topic in TOPICS.values() if f'"{topic}"' not in stored} == abstract


def test_a_newer_format_is_refused_and_an_older_one_migrated(book, monkeypatch):
    def failing(db):
        db.query("CREATE TABLE added (x INTEGER)")
        db.query("SELECT nonsense")

    monkeypatch.setattr(schema, "FORMAT", 2)
    monkeypatch.setitem(schema.MIGRATIONS, 1, failing)
    book.run("seal", 1)
    assert book.sql("SELECT version FROM ledger_format") == [(1,)]
    monkeypatch.setitem(schema.MIGRATIONS, 1, lambda db: db.query("CREATE TABLE added (x INTEGER)"))
    book.run("verify")
    assert book.sql("SELECT version, (SELECT count(*) FROM added) FROM ledger_format") == [(2, 0)]
    monkeypatch.undo()
    assert "has format 2" in book.run("seal", 1).err
    book.damaged = True

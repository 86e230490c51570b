"""The SQLite file: who may read it, what guards it, and a reader who may not write."""

import ctypes
import gzip
import os
import shutil
import sqlite3
import stat
import subprocess
import sys
from contextlib import closing, suppress
from pathlib import Path

import pytest

from gasledger import LedgerApplication, LedgerError
from tests.book import Book

FROZEN = Path(__file__).parents[1] / "frozen" / "format-1"
_PR_CAPBSET_DROP, _CAP_DAC_OVERRIDE = 24, 1


def obey_permissions():
    """Root may write anywhere until it gives that up."""
    if os.geteuid() == 0 and ctypes.CDLL(None).prctl(_PR_CAPBSET_DROP, _CAP_DAC_OVERRIDE, 0, 0, 0):
        raise OSError("Root cannot give up its right to write.")


def as_a_reader(path, command, status=0):
    process = Book(str(path), path.parent).process(command, preexec_fn=obey_permissions)
    said = "".join(process.communicate())
    assert process.returncode == status, said
    return said


@pytest.fixture
def archive(tmp_path):
    (folder := tmp_path / "archive").mkdir()
    yield folder / "ledger.db"
    folder.chmod(0o755)


@pytest.mark.parametrize("folder_mode", [0o777, 0o555])
@pytest.mark.parametrize("content", ["today's format", "format 1", "copied while open"])
def test_a_reader_verifies_an_archive_where_it_lies_and_changes_nothing(lite, archive, content, folder_mode):
    with LedgerApplication.open(lite.db):
        lite.open("tokyo-general", "2023-05-16")
        seal = lite.seal()
        for suffix in ("", "-wal") if content == "copied while open" else ():
            shutil.copy(lite.db + suffix, f"{archive}{suffix}")
    if content == "format 1":
        archive.write_bytes(gzip.decompress((FROZEN / "sqlite.db.gz").read_bytes()))
        seal = (FROZEN / "seal").read_text().strip()
    elif not archive.exists():
        shutil.copy(lite.db, archive)
    archive.chmod(0o444)
    archive.parent.chmod(folder_mode)
    before = {path: path.read_bytes() for path in archive.parent.iterdir()}
    assert seal in as_a_reader(archive, "seal")
    as_a_reader(archive, f"verify --workers 2 --seal {seal}")
    assert "may only read" in as_a_reader(archive, "settings set issuer_name=X", 1)
    assert {path: path.read_bytes() for path in archive.parent.iterdir()} == before


def test_a_reader_sees_what_an_open_ledger_has_committed(lite):
    with LedgerApplication.open(lite.db):
        lite.open("tokyo-general", "2023-05-16")
        seal = lite.seal()
        for path in lite.folder.glob("lite.db*"):
            path.chmod(0o444)
        assert seal in as_a_reader(Path(lite.db), "seal")


def test_a_reader_with_no_lock_is_told_of_a_writer_and_not_of_damage(lite, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(os, "access", lambda *_: False)
        reader = LedgerApplication.open(lite.db)
    lite.open("tokyo-general", "2023-05-16")
    with reader, pytest.raises(LedgerError, match="written to while"):
        reader.require_in_step()


def open_many(book):
    rows = "".join(f"C{n},tokyo-general,2023-05-16,M{n},0\n" for n in range(300))
    book.load("contracts", "contract,tariff,start_date,meter,start_reading\n" + rows)


@pytest.mark.parametrize("position", ["rowid", "rowid + 1000"])
def test_replace_cannot_pass_the_guard(lite, position):
    open_many(lite)
    copied = f"SELECT {position}, originator_id, originator_version, topic, x'00', digest FROM stored_events LIMIT 1"
    with pytest.raises(sqlite3.IntegrityError, match="never changed"):
        lite.sql(f"REPLACE INTO stored_events {copied}")
    lite.run("verify")


def test_that_guard_does_not_read_the_whole_log(lite):
    lite.damaged = True
    open_many(lite)
    steps = []
    with lite.connect() as connection:
        connection.execute("SELECT 1 FROM stored_events LIMIT 1")
        connection.set_progress_handler(lambda: steps.append(1), 1)
        connection.execute("INSERT INTO stored_events VALUES (9999, 'contract:new', 1, '', x'', x'')")
    assert 0 < len(steps) < 300


def test_a_new_ledger_is_private_and_a_copy_gets_its_write_ahead_log_back(tmp_path):
    book, copy = Book(str(tmp_path / "new.db"), tmp_path).init(), Book(str(tmp_path / "copy.db"), tmp_path)
    assert stat.S_IMODE(Path(book.db).stat().st_mode) == 0o600
    book.sql(f"VACUUM INTO '{copy.db}'")
    assert copy.sql("PRAGMA journal_mode") == [("delete",)]
    with LedgerApplication.open(copy.db) as ledger:
        settings = [ledger.db.value(f"PRAGMA {name}") for name in ("journal_mode", "synchronous", "fullfsync")]
    assert settings == ["wal", 2, 1]


def test_a_users_view_and_index_outlive_a_rebuild(lite):
    lite.open("tokyo-general", "2023-05-16")
    lite.sql("CREATE VIEW mine AS SELECT contract FROM accounts", "CREATE INDEX my_index ON accounts (end_date)")
    lite.run("rebuild")
    assert lite.sql("SELECT * FROM mine, (SELECT count(*) FROM sqlite_master WHERE name = 'my_index')") == [("C", 1)]


def test_forget_says_when_a_reader_keeps_the_name_in_the_log(lite):
    lite.flat_prices("tokyo", "2023-06")
    lite.open("tokyo-general", "2023-05-16", customer="架空 花子")
    lite.read("2023-06-15,30,final")
    lite.bill("2023-06-15")
    lite.pay("2023-06-20", 4969)
    with LedgerApplication.open(lite.db) as reader, reader.db.reading():
        reader.require_in_step()
        assert "stay in the write-ahead log" in lite.run("forget C").err
    assert "Erased" in lite.run("forget C").out


def test_the_log_is_checkpointed_only_under_the_write_lock_and_so_stays_short(lite, monkeypatch):
    def could_write():
        with closing(connect(lite.db, 0)) as other, suppress(sqlite3.OperationalError):
            other.execute("BEGIN IMMEDIATE")
            return True
        return False

    def traced(*arguments, **options):
        connection = connect(*arguments, **options)
        connection.set_trace_callback(lambda sql: "wal_checkpoint" in sql and seen.append(could_write()))
        return connection

    connect, seen, sizes = sqlite3.connect, [], []
    monkeypatch.setattr(sqlite3, "connect", traced)
    monkeypatch.setattr("gasledger.storage.sqlite._LOG_BYTES", 2**18)
    with LedgerApplication.open(lite.db) as ledger:
        assert ledger.db.value("PRAGMA wal_autocheckpoint") == 0
        for number in range(40):
            with ledger.db.writing():
                ledger.db.insert("users", [(str(number), "admin", "-" * 2**15)])
            sizes.append((lite.folder / "lite.db-wal").stat().st_size)
    assert (set(seen), max(sizes) < 2**19) == ({False}, True)


def test_a_full_verify_checks_the_file_itself(lite):
    lite.damaged = True
    lite.open("tokyo-general", "2023-05-16")
    seal = lite.seal()
    lite.sql(
        "PRAGMA writable_schema = ON",
        "UPDATE sqlite_master SET sql = replace(sql, '(meter_key)', '(batch)') WHERE name = 'meters_by_key'",
    )
    for options in ("", "--workers 2"):
        assert "missing from index meters_by_key" in lite.run(f"verify {options}", 1).out
    lite.run(f"verify --since {seal}")


# Windows, simulated


def test_a_network_share_is_refused_with_the_reason(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert "network share" in Book(r"\\server\gas\ledger.db", tmp_path).run("init", 1).err
    assert list(tmp_path.iterdir()) == []


def test_an_export_ends_its_lines_once_and_is_utf_8_on_a_japanese_windows(lite):
    lite.open("tokyo-general", "2023-05-16", "𠮷")
    windows = "import sys; sys.stdout.reconfigure(encoding='cp932', newline='\\r\\n'); import gasledger.cli.main as m"
    command = [sys.executable, "-c", f"{windows}; m.main()", "--db", lite.db, "export", "balances", "--excel"]
    assert subprocess.check_output(command) == "\ufeffcontract,balance_yen\r\n𠮷,0\r\n".encode()

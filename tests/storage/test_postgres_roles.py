"""PostgreSQL as administrators set it up. The grants are those in the docs."""

import re
import socket
import subprocess
import threading
import uuid
from contextlib import contextmanager, suppress
from pathlib import Path
from urllib.parse import urlsplit

import psycopg
import pytest

from gasledger import LedgerApplication
from tests.book import Book

DOC = (Path(__file__).parents[2] / "docs" / "databases.md").read_text("utf-8")
ROLES, GRANTS = re.findall(r"```sql\n(.*?)```", DOC, re.DOTALL)


class Site:
    def __init__(self, url, folder):
        self.administrator, self._mark = Book(url, folder), uuid.uuid4().hex[:8]
        self.owner, self.operator, self.auditor = (
            Book(url.replace("//postgres@", f"//gas_{role}_{self._mark}@"), folder)
            for role in ("owner", "operator", "auditor")
        )

    def sql(self, script):
        """Roles belong to the whole server, so each test has its own."""
        return self.administrator.sql(re.sub(r"gas_(owner|operator|auditor)", rf"\g<0>_{self._mark}", script))


@pytest.fixture
def site(postgres, tmp_path):
    site = Site(postgres.new_database(), tmp_path)
    site.sql(ROLES)
    site.owner.init()
    site.sql(GRANTS)
    site.operator.flat_prices("tokyo", "2023-06")
    site.operator.open("tokyo-general", "2023-05-16", customer="架空 花子")
    site.operator.read("2023-06-15,30,final")
    site.operator.bill("2023-06-15")
    yield site
    postgres.drop_database(site.administrator.db)


def test_an_operator_works_and_an_auditor_only_reads(site):
    site.sql("CREATE VIEW public.sales AS SELECT sum(amount_yen) FROM billing.charges")
    site.operator.pay("2023-06-20", 4969)
    site.operator.run("close --month 2023-06")
    site.operator.run("rebuild")
    assert site.sql("SELECT * FROM public.sales") == [(4969,)]
    for command in ("verify", "seal", "replay C-0001", "statement C", "ageing --known-at 2199-01-01", "user log"):
        site.auditor.run(command)
    assert "lacks a permission" in site.auditor.run("pay C 1 --reference P", 1).err
    for book, statement in (
        (site.operator, "UPDATE stored_events SET topic = ''"),
        (site.operator, "DROP TRIGGER events_no_change ON stored_events"),
        (site.auditor, "SELECT * FROM users"),
        (site.auditor, "BEGIN; LOCK stored_events IN EXCLUSIVE MODE"),
    ):
        with pytest.raises((psycopg.errors.InsufficientPrivilege, psycopg.errors.RaiseException)):
            book.sql(statement)


def test_the_compose_files_role_records_and_cannot_touch_the_log(postgres, original, tmp_path):
    owner = Book(postgres.new_database(original("init", postgres)), tmp_path)
    script = Path(__file__).parents[2] / "docker" / "desk-role.sql"
    for _ in range(2):
        subprocess.run([postgres.programs / "psql", "-Xqf", script, owner.db], env={"DESK_PASSWORD": "-"}, check=True)
    desk = Book(owner.db.replace("//postgres@", "//gasledger_desk@"), tmp_path)
    desk.open("tokyo-general", "2023-05-16")
    desk.run("user add chief --role admin")
    for statement in ("DELETE FROM stored_events", "DROP TRIGGER events_no_change ON stored_events", "CREATE ROLE x"):
        with pytest.raises(psycopg.errors.InsufficientPrivilege):
            desk.sql(statement)
    postgres.drop_database(owner.db)


def test_a_reader_sees_the_old_read_models_whole_while_they_are_rebuilt(site):
    with LedgerApplication.open(site.auditor.db) as ledger, ledger.db.reading():
        assert ledger.db.value("SELECT count(*) FROM charges") == 1
        site.owner.run("rebuild")
        assert ledger.db.value("SELECT count(*) FROM accounts") == 1


def test_forget_says_what_a_role_that_is_not_the_owner_leaves(site):
    site.operator.pay("2023-06-20", 4969)
    result = site.operator.run("forget C")
    assert "Erased" not in result.text
    assert "table personal, which this role could not rewrite" in result.err
    assert site.owner.json("forget C")["left"] == []


def test_commits_wait_for_the_disk_whatever_the_role_says(site):
    site.sql("ALTER ROLE gas_operator SET synchronous_commit = off")
    with LedgerApplication.open(site.operator.db) as ledger:
        assert ledger.db.value("SELECT current_setting('synchronous_commit')") == "on"


def test_nothing_is_set_or_left_for_the_session_which_a_pooler_would_lend_to_others(site):
    site.sql("ALTER ROLE gas_operator SET synchronous_commit = off")
    ours = "SELECT current_setting('synchronous_commit'), current_setting('jit'), current_setting('search_path')"
    left = "SELECT name FROM pg_settings WHERE source = 'session' UNION SELECT relname FROM pg_class WHERE relnamespace"
    with LedgerApplication.open(site.operator.db) as ledger:
        session = ledger.db._connection
        for transaction in (ledger.db.writing, ledger.db.writing_aside):
            session.execute("DISCARD ALL")  # As if each transaction were lent another session.
            with transaction():
                assert ledger.db.query(ours) == [("on", "off", "billing, pg_temp")]
                ledger.db.upsert("users", [("name", "admin", "-")])
            assert session.execute(f"{left} = pg_my_temp_schema()").fetchall() == []


def test_a_time_out_and_a_read_only_server_are_named(site):
    site.sql("ALTER ROLE gas_auditor SET statement_timeout = 200")
    with site.owner.connect() as connection:
        connection.execute("BEGIN; LOCK charges")
        assert "time limit" in site.auditor.run("export charges", 1).err
    site.sql("ALTER ROLE gas_operator SET default_transaction_read_only = on")
    site.operator.run("verify")
    assert "may only read" in site.operator.run("pay C 1 --reference P", 1).err


def test_a_password_is_not_given_away_by_masking_it(postgres, tmp_path):
    said = Book(postgres.url("nowhere").replace("postgres@", "postgres:a@"), tmp_path).run("seal", 1).err
    assert 'database "nowhere" does not exist. The server answered' in said


def test_init_takes_an_extensions_views_but_not_a_narrow_encoding(postgres, tmp_path):
    book = Book(postgres.new_database(), tmp_path)
    book.sql("CREATE EXTENSION pg_stat_statements")
    book.init().run("verify")
    book.sql(f"CREATE DATABASE {(name := f'narrow_{uuid.uuid4().hex}')} ENCODING 'EUC_JP' TEMPLATE template0")
    assert "ENCODING 'UTF8'" in Book(postgres.url(name), tmp_path).run("init", 1).err
    for url in (book.db, postgres.url(name)):
        postgres.drop_database(url)


def test_libpq_keywords_make_no_file(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert "postgresql://" in Book("host=db dbname=gas", tmp_path).run("init", 1).err
    assert list(tmp_path.iterdir()) == []


@contextmanager
def losing_the_answer_to_commit(url):
    """A relay to the test's own server, which passes COMMIT on and then hangs up."""
    listener, port = socket.create_server(("127.0.0.1", 0)), urlsplit(url).port
    has_committed = threading.Event()

    def answer(server, client):
        with suppress(OSError):
            while (data := server.recv(2**16)) and not has_committed.is_set():
                client.sendall(data)
            client.shutdown(socket.SHUT_RDWR)

    def relay():
        with listener.accept()[0] as client, socket.create_connection(("127.0.0.1", port)) as server:
            threading.Thread(target=answer, args=(server, client), daemon=True).start()
            while data := client.recv(2**16):
                if b"COMMIT\0" in data:
                    has_committed.set()
                server.sendall(data)

    with listener:
        threading.Thread(target=relay, daemon=True).start()
        yield url.replace(f":{port}/", f":{listener.getsockname()[1]}/")


@pytest.mark.parametrize(
    ("paid", "command", "status", "balance"),
    [(9969, "refund C --amount 1000", 0, -4000), (969, "write-off C --amount 1000 --reason gone", 1, 3000)],
)
def test_a_connection_lost_at_commit_says_so_and_running_again_is_safe(site, paid, command, status, balance):
    site.operator.pay("2023-06-20", paid)
    with losing_the_answer_to_commit(site.operator.db) as url:
        said = Book(url, site.operator.folder).run(f"{command} --on 2023-06-21", 1).err
    assert "outcome is unknown" in said
    assert site.operator.balance("2023-06-30") == balance
    assert "already" in site.operator.run(f"{command} --on 2023-06-21", status).text
    assert site.operator.balance("2023-06-30") == balance

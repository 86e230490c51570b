"""A PostgreSQL database that other programs use too."""

from urllib.parse import urlsplit

import pytest

from gasledger import LedgerApplication
from tests.book import Book

THEIR_TABLES = ("payments", "accounts", "contracts", "charges", "users", "new_accounts", "ledger_format")


@pytest.fixture
def shared(postgres, tmp_path):
    """The administrator's view of a database whose public schema holds tables named like ours."""
    administrator = Book(postgres.new_database(), tmp_path)
    for table in THEIR_TABLES:
        administrator.sql(f"CREATE TABLE public.{table} AS SELECT 'theirs' AS owner")
    yield administrator
    postgres.drop_database(administrator.db)


def as_role_with_own_schema(administrator, role):
    """The default search path is the role's own schema, then public. The role may drop the other tables."""
    administrator.sql(f'CREATE ROLE "{role}" LOGIN', f'CREATE SCHEMA AUTHORIZATION "{role}"')
    for table in THEIR_TABLES:
        administrator.sql(f'ALTER TABLE public.{table} OWNER TO "{role}"')
    url = administrator.db.replace(f"//{urlsplit(administrator.db).username}@", f"//{role}@")
    return Book(url, administrator.folder)


def assert_untouched(administrator):
    for table in THEIR_TABLES:
        assert administrator.sql(f"SELECT * FROM public.{table}") == [("theirs",)]


@pytest.mark.parametrize("role", ["billing", "GasOffice"])
def test_a_ledger_stays_in_its_own_schema(shared, role):
    book = as_role_with_own_schema(shared, role).init()
    book.open("tokyo-general", "2023-01-16")
    assert_untouched(shared)

    book.sql(f'DROP TABLE "{role}".payments')
    book.run("rebuild")
    book.run("verify")
    assert_untouched(shared)


def test_init_refuses_a_schema_that_holds_other_tables(shared):
    shared.sql("DROP TABLE public.ledger_format")
    assert "holds other tables" in shared.run("init", 1).err
    assert shared.sql("SELECT * FROM public.payments") == [("theirs",)]


@pytest.mark.only_on("postgres")
def test_a_history_is_found_by_its_index_though_the_statistics_know_nothing_of_its_latest_block(book):
    names = [f"C{n}" for n in range(300)]
    book.load(
        "contracts",
        "contract,tariff,start_date,meter,start_reading\n"
        + "\n".join(f"{name},tokyo-general,2023-05-16,M{name},0" for name in names),
    )
    book.sql("ALTER TABLE stored_events SET (autovacuum_enabled = false)", "ANALYZE stored_events")
    book.load(
        "payments",
        "reference,contract,date,amount\n"
        + "\n".join(f"{name}/{n},{name},2023-06-01,1" for name in names for n in range(8)),
    )
    with LedgerApplication.open(book.db) as ledger, ledger.db.reading():
        assert len(ledger.repository.history("C7")) == 10
        assert ledger.db.value("SELECT pg_stat_get_xact_tuples_returned('events_by_stream'::regclass)") < 100

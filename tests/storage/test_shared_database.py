"""A PostgreSQL database that other programs use too."""

from urllib.parse import urlsplit

import pytest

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

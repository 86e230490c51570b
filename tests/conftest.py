import os
import warnings

import pytest
from hypothesis import HealthCheck, settings

from tests.book import Book
from tests.postgres_server import NoPostgres, PostgresServer

settings.register_profile(
    "seeded", derandomize=True, database=None, deadline=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")
os.environ["GASLEDGER_DEBUG"] = "1"
for name in ("GASLEDGER_DB", "GASLEDGER_LANG", "GASLEDGER_USER"):
    os.environ.pop(name, None)


def unavailable(why):
    if os.environ.get("CI"):
        pytest.fail(why)
    warnings.warn(f"NOT TESTED: {why}", stacklevel=1)
    pytest.skip(f"NOT TESTED: {why}")


@pytest.fixture(scope="session")
def postgres():
    try:
        server = PostgresServer()
    except NoPostgres as error:
        unavailable(f"no PostgreSQL could be started. {error}")
    with server:
        yield server


@pytest.fixture(params=["sqlite", "postgres"])
def new_place(request, tmp_path):
    """Makes places for ledgers on one kind of database."""
    server = request.getfixturevalue("postgres") if request.param == "postgres" else None
    made = []

    def make():
        made.append(server.new_database() if server else str(tmp_path / f"ledger{len(made)}.db"))
        return made[-1]

    yield make
    for url in made if server else ():
        server.drop_database(url)


@pytest.fixture
def book(new_place, tmp_path):
    """A new ledger on each database. Whatever a test does to it, it must verify afterwards."""
    book = Book(new_place(), tmp_path).init()
    yield book
    if not book.damaged:
        book.run("verify")


@pytest.fixture
def lite(tmp_path):
    """A new SQLite ledger, for what does not depend on the database."""
    return Book(str(tmp_path / "lite.db"), tmp_path).init()


@pytest.fixture
def demo(new_place, tmp_path):
    book = Book(new_place(), tmp_path)
    book.run("demo")
    return book

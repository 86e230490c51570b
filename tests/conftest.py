import os
import shutil
import warnings
from functools import cache
from pathlib import Path
from tempfile import TemporaryDirectory

import pytest
from hypothesis import HealthCheck, settings

from gasledger.memory import relax_garbage_collector
from tests.book import Book
from tests.given import Given
from tests.postgres_server import NoPostgres, PostgresServer
from tests.thorough import the_long_way

pytest_plugins = ["tests.tiers"]

_IN_MEMORY = Path("/dev/shm")

settings.register_profile(
    "seeded", derandomize=True, database=None, deadline=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")
os.environ["GASLEDGER_DEBUG"] = "1"
for name in ("GASLEDGER_DB", "GASLEDGER_LANG", "GASLEDGER_USER"):
    os.environ.pop(name, None)
os.environ["LC_ALL"] = "C.UTF-8"
relax_garbage_collector()  # As the command does. Otherwise it walks every imported library again and again.


def unavailable(why):
    if os.environ.get("CI"):
        pytest.fail(why)
    warnings.warn(f"NOT TESTED: {why}", stacklevel=1)
    pytest.skip(f"NOT TESTED: {why}")


@pytest.fixture
def tmp_path(request, tmp_path):
    """A folder in memory, where a commit waits for no disk. The slow tier, which has the crashes, gets a real one."""
    has_room = os.access(_IN_MEMORY, os.W_OK) and shutil.disk_usage(_IN_MEMORY).free > 2**30
    if request.node.get_closest_marker("slow") or not has_room:
        yield tmp_path
    else:
        with TemporaryDirectory(prefix="gasledger-", dir=_IN_MEMORY) as folder:
            yield Path(folder)


@pytest.fixture(scope="session")
def postgres():
    try:
        server = PostgresServer()
    except NoPostgres as error:
        unavailable(f"no PostgreSQL could be started. {error}")
    with server:
        yield server


@pytest.fixture(scope="session")
def original(tmp_path_factory):
    """A ledger that `init`, `demo` or a function made once. Copying it is many times quicker than making another."""

    @cache
    def made_by(maker, server):
        folder = tmp_path_factory.mktemp("original")
        book = Book(server.new_database() if server else str(folder / "ledger.db"), folder)
        if callable(maker):
            maker(book.init())
        else:
            book.run(maker)
        return book.db

    return made_by


@pytest.fixture
def database():
    """The kind that a test's ledgers are on. `tests/tiers.py` says which tests get PostgreSQL too."""
    return "sqlite"


@pytest.fixture
def new_place(request, database, tmp_path, original):
    """Makes places for ledgers on one kind of database: empty, or as that command or function leaves them."""
    server = request.getfixturevalue("postgres") if database == "postgres" else None
    made = []

    def make(after=None):
        if server:
            made.append(server.new_database(original(after, server)) if after else server.new_database())
        else:
            made.append(str(tmp_path / f"ledger{len(made)}.db"))
            if after:
                shutil.copy(original(after, None), made[-1])
        return made[-1]

    yield make
    for url in made if server else ():
        server.drop_database(url)


def _verify(book):
    if not book.damaged:
        with the_long_way():
            book.run("verify")


@pytest.fixture
def book_after(request, new_place, tmp_path):
    """Gives a new ledger as a function leaves it. The function runs only once, so use this for a long set-up."""

    def copy(set_up):
        book = Book(new_place(set_up), tmp_path)
        request.addfinalizer(lambda: _verify(book))
        return book

    return copy


@pytest.fixture
def book(book_after):
    """A new ledger. Whatever a test does to it, it must verify afterwards."""
    return book_after("init")


@pytest.fixture
def lite(tmp_path, original):
    """The same, but never on PostgreSQL."""
    book = Book(str(shutil.copy(original("init", None), tmp_path / "lite.db")), tmp_path)
    yield book
    _verify(book)


@pytest.fixture
def demo(new_place, tmp_path):
    return Book(new_place("demo"), tmp_path)


@pytest.fixture
def given():
    """The events of a new ledger, with no database. Every charge that a test issues must replay afterwards."""
    given = Given()
    yield given
    given.assert_every_charge_replays()

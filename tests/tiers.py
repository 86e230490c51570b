"""Puts each test in a tier, and chooses its databases, by what the test uses.

    rule       No ledger. Most use `given`.
    use_case   A ledger on SQLite, driven in this process. Most use `book`.
    slow       PostgreSQL, a browser, a server, another process or generated inputs, and all of `simulation/` and
               `storage/`. Mark any other test that takes seconds.

`make quick` runs the first two, and `pytest -m rule` only the first.

A test with `book`, `demo` or `new_place` runs on SQLite alone. It runs on PostgreSQL too if it has SQL of its own, or
is marked `both_databases`, as one test of each query in the product must be. `--both-databases` runs them all on both.
"""

import inspect
import re
from functools import cache

import pytest

_MARKERS = {
    "rule": "needs no ledger",
    "use_case": "drives a SQLite ledger in this process",
    "slow": "needs PostgreSQL, a browser, a server or another process, or is long",
    "both_databases": "runs on PostgreSQL too",
    "only_on(database)": "never runs on the other database",
}
_SLOW_FOLDERS = ("simulation", "storage")
_HAS_SQL = re.compile(r"\.(sql|tamper|connect)\(|\.is_postgres")
_STARTS_A_PROCESS = re.compile(r"\.process\(|\.at_a_terminal\(|\bsubprocess\.|--workers")
_GENERATES_INPUTS = re.compile(r"@given\(")
_MAKES_A_LEDGER = re.compile(r"\bBook\(")


def pytest_addoption(parser):
    parser.addoption("--both-databases", action="store_true", help="Run every ledger's test on PostgreSQL too.")


def pytest_configure(config):
    for name, meaning in _MARKERS.items():
        config.addinivalue_line("markers", f"{name}: {meaning}")


def pytest_generate_tests(metafunc):
    if "database" not in metafunc.fixturenames:
        return
    test = metafunc.definition
    if only_on := test.get_closest_marker("only_on"):
        metafunc.parametrize("database", only_on.args)
    elif (
        metafunc.config.getoption("both_databases")
        or test.get_closest_marker("both_databases")
        or _HAS_SQL.search(_source_with_helpers(metafunc.function))
    ):
        metafunc.parametrize("database", ["sqlite", "postgres"])


@pytest.hookimpl(tryfirst=True)  # Before `-m` selects.
def pytest_collection_modifyitems(items):
    tiers = {test: _tier_of(test) for test in items}
    for test, tier in tiers.items():
        test.add_marker(tier)
    # The long tests go first, so that no worker is left with one at the end.
    items.sort(key=lambda test: tiers[test] != "slow")


def _tier_of(test):
    source, fixtures = _source_with_helpers(test.function), set(test.fixturenames)
    parameters = test.callspec.params if hasattr(test, "callspec") else {}
    if (
        test.get_closest_marker("slow")
        or test.path.parent.name in _SLOW_FOLDERS
        or _GENERATES_INPUTS.search(source)
        or parameters.get("database") == "postgres"
        or fixtures & {"postgres", "browser"}
        or _STARTS_A_PROCESS.search(source)
    ):
        return "slow"
    if "original" in fixtures or _MAKES_A_LEDGER.search(source):
        return "use_case"
    return "rule"


@cache
def _source_with_helpers(test):
    """Gives a test's source, with that of its module's fixtures and the helper functions that it reaches."""
    functions = [inspect.unwrap(test)]
    for function in functions:
        for name in re.findall(r"\w+", _source(function)):
            helper = _test_code(function.__globals__.get(name))
            if helper and helper not in functions:
                functions.append(helper)
    return "\n".join(map(_source, functions))


def _test_code(named):
    """Gives the function behind a helper or a fixture, and None for anything else."""
    if not callable(named):
        return None
    function = inspect.unwrap(named)
    return function if inspect.isfunction(function) and function.__module__.startswith("tests.") else None


_source = cache(inspect.getsource)

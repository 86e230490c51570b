import pytest

from tests.money.early_plan import set_up


@pytest.fixture
def office(lite):
    return set_up(lite)


@pytest.fixture
def either_office(book):
    """The same, for a test that is marked `both_databases`."""
    return set_up(book)

import pytest

from tests.money.early_plan import set_up


@pytest.fixture
def office(lite):
    return set_up(lite)


@pytest.fixture
def either_office(book):
    """The same, on each database."""
    return set_up(book)

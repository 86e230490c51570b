import pytest

from tests.money.early_plan import set_up


@pytest.fixture
def office(book):
    return set_up(book)

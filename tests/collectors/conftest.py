import pytest

from tests.collectors.office import set_up


@pytest.fixture
def office(book):
    return set_up(book)

import pytest

from tests.payers.head_office import set_up


@pytest.fixture
def shops(book):
    return set_up(book)

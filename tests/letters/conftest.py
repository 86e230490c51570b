import pytest

from tests.letters.post_room import set_up


@pytest.fixture
def office(book):
    return set_up(book)

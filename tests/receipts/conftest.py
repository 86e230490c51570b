import pytest

from tests.receipts.counter import billed


@pytest.fixture
def office(book_after):
    return book_after(billed)

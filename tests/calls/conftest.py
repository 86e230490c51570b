import pytest

from tests.letters import post_room
from tests.money.early_plan import EARLY
from tests.payers import head_office
from tests.printing.pages import ISSUER


def _name_the_plan(book):
    book.tariff(EARLY.replace("plan（架空）", "見本プラン"), "--revise --reason 改称")


def households(book):
    _name_the_plan(post_room.set_up(book))


def company(book):
    book.run(ISSUER)
    _name_the_plan(head_office.set_up(book))


@pytest.fixture
def office(book_after):
    """A and B, on a plan by which 30 m³ on 2 May cost 5,500 yen, or 165 more after the 22nd."""
    return book_after(households)


@pytest.fixture
def shops(book_after):
    """HEAD pays for A and B, on the same plan. C pays for itself."""
    return book_after(company)

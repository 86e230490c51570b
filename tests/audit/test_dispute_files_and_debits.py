"""A dispute file has the mandates and debits that its charge rests on. 40 m³ cost 7,000 yen."""

from tests.book import Book
from tests.every_command import DISCOUNT
from tests.money.early_plan import DEBITS, bill, give_mandate, request
from tests.tariffs.plans import plan


def checked(book, charge):
    path = book.folder / f"{charge}.zip"
    book.run(f"dispute file {charge} -o {path}")
    book.run(f"dispute check {path} --against-ledger")
    return Book(str(book.folder / "none.db"), book.folder).json(f"dispute check {path}")["amount_yen"]


def test_a_discount_for_paying_by_debit_is_derived_also_after_a_request_was_withdrawn(book):
    book.tariff(plan(DISCOUNT))
    book.run(DEBITS)
    book.open("plan", "2025-04-03", customer_number=42)
    give_mandate(book)
    bill(book, 5)
    assert checked(book, "C-0001") == 7000 - 55
    request(book, "2025-05-27")
    book.pay("2025-05-10", 6945)
    assert request(book, "2025-05-27")["total_yen"] == 0
    bill(book, 6)
    assert checked(book, "C-0002") == 7000 - 55

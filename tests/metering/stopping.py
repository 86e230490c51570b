"""A contract that is read on the 9th, and stopped. A month costs 1,000 yen and 100 yen a m³."""

from tests.book import made_up_tariff

UNNOTIFIED = "--override '予告なし'"
STOP, RESUME = "2025-07-01,70,stop", "2025-11-25,70,resume"
MONTHS = [("2025-04-10", "2025-05-09", 4000), ("2025-05-10", "2025-06-09", 4000)]
TO_THE_STOP = ("2025-06-10", "2025-07-01", 1733)  # floor(1,000 × 22 ÷ 30 + 10 × 100)


def supplied(book):
    book.tariff(made_up_tariff().replace('"Made up"', '"見本プラン"'))
    book.open("made-up", "2025-04-10", customer="架空 花子", address="見本市旧町1番", route="R")
    book.give_bills_at_the_reading()
    book.read("2025-05-09,30,", "2025-06-09,60,")
    book.bill("2025-06-09")


def stopped(book):
    supplied(book)
    read(book, STOP)
    book.bill("2025-07-01")


def read(book, *readings, meter="MC", revise=False, status=0):
    """Each reading is `date,reading,kind`."""
    rows = "meter,date,reading,kind\n" + "".join(f"{meter},{each}\n" for each in readings)
    return book.load("readings", rows, UNNOTIFIED + " --revise --reason Mistyped" * revise, status)


def bills(book, contract="C"):
    """Lists the gas bills after the first two months."""
    found = book.charges("contract", "period_start", "period_end", "amount_yen", kind="gas")
    return [each[1:] for each in found if each[0] == contract and each[1:] not in MONTHS]


def due(book, through):
    return [(row["meter"], row["due_date"]) for row in book.json(f"unread --through {through}")]

"""An office on the default settings, with a made-up plan: 40 m³ cost 7,000 yen, and 210 more after day 20."""

from tests.bank_files import debit_result
from tests.printing.pages import ISSUER
from tests.tariffs.plans import plan

EARLY = plan().replace(
    "due_days = 30, interest = { percent_per_day = 0.0274, grace_days = 10 }",
    "due_days = 50, surcharge = { percent = 3, early_days = 20, extend_past_holidays = true }",
)
DEBITS = (
    "settings set debit_client_code=77 debit_client_name=ミホン debit_bank=0001 debit_branch=002 debit_account_type=1 "
    "debit_account=7 debit_day=27"
)


def set_up(book):
    """C is supplied from 3 April 2025."""
    book.tariff(EARLY)
    book.run(ISSUER)
    book.run(DEBITS)
    book.open("plan", "2025-04-03", customer="架空 花子", address="架空市1-2", customer_number=42)
    return book


def bill(book, *months):
    """Reads 40 m³ on the 2nd of each of those months, from May, and bills them that day."""
    for month in months:
        book.read(f"2025-{month:02d}-02,{40 * (month - 4)}")
        book.bill(f"2025-{month:02d}-02")


def give_mandate(book, day="2025-04-03"):
    book.load("mandates", f"contract,date,bank,branch,account_type,account,holder\nC,{day},5,123,1,1234567,ｶｸｳ")


def request(book, day):
    return book.json(f"debit-request {book.folder / day} --debit-date {day}")


def answer(book, day, yen, code=0, options="", status=0):
    result = debit_result(day[5:].replace("-", ""), [(42, yen, code)])
    return book.load("bank", result, f"--on {day} {options}", status)


def debit(book, day, code=0):
    """Requests what is owed, and imports the bank's answer. Returns the yen."""
    yen = request(book, day)["total_yen"]
    answer(book, day, yen, code)
    return yen


def to_clear(book, day):
    return book.json(f"statement C --as-of {day}")["to_clear_yen"]


def open_yen(book, day):
    return [line["open_yen"] for line in book.json(f"statement C --as-of {day}")["charges"]]

"""A made-up office that is paid in every way. Each customer owes 5,500 yen from 2 May, early by the 22nd.

BANK pays through the bank in the settings, YUCHO through POST, CARD through CARDS, and SLIP at stores.
"""

import re
from collections import Counter

from tests.bank_files import debit_result
from tests.letters.post_room import bill
from tests.money.early_plan import DEBITS, EARLY
from tests.printing.pages import ISSUER, SLIPS, printed

NUMBERS = {"BANK": 1, "YUCHO": 2, "CARD": 3, "SLIP": 4}
METERS = [f"M{name}" for name in NUMBERS]
COLLECTORS = """
    collector,kind,name,banks,client_code,client_name,bank,branch,account_type,account
    POST,debit,ゆうちょ,9900,7,ミホン,9900,002,1,7654321
    CARDS,card,架空カード,,,,,,,
    AGENT,store,架空収納,,,,,,,
"""
MANDATES = """
    contract,date,bank,branch,account_type,account,holder,記号,番号,member
    BANK,2025-04-03,0005,123,1,1234567,ｶｸｳ,,,
    YUCHO,2025-04-03,,,,,ｶｸｳ,12340,12345671,
    CARD,2025-04-03,,,,,,,,K-77
"""


def set_up(book, *, is_billed=True):
    for settings in (ISSUER, SLIPS, DEBITS.replace("debit_day=27", "debit_day=13")):
        book.run(settings)
    book.tariff(EARLY)
    rows = (f"{name},plan,2025-04-03,M{name},0,yes,{n},架空 {n}郎,架空市{n},R1" for name, n in NUMBERS.items())
    header = "contract,tariff,start_date,meter,start_reading,continuing,customer_number,customer,address,route"
    book.load("contracts", "\n".join([header, *rows]))
    book.load("collectors", COLLECTORS)
    book.load("mandates", MANDATES)
    if is_billed:
        bill(book, meters=METERS)
    return book


def request(book, options="", day="2025-05-13"):
    """Makes a request in a file of its own, and gives its result with the file's text."""
    path = book.folder / re.sub(r"\W", "_", f"request {day} {options.replace('--again', '')}".strip())
    result = book.json(f"debit-request {path} --debit-date {day} {options}")
    return result | {"file": path.read_bytes().decode("cp932") if path.exists() else None}


def bank_answers(book, code=0, day="0513", yen=5500, status=0, number=1, **header):
    return book.load("bank", debit_result(day, [(number, yen, code)], **header), f"--on 2025-{day[:2]}-28", status)


def card_answers(book, result="paid", day="2025-05-13", yen=5500, status=0, options=""):
    return book.load("results", f"member,date,amount,result\nK-77,{day},{yen},{result}", options, status)


def slip_on(page):
    """Reads the digits that are printed under the bars."""
    found = re.search(r"\(91\)(\d{6})-(\d{22})(\d{6})-(\d)-(\d{6})-(\d)", page)
    return found and "91" + "".join(found.groups())


def slip_of(book, invoice="SLIP-0001", options=""):
    return slip_on(printed(book, invoice, options))


def foreign_slip(yen, free="0000000000004242", codes="91234501234", last_day="250630"):
    body = f"91{codes}{free}0{last_day}0{yen:06d}"
    weighted = sum(int(digit) * (3, 1)[place % 2] for place, digit in enumerate(reversed(body)))
    return f"{body}{-weighted % 10}"


def store_reports(book, *rows, status=0):
    """Each row is a barcode, a day, a status and perhaps a time."""
    return book.load("store", "barcode,date,status,time\n" + "\n".join(map(",".join, rows)), status=status)


def remit(book, row, status=0, options=""):
    return book.load("remittances", f"reference,collector,date,amount,fee\n{row}", options, status)


def held(book, day="2025-12-31"):
    rows = book.rows(f"export collectors --as-of {day}")
    return {row["collector"]: int(row["in_transit_yen"]) for row in rows if row["in_transit_yen"] != "0"}


def journal(book, options="", column="account"):
    """Gives each account's balance, debits positive."""
    balances = Counter()
    for row in book.rows(f"export journal {options}"):
        balances[row[column]] += int(row["debit_yen"]) - int(row["credit_yen"])
    return balances

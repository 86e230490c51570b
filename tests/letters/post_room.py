"""A made-up office that posts from the outbox. A month's gas costs 1,000 yen and 150 a m³, and 3% more after day 20."""

from itertools import count

from tests.money.early_plan import EARLY
from tests.printing.pages import ISSUER, SLIPS, pages_of

CONTRACTS = """
    contract,tariff,start_date,meter,start_reading,continuing,customer_number,customer,postcode,address,route
    A,plan,2025-04-03,MA,0,yes,1,架空 一郎,200-0001,架空市1,R1
    B,plan,2025-04-03,MB,0,yes,2,架空 二郎,100-0001,架空市2,R2
"""
DEBITS = (
    "settings set debit_client_code=1 debit_client_name=MIHON debit_bank=0000 debit_branch=000 debit_account_type=1 "
    "debit_account=2 debit_day=13"
)
MANDATE = "contract,date,bank,branch,account_type,account,holder\nA,2024-01-01,0001,001,1,1,MIHON"
_folders = count()


def set_up(book):
    book.run(ISSUER)
    book.run(SLIPS)
    book.tariff(EARLY)
    book.load("contracts", CONTRACTS)
    return book


def bill(book, day="2025-05-02", reading=30, meters=("MA", "MB")):
    """Bills 5,500 yen for 30 m³. From 2 May, that is due early by the 22nd, and due on 23 June."""
    book.load("readings", "meter,date,reading\n" + "\n".join(f"{meter},{day},{reading}" for meter in meters))
    book.bill(day)


def post(book, day, options="--outbox"):
    """Prints into a new folder, and gives the text of each page."""
    folder = book.folder / f"post-{next(_folders)}"
    book.said = book.run(f"pdf {options} --on {day} -o {folder}").err
    return [page for path in sorted(folder.iterdir()) for page in pages_of(path)]


def outbox(book, options=""):
    return {row["letter"]: row["state"] for row in book.rows(f"export outbox {options}")}


def overdue(book, day):
    return [row["contract"] for row in book.json(f"dunning --as-of {day}")]


def post_reminders(book, day, options=""):
    """Records the day's reminders and prints only those, and gives the text of each page."""
    folder = book.folder / f"post-{next(_folders)}"
    book.run(f"dunning --as-of {day} --remind --pdf {folder} {options}")
    return [page for path in sorted(folder.iterdir()) for page in pages_of(path)]

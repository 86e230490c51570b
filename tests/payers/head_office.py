"""A made-up head office and its shops. A month's gas costs 1,000 yen and 150 a m³, and 3% more after day 20."""

from tests.money.early_plan import EARLY

PAYERS = "payer,name,kana,address,customer_number\nHEAD,架空商事,カクウショウジ,別市本町1番,900\n"
CONTRACTS = """
    contract,tariff,start_date,meter,start_reading,continuing,customer_number,customer,address,payer
    A,plan,2025-04-03,MA,0,yes,1,架空1号店,架空市1,HEAD
    B,plan,2025-04-17,MB,0,yes,2,架空2号店,架空市2,HEAD
    C,plan,2025-04-03,MC,0,yes,3,架空 花子,架空市3,
"""


def set_up(book):
    """HEAD pays for A and B. C pays for itself."""
    book.tariff(EARLY)
    book.load("payers", PAYERS)
    book.load("contracts", CONTRACTS)
    return book


def bill_may(book):
    """Bills A 5,500 and C 7,000 on 2 May, due early by the 22nd; and B 8,500 on 16 May, due early by 5 June."""
    book.load("readings", "meter,date,reading\nMA,2025-05-02,30\nMC,2025-05-02,40\nMB,2025-05-16,50")
    bill(book, "2025-05-02")
    bill(book, "2025-05-16")
    return book


def bill(book, day):
    book.bill(day)
    book.run(f"combine --on {day}")


def balances(book, day="2025-12-31"):
    return tuple(int(row["balance_yen"]) for row in book.rows(f"export balances --as-of {day}"))

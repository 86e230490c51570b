"""A made-up office whose customers are late. A month's gas costs 1,000 yen and 150 a m³, and is due on day 30."""

from tests.letters.post_room import post
from tests.printing.pages import ISSUER, SLIPS

PLAIN = """
id = "p1"
name = "見本プラン"
supplier = "見本ガス"
effective = 2020-01-01
source = "Made up"
tax = { prices = "included", rate_percent = 10 }
payment = { due_days = 30, interest = { percent_per_day = 0.0274, grace_days = 10 } }
season = [{ tables = [{ name = "A", basic = 1000, unit = 150 }] }]
"""
CONTRACTS = """
    contract,tariff,start_date,meter,start_reading,continuing,customer_number,customer,customer_kana,address,route
    A,p1,2025-04-10,MA,0,yes,1001,架空 一郎,カクウ イチロウ,架空市1,R1
    B,p1,2025-04-10,MB,0,yes,2468,見本 二郎,ミホン ジロウ,架空市2,R2
"""


def set_up(book, tariff=PLAIN):
    book.run(ISSUER)
    book.run(SLIPS)
    book.tariff(tariff)
    book.load("contracts", CONTRACTS)
    book.load("prices", "billing_month,subsidy\n2025-08,0\n2025-09,0\n2025-10,0")
    return book


def bill(book, day="2025-05-09", reading=30, meters=("MA", "MB")):
    """Bills and posts 5,500 yen for 30 m³, and gives the pages. From 9 May, that is due on 9 June."""
    book.load("readings", "meter,date,reading\n" + "\n".join(f"{meter},{day},{reading}" for meter in meters))
    book.bill(day)
    return post(book, day)


def remind(book, day):
    book.run(f"dunning --as-of {day} --remind")
    return post(book, day)


def notify(book, day):
    book.run(f"dunning --as-of {day} --notify")
    return post(book, day)


def told_twice(book):
    """Leaves both customers owing 5,500 yen, and told that supply may stop from 1 July."""
    bill(set_up(book))
    remind(book, "2025-06-10")
    notify(book, "2025-06-16")
    notify(book, "2025-06-26")
    return book


def stages(book, day):
    return {row["contract"]: row["stage"] for row in book.rows(f"export arrears --as-of {day}")}


def pay(book, contract, yen, day):
    book.run(f"pay {contract} {yen} --reference {contract}-{day}-{yen} --on {day}")

"""A made-up office's year, in which every command that records is used, and every kind of event is recorded.

The soak kills each of its steps, and a release freezes the ledger that it leaves.
"""

import re
from contextlib import chdir, contextmanager
from datetime import datetime
from typing import NamedTuple

from gasledger import clock
from gasledger.rules.months import add_months
from tests.bank_files import debit_result, store_file, transfer_notice
from tests.book import made_up_tariff
from tests.collectors.office import COLLECTORS, foreign_slip
from tests.money.early_plan import DEBITS
from tests.printing.pages import ISSUER, SLIPS
from tests.tariffs.plans import plan

DISCOUNT = 'discounts = [{ name = "口座振替割引", yen = 55, direct_debit = true }]'
CONTRACTS = """
    contract,tariff,start_date,meter,start_reading,continuing,customer_number,customer,address,route,payer
    BANK,plan,2025-04-10,M-BANK,0,yes,1,架空 一郎,架空市1,R1,
    CARD,plan,2025-04-10,M-CARD,0,yes,2,架空 二郎,架空市2,R1,
    SLIP,plan,2025-04-10,M-SLIP,0,yes,3,架空 三郎,架空市3,R1,
    LATE,plan,2025-04-10,M-LATE,0,yes,4,架空 四郎,架空市4,R1,
    PARTS,plan,2025-04-10,M-PARTS,0,yes,5,架空 五郎,架空市5,R1,
    MOVED,plan,2025-04-10,M-MOVED,0,yes,6,架空 六郎,架空市6,R1,
    SHOP1,plan,2025-04-10,M-SHOP1,0,yes,7,架空商事 本店,架空市7,R1,HEAD
    SHOP2,plan,2025-04-10,M-SHOP2,0,yes,8,架空商事 支店,架空市8,R1,HEAD
    LEAVER,plan,2025-04-10,M-LEAVER,0,yes,9,架空 九郎,架空市9,R1,
    LEAK,plan,2025-04-10,M-LEAK,0,yes,10,架空 十郎,架空市10,R1,
    CARRIED,plan,2025-04-10,M-CARRIED,0,yes,11,架空 繰子,架空市13,,
    LEASE,plan,2025-04-10,M-LEASE,0,yes,12,架空 借子,架空市14,,
    TINY,tiny,2025-04-10,M-TINY,0,yes,13,架空 小子,架空市17,,
"""
ON_PUBLISHED_TERMS = """
    contract,tariff,start_date,meter,start_reading,continuing,customer,address,rated_kw,device,building,customer_number
    TOKYO-COGEN,tokyo-cogeneration,2025-04-10,M-TOKYO-COGEN,0,yes,架空 花子,架空市11,0.7,gas_engine,dwelling,21
    REMOVED,tokyo-cogeneration,2025-04-10,M-REMOVED,0,yes,架空 桃子,架空市12,0.7,gas_engine,dwelling,22
    FURUKAWA,furukawa-hot-water,2025-04-10,M-FURUKAWA,0,yes,架空 米子,架空市15,,,,23
    INN,yugawara-commercial,2024-04-10,M-INN,0,yes,架空旅館,架空市16,,,,24
"""
MANDATES = "contract,date,bank,branch,account_type,account,holder\n"
REVISE = "--revise --reason Mistyped"


class Step(NamedTuple):
    day: str
    command: str
    status: int = 0
    by: str = "first"
    repeats: bool = False
    """Whether it is meant to record again when it is run again, as a second note or print of a receipt is."""

    def run(self, book, status):
        with self.set_in(book):
            return book.run(f"--by {self.by} {self.command}", status)

    @contextmanager
    def set_in(self, book):
        """Stops the clock on its day, and finds its files in the book's folder."""
        with chdir(book.folder), clock.stopped_at(datetime.fromisoformat(f"{self.day}T10:00+09:00")):
            yield


class Day:
    """Makes the steps of one day."""

    def __init__(self, book, day):
        self.book, self.day = book, day

    def __call__(self, command, **traits):
        return Step(self.day, command, **traits)

    def load(self, kind, content, options=""):
        return self(f"import {kind} {self.book.write(f'{kind}.csv', content).name} {options}".strip())

    def read(self, *rows, options=""):
        return self.load("readings", "meter,date,reading,kind,new_meter,new_reading\n" + "\n".join(rows), options)

    def undo(self, reason="Mistyped"):
        """Undoes the last batch by its number, since a kind would name another batch the next time."""
        return self(f"undo {self.book.sql('SELECT max(number) FROM batches')[0][0]} --reason {reason}")

    def add_tariff(self, text):
        return self(f"tariff add {self.book.write('tariff.toml', text).name}")


def steps(book):
    """Yields each step, with its input files written. Run it on the book before asking for the next."""
    for part in (set_up, users, move_in, bill_may, collect, mend, chase, dispute, end, leave_unfinished):
        yield from part(book)


def play(book):
    for step in steps(book):
        step.run(book, step.status)


def set_up(book):
    do = Day(book, "2025-04-01")
    yield do("init")
    yield do(f"{ISSUER} transfer_fee_yen=440")
    yield do(SLIPS)
    yield do(DEBITS)
    yield do.add_tariff(plan(DISCOUNT))
    yield do.add_tariff(plan(DISCOUNT, effective="2030-01-01"))
    yield do("tariff withdraw plan --effective 2030-01-01 --reason Mistyped")
    yield do.add_tariff(made_up_tariff("tiny", basic=10, unit=1))  # Its late interest comes to less than a yen.
    yield do("tax add 12 --from 2040-04-01")
    yield do("holiday add 2025-06-03 --name 創立記念日（架空）")
    yield do("holiday remove 2025-06-03")
    yield do("holiday extend 2051")
    prices = (f"{add_months('2024-05', n)},90000,88000,86000,0" for n in range(23))
    yield do.load("prices", "\n".join(["billing_month,lng,lpg,propane,subsidy", *prices]))
    yield do.load("trade-statistics", "month,fuel,tonnes,thousand_yen\n2023-01,lng,5000000,450000000")
    yield do.load("collectors", COLLECTORS)
    yield do.load("payers", "payer,name,address,customer_number\nHEAD,架空商事,架空市7,900\nGONE,架空物産,架空市99,901")
    rounds = "route,reading_date,debit_date,second_debit_date,withdrawn\n"
    yield do.load("schedule", f"{rounds}R1,2025-05-09,2025-05-27,2025-06-06,\nR1,2025-06-09,,,\nR1,2025-07-09,,,")
    yield do.load("schedule", f"{rounds}R1,2025-07-09,,,yes", REVISE)


def users(book):
    do = Day(book, "2025-04-01")
    yield do("user add chief --role admin")
    yield do("user add clerk --role auditor")
    yield do("user roles clerk --role operator", repeats=True)
    yield do("user password clerk", repeats=True)
    yield do("user token clerk", repeats=True)
    yield do("user suspend clerk")
    yield do("user remove clerk")


def move_in(book):
    do = Day(book, "2025-04-10")
    yield do.load("contracts", CONTRACTS)
    yield do.load("contracts", ON_PUBLISHED_TERMS)
    months = "jan,feb,mar,apr,may,jun,jul,aug,sep,oct,nov,dec"
    yield do.load("volumes", f"contract,first_month,take_m3,{months}\nINN,2024-05,11000{',1000' * 12}")
    yield do.load("opening", "contract,date,amount,due_date\nCARRIED,2025-04-09,5800,2025-05-09")
    yield do.load("usage", "contract,period_end,usage\nCARRIED,2025-04-09,35")
    yield do.load("meters", "meter,meter_expires\nM-BANK,2030-06")
    yield do("undo meters --reason Mistyped")
    yield do.load("contacts", "contract,date,phone\nBANK,2025-04-10,03-0000-0001")
    yield do("contact SLIP --on 2025-04-10 --mail-address 架空県転居市1 --mail-postcode 000-0001")
    yield do.load("changes", "contract,date,change,value\nSHOP1,2025-04-10,use_class,商業用")
    yield do.load("mandates", "contract,date,member\nCARD,2025-04-10,K-77")
    yield do.load("mandates", f"{MANDATES}BANK,2025-04-10,5,123,1,1234567,ｶｸｳ")
    yield do.load("charges", "reference,contract,date,amount,description\nF-1,CARRIED,2025-04-10,220,手数料")
    yield do("charge CARRIED --amount -110 --description おわび --reference F-2")
    yield do.load("recurring", "reference,contract,from,amount,description\nL-1,CARRIED,2025-04-10,330,警報器リース")
    yield do("recurring add LEASE --from 2025-04-10 --amount 330 --description 警報器リース --reference L-2")
    yield do("recurring end LEASE --until 2025-05-31 --reason Returned")
    yield do.load("payers", "payer,name\nSLIPPED,架空工業")
    yield do("undo payers --reason Mistyped")
    yield do("holiday add 2025-06-04")
    yield do.undo()
    placed = "contract,tariff,start_date,start_reading,continuing,meter,upstream_meter\nFLAT,plan,2025-04-10,0,yes,"
    yield do.load("contracts", f"{placed}M-WRONG,")
    yield do.load("contracts", f"{placed}M-FLAT,M-INN", REVISE)
    yield do.undo()
    yield do.load("contracts", CONTRACTS.replace("架空市4,", "架空市4-1,"), REVISE)


def bill_may(book):
    do = Day(book, "2025-05-09")
    meters = re.findall(r"2025-04-10,(M-[\w-]+)", CONTRACTS + ON_PUBLISHED_TERMS)
    inn = (f"M-INN,{add_months('2024-05', n)}-09,{700 * (n + 1)}" for n in range(12))
    yield do.read(*(f"{meter},2025-05-09,30" for meter in meters), *inn)
    yield do("bill --through 2025-05-09")
    yield do("compensation INN --year-ending 2025-04 --issue take_shortfall --amount 20000 --reason Repairs")
    yield do("combine")
    yield do("pdf --outbox --route R1 -o post")
    yield do("outbox sent --through 2025-05-09")


def collect(book):
    do = Day(book, "2025-05-20")
    yield do("debit-request bank.txt --debit-date 2025-05-27")
    yield do("debit-request card.csv --debit-date 2025-05-27 --collector CARDS")
    yield do("pay CARD 5500 --reference P-1 --method transfer")
    yield do("debit-request card.csv --debit-date 2025-05-27 --collector CARDS")
    yield do.undo("Unsent")
    yield do("receipt P-1 -o receipt.pdf", repeats=True)
    yield do.load("payments", "reference,contract,date,amount\nP-2,SHOP1,2025-05-20,11000\nP-3,LEAK,2025-05-20,5500")
    yield do("pay HEAD 1000 --reference P-4")
    transfers = [(1, "070520", 5390, 9, False), (2, "070520", 4321, 9999, False), (3, "070520", 55, 9998, False)]
    yield do.load("bank", transfer_notice(transfers))
    assigned, returned = (row["reference"] for row in book.json("suspense list"))
    yield do(f"suspense assign {assigned} CARRIED")
    yield do(f"suspense return {returned} --reason Unknown")
    do = Day(book, "2025-05-30")
    yield do.load("bank", debit_result("0527", [(1, 5445, 1)]), "--on 2025-05-30")
    yield do.load("results", "member,date,amount,result\nK-77,2025-05-27,5500,paid")
    ((position,),) = book.sql("SELECT position FROM invoices WHERE contract = 'SLIP'")
    slip = foreign_slip(5500, f"{position:016d}")
    yield do.load("store", store_file([("01", "20250529", "1200", slip)]))
    yield do.load("store", store_file([("02", "20250529", "1200", slip)]))
    yield do.load("remittances", "reference,collector,date,amount,fee\nR-1,CARDS,2025-05-30,5400,100")
    yield do("refund CARD --reason 'Paid twice'")
    yield do("pay FURUKAWA 1000 --reference P-5")
    yield do.undo()
    yield do("pdf --outbox -o post")


def mend(book):
    do = Day(book, "2025-06-02")
    yield do("close --month 2025-05")
    yield do.load("prices", "billing_month,lng\n2025-05,89000", REVISE)
    yield do("correct")
    yield do.read("M-MOVED,2025-05-09,50", options=REVISE)
    yield do("correct --waive-undercharges")
    yield do("write-off MOVED --reason Untraced")
    yield do.read("M-MOVED,2025-05-09,,void", "M-MOVED,2025-05-10,40", options=REVISE)
    yield do("correct")
    yield do("bill --through 2025-06-02")
    yield do("pay MOVED 500 --reference P-6")
    yield do.load("mandates", "contract,date,member\nSLIP,2025-05-01,K-78")
    yield do("change REMOVED device_removed --on 2025-04-20 --notified 2025-06-02")
    yield do.read("M-LEAK,2025-06-01,50,exchange,M-NEW,0")
    yield do("meter-error M-LEAK --percent 6 --reason 'Bench test'")
    yield do("agree-usage SHOP2 --period-end 2025-05-09 --usage 20 --reason Leak")
    yield do.load("agreed-usage", "contract,period_end,usage\nCARRIED,2025-05-09,25", "--reason Leak")
    yield do("correct")
    yield do("extend FURUKAWA-0001 --due 2025-07-31 --reason Flood")
    yield do("waive LEASE-0001 --reason Flood")
    yield do("move-out LEAVER --on 2025-06-02 --reading 50 --mail-address 架空県転居市2")
    do = Day(book, "2025-06-09")
    yield do("estimate M-SHOP1 --on 2025-06-09")
    yield do.read("M-TOKYO-COGEN,2025-06-09,900", "M-LEAVER,2025-06-09,52", "M-REMOVED,2025-06-09,60")
    yield do("release TOKYO-COGEN --period-end 2025-06-09 --reason Checked")
    yield do("bill --through 2025-06-09")
    yield do.undo("Early")
    yield do("bill --through 2025-06-09")
    yield do("combine")
    yield do("pdf --run last -o post")
    yield do("pdf --month 2025-06 -o post")


def chase(book):
    do = Day(book, "2025-06-24")
    yield do("dunning --remind")
    yield do("pay TOKYO-COGEN 9000 --reference P-7")
    yield do("outbox withdraw")
    yield do("dunning --pdf post")
    for day in ("2025-07-07", "2025-07-17"):
        do = Day(book, day)
        yield do("dunning --notify --route R1")
        yield do("pdf --outbox -o post")
    do = Day(book, "2025-07-23")
    yield do("instalments PARTS --parts 3 --first 2025-08-20 --reason Hardship")
    yield do("crew print -o crew.pdf")
    yield do("pay LATE 5500 --reference P-8")
    yield do("pay TINY 40 --reference P-9")
    yield do("crew call-off LATE")
    do = Day(book, "2025-07-24")
    yield do.read("M-BANK,2025-07-24,60,stop", "M-LATE,2025-06-09,60", "M-LATE,2025-07-24,90", "M-TINY,2025-07-24,30")
    yield do("bill --through 2025-07-24")
    yield do("pay TINY 40 --reference P-10 --reverses P-9")
    yield do("correct")


def dispute(book):
    do = Day(book, "2025-08-25")
    yield do("note add SLIP 'Asked about the bill'", repeats=True)
    yield do("note withdraw SLIP 1")
    yield do("dispute open SLIP-0001 'Too high'")
    yield do("dispute note SLIP-D1 'Sent a photograph'", repeats=True)
    yield do("dispute propose SLIP-D1 Photograph --reading 20")
    yield do("dispute decline SLIP-D1 Blurred", by="second")
    yield do("dispute propose SLIP-D1 'Another photograph' --reading 25")
    yield do("dispute approve SLIP-D1", by="second")
    yield do("dispute open CARD-0001 'Too high'")
    yield do("dispute uphold CARD-D1 'Read again'")
    yield do("settings set second_person_yen=100")
    yield do("write-off FURUKAWA --amount 500 --reason Untraced", status=1)
    yield do("approval decline 1 --reason 'Ask again'", by="second")
    yield do("write-off FURUKAWA --amount 400 --reason Untraced", status=1)
    yield do("approval approve 2", by="second")


def end(book):
    do = Day(book, "2025-09-01")
    yield do("note add LEAVER 'Has paid'", repeats=True)
    owed = book.json("statement LEAVER --as-of 2025-06-03")["to_clear_yen"]
    yield do(f"pay LEAVER {owed} --reference P-11 --on 2025-06-03")
    yield do("forget LEAVER")
    yield do("forget GONE")
    yield do("close --month 2025-07")


def leave_unfinished(book):
    """Leaves letters, a debit, a proposal and a request for approval waiting, for a later release to take up."""
    do = Day(book, "2026-03-16")
    days = [f"{add_months('2025-07', n)}-{min(9 + n, 15):02d}" for n in range(9)]
    yield do.read(*(f"M-TOKYO-COGEN,{day},{930 + 30 * n}" for n, day in enumerate(days)))
    yield do("bill --through 2026-03-16 --contract TOKYO-COGEN")
    yield do.load("mandates", f"{MANDATES}CARRIED,2026-03-01,5,123,1,7654321,ｶｸｳ")
    yield do("debit-request march.txt --debit-date 2026-03-27 --contract CARRIED")
    yield do("dispute open LEASE-0001 'Too high'")
    yield do("dispute propose LEASE-D1 Photograph --reading 20")
    yield do("write-off FURUKAWA --amount 300 --reason Untraced", status=1)

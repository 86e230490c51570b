"""Seeded histories of corrections. The desk must show what the ledger exports and what the customer's paper says.

The desk is read while the differences still wait, and again once they are issued. `SIMULATIONS` sets their number.
"""

import os
import re
from collections import Counter
from datetime import datetime
from html import unescape
from random import Random

import pytest

from gasledger import clock
from tests.book import NO_ADJUSTMENT
from tests.desk_server import Clerk, hidden, serving, text_of
from tests.printing.pages import ISSUER, printed

TODAY = "2026-04-20"
DAYS = ["2025-11-09", "2025-12-09", "2026-01-09", "2026-02-09", "2026-03-09"]
DIALS = [60, 150, None, 390, 470]
APPLIANCES = "hot_water_heating mist_sauna"


def set_up(book):
    """T has an estimate and a late payment, and has been stopped. S has a discount, and its meter was exchanged."""
    book.run(ISSUER)
    book.give_bills_at_the_reading()
    book.flat_prices("tokyo", "2025-11", 6)
    book.open("tokyo-cogeneration", "2025-10-10", "T", customer="架空 花子", address="架空市1")
    book.open(
        "shizuoka-cogeneration", "2025-10-10", "S", customer="架空 太郎", address="架空市2", appliances=APPLIANCES
    )
    for day, dial in zip(DAYS, DIALS, strict=True):
        book.read(f"{day},{dial}," if dial else f"{day},,estimated", meter="MT")
    book.load("readings", "meter,date,reading,kind\nMT,2026-03-25,500,stop", "--override Unnotified")
    book.load(
        "readings",
        "meter,date,reading,kind,new_meter,new_reading\n"
        f"MS,{DAYS[0]},50,,,\nMS,{DAYS[1]},130,,,\nMS,{DAYS[2]},240,,,\nMS,2026-01-20,280,exchange,NEW,0\n"
        f"NEW,{DAYS[3]},70,,,\nNEW,{DAYS[4]},150,,,",
    )
    book.bill(DAYS[3])
    book.pay("2026-02-20", 20000, contract="T")
    book.bill("2026-03-25")


class Office:
    """Each public method revises a fact, and checks what follows."""

    def __init__(self, book, seed):
        self.book, self.random = book, Random(seed)
        self.clerk, self.checker = Clerk(book, "clerk", "en"), Clerk(book, "checker", "en")

    def _tried_first(self, contract, day, record, **facts):
        """What-if's figure must be what recording the fact and correcting then issue."""
        page = self.clerk.get("/bill", id=bills_of(self.book, contract)[day], **facts)
        before = self.book.balance("2199-01-01", contract)
        record()
        check_the_desk(self, contract)
        assert yen_after("Change in the balance", text_of(page)) == self.book.balance("2199-01-01", contract) - before

    def mend_a_reading(self):
        at = self.random.choice([0, 1, 3])
        dial = DIALS[at] + self.random.randint(1, 25) * self.random.choice([-1, 1])
        row = f"meter,date,reading\nMT,{DAYS[at]},{dial}"
        self._tried_first("T", DAYS[at], lambda: self.book.revise("readings", row), reading=dial)

    def agree_a_usage(self):
        usage, contract = self.random.randint(10, 30), self.random.choice("TS")
        command = f"agree-usage {contract} --period-end {DAYS[0]} --usage {usage} --reason Leak"
        self._tried_first(contract, DAYS[0], lambda: self.book.run(command), agreed_usage=usage)

    def state_an_estimate(self):
        usage = self.random.randint(0, 50)
        command = f"estimate MT --on {DAYS[2]} --usage {usage} --revise --reason Away"
        self._tried_first("T", DAYS[2], lambda: self.book.run(command), estimate=usage)

    def find_a_meters_error(self):
        percent = self.random.choice([-8, 5, 10])
        command = f"meter-error MS --percent {percent} --reason Tested"
        self._tried_first("S", DAYS[2], lambda: self.book.run(command), meter_error=percent)

    def revise_a_price(self):
        yen = NO_ADJUSTMENT["tokyo"] + self.random.randint(20, 90) * 100
        self.book.revise("prices", f"billing_month,lng\n{self.random.choice(DAYS)[:7]},{yen}")
        check_the_desk(self, "T", "S")

    def remove_the_device(self):
        self.book.run(f"change T device_removed --on 2026-01-{self.random.randint(10, 28)} --notified {TODAY}")
        check_the_desk(self, "T")

    def take_back_a_discount(self):
        self.book.revise("contracts", "contract,tariff,start_date,meter,start_reading,appliances\n" + _ONE_APPLIANCE)
        check_the_desk(self, "S")

    def move_the_last_reading(self):
        day = f"2026-03-{self.random.randint(10, 13)}"
        self.book.revise("readings", f"meter,date,reading,kind\nNEW,{DAYS[4]},,void\nNEW,{day},155,")
        settle(self.book)
        check_the_desk(self, "S")

    def undo_a_run(self):
        self.book.read(f"2026-04-09,{self.random.randint(190, 250)}", meter="NEW")
        self.book.bill(TODAY)
        self.book.run("undo bill --reason Early")
        settle(self.book)
        check_the_desk(self, "S")

    def dispute_a_reading(self):
        """A revised price of another month waits meanwhile, and is no part of the result."""
        book, dial = self.book, 130 - self.random.randint(5, 30)
        book.revise("prices", f"billing_month,subsidy\n{DAYS[0][:7]},{self.random.randint(1, 9)}")
        bill, before = bills_of(book, "S")[DAYS[1]], book.balance("2199-01-01", "S")
        tried = text_of(self.clerk.get("/bill", id=bill, reading=dial))
        dispute = self.clerk.send("/dispute/open", id=bill, complaint="Too high").url.params["id"]
        self.clerk.send("/dispute/propose", id=dispute, reading=str(dial), grounds="A photograph")
        proposed = self.checker.get("/dispute", id=dispute)
        assert f"Reading 130 {dial}" in text_of(proposed)
        known = len(book.charges())
        ended = self.checker.send("/dispute/approve", id=dispute, plan=hidden(proposed, "plan"))
        change = book.balance("2199-01-01", "S") - before
        assert len(book.charges()) == known + 2
        for text in (tried, text_of(proposed), text_of(ended)):
            assert yen_after("Change in the balance", text) == change
        assert book.json("dispute list --ended")[0]["outcome_yen"] == change
        check_the_desk(self, "T", "S")


_ONE_APPLIANCE = "S,shizuoka-cogeneration,2025-10-10,MS,0,mist_sauna"


def yen_after(label, text):
    sign, digits = re.search(rf"{label}:? ?([+−]?)¥([\d,]+)", text).groups()
    return int(digits.replace(",", "")) * (-1 if sign == "−" else 1)


def standing_charges(book, contract):
    """The exported charges for gas, less those that were undone."""
    rows = []
    for row in (each for each in book.rows("export charges") if each["contract"] == contract):
        row["yen"] = int(row["amount_yen"])
        if row["kind"] == "reversal":
            rows.remove(
                [each for each in rows if (each["period_end"], -each["yen"]) == (row["period_end"], row["yen"])][-1]
            )
        else:
            rows.append(row)
    return [row for row in rows if row["kind"] in ("gas", "correction", "settlement")]


def bills_of(book, contract):
    return {row["period_end"]: row["id"] for row in standing_charges(book, contract) if row["kind"] == "gas"}


def settle(book):
    for command in ("correct --on", "bill --through", "correct --on"):
        book.run(f"{command} {TODAY}")


def read_the_bills(office, contract):
    """Gives each bill's first amount, and its change from the last bill, which the effects must add up to."""
    shown = {}
    for day, bill in bills_of(office.book, contract).items():
        page = office.clerk.get("/bill", id=bill)
        text, change = text_of(page), None
        if "Against the last bill" in text:
            change = yen_after("Against the last bill", text)
            bars = re.search(r'class="bars".*?</table>', page.text, re.DOTALL)[0]
            assert sum(yen_after("", each) for each in re.findall(r'"n">(.*?)<', bars)) == change
        shown[day] = yen_after("<dd>", re.search(r'class="tiles".*', page.text, re.DOTALL)[0]), change
    return shown


def check_the_desk(office, *contracts):
    book = office.book
    foreseen = {contract: read_the_bills(office, contract) for contract in contracts}
    known = {row["id"] for row in book.rows("export charges")}
    settle(book)
    for contract in contracts:
        totals, papers = Counter(), {}
        for row in standing_charges(book, contract):
            was = totals[row["period_end"]]
            totals[row["period_end"]] += row["yen"]
            if row["id"] not in known:
                invoice = book.json(f"invoice {row['id']}")["invoice"]
                papers[invoice] = papers.get(invoice) or printed(book, invoice)
                assert f"金額{was:,}円→{was + row['yen']:,}円" in papers[invoice]
        expected, last = {}, None
        for day, yen in totals.items():
            expected[day] = yen, yen - last if yen and last else None
            last = yen or last
        assert foreseen[contract] == expected
        assert read_the_bills(office, contract) == expected
        chart = unescape(office.clerk.get("/account", id=contract).text)
        months = Counter()
        for day, yen in totals.items():
            months[day[:7]] += yen
        assert [month for month, yen in months.items() if f"{month} {yen:,} yen;" not in chart] == []


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(int(os.environ.get("SIMULATIONS", "1"))))
def test_the_desk_the_ledger_and_the_paper_agree(book_after, seed):
    with clock.stopped_at(datetime.fromisoformat(f"{TODAY}T10:00+09:00")), serving(book := book_after(set_up)):
        office = Office(book, seed)
        revisions = [name for name in vars(Office) if not name.startswith("_")]
        for name in office.random.sample(revisions, len(revisions)):
            print(name)
            getattr(office, name)()

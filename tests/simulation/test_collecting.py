"""However customers pay and papers are entered, what they paid is in the bank, in transit, or spent on fees.

`SIMULATIONS=200 pytest tests/simulation` runs more histories.
"""

import random
from collections import Counter
from dataclasses import asdict
from datetime import date, timedelta

import pytest

from gasledger import LedgerApplication
from gasledger.application.books import exports, journal
from gasledger.application.books.takings import takings
from gasledger.application.collectors.transit import collector_rows
from gasledger.application.days import Days
from gasledger.domain.events import Collector
from tests.book import Book
from tests.simulation.cashiers import READING_DAY, START, TARIFF, Cashiers
from tests.simulation.collectors import HOLD_MONEY, POST
from tests.simulation.money import FEES, SUSPENSE, Books, without_zeros
from tests.simulation.office import SEEDS
from tests.simulation.paying_town import account_of
from tests.simulation.test_obedient_customers import on
from tests.thorough import faults_in

DAYS = 90
# How often each happens, in days out of a hundred.
IN_TOWN = {
    "pay_cash": 6, "transfer": 10, "transfer_less_the_fee": 14, "pay_at_a_store": 16, "take_back": 3,
    "report_transfers": 14, "report_store_payments": 14, "remit": 14,
}  # fmt: skip
IN_THE_OFFICE = {
    "enter": 65, "enter_again": 15, "undo": 12, "assign": 7, "send_back": 5, "refund": 7, "post": 20,
    "second_debit": 10, "mandate": 3, "close": 5,
}  # fmt: skip
_OF_MONEY = ("Assets:Cash", "Assets:InTransit", "Liabilities:ReturnedPayments", SUSPENSE, FEES)


class Audit:
    """Compares the ledger's reports with the test's own books."""

    def __init__(self, office):
        self.office, self.ledger, self.closed = office, office.ledger, {}

    def check(self, books):
        office = self.office
        days = (START + timedelta(office.random.randint(0, (office.today - START).days)) for _ in range(2))
        with self.ledger.db.reading():
            postings = list(journal.postings(self.ledger))
            self.check_journal(books, postings)
            self.check_closed_months(postings)
            self.check_balances(books)
            for first, last in ((START, office.today), sorted(days)):
                self.check_collectors(books, first, last)
                self.check_takings(books, first, last)
        assert faults_in(self.ledger) == []

    def check_journal(self, books, postings):
        booked = Counter()
        for each in postings:
            if each.account.startswith(_OF_MONEY):
                booked[each.account] += each.debit_yen - each.credit_yen
        assert without_zeros(booked) == without_zeros(books.accounts(self.office.named)), "The journal differs"
        # Suspense is a credit, so this is the bank, the till, transit and fees, less what belongs to nobody yet.
        assert booked.total() == sum(yen for owner, yen in books.paid_yen().items() if owner)

    def check_closed_months(self, postings):
        for day in self.office.closed:
            until_then = [each for each in postings if each.date <= str(day)]
            assert self.closed.setdefault(day, until_then) == until_then, f"The books to {day} have changed"

    def check_balances(self, books):
        owed, expected = Counter(), self.office.billed.copy()
        for row in exports.balances(self.ledger, date.max):
            owed[account_of(row.contract)] += row.balance_yen
        expected.subtract({owner: yen for owner, yen in books.paid_yen().items() if owner})
        assert without_zeros(owed) == without_zeros(expected), "The balances differ"

    def check_collectors(self, books, first, last):
        rows = collector_rows(self.ledger.db, self.ledger.repository.reference(), last, first)
        assert {row.collector for row in rows} == {POST, *HOLD_MONEY}
        for row in rows:
            expected = books.of_collector(row.collector, first, last)
            if (closed := first - timedelta(1)) == max(self.office.closed, default=None):
                # It opens as the month closed, and what missed the closing is among its movements.
                expected = {name: expected[name] for name in ("in_transit_yen", "provisional_yen")}
                expected["opening_yen"] = self.office.closed[closed][row.collector]
            assert {name: getattr(row, name) for name in expected} == expected, f"{row.collector} differs"

    def check_takings(self, books, first, last):
        lines = takings(self.ledger, Days(first, last)).lines.items()
        found = {(line.method, line.collector, name): yen for line, each in lines for name, yen in asdict(each).items()}
        assert without_zeros(found) == books.takings(first, last), "The takings differ"


def play(ledger, chance):
    with on(START):
        office = Cashiers(ledger, chance)
    town, audit = office.town, Audit(office)

    def step(action):
        with on(town.today):
            if office.do(action):
                audit.check(office.books)

    def any_of(habits):
        return [habit for habit, often in habits.items() if chance.random() * 100 < often]

    for _ in range(DAYS):
        town.take_debits()
        if town.today.day == READING_DAY:
            step("bill")
            step("request")
        for event in any_of(IN_TOWN):
            getattr(town, event)()
        for action in any_of(IN_THE_OFFICE):
            step(action)
        town.today += timedelta(1)
    while town.transfers or town.unconfirmed:
        town.report_transfers()
        town.report_store_payments()
    while town.papers:
        assert any(map(office.can_take, town.papers)), "Some papers can never be entered"
        step("enter")
    with on(town.today):
        audit.check(Books(town.facts))
    return office


@pytest.fixture
def ledger(new_place, tmp_path):
    book = Book(new_place("init"), tmp_path)
    book.tariff(TARIFF)
    with LedgerApplication.open(book.db) as opened:
        yield opened


@pytest.mark.parametrize("seed", SEEDS)
def test_what_customers_paid_is_in_the_bank_in_transit_or_spent_on_fees(ledger, database, seed):
    office = play(ledger, random.Random(f"{seed} {database}"))
    assert {each.method for each in office.books.movements} >= {"transfer", "debit", "store"}
    print("\ndid", dict(office.done))


def test_the_checks_fail_for_a_ledger_that_banks_what_is_still_in_transit(ledger, monkeypatch):
    monkeypatch.setattr(Collector, "holds_money", False)
    with pytest.raises(AssertionError, match="The journal differs"):
        play(ledger, random.Random(0))

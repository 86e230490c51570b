"""An office that asks its collectors for money, and enters their papers late, twice and in any order."""

from collections import Counter
from datetime import date, timedelta

from gasledger import LedgerError
from gasledger.application.billing.runs import BillRun
from gasledger.application.books.closing import CloseBooks
from gasledger.application.imports import ImportFile, ImportOptions, ImportRows
from gasledger.application.money import suspense
from gasledger.application.money.debit_requests import RequestDebits
from gasledger.application.money.refunds import Refund
from gasledger.application.printing.combining import Combine
from gasledger.application.printing.posting import SendLetters
from gasledger.application.setup.settings import ChangeSettings
from gasledger.application.undoing.undo import Undo
from tests.simulation import collectors
from tests.simulation.collectors import TAKE_DEBITS
from tests.simulation.money import TILL, Assignment, Books, Movement, Remittance
from tests.simulation.office import BANK, ISSUER, REVISE
from tests.simulation.paying_town import (
    BANK_FEE,
    CONTRACTS,
    DEDUCT_THE_FEE,
    MAIN_BANK,
    MANDATES,
    NUMBERS,
    OTHERS,
    PAYER_OF,
    UNIT,
    PayingTown,
    account_of,
)
from tests.simulation.post_book import pages

START, READING_DAY, DEBIT_DAY = date(2025, 10, 8), 10, 20
TARIFF = f"""
    id = "plain"
    name = "Made up"
    supplier = "Made-up Gas"
    effective = 2020-01-01
    source = "Made up for a test"
    tax = {{ prices = "included", rate_percent = 10 }}
    payment = {{ due_days = 30 }}
    charge = {{ subsidy = false }}
    season = [{{ tables = [{{ name = "A", basic = {UNIT}, unit = {UNIT} }}] }}]
"""
OWN_ACCOUNTS = {"account_counter": "現金", "account_banks": "9900=ゆうちょ; 0009=見本銀行"}


class Cashiers:
    def __init__(self, ledger, random):
        self.ledger, self.random, self.town = ledger, random, PayingTown(random, START)
        self.told = {}
        """The batch that told the ledger of each fact, unless that has been undone."""
        self.undoable = {}
        """By batch: its paper, or None for what the office did itself."""
        self.entered, self.billed, self.dials, self.done = [], Counter(), Counter(), Counter()
        self.latest, self.closed = None, {}
        """`closed` has, by its last day, where the money lay when each month was closed."""
        self.named = (TILL, "9900", "0009") if random.random() < 0.75 else ()
        settings = ISSUER | {f"debit_{key}": value for key, value in BANK.items()}
        settings |= {"debit_day": str(DEBIT_DAY), "transfer_fee_yen": str(BANK_FEE), "transfer_account": "見本銀行"}
        ledger.execute(ChangeSettings(settings | (OWN_ACCOUNTS if self.named else {})))
        collectors.record_collectors(ledger)
        who = {name: {"customer_number": NUMBERS[name], "address": f"見本市{NUMBERS[name]}番"} for name in NUMBERS}
        self.tell("payers", [who[name] | {"payer": name, "name": "見本商事"} for name in ("HEAD", "FIRM")])
        opening = {"tariff": "plain", "start_date": "2025-09-11", "start_reading": 0, "continuing": "yes"}
        rows = [who[name] | {"contract": name, "meter": name, "payer": PAYER_OF.get(name, "")} for name in CONTRACTS]
        self.tell("contracts", [row | opening | {"customer": "見本"} for row in rows])
        for name in MANDATES:
            self.give_mandate(name, 1234567)

    @property
    def today(self):
        return self.town.today

    @property
    def books(self):
        return Books(self.told)

    def tell(self, kind, rows):
        rows = [{name: str(value) for name, value in row.items()} for row in rows]
        return self.ledger.execute(ImportRows(kind, rows, REVISE)).batch

    def attempt(self, request, *, is_right, override=None):
        """Returns the batch. The ledger must refuse the request if, and only if, it is not right."""
        try:
            batch = self.ledger.execute(request, override=override).batch
        except LedgerError as error:
            assert not is_right, f"It refuses what is right: {error}"
            self.done["refusal"] += 1
            return None
        assert is_right, f"It takes what it should refuse: {request}"
        return batch

    def do(self, action):
        """Returns the batch that it recorded, if any."""
        if batch := getattr(self, f"do_{action}")():
            self.latest = batch
            self.done[action] += 1
        return batch

    # Asking for money

    def give_mandate(self, name, account):
        row = collectors.mandate(MANDATES[name], NUMBERS[name], account)
        return self.tell("mandates", [row | {"contract": name, "date": self.today}])

    def do_mandate(self):
        return self.give_mandate(self.random.choice(list(MANDATES)), self.random.randrange(10**6, 10**7))

    def do_bill(self):
        usage = {name: 3 if account_of(name) in DEDUCT_THE_FEE else self.random.randint(2, 4) for name in CONTRACTS}
        self.dials.update(usage)
        self.tell("readings", [{"meter": name, "date": self.today, "reading": self.dials[name]} for name in CONTRACTS])
        bills = Counter()
        for name, m3 in usage.items():
            bills[account_of(name)] += UNIT + UNIT * m3
        self.billed += bills
        for name in DEDUCT_THE_FEE:
            self.town.bills[name].append(bills[name])
        self.ledger.execute(BillRun(self.today))
        self.ledger.execute(Combine(self.today))
        return self.do_post()

    def do_post(self):
        plan = self.ledger.preview(request := SendLetters(self.today))
        for letter in pages(self.ledger, list(plan.result.items)):
            self.done["notice"] += "不能のお知らせ" in letter.title
            if letter.slip:
                self.town.slips.append((account_of(letter.recipient.contract), letter.slip.digits))
                self.done["notice with a slip"] += "不能のお知らせ" in letter.title
        return self.ledger.execute(request, plan=plan.digest).batch

    def request(self, day, *, again):
        """Asks each collector, but never twice for one day."""
        batch = None
        for collector in TAKE_DEBITS:
            request = RequestDebits(day, collector=collector, again=again)
            if collector not in self.town.requests[self.ledger.preview(request).result.debit_date]:
                plan = self.ledger.execute(request)
                if rows := collectors.asked_in(plan.result):
                    self.town.requests[plan.result.debit_date][collector], batch = rows, plan.batch
        return batch

    def do_request(self):
        return self.request(self.today.replace(day=DEBIT_DAY), again=False)

    def do_second_debit(self):
        return self.request(self.today + timedelta(self.random.randint(2, 8)), again=True)

    # Entering it

    def can_take(self, paper):
        """Tells whether the ledger knows enough for a paper: what it takes back, and the money that it remits."""
        for fact in (each for each in paper.facts if each not in self.told):
            if isinstance(fact, Movement) and fact.takes_back not in (None, *self.told, *paper.facts):
                return False
            if isinstance(fact, Remittance):
                return fact.yen + fact.fee_yen <= self.books.may_remit_yen(fact.collector, fact.day)
        return True

    def enter(self, paper):
        kind, file = paper.file()
        request, is_right = ImportFile(kind, file, ImportOptions(on=self.today)), self.can_take(paper)
        batch = self.attempt(
            request, is_right=is_right, override="Checked" if kind in ("payments", "remittances") else None
        )
        if batch:
            assert paper not in self.entered or any(each not in self.told for each in paper.facts), "It is taken twice"
            self.told |= {fact: batch for fact in paper.facts if fact not in self.told}
            self.undoable[batch] = paper
        if is_right and paper in self.town.papers:
            self.town.papers.remove(paper)
            self.entered.append(paper)
        return batch

    def do_enter(self):
        return self.town.papers and self.enter(self.random.choice(self.town.papers))

    def do_enter_again(self):
        return self.entered and self.enter(self.random.choice(self.entered))

    def do_undo(self):
        """A paper goes back into the tray. Anything else was only ever typed, and no money moved."""
        if not self.undoable:
            return None
        batch = self.random.choice(list(self.undoable)[-8:])
        try:
            undo = self.ledger.execute(Undo(str(batch), "Careless", self.today), override="Careless").batch
        except LedgerError:
            assert batch != self.latest, "It cannot undo the latest batch"
            return None
        facts = [fact for fact, told_in in self.told.items() if told_in == batch]
        self.told = {fact: told_in for fact, told_in in self.told.items() if told_in != batch}
        if paper := self.undoable.pop(batch):
            # A paper that told nothing new relied on this one, so it is to be entered again as well.
            again = [each for each in self.entered if each is paper or set(each.facts) & set(facts)]
            self.entered = [each for each in self.entered if each not in again]
            self.town.papers += again
        else:
            self.town.facts.remove(*facts)
        return undo

    def act(self, request, fact, *, is_right=True, override=None):
        if batch := self.attempt(request, is_right=is_right, override=override):
            self.told[self.town.happen(fact)], self.undoable[batch] = batch, None
        return batch

    def any_in_suspense(self):
        """Picks a payment there. Gives it with what is left of it, and its reference as the clerk sees it listed."""
        waiting = self.books.in_suspense()
        with self.ledger.db.reading():
            listed = suspense.unmatched(self.ledger.db)
        looks = {each: (str(each.day), yen, each.method) for each, yen in waiting.items()}
        references = {(row.date, row.amount_yen, row.method): row.reference for row in listed}
        assert sorted(looks.values()) == sorted((row.date, row.amount_yen, row.method) for row in listed)
        distinct = [each for each in looks if list(looks.values()).count(looks[each]) == 1]
        payment = self.random.choice(distinct) if distinct else None
        return payment, waiting[payment], references.get(looks.get(payment))

    def do_assign(self):
        payment, left_yen, reference = self.any_in_suspense()
        if not payment:
            return None
        owner, yen = self.random.choice(OTHERS), self.random.choice([left_yen, UNIT])
        return self.act(suspense.Assign(reference, owner, yen), Assignment(payment, owner, yen))

    def do_send_back(self):
        """The bank is asked first whether it is to be cancelled. A store's payment must have been confirmed."""
        payment, left_yen, reference = self.any_in_suspense()
        is_provisional = payment and self.books.is_provisional(payment)
        if not payment or (payment in Books(self.town.facts).taken_back and not is_provisional):
            return None
        sent = Movement(self.today, -left_yen, payment.method, MAIN_BANK, None, takes_back=payment, is_sent_back=True)
        return self.act(suspense.SendBack(reference, self.today, "Not ours"), sent, is_right=not is_provisional)

    def do_refund(self):
        """Perhaps of money that a store has yet to confirm, which rule 52 forbids."""
        paid, provisional = self.books.paid_yen(), self.books.paid_yen(is_provisional=True)
        if not (in_credit := [name for name in OTHERS if name in CONTRACTS and paid[name] > self.billed[name]]):
            return None
        name, in_cash = self.random.choice(in_credit), self.random.random() < 0.5
        credit_yen = paid[name] - self.billed[name]
        yen = self.random.choice([UNIT, credit_yen])
        request = Refund(name, self.today, yen, reference=f"F{next(self.town.serial)}", in_cash=in_cash)
        refund = Movement(self.today, -yen, *(("cash", TILL) if in_cash else ("refund", MAIN_BANK)), name)
        return self.act(request, refund, is_right=yen <= credit_yen - provisional[name])

    def do_close(self):
        if (last_day := self.today.replace(day=1) - timedelta(1)) in self.closed:
            return None
        self.closed[last_day] = self.books.places(last_day)
        return self.ledger.execute(CloseBooks(f"{last_day:%Y-%m}")).batch

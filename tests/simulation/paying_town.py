"""Made-up customers who pay in every way, and the banks and collectors who tell the office of it on paper.

Every bill and payment is a multiple of `UNIT`, but for a transfer that has lost a bank's fee. So no other is ever
within a fee of what was asked.
"""

from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass, replace
from datetime import date
from itertools import count

from gasledger.files.source import Source
from tests.bank_files import transfer_notice
from tests.simulation import collectors
from tests.simulation.collectors import AGENT, BANK_OF, CARDS, HOLD_MONEY, OUR_BANK, POST, STORES, StoreLine
from tests.simulation.money import TILL, Books, Confirmation, Movement, Remittance

UNIT, BANK_FEE = 1100, 440
MAIN_BANK = BANK_OF[OUR_BANK]
PAYER_OF = {"SITE1": "HEAD", "SITE2": "HEAD", "SHOP1": "FIRM", "SHOP2": "FIRM"}
MANDATES = {"DEBIT": OUR_BANK, "YUCHO": POST, "AGENCY": AGENT, "CARD1": CARDS, "CARD2": CARDS, "SITE2": AGENT}
CONTRACTS = (*dict.fromkeys([*MANDATES, *PAYER_OF]), "SLIP", "THRIFTY")
NUMBERS = {name: number for number, name in enumerate([*CONTRACTS, "HEAD", "FIRM"], 1)}
DEDUCT_THE_FEE = ("THRIFTY", "FIRM")
"""Their bills are always alike, and they pay each by one transfer less the bank's fee."""
OTHERS = [name for name in NUMBERS if name not in PAYER_OF and name not in DEDUCT_THE_FEE]


def account_of(contract):
    return PAYER_OF.get(contract, contract)


@dataclass(eq=False)
class Paper:
    facts: list
    file: Callable[[], tuple[str, Source]]
    """Gives the kind of import and the file, perhaps in another form each time."""


class PayingTown:
    def __init__(self, random, today: date):
        self.random, self.today, self.serial = random, today, count(1)
        self.facts, self.papers = [], []
        """All that has happened, and the papers that the office has yet to enter."""
        self.slips, self.requests, self.bills = [], defaultdict(dict), defaultdict(list)
        self.transfers, self.store_lines, self.unconfirmed = [], [], []
        """What the bank and the store agent have yet to report, each with its facts."""

    def happen(self, fact):
        self.facts.append(fact)
        return fact

    def some_yen(self):
        return UNIT * self.random.randint(1, 9)

    def typed(self, movement, contract):
        reference = movement.reference = f"P{next(self.serial)}"
        reverses = movement.takes_back.reference if movement.takes_back else ""
        row = reference, contract, movement.day, abs(movement.yen), "" if reverses else movement.method, reverses
        file = collectors.table(
            "payments.csv", [("reference", "contract", "date", "amount", "method", "reverses"), row]
        )
        self.papers.append(Paper([self.happen(movement)], lambda: ("payments", file)))

    def taking_back(self, payment):
        return replace(payment, day=self.today, yen=-payment.yen, short_yen=0, takes_back=payment)

    # Customers

    def pay_cash(self):
        owner = self.random.choice(OTHERS)
        self.typed(Movement(self.today, self.some_yen(), "cash", TILL, owner), owner)

    def transfer(self):
        """Some senders give no customer number."""
        self.send(self.random.choice([*OTHERS, None, None, None]), self.some_yen())

    def transfer_less_the_fee(self):
        if bills := self.bills[owner := self.random.choice(DEDUCT_THE_FEE)]:
            self.send(owner, bills.pop() - BANK_FEE, BANK_FEE)

    def send(self, owner, yen, short_yen=0):
        payment = self.happen(Movement(self.today, yen, "transfer", MAIN_BANK, owner, short_yen=short_yen))
        row = next(self.serial), f"{self.today.year - 2018:02d}{self.today:%m%d}", yen, NUMBERS.get(owner, 0)
        self.transfers.append(((*row, False), [payment]))
        if self.random.random() < 0.2:
            self.transfers.append(((*row, True), [self.happen(self.taking_back(payment))]))

    def pay_at_a_store(self):
        """With one of the latest slips, perhaps twice in a day, or else with a slip that another system printed."""
        slips = [each for each in self.slips if each[0] not in DEDUCT_THE_FEE][-5:]
        if not slips or self.random.random() < 0.25:
            slips = [(None, collectors.another_systems_slip(self.some_yen() + 90 * UNIT, self.random))]
        owner, barcode = self.random.choice(slips)
        for _ in range(self.random.choice([1, 1, 1, 2, 3])):
            payment = self.happen(Movement(self.today, int(barcode[37:43]), "store", STORES, owner, STORES))
            line = StoreLine("provisional", self.today, "{:02d}{:02d}".format(*divmod(next(self.serial), 60)), barcode)
            self.store_lines.append((line, [payment]))
            self.unconfirmed.append((line, payment))

    def take_back(self):
        """A note proves false, or a card's holder has a payment charged back."""
        books = Books(self.facts)
        paid = [each for each in books.movements if each.method in ("cash", "card") and each.yen > 0]
        if paid := [each for each in paid if each not in books.taken_back and each.owner not in PAYER_OF.values()]:
            self.typed(self.taking_back(payment := self.random.choice(paid)), payment.owner)

    # Banks and collectors

    def take_debits(self):
        for collector, asked in self.requests.pop(self.today, {}).items():
            results = [collectors.PAID] * 7 + [*collectors.FAILURES]
            self.answer(collector, self.today, [each._replace(result=self.random.choice(results)) for each in asked])

    def answer(self, collector, day, rows):
        method, place = "card" if collector == CARDS else "debit", collector if collector in HOLD_MONEY else None
        paid = []
        for row in rows:
            if not row.result:
                owner = account_of(CONTRACTS[row.number - 1])
                payment = Movement(day, row.yen, method, place or BANK_OF[collector], owner, collector, row.reference)
                paid.append(self.happen(payment))
        self.papers.append(Paper(paid, lambda: collectors.results_file(collector, day, rows, self.random)))

    def report_transfers(self):
        """A cancellation may come in a later file than its transfer."""
        if taken := self.next_of(self.transfers):
            file = Source("transfers.txt", transfer_notice([row for row, _ in taken]))
            self.papers.append(Paper([fact for _, facts in taken for fact in facts], lambda: ("bank", file)))

    def report_store_payments(self):
        for line, payment in self.next_of(self.unconfirmed):
            if self.random.random() < 0.25:
                cancellation = self.happen(replace(self.taking_back(payment), day=payment.day))
                self.store_lines.append((line._replace(status="cancelled"), [cancellation]))
            else:
                self.store_lines.append(
                    (line._replace(status="confirmed"), [payment, self.happen(Confirmation(payment))])
                )
        while taken := self.next_of(self.store_lines):
            self.report_in_one_file([line for line, _ in taken], [fact for _, facts in taken for fact in facts])

    def report_in_one_file(self, lines, facts):
        self.papers.append(Paper(facts, lambda: ("store", collectors.store_file(lines, self.random))))

    def next_of(self, waiting):
        taken = waiting[: self.random.randint(1, 6)]
        del waiting[: len(taken)]
        return taken

    def remit(self):
        """A collector sends all or half of what it holds for certain, less 3%."""
        books, collector = Books(self.facts), self.random.choice(HOLD_MONEY)
        held_yen = books.places()[collector]
        held_yen -= sum(each.yen for each in books.movements if each.place == collector and books.is_provisional(each))
        if (gross_yen := held_yen // self.random.choice([1, 1, 2])) > 0:
            fee_yen = gross_yen * 3 // 100
            sent = self.happen(Remittance(self.today, collector, BANK_OF[collector], gross_yen - fee_yen, fee_yen))
            row = f"R{next(self.serial)}", collector, self.today, sent.yen, fee_yen
            file = collectors.table("remittances.csv", [("reference", "collector", "date", "amount", "fee"), row])
            self.papers.append(Paper([sent], lambda: ("remittances", file)))

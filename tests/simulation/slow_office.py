"""A slow and careless office, day by day, on the default settings. All of its customers are made up."""

from collections import Counter, defaultdict
from contextlib import suppress
from dataclasses import dataclass
from datetime import date, timedelta

from dateutil.relativedelta import relativedelta

from gasledger import LedgerError
from gasledger.application.billing.concessions import Extend
from gasledger.application.billing.holds import holds
from gasledger.application.billing.runs import BillRun, Correct
from gasledger.application.disputes.workflow import Answer, OpenDispute
from gasledger.application.imports import ImportFile, ImportOptions, ImportRows
from gasledger.application.metering.held_readings import Release
from gasledger.application.money.debit_requests import RequestDebits
from gasledger.application.money.dunning import Remind
from gasledger.application.money.statements import statement
from gasledger.application.printing import selection
from gasledger.application.printing.letters import Writer
from gasledger.application.printing.outdated import Outdated
from gasledger.application.setup.settings import ChangeSettings
from gasledger.application.undoing.undo import Undo
from gasledger.files.source import Source
from gasledger.storage.read_models import invoices
from tests.bank_files import debit_result
from tests.simulation.customer import Customer
from tests.simulation.office import BANK, ISSUER, REVISE
from tests.simulation.tariffs import FIVE, revise_noda

START = date(2025, 10, 5)
# How often each is done, in days out of a hundred.
HABITS = {
    "bill": 14, "correct": 4, "remind": 5, "request": 7, "extend": 2, "item": 2, "dispute": 1, "mandate": 2,
    "undo": 1, "free_holds": 6, "debit_day": 0.5,
}  # fmt: skip


@dataclass
class Supply:
    customer: Customer
    number: int
    next_reading: date
    ends_on: date
    dial: int = 0
    has_mandate: bool = False
    is_revised: bool = False
    """A bill of theirs must be corrected or made again, so they may hear from us again."""


class SlowOffice:
    def __init__(self, ledger, random, days):
        self.ledger, self.random, self.today, self.done = ledger, random, START, Counter()
        self.in_tray, self.files_at_bank, self.posted_through = defaultdict(list), {}, 0
        self.debit_day, self.reminded = random.randint(1, 31), set()
        settings = ISSUER | {f"debit_{key}": value for key, value in BANK.items()}
        ledger.execute(ChangeSettings(settings | {"debit_day": str(self.debit_day), "transfer_account": "見本銀行"}))
        revise_noda(ledger)
        self.supplies = {}
        for number, tariff in enumerate([*FIVE, "furukawa-hot-water", "furukawa-hot-water"], 1):
            start, name = START + timedelta(random.randrange(25)), f"C{number}"
            customer = Customer(name, days_late=45 * (number == 7))
            ends_on = START + timedelta(random.randrange(days // 2, days))
            self.supplies[name] = supply = Supply(customer, number, start + relativedelta(months=1, days=-1), ends_on)
            row = {"tariff": tariff, "meter": name, "start_reading": 0, "continuing": "yes", "customer_number": number}
            self.tell("contracts", contract=name, start_date=start, customer="見本", **row)
            if not customer.days_late and random.random() < 0.5:
                self.switch_mandate(supply)

    def tell(self, kind, /, **row):
        self.ledger.execute(ImportRows(kind, [{name: str(value) for name, value in row.items()}], REVISE))

    def later(self, most_days, task, *, is_money=False):
        """Puts a piece of work in the tray."""
        days = self.random.choice([0, 0, 1, self.random.randint(0, most_days)])
        self.in_tray[self.today + timedelta(days)].append((task, is_money))

    def enter_all_money(self):
        """The ledger cannot know of money that nobody has entered, so even this office does that before it demands."""
        for tasks in self.in_tray.values():
            for task in [each for each in tasks if each[1]]:
                tasks.remove(task)
                task[0]()

    def day(self):
        if self.today.day == 1 or self.today == START:
            self.publish_prices()
        for supply in self.supplies.values():
            self.read_meter(supply)
        self.take_debits()
        while tasks := self.in_tray.pop(self.today, None):
            for task, _ in tasks:
                task()
        for habit, often in HABITS.items():
            if self.random.random() * 100 < often and getattr(self, f"do_{habit}")():
                self.done[habit] += 1
        self.post()
        for supply in self.supplies.values():
            self.collect(supply.customer)
        self.today += timedelta(1)

    # What happens outside

    def publish_prices(self):
        yen, month = self.random.randrange(70_000, 95_000, 10), f"{self.today:%Y-%m}"
        self.later(25, lambda: self.tell("prices", billing_month=month, lng=yen, lpg=yen, propane=yen, subsidy=0))

    def read_meter(self, supply):
        if self.today > supply.ends_on or self.today not in (supply.next_reading, supply.ends_on):
            return
        supply.dial += self.random.randrange(5, 60)
        supply.next_reading += relativedelta(months=1)
        row = {"meter": supply.customer.name, "date": self.today, "reading": supply.dial}
        row["kind"] = "final" if self.today == supply.ends_on else "regular"
        slip = self.random.choice([0] * 8 + [4, -4, 3000, None]) if row["kind"] == "regular" else 0
        if slip is None:
            self.later(20, lambda: self.enter(supply, row | {"reading": "", "kind": "estimated"}))
        elif not slip:
            self.later(20, lambda: self.enter(supply, row))
        else:
            self.tell("readings", **row | {"reading": supply.dial + slip})
            mend_on = self.today + timedelta(self.random.randint(3, 50))
            self.in_tray[mend_on].append((lambda: self.enter(supply, row), False))

    def enter(self, supply, row):
        self.tell("readings", **row)
        supply.is_revised |= bool(self.ledger.repository.contract(supply.customer.name).to_correct)

    def collect(self, customer):
        if yen := customer.pay(self.today):
            row = {"reference": f"{customer.name}/{self.today}", "contract": customer.name, "date": self.today}
            self.in_tray[self.today + timedelta(self.random.choice([1, 1, 2, 9]))].append(
                (lambda: self.tell("payments", amount=yen, **row), True)
            )

    def take_debits(self):
        if rows := self.files_at_bank.pop(self.today, None):
            for number, yen, _ in rows:
                self.supplies[f"C{number}"].customer.be_debited(yen, self.today)
            result = Source("result.txt", debit_result(f"{self.today:%m%d}", rows))
            self.later(40, lambda: self.ledger.execute(ImportFile("bank", result, ImportOptions(on=self.today))))
            self.done["debit"] += len(rows)

    # The post

    def post(self):
        """Prints what has been issued. If a correction must come first, the clerk makes it."""
        ledger = self.ledger
        with ledger.db.reading():
            rows = invoices.after(ledger.db, self.posted_through, 1000)
            items = list(map(selection.item_of, rows))
            left_out = Outdated(ledger.repository, self.today).among(items)
        if any(why.code == "paper.about_to_be_lowered" for why in left_out.values()) and self.do_correct():
            return self.post()
        for item in items:
            if item.position not in left_out:
                with ledger.db.reading():
                    letter = Writer(ledger.repository, [item]).write(item).letter
                self.deliver(self.supplies[item.contract], letter)
            self.posted_through = item.position
        return None

    def deliver(self, supply, letter):
        customer = supply.customer
        if customer.final_bill_on and not customer.days_late and not supply.is_revised:
            assert customer.final_bill_on == self.today, f"{customer.name} hears from us again: {letter}"
        customer.receive(letter, self.today)

    # The office's habits

    def any_supply(self):
        return self.random.choice([each for each in self.supplies.values() if not each.customer.days_late])

    def do_bill(self):
        if any(each.ends_on <= self.today and not each.customer.final_bill_on for each in self.supplies.values()):
            self.enter_all_money()
        return self.ledger.execute(BillRun(self.today)).result.issued

    def do_correct(self):
        report = self.ledger.execute(Correct(self.today)).result
        for name, supply in self.supplies.items():
            if supply.ends_on > self.today and all(each.contract != name for each in report.held):
                supply.is_revised = bool(self.ledger.repository.contract(name).to_correct)
        return report.issued

    def do_remind(self):
        self.enter_all_money()
        self.post()
        self.ledger.execute(Remind(self.today))
        with self.ledger.db.reading():
            self.reminded |= {item.contract for item in selection.reminders_of(self.ledger.db, self.today)}

    def do_request(self):
        """For the usual day or, carelessly, for any. A file that is made again replaces the one at the bank."""
        self.enter_all_money()
        self.post()
        day = self.today + relativedelta(day=self.debit_day)
        day += relativedelta(months=day <= self.today, day=self.debit_day)
        if self.random.random() < 0.2:
            day = self.today + timedelta(self.random.randint(1, 15))
        file = self.ledger.execute(RequestDebits(day)).result
        rows = [line for line in file.data.split(b"\r\n") if line[:1] == b"2"]
        self.files_at_bank[file.debit_date] = [(int(row[91:111]), int(row[80:90]), 0) for row in rows]
        return file.count

    def open_bills(self, supply):
        lines = statement(self.ledger, supply.customer.name, self.today).charges
        return [line for line in lines if line.kind == "gas" and line.open_yen]

    def do_extend(self):
        if bills := self.open_bills(self.any_supply()):
            bill = self.random.choice(bills)
            due = max(bill.due_date, self.today) + timedelta(self.random.randint(3, 60))
            self.ledger.execute(Extend(charges=[bill.id], reason="Flood", on=self.today, due=due), override="Flood")
        return bills

    def do_item(self):
        if (supply := self.any_supply()).ends_on > self.today:
            row = {"reference": f"I{self.today}", "date": self.today, "description": "見本"}
            self.tell("charges", contract=supply.customer.name, amount=self.random.choice([3300, -550, -9000]), **row)
            return True
        return False

    def do_dispute(self):
        """The customer asks about a bill, and pays it all the same."""
        for bill in self.open_bills(self.any_supply())[:1]:
            with suppress(LedgerError):
                dispute = self.ledger.execute(OpenDispute(bill.id, "高い")).result
                self.later(60, lambda dispute=dispute: self.ledger.execute(Answer(dispute, "uphold", "正しい")))
                return True
        return False

    def do_mandate(self):
        """A customer begins to pay by debit, or stops once nothing awaits one."""
        supply = self.any_supply()
        is_clear = not statement(self.ledger, supply.customer.name, self.today).balance_yen > 0
        if supply.ends_on > self.today and (is_clear or not supply.has_mandate):
            self.switch_mandate(supply)
            return True
        return False

    def switch_mandate(self, supply):
        supply.has_mandate = not supply.has_mandate
        row = {"bank": 5, "branch": 123, "account_type": 1, "account": 1234567, "holder": "ｶｸｳ"}
        self.tell(
            "mandates",
            contract=supply.customer.name,
            date=self.today,
            **row if supply.has_mandate else {"ended": "yes"},
        )

    def do_undo(self):
        """The last run is taken back, though its bills have gone out, and is made again some days later."""
        self.post()
        with suppress(LedgerError):
            undone = self.ledger.execute(Undo("bill", "Careless", self.today)).result
            for each in undone.largest:
                self.supplies[each.contract].is_revised |= self.supplies[each.contract].ends_on <= self.today
            return True
        return False

    def do_free_holds(self):
        held = [each for each in holds(self.ledger, self.today) if each.code == "usage_spike"]
        # A clerk who does not look confirms a small one. The large ones wait for their reading to be mended.
        for each in held:
            if each.reason.values["usage"] < 1000:
                self.ledger.execute(Release(each.contract, each.period_end, "Looks right"))
        return held

    def do_debit_day(self):
        self.debit_day = self.random.randint(1, 31)
        return self.ledger.execute(ChangeSettings({"debit_day": str(self.debit_day)})).batch

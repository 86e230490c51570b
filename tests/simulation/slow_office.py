"""A slow and careless office, day by day, on the default settings."""

from collections import Counter, defaultdict
from contextlib import suppress
from datetime import timedelta
from decimal import Decimal
from functools import partial

from dateutil.relativedelta import relativedelta

from gasledger import LedgerError
from gasledger.application.billing.concessions import Extend
from gasledger.application.billing.holds import holds
from gasledger.application.billing.runs import BillRun, Correct
from gasledger.application.contract_filter import WHOLE_BOOK, ContractFilter
from gasledger.application.contracts.move_out import MoveOut
from gasledger.application.disputes.workflow import Answer, OpenDispute
from gasledger.application.imports import ImportFile, ImportOptions, ImportRows
from gasledger.application.metering.held_readings import Release
from gasledger.application.money.debit_requests import RequestDebits
from gasledger.application.money.dunning import Remind
from gasledger.application.money.statements import statement
from gasledger.application.printing import selection
from gasledger.application.setup.settings import ChangeSettings
from gasledger.application.undoing.undo import Undo
from tests.simulation import collectors
from tests.simulation.collectors import TAKE_DEBITS, StoreLine
from tests.simulation.office import BANK, ISSUER, REVISE
from tests.simulation.post_book import PostBook
from tests.simulation.post_room import PostRoom
from tests.simulation.tariffs import revise_noda
from tests.simulation.town import READING_DAYS, START, UNLUCKY, Town

# How often each is done, in days out of a hundred.
HABITS = {
    "bill": 20, "correct": 4, "remind": 6, "request": 12, "extend": 2, "item": 2, "dispute": 1, "mandate": 2,
    "undo": 2, "free_holds": 6, "debit_day": 0.5, "reroute": 1, "readdress": 3, "change_payer": 2, "combine": 7,
    "second_debit": 5, "jam": 2, "copy": 3, "post": 14,
}  # fmt: skip


class SlowOffice(PostRoom):
    def __init__(self, ledger, random, days, outbox_from):
        """Supply ends within `days`. It posts from the outbox from the day `outbox_from`, if that comes."""
        self.ledger, self.random, self.today, self.done = ledger, random, START, Counter()
        self.town, self.outbox_from = Town(random, days), outbox_from
        self.supplies, self.book = self.town.supplies, PostBook(ledger, self.town)
        self.in_tray, self.files_at_bank, self.debit_dates = defaultdict(list), defaultdict(dict), defaultdict(list)
        self.habits = HABITS | {"post": random.choice([4, 14, 30])}
        self.debit_day = random.randint(1, 31)
        settings = ISSUER | {f"debit_{key}": value for key, value in BANK.items()}
        ledger.execute(ChangeSettings(settings | {"debit_day": str(self.debit_day), "transfer_account": "見本銀行"}))
        revise_noda(ledger)
        collectors.record_collectors(ledger)
        for route in self.town.routes:
            self.schedule(route)
        for name in self.town.payers:
            self.tell("payers", payer=name, name="見本商事", address=self.town.addresses[name])
        for supply in self.supplies.values():
            self.open_contract(supply)

    def schedule(self, route):
        """A round has two debit dates, one or none. The schedule runs out before the last debts are paid."""
        rows = []
        for months in range(8):
            read_on = START + relativedelta(months=months, day=READING_DAYS[route])
            dates = [read_on + timedelta(days) for days in self.random.choice([(12, 23), (12, 23), (11,), ()])]
            self.debit_dates[route] += dates
            row = dict(zip(("debit_date", "second_debit_date"), map(str, [*dates, "", ""]), strict=False))
            rows.append(row | {"route": route, "reading_date": str(read_on)})
        self.ledger.execute(ImportRows("schedule", rows, REVISE))

    def open_contract(self, supply):
        name = supply.name
        row = {"tariff": supply.tariff, "meter": name, "start_reading": 0, "continuing": "yes"}
        row |= {"customer": "見本", "customer_number": supply.number, "address": self.town.addresses[name]}
        row |= {"route": supply.route or "", "payer": supply.payer.name if supply.payer else ""}
        self.tell("contracts", contract=name, start_date=supply.start, **row)
        if supply.obeys and self.random.random() < (0.25 if supply.payer else 0.8 if name in UNLUCKY else 0.5):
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
        if self.today >= self.outbox_from and not self.uses_outbox:
            self.take_up_the_outbox()
        if self.today.day == 1 or self.today == START:
            self.publish_prices()
        for supply in self.supplies.values():
            self.read_meter(supply)
        self.take_debits()
        while tasks := self.in_tray.pop(self.today, None):
            for task, _ in tasks:
                task()
        for habit, often in self.habits.items():
            if self.random.random() * 100 < often and getattr(self, f"do_{habit}")():
                self.done[habit] += 1
        if not self.uses_outbox:
            self.catch_up()
        for each in self.town.everyone:
            self.collect(each)
        self.town.check_nobody_paid_twice(self.today)
        self.today += timedelta(1)

    # What happens outside

    def publish_prices(self):
        yen, month = self.random.randrange(70_000, 95_000, 10), f"{self.today:%Y-%m}"
        self.later(25, lambda: self.tell("prices", billing_month=month, lng=yen, lpg=yen, propane=yen, subsidy=0))

    def read_meter(self, supply):
        if not supply.is_read_on(self.today):
            return
        supply.dial, supply.read_on = supply.dial + self.random.randrange(5, 60), self.today
        if self.today == supply.ends_on and self.random.random() < 0.7:
            self.later(20, lambda: self.move_out(supply))
            return
        row = {"meter": supply.name, "date": self.today, "reading": supply.dial}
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
        supply.is_revised |= bool(self.ledger.repository.contract(supply.name).to_correct)

    def move_out(self, supply):
        self.enter_all_money()
        self.catch_up()
        address = self.town.addresses[supply.name] = f"転居先{supply.name}番"
        readings = {supply.name: Decimal(supply.dial)}
        request = MoveOut(supply.name, supply.ends_on, readings, {"mail_address": address}, self.today)
        self.ledger.execute(request, override="An earlier reading is wrong")
        supply.is_revised |= bool(self.ledger.repository.contract(supply.name).to_correct)
        self.book.note_invoices()
        self.done["move_out"] += 1

    def collect(self, customer):
        """They use their slip if it is for just that much. A store may confirm it before or after it reports it."""
        if not (yen := customer.pay(self.today)):
            return
        if customer.slip and customer.slip.amount_yen == yen and self.random.random() < 0.7:
            lines = [StoreLine(each, self.today, "1200", customer.slip.digits) for each in ("provisional", "confirmed")]
            task, other = (
                partial(self.enter_file, "store", collectors.store_file([each], self.random)) for each in lines
            )
            self.later(12, other)
            self.done["store"] += 1
        else:
            row = {"reference": f"{customer.name}/{self.today}", "contract": customer.name, "date": self.today}
            task = partial(self.tell, "payments", amount=yen, **row)
        self.in_tray[self.today + timedelta(self.random.choice([1, 1, 2, 9]))].append((task, True))

    def take_debits(self):
        for (collector, _), asked in self.files_at_bank.pop(self.today, {}).items():
            if rows := [each._replace(result=self.debit(self.supplies[f"C{each.number}"], each.yen)) for each in asked]:
                self.later(
                    40, partial(self.enter_file, *collectors.results_file(collector, self.today, rows, self.random))
                )
                self.done[f"debit by {collector}"] += len(rows)

    def debit(self, supply, yen):
        """Gives its result. Only the outbox has notices, so nothing fails in an office that does without it."""
        self.town.debit(supply, yen, self.today)
        may_fail = self.uses_outbox and supply.name in UNLUCKY
        if not may_fail or self.random.random() < 0.55:
            return collectors.PAID
        supply.has_failed = True
        supply.customer.fail_to_pay(yen)
        self.done["failed debit"] += 1
        return self.random.choice(collectors.FAILURES)

    def enter_file(self, kind, file):
        self.ledger.execute(ImportFile(kind, file, ImportOptions(on=self.today)))

    # The office's habits

    def any_supply(self):
        return self.random.choice([each for each in self.supplies.values() if each.obeys])

    def any_part(self):
        """Gives the whole book, a route or, now and then, one contract."""
        if self.random.random() < 0.1:
            return ContractFilter(contract=self.any_supply().name)
        return self.random.choice([WHOLE_BOOK, WHOLE_BOOK, *map(ContractFilter, self.town.routes)])

    def do_bill(self):
        if any(each.ends_on <= self.today and not each.final_bill_on for each in self.supplies.values()):
            self.enter_all_money()
        self.catch_up()
        self.ledger.execute(BillRun(self.today, only=self.any_part()))
        return self.book.note_invoices()

    def do_correct(self):
        report = self.ledger.execute(Correct(self.today)).result
        for name, supply in self.supplies.items():
            if supply.ends_on > self.today and all(each.contract != name for each in report.held):
                supply.is_revised = bool(self.ledger.repository.contract(name).to_correct)
        return self.book.note_invoices()

    def do_remind(self):
        self.enter_all_money()
        self.catch_up()
        count = self.ledger.execute(Remind(self.today, self.any_part())).result.count
        with self.ledger.db.reading():
            for item in selection.reminders_of(self.ledger.db, self.today):
                assert not self.supplies[item.contract].is_never_late, f"{item.contract} is reminded on {self.today}"
                self.book.note_reminder(item.contract, self.today)
        return count

    def do_request(self):
        """For a usual day or, carelessly, for any. A file that is made again replaces the one at the bank."""
        self.enter_all_money()
        self.catch_up()
        part, day = self.any_part(), self.today + relativedelta(day=self.debit_day)
        day += relativedelta(months=day <= self.today, day=self.debit_day)
        scheduled = self.debit_dates[part.route or self.random.choice(list(READING_DAYS))]
        if self.random.random() < 0.2:
            day = self.today + timedelta(self.random.randint(1, 15))
        elif self.random.random() < 0.7:
            day = min((each for each in scheduled if 0 < (each - self.today).days < 60), default=day)
        return self.request(day, part)

    def do_second_debit(self):
        """Even this office posts the notices at once. Until then, a customer goes by the date on an earlier one."""
        if not any(each.customer.to_retry_yen for each in self.supplies.values()):
            return False
        self.enter_all_money()
        count = self.request(self.today + timedelta(self.random.randint(3, 12)), WHOLE_BOOK, again=True)
        self.post_everything()
        return count

    def request(self, day, part, *, again=False):
        count = 0
        for collector in TAKE_DEBITS:
            file = self.ledger.execute(RequestDebits(day, only=part, collector=collector, again=again)).result
            self.files_at_bank[file.debit_date][collector, part] = collectors.asked_in(file)
            count += file.count
        return count

    def open_bills(self, supply):
        lines = statement(self.ledger, supply.name, self.today).charges
        return [line for line in lines if line.kind == "gas" and line.open_yen]

    def do_extend(self):
        if bills := self.open_bills(self.any_supply()):
            bill = self.random.choice(bills)
            due = max(bill.due_date, self.today) + timedelta(self.random.randint(3, 60))
            self.ledger.execute(Extend(charges=[bill.id], reason="Flood", on=self.today, due=due), override="Flood")
            self.book.note_invoices()  # It may have taken back a late charge.
        return bills

    def do_item(self):
        if (supply := self.any_supply()).ends_on > self.today:
            row = {"reference": f"I{self.today}", "date": self.today, "description": "見本"}
            self.tell("charges", contract=supply.name, amount=(yen := self.random.choice([3300, -550, -9000])), **row)
            supply.goodwill_yen += max(-yen, 0)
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
        is_clear = not statement(self.ledger, supply.name, self.today).balance_yen > 0
        if supply.ends_on > self.today and (is_clear or not supply.has_mandate):
            self.switch_mandate(supply)
            return True
        return False

    def switch_mandate(self, supply):
        supply.has_mandate = not supply.has_mandate
        row = collectors.mandate(self.random.choice(TAKE_DEBITS), supply.number)
        self.tell(
            "mandates",
            contract=supply.name,
            date=self.today,
            **row if supply.has_mandate else {"ended": "yes"},
        )

    def do_undo(self):
        """The last run is taken back, whether or not its bills have gone out, and is made again some days later."""
        self.catch_up()
        try:
            undone = self.ledger.execute(Undo("bill", "Careless", self.today)).result
        except LedgerError:
            return False
        for each in undone.largest:
            self.supplies[each.contract].is_revised |= self.supplies[each.contract].ends_on <= self.today
        self.book.note_undoing(undone.undone.batch)
        return True

    def do_reroute(self):
        if (supply := self.any_supply()).route and supply.start <= self.today < supply.ends_on:
            supply.route = self.random.choice(self.town.routes)
            self.tell("changes", contract=supply.name, date=self.today, change="route", value=supply.route)
            return True
        return False

    def do_readdress(self):
        self.catch_up()
        name, address = self.random.choice(list(self.town.addresses)), f"見本市新町{self.today:%j}番"
        if name in self.town.payers:
            self.tell("payers", payer=name, name="見本商事", address=address)
        elif self.supplies[name].start <= self.today < self.supplies[name].ends_on:
            self.tell("contacts", contract=name, date=self.today, mail_address=address)
        else:
            return False
        self.town.addresses[name] = address
        return True

    def do_change_payer(self):
        """A contract leaves the head office's account at any time, or joins it once it owes nothing."""
        supply, issued = self.supplies[self.random.choice(["C6", "C9"])], self.book.invoices.values()
        is_invoiced_today = any((row.contract, row.issued_on) == (supply.name, str(self.today)) for row in issued)
        if is_invoiced_today or not supply.start <= self.today < supply.ends_on:
            return False
        if not supply.payer:
            self.enter_all_money()
            owes = statement(self.ledger, supply.name, self.today).balance_yen > 0
            if owes or supply.name in self.book.waiting.values():
                return False
        supply.payer = None if supply.payer else self.town.head_office
        self.town.company.add(supply.name)
        supply.customer.paid_before_now_is_shown()
        value = supply.payer.name if supply.payer else ""
        self.tell("changes", contract=supply.name, date=self.today, change="payer", value=value)
        return True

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

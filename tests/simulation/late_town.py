"""How the households answer their letters, and how the news of their money reaches the office."""

import re
from collections import Counter, defaultdict
from collections.abc import Callable
from datetime import date, timedelta
from functools import partial
from itertools import count
from typing import NamedTuple

from gasledger.application.imports import ImportFile, ImportOptions, ImportRows
from gasledger.application.money import suspense
from gasledger.files.source import Source
from tests.bank_files import transfer_notice
from tests.simulation import collectors
from tests.simulation.collectors import StoreLine
from tests.simulation.customer import DAY, read, rows_of, value_of
from tests.simulation.households import BANK_FEE, Household, Intent, Payment, debts_on, households
from tests.simulation.office import REVISE

START, NO_FUNDS = date(2025, 10, 1), 1
# How often a letter gets each answer.
TO_A_BILL = {"never": 16, "last_day": 1, "late": 2, "in_part": 1}
TO_A_NOTICE = {"never": 2, "last_day": 3, "late": 1, "in_part": 2, "listed": 6, "stopped": 4}


class Paper(NamedTuple):
    """Something that the office has to enter."""

    due: date
    about: list[Household]
    enter: Callable[[], None]


class LateTown:
    def __init__(self, ledger, random):
        self.ledger, self.random, self.today, self.serial = ledger, random, START, count(1)
        self.households, self.done = households(random), Counter()
        self.tray, self.requests = list[Paper](), defaultdict(dict)

    @property
    def everyone(self):
        return list(self.households.values())

    @property
    def sites(self):
        return [each for each in self.everyone if each.payer]

    def tell(self, kind, *rows):
        rows = [{name: str(value) for name, value in row.items()} for row in rows]
        return self.ledger.execute(ImportRows(kind, rows, REVISE), override="Checked" if kind == "payments" else None)

    def enter_file(self, kind, file):
        self.ledger.execute(ImportFile(kind, file, ImportOptions(on=self.today)))

    def in_days(self, *choices):
        return self.today + timedelta(self.random.choice(choices))

    def note_change(self, household):
        for each in self.sites if household.payer else [household]:
            each.changed_on = self.today

    # Letters

    def deliver(self, letter):
        if "合計請求書" in letter.title:
            return
        household = self.households[letter.id.partition("-")[0]]
        plan, is_notice = household.plan, "供給停止予告" in letter.title
        if is_notice:
            household.note_notice(letter, self.today)
        if "分割払い" in letter.title:
            parts = {value_of(row.label.split()[1]): row.figure for row in rows_of(letter) if row.label[0] == "第"}
            assert parts == {day: f"{yen:,} 円" for day, yen in plan.parts.items()}, f"{letter.id} has other parts"
            plan.slips = list(letter.later_slips)
        elif is_notice or "督促状" in letter.title:
            is_of_the_plan = plan and plan.holds_on(self.today) and not plan.earlier.isdisjoint(debts_on(letter))
            assert not is_of_the_plan, f"{household.name} keeps a plan, and is sent {letter.id}"
            self.answer(household, letter, TO_A_NOTICE if is_notice else TO_A_BILL)
        elif letter.id in household.charges:
            household.reader.receive(letter, self.today)
            if not plan or letter.id in plan.earlier:
                household.reader.to_pay.clear()
            self.answer(household, letter, TO_A_BILL)

    def answer(self, household, letter, habits):
        """Makes up their mind. Whoever means to pay a notice takes no heed of other letters."""
        if household.obeys_on(self.today) or not letter.slip:
            return
        if habits is TO_A_BILL and (household.intent or household.pays):
            return
        habit = household.pays or self.random.choices(list(habits), list(habits.values()))[0]
        last_day = max([self.today, *(day for (day,) in read(DAY, letter.terms[0])[:1])])
        yen = letter.slip.amount_yen
        household.intent = {
            "never": None,
            "last_day": Intent(last_day, yen, letter),
            "late": Intent(last_day + timedelta(self.random.randint(1, 15)), yen, letter),
            "in_part": Intent(last_day, max(self.random.choice([yen // 2, yen - 999, yen - 1000]), 1), letter),
        }.get(habit, Intent(habit, yen, letter))

    # Paying by hand

    def pay_what_is_meant(self, when):
        for household in self.everyone:
            is_time = {"listed": household.is_listed, "stopped": household.is_stopped}.get(when, True)
            if (intent := household.intent) and intent.when == when and is_time:
                household.intent = None
                self.pay(household, intent.yen, [intent.letter.slip], self.number_for(household, intent))
                self.done["paid on a day" if when == self.today else f"paid once {when}"] += 1

    def number_for(self, household, intent):
        """Gives the number that a letter asks a transfer to bear. A payer names the site if the amount does not."""
        noticed_at = [site for site in self.sites if any(each.yen == intent.yen for each in site.warnings)]
        if household.payer and noticed_at != [household]:
            return household.number
        return int(re.search(r"お客さま番号 (\d+)", str(intent.letter.bands))[1])

    def keep_plans(self):
        """Each part and each invoice is paid by itself, on its last day or somewhat sooner."""
        for household in (each for each in self.everyone if each.obeys_on(self.today) and not each.has_mandate):
            plan, reader = household.plan, household.reader
            for day in [each for each in sorted(plan.unpaid)[:1] if self.is_paying_day(each)]:
                slips = [each for each in plan.slips if each.pay_by >= day][:1]
                self.pay(household, plan.unpaid.pop(day), slips)
            for day in [each for each in sorted(reader.to_pay)[:1] if self.is_paying_day(each)]:
                reader.payments.append(self.pay(household, reader.to_pay.pop(day), [reader.slip]))

    def is_paying_day(self, last_day):
        return last_day <= self.today or ((last_day - self.today).days < 20 and self.random.random() < 0.04)

    def pay(self, household, yen, slips, number=None):
        """Pays in any way. Someone who keeps a plan makes no mistake, and nor does their store."""
        is_careful = household.obeys_on(self.today)
        usable = [each for each in slips if each and each.amount_yen == yen and self.today <= each.pay_by]
        ways = ["cash", "transfer", *["store"] * 2 * len(usable), *["astray"] * 2 * (not is_careful)]
        ways += ["transfer"] * 5 * bool(household.payer)
        way = self.random.choice(ways + ["short"] * (bool(usable) and yen > 2 * BANK_FEE))
        payment = Payment(self.today, yen, way, short_yen=BANK_FEE * (way == "short"))
        household.payments.append(payment)
        self.done[way] += 1
        if way == "cash":
            self.pay_cash(household, payment)
        elif way == "store":
            self.pay_at_a_store(household, payment, usable[0], may_cancel=not is_careful)
        elif way == "astray":
            self.transfer_astray(household, payment)
        else:
            enter = partial(self.enter_file, "bank", self.transfer(payment, number or household.number, household.kana))
            self.report(household, payment, self.in_days(0, 0, 1, 4), enter)
        return payment

    def report(self, household, payment, day, record, *, stands=True):
        def enter():
            record()
            payment.is_entered = stands
            self.note_change(household)

        self.tray.append(Paper(day, [household], enter))

    def pay_cash(self, household, payment):
        row = {"reference": f"P{next(self.serial)}", "contract": household.name, "date": self.today}
        enter = partial(self.tell, "payments", row | {"amount": payment.yen, "method": "cash"})
        self.report(household, payment, self.in_days(0, 0, 3), enter)

    def pay_at_a_store(self, household, payment, slip, *, may_cancel):
        is_unlucky = self.random.random() < 0.25 or not self.done["cancelled"]
        outcome = "cancelled" if may_cancel and is_unlucky else "confirmed"
        time = "{:02d}{:02d}".format(*divmod(next(self.serial), 60))
        for status, day in (("provisional", self.in_days(0, 0, 1)), (outcome, self.in_days(2, 6))):
            file = collectors.store_file([StoreLine(status, self.today, time, slip.digits)], self.random)
            self.report(household, payment, day, partial(self.enter_file, "store", file), stands=status != "cancelled")
        self.done[outcome] += 1

    def transfer(self, payment, number, remitter):
        day = f"{self.today.year - 2018:02d}{self.today:%m%d}"
        row = next(self.serial), day, payment.arrived_yen, number, False, remitter
        return Source("transfers.txt", transfer_notice([row]))

    def transfer_astray(self, household, payment):
        """The money lands in suspense, where it may lie for weeks."""
        payment.likeness = self.random.choice(["name", "number", "amount"])
        number = household.number // 10 * 10 + (household.number + 1) % 10 if payment.likeness == "number" else 0
        remitter = household.kana if payment.likeness == "name" else f"ﾀﾆﾝ {next(self.serial):04d}"
        file, references = self.transfer(payment, number, remitter), set()

        def in_suspense():
            with self.ledger.db.reading():
                return {each.reference for each in suspense.unmatched(self.ledger.db)}

        def enter():
            before = in_suspense()
            self.enter_file("bank", file)
            references.update(in_suspense() - before)
            household.in_suspense.append(payment)

        def assign():
            self.ledger.execute(suspense.Assign(*references, household.name))
            household.in_suspense.remove(payment)

        self.tray.append(Paper(self.in_days(0, 0, 1), [household], enter))
        self.report(household, payment, self.in_days(3, 10, 30), assign)

    # Debits and cards

    def take_debits(self):
        day, by_number = self.today, {each.number: each for each in self.everyone}
        for collector, asked in self.requests.pop(day, {}).items():
            rows, payments = [], {}
            for row in asked:
                household = by_number[row.number]
                has_funds = household.obeys_on(day) or self.random.random() < 0.2
                rows.append(row._replace(result=collectors.PAID if has_funds else NO_FUNDS))
                payments[household] = Payment(day, row.yen * has_funds, "debit", billed=household.at_the_bank[day])
                self.done[f"{'card' if row.member else 'debit'} {'paid' if has_funds else 'failed'}"] += 1
                if household.obeys_on(day):
                    self.debit_beside_a_plan(household, row.yen)
            enter = partial(self.enter_results, collectors.results_file(collector, day, rows, self.random), payments)
            self.tray.append(Paper(self.in_days(1, 3, 8), list(payments), enter))

    def debit_beside_a_plan(self, household, yen):
        plan = household.plan
        plan.debited_yen += yen
        due_yen = sum(part for day, part in plan.parts.items() if day <= self.today)
        due_yen += sum(max(each.amount_yen, 0) for name, each in household.charges.items() if name not in plan.earlier)
        assert plan.debited_yen <= due_yen, f"{household.name} is debited {plan.debited_yen}, when {due_yen} is due"
        self.done["debit beside a plan"] += 1

    def enter_results(self, file, payments):
        self.enter_file(*file)
        for household, payment in payments.items():
            payment.is_entered = True
            household.payments.append(payment)
            del household.at_the_bank[payment.day]

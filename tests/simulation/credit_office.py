"""An office that chases arrears: it reminds, notifies, prints when it gets round to it, stops supply and resumes it."""

import re
from datetime import date, timedelta
from functools import partial

from dateutil.relativedelta import relativedelta

from gasledger import LedgerError
from gasledger.application.arrears.crew import CallOff, PrintCrewList, crew_list
from gasledger.application.arrears.instalments import AgreeInstalments
from gasledger.application.arrears.listing import arrears
from gasledger.application.arrears.notices import Notify
from gasledger.application.billing.concessions import Extend
from gasledger.application.billing.runs import BillRun, Correct
from gasledger.application.books import exports
from gasledger.application.contract_filter import WHOLE_BOOK, ContractFilter
from gasledger.application.disputes.workflow import Answer, OpenDispute
from gasledger.application.money.debit_requests import RequestDebits
from gasledger.application.money.dunning import Remind
from gasledger.application.money.statements import statement
from gasledger.application.printing.combining import Combine
from gasledger.application.printing.posting import SendLetters, WithdrawReminders
from gasledger.application.setup.settings import ChangeSettings
from gasledger.application.undoing.undo import Undo
from tests.printing.pages import pages_of
from tests.simulation import collectors
from tests.simulation.collectors import CARDS, OUR_BANK
from tests.simulation.households import BANK_FEE, Payment, Plan, accrued_on
from tests.simulation.late_town import START, LateTown, Paper
from tests.simulation.office import BANK, ISSUER
from tests.simulation.post_book import pages

DEBIT_DAY, ROUTES = 27, ("R1", "R2")
# How often each is done, in days out of a hundred.
HABITS = {
    "bill": 20, "combine": 8, "remind": 15, "notify": 30, "jam": 4, "withdraw": 2, "post": 35, "second_debit": 4,
    "agree_plan": 10, "dispute": 2, "protect": 4, "extend": 2, "revise": 2, "correct": 5, "print_list": 35,
    "call_off": 30, "settle": 10, "resume": 35,
}  # fmt: skip


class CreditOffice(LateTown):
    """Each `do_` method tells whether it recorded anything."""

    def __init__(self, ledger, random, folder, posts):
        """It posts its letters on `posts` days out of a hundred."""
        super().__init__(ledger, random)
        self.sheet, self.has_posted = folder / "crew.pdf", False
        self.habits = HABITS | {"post": posts}
        settings = ISSUER | {f"debit_{key}": value for key, value in BANK.items()}
        settings |= {"debit_day": str(DEBIT_DAY), "transfer_fee_yen": str(BANK_FEE), "transfer_account": "見本銀行"}
        ledger.execute(ChangeSettings(settings))
        collectors.record_collectors(ledger)
        self.tell("payers", {"payer": "HEAD", "name": "見本商事", "customer_number": 909090, "address": "見本市1番"})
        self.tell("contracts", *map(self.opening_of, self.everyone))
        for each in (each for each in self.everyone if each.has_mandate):
            mandate = collectors.mandate(CARDS if each.name == "CARD" else OUR_BANK, each.number)
            self.tell("mandates", mandate | {"contract": each.name, "date": START})

    def opening_of(self, household):
        name, start = household.name, START + relativedelta(months=-1, day=household.reading_day + 1)
        route = ROUTES[household.reading_day > 14]
        row = {"contract": name, "meter": name, "route": route, "tariff": household.tariff, "start_date": start}
        row |= {"customer": "見本", "customer_kana": household.kana, "customer_number": household.number}
        return row | {"start_reading": 0, "continuing": "yes", "payer": household.payer or ""}

    def steps(self):
        """Lives through a day, and pauses after each thing that it records."""
        self.take_debits()
        self.read_meters()
        self.pay_what_is_meant(self.today)
        yield from self.enter_papers()
        if self.today.day == DEBIT_DAY - 6 and self.request(self.today.replace(day=DEBIT_DAY)):
            yield "request"
        for habit, often in self.habits.items():
            if self.random.random() * 100 < often and getattr(self, f"do_{habit}")():
                self.done[habit] += 1
                yield habit
                if habit == "print_list":
                    yield from self.send_the_crew()
        self.keep_plans()
        yield from self.enter_papers()

    def enter_papers(self):
        for paper in [each for each in self.tray if each.due <= self.today]:
            self.tray.remove(paper)
            paper.enter()
            yield "paper"

    def anyone_behind(self):
        """Picks someone who owes, and most likely one who has had a notice. Some never ask for anything."""
        owing = [each for each in self.everyone if each.balance_yen > 0 and (each.keeps_a_plan or not each.pays)]
        weights = [1 + 3 * len(each.warnings) + 10 * each.is_listed for each in owing]
        return self.random.choices(owing, weights) if owing else []

    def open_bills(self, household):
        lines = statement(self.ledger, household.name, self.today).charges
        return [line for line in lines if line.kind == "gas" and line.open_yen]

    # Billing

    def read_meters(self):
        for each in self.everyone:
            is_just_resumed = each.last_reading and (self.today - each.last_reading[0]).days < 3
            if each.reading_day == self.today.day and not each.is_stopped and not is_just_resumed:
                self.read(each, "regular", self.random.randint(20, 40))

    def read(self, household, kind, m3):
        self.tell(
            "readings", {"meter": household.name, "date": self.today, "reading": household.dial + m3, "kind": kind}
        )
        household.dial, household.last_reading = household.dial + m3, (self.today, kind)

    def run(self, request, override=None):
        """Records something that may issue charges, and notes those."""
        batch = self.ledger.execute(request, override=override).batch
        with self.ledger.db.reading():
            for row in exports.charges(self.ledger) if batch else ():
                self.households[row.contract].charges[row.id] = row
        return batch

    def do_bill(self):
        """The first invoices are posted at once, since the ledger takes them to have gone until the outbox is used."""
        batch = self.run(BillRun(self.today))
        if batch and not self.has_posted:
            self.has_posted = bool(self.do_post())
        return batch

    def do_combine(self):
        return self.ledger.execute(Combine(self.today)).batch

    def do_revise(self):
        for each in self.anyone_behind():
            day, kind = each.last_reading
            if kind == "regular" and not each.is_revised:
                each.dial, each.is_revised = each.dial + self.random.choice([-15, -4, 6]), True
                self.note_change(each)
                return self.tell("readings", {"meter": each.name, "date": day, "reading": each.dial})
        return False

    def do_correct(self):
        for each in self.ledger.preview(Correct(self.today)).result.items:
            self.note_change(self.households[each.contract])
        return self.run(Correct(self.today))

    # Letters

    def do_remind(self):
        return self.ledger.execute(Remind(self.today, skips_recent=self.random.random() < 0.7)).batch

    def do_notify(self):
        return self.ledger.execute(Notify(self.today)).batch

    def print_letters(self):
        part = ContractFilter(self.random.choice(ROUTES))
        request = SendLetters(self.today, part if self.has_posted and self.random.random() < 0.1 else WHOLE_BOOK)
        plan = self.ledger.preview(request)
        letters = pages(self.ledger, list(plan.result.items))
        return letters and self.ledger.execute(request, plan=plan.digest).batch, letters

    def do_post(self):
        batch, letters = self.print_letters()
        for letter in letters:
            self.deliver(letter)
        return batch

    def do_jam(self):
        """The printer jams, so nothing is delivered, and the print is undone."""
        batch = self.has_posted and self.print_letters()[0]
        return batch and self.ledger.execute(Undo(str(batch), "Paper jam", self.today))

    def do_withdraw(self):
        """Some letters are never printed."""
        for each in self.anyone_behind():
            try:
                return self.ledger.execute(WithdrawReminders(self.today, ContractFilter(contract=each.name)))
            except LedgerError:
                continue
        return False

    # Debits

    def request(self, day, *, again=False):
        """Asks the bank and the card company, but never twice for one day."""
        numbers = []
        for collector in (OUR_BANK, CARDS):
            request = RequestDebits(day, collector=collector, again=again)
            day_taken = self.ledger.preview(request).result.debit_date
            if collector not in self.requests[day_taken] and (
                asked := collectors.asked_in(self.ledger.execute(request).result)
            ):
                self.requests[day_taken][collector] = asked
                numbers += [(row.number, day_taken) for row in asked]
        for each in self.everyone:
            each.at_the_bank |= {day: frozenset(each.charges) for number, day in numbers if number == each.number}
        return numbers

    def do_second_debit(self):
        return self.request(self.in_days(3, 5, 8), again=True)

    # What customers ask for

    def do_agree_plan(self):
        """The clerk first makes sure that nothing of theirs is on its way. Some do not keep it for long."""
        sure_to_ask = [each for each in self.everyone if each.keeps_a_plan and len(each.charges) > 1]
        for each in sure_to_ask + (self.anyone_behind() if self.random.random() < 0.25 else []):
            is_pending = each.at_the_bank or any(each in paper.about for paper in self.tray)
            if is_pending or each.payer or each.dispute or each.plan or each.balance_yen < 3000:
                continue
            request = AgreeInstalments(each.name, self.random.randint(2, 3), self.in_days(0, 9, 25), self.today, "Ill")
            accrued = {str(bill.period_end): accrued_on(self.today, bill) for bill in self.open_bills(each)}
            parts = {part.due: part.yen for part in self.ledger.execute(request).result.parts}
            kept_until = date.max if each.keeps_a_plan else self.in_days(0, 30, 60)
            each.plan, each.intent = Plan(self.today, parts, set(each.charges), accrued, kept_until, dict(parts)), None
            each.reader.to_pay.clear()
            self.note_change(each)
            return True
        return False

    def do_dispute(self):
        def uphold(household):
            self.ledger.execute(Answer(household.dispute, "uphold", "正しい"))
            household.dispute = None
            self.note_change(household)

        for each in self.anyone_behind():
            if not each.dispute and (bills := self.open_bills(each)):
                each.dispute = self.ledger.execute(OpenDispute(self.random.choice(bills).id, "高い")).result
                self.tray.append(Paper(self.in_days(2, 10, 30), [], partial(uphold, each)))
                return True
        return False

    def do_protect(self):
        def mark(household, value):
            self.tell("changes", {"contract": household.name, "date": self.today, "change": "no_stop", "value": value})
            household.is_protected = value == "yes"
            self.note_change(household)

        for each in self.anyone_behind():
            if not each.is_protected and each.changed_on < self.today:
                mark(each, "yes")
                self.tray.append(Paper(self.in_days(2, 10, 30), [], partial(mark, each, "no")))
                return True
        return False

    def do_extend(self):
        for each in self.anyone_behind():
            for bill in self.open_bills(each)[:1]:
                due = max(bill.due_date, self.today) + timedelta(self.random.randint(3, 30))
                each.extended_on[bill.id] = self.today
                self.note_change(each)
                return self.run(Extend(charges=[bill.id], reason="Flood", on=self.today, due=due), "Flood")
        return False

    # The crew

    def sent_to(self, action):
        visits = crew_list(self.ledger.repository, self.today)
        return [self.households[each.contract] for each in visits if each.crew_action == action]

    def do_print_list(self):
        if not self.sent_to("stop"):
            return False
        self.ledger.execute(PrintCrewList(self.today, self.sheet))
        (to_stop,) = re.findall(r"供給停止\d+件(.*)", "".join(pages_of(self.sheet)), re.DOTALL)
        self.sheet.unlink()
        self.on_the_sheet = [self.households[name] for name in re.findall(r"□([A-Z]+\d?)", to_stop)]
        for each in self.on_the_sheet:
            why = each.why_not_to_stop(self.today) or (each.may_have_money_in_suspense and "has money in suspense")
            assert not why, f"{each.name} is on the sheet of {self.today}, and {why}"
            each.is_listed = True
        return True

    def send_the_crew(self):
        """Some pay before it comes, and it does not get to everyone. It rings the office from each door."""
        self.pay_what_is_meant("listed")
        yield from self.enter_papers()
        for each in self.on_the_sheet:
            if self.random.random() < 0.5 and each in self.sent_to("stop") and each.last_reading[0] < self.today:
                self.read(each, "stop", self.random.randint(0, 9))
                each.is_stopped, each.is_listed, each.notices = True, False, []
                self.done["stop"] += 1
                yield "stop"
        self.pay_what_is_meant("stopped")

    def do_call_off(self):
        called_off = self.sent_to("call_off") if any(each.is_listed for each in self.everyone) else []
        for each in called_off:
            self.ledger.execute(CallOff(each.name, self.today))
            each.is_listed = False
        return called_off

    def row_of(self, household):
        with self.ledger.db.reading():
            return next(arrears(self.ledger.repository, self.today, ContractFilter(contract=household.name)))

    def do_settle(self):
        """Someone who is stopped comes to the counter, and pays all that the clerk says is overdue."""
        for each in self.everyone:
            can_pay = each.pays != "never" and not each.payer and not each.obeys_on(self.today)
            if each.is_stopped and can_pay and (yen := self.row_of(each).overdue_yen):
                each.payments.append(payment := Payment(self.today, yen, "cash"))
                self.pay_cash(each, payment)
                self.tray.pop().enter()
                stage = self.row_of(each).stage
                assert stage == "may_resume", f"{each.name} has paid all that is overdue, and is {stage}"
                return True
        return False

    def do_resume(self):
        to_resume = self.sent_to("resume") if any(each.is_stopped for each in self.everyone) else []
        for each in to_resume:
            self.read(each, "resume", 0)
            each.is_stopped = False
        return to_resume

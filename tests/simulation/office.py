"""A careless office: what is true, what the ledger has been told, and the random things that happen next."""

import os
from collections import Counter
from contextlib import contextmanager
from dataclasses import dataclass, field
from datetime import UTC, date, datetime, timedelta
from unittest.mock import patch

from dateutil.relativedelta import relativedelta

from gasledger import LedgerApplication, LedgerError
from gasledger.application.billing import runs
from gasledger.application.billing.runs import BillRun, Correct
from gasledger.application.books import exports
from gasledger.application.books.closing import CloseBooks
from gasledger.application.imports import ImportFile, ImportOptions, ImportRows
from gasledger.application.money import suspense
from gasledger.application.money.debit_requests import RequestDebits
from gasledger.application.money.dunning import Remind
from gasledger.application.money.refunds import Refund
from gasledger.application.money.write_offs import WriteOff
from gasledger.application.observer import Observer
from gasledger.application.setup.settings import ChangeSettings
from gasledger.application.undoing.undo import Undo
from gasledger.files.source import Source
from tests.bank_files import debit_result, transfer_notice
from tests.simulation.posting import Posting, Undoable
from tests.simulation.tariffs import FIVE, revise_noda

SEEDS = range(first := int(os.environ.get("FIRST_SEED", 0)), first + int(os.environ.get("SIMULATIONS", 2)))
START = date(2025, 10, 16)
# These histories leap about in time, and enter money before it is paid.
LONG_AFTER = datetime(2040, 1, 1, tzinfo=UTC)
REVISE = ImportOptions(revise=True, reason="Simulated")
BANK = {
    "client_code": "77",
    "client_name": "ミホン",
    "bank": "0001",
    "branch": "002",
    "account_type": "1",
    "account": "1",
}
ISSUER = {
    "issuer_name": "見本ガス",
    "registration_number": "T9000000000000",
    "slip_issuer_code": "900000",
    "slip_biller_code": "00000",
    "debit_day": "27",
}
ACTIONS = {
    "month": 6, "bill": 4, "correct": 3, "waive": 1, "mend": 4, "slip": 2, "pay": 5, "bounce": 1, "write_off": 1,
    "refund": 2, "request": 3, "result": 3, "transfer": 2, "cancel": 1, "reimport": 1, "remind": 1, "remove": 1,
    "exchange": 1, "misdate": 2, "close": 2, "item": 2, "undo": 3, "overlap": 2, "post": 3, "print_run": 1,
    "contact": 1,
}  # fmt: skip


@dataclass
class Account:
    name: str
    tariff: str
    bank_account: str
    meter: str
    dial: int = 0
    dial_offset: int = 0
    removed: date | None = None
    readings: dict = field(default_factory=dict)
    """By day: the true dial, or None for an estimate."""
    rows: list = field(default_factory=list)
    """The true rows of its regular readings."""
    misdated: dict = field(default_factory=dict)
    """By true day: the wrong day that the ledger has for that reading."""
    cash: dict = field(default_factory=dict)
    """By reference: the true day and yen of what the ledger has been told of. A refund is negative."""
    write_offs: list = field(default_factory=list)
    waived: Counter = field(default_factory=Counter)
    """By period end and whether it is a late charge."""
    has_mandate: bool = False
    mandate_is_dead: bool = False


class Interloper(Observer):
    """Makes another run when the first page of the one that it observes is done."""

    def __init__(self, run):
        self.run, self.batches = run, []

    @contextmanager
    def progress(self, activity, total):
        yield lambda _: self.batches or self.batches.append(self.run())


def weekday(day):
    """Only write-offs fall on Sundays, so the model needs no rule for a day that has both."""
    return day + timedelta(day.weekday() == 6)


class Office(Posting):
    """Its two contracts share a customer number, so the bank's money can go astray."""

    actions = ACTIONS
    share_estimated = 0.15

    def __init__(self, ledger, random):
        self.ledger, self.random, self.today, self.months = ledger, random, START, 0
        tariffs = random.sample(FIVE, 2)
        self.accounts = [Account("A", tariffs[0], "1111111", "MA"), Account("B", tariffs[1], "2222222", "MB")]
        revise_noda(ledger)
        self.undoable, self.posted = [], {}
        # An office that leaves its invoices unsent has snapshots that drop them.
        self.posts_from_month = random.choice([0, 0, 4, 7])
        self.prices, self.untold, self.unanswered, self.transfers, self.bank_files = {}, {}, {}, [], []
        self.answered, self.done = set(), Counter()
        ledger.execute(ChangeSettings(ISSUER | {f"debit_{key}": value for key, value in BANK.items()}))
        for account in self.accounts:
            row = {"tariff": account.tariff, "meter": account.meter, "start_reading": 0, "continuing": "yes"}
            row["appliances"] = "hot_water_heating eco_stove" * account.tariff.startswith("shizuoka")
            self.tell("contracts", contract=account.name, start_date=START, customer_number=5, **row)
            if random.random() < 0.6:
                self.give_mandate(account, START)

    def step(self):
        (action,) = self.random.choices(list(self.actions), self.actions.values())
        if getattr(self, f"do_{action}")(self.random.choice(self.accounts)):
            self.done[action] += 1

    def tell(self, kind, /, **row):
        return self.tell_all(kind, [row])

    def tell_all(self, kind, rows):
        typed = [{name: str(value) for name, value in row.items()} for row in rows]
        return self.ledger.execute(ImportRows(kind, typed, REVISE), override="It is meant").batch

    def report(self, key, kind, truth, mistake):
        (how,) = self.random.choices(["truly", "wrongly", "late"], [6, 1, 1])
        if how != "late":
            self.tell(kind, **truth | (mistake if how == "wrongly" else {}))
        if how != "truly":
            self.untold[key] = kind, truth

    def balances(self, day=date.max):
        with self.ledger.db.reading():
            return dict(exports.balances(self.ledger, day))

    def give_mandate(self, account, day):
        row = {"bank": 5, "branch": 123, "account_type": 1, "account": account.bank_account, "holder": "ｶｸｳ"}
        self.tell("mandates", contract=account.name, date=day, **row)
        account.has_mandate, account.mandate_is_dead = True, False

    # Gas

    def do_month(self, _, last=False):
        first = START.replace(day=1) + relativedelta(months=self.months + 1)
        previous = max(self.accounts[0].readings, default=START - timedelta(1))
        read_on = previous + timedelta(33) if last else first.replace(day=self.random.choice([15, 15, 14, 16, 8, 22]))
        self.today, self.months, month = max(self.today, read_on), self.months + 1, read_on.replace(day=1)
        if month not in self.prices:
            self.prices[month] = fuel, subsidy = (
                self.random.randrange(40000, 170000, 10),
                self.random.choice([0, 0, 15]),
            )
            truth = {"billing_month": month, "lng": fuel, "lpg": fuel, "propane": fuel, "subsidy": subsidy}
            self.report(month, "prices", truth, {"lng": fuel + self.random.choice([9000, -9000])})
        for account in self.accounts:
            account.dial += self.random.randrange(61)
            estimated = (
                not last
                and self.random.random() < self.share_estimated
                and list(account.readings.values())[-2:] != [None, None]
            )
            account.readings[read_on] = None if estimated else account.dial
            kind, shown = (
                "final" if last else "estimated" if estimated else "regular",
                account.dial + account.dial_offset,
            )
            truth = {"meter": account.meter, "date": read_on, "reading": "" if estimated else shown, "kind": kind}
            account.rows += [truth] * (kind == "regular")
            self.report((account.name, read_on), "readings", truth, self.misreading(shown))
        if not last and self.random.random() < 0.8:
            self.do_bill(None)
        return True

    def misreading(self, shown):
        return {"reading": max(shown + self.random.choice([25, -25, 6, -6]), 0), "kind": "regular"}

    def do_slip(self, account):
        """A right fact is revised into a wrong one."""
        if account.rows and self.random.random() < 0.7:
            truth = self.random.choice(account.rows)
            self.restore_day(account, truth)
            self.tell("readings", **truth | self.misreading(truth["reading"]))
            self.untold[account.name, truth["date"]] = "readings", truth
        elif self.prices:
            fuel, subsidy = self.prices[month := self.random.choice(list(self.prices))]
            truth = {"billing_month": month, "lng": fuel, "lpg": fuel, "propane": fuel, "subsidy": subsidy}
            self.tell("prices", **truth | {"lng": fuel + self.random.choice([9000, -9000])})
            self.untold[month] = "prices", truth
        return bool(self.prices)

    def do_misdate(self, account):
        """A reading is moved to the day before or after."""
        truths = [row for row in account.rows[-3:] if (account.name, row["date"]) not in self.untold]
        if truths:
            truth = self.random.choice(truths)
            wrong = account.misdated[truth["date"]] = truth["date"] + timedelta(self.random.choice([1, 1, -1]))
            self.move_reading(truth, truth["date"], wrong)
            self.untold[account.name, truth["date"]] = "readings", truth
            self.today = max(self.today, wrong)
        return bool(truths)

    def restore_day(self, account, truth):
        if wrong := account.misdated.pop(truth["date"], None):
            self.move_reading(truth, wrong, truth["date"])

    def move_reading(self, row, old, new):
        self.tell_all("readings", [row | {"date": old, "reading": "", "kind": "void"}, row | {"date": new}])

    def do_mend(self, _):
        if not self.untold:
            return False
        kind, truth = self.untold.pop(self.random.choice(list(self.untold)))
        if kind == "readings":
            self.restore_day(self.named(truth["meter"][1]), truth)
        self.tell(kind, **truth)
        if kind == "payments":
            self.forget_cash(truth["reference"])
            self.named(truth["contract"]).cash[truth["reference"]] = truth["date"], truth["amount"]
        return True

    def do_remove(self, account):
        if account.tariff != "tokyo-cogeneration":
            return False
        account.removed = max(self.today - timedelta(80), START)
        self.tell("changes", contract=account.name, date=account.removed, change="device_removed", notified=self.today)
        return True

    def do_exchange(self, account):
        day = max(account.readings, default=START) + timedelta(2)
        if account.meter == (new := f"M{account.name}{day}"):
            return False
        row = {"date": day, "reading": account.dial + account.dial_offset, "kind": "exchange"}
        self.tell("readings", meter=account.meter, new_meter=new, new_reading=7, **row)
        account.meter, account.dial_offset = new, 7 - account.dial
        return True

    def do_bill(self, _):
        return self.run(BillRun(self.today))

    def do_correct(self, _):
        return self.run(Correct(self.today))

    def run(self, request):
        plan = self.ledger.execute(request)
        self.undoable += [Undoable(plan.batch)] * bool(plan.batch)
        return plan.result.issued

    def do_overlap(self, account):
        """While a run over both contracts is between its pages, someone else starts another."""
        self.do_slip(account)
        first = self.random.choice([BillRun(self.today), Correct(self.today)])
        second = self.random.choice([BillRun(self.today), Correct(self.today), Correct(self.today, only=account.name)])
        with LedgerApplication.open(self.ledger.db.location) as other, patch.object(runs, "PAGE", 1):
            interloper = Interloper(lambda: other.execute(second).batch)
            with patch.object(self.ledger, "observer", interloper):
                own = self.ledger.execute(first).batch
        numbers = sorted(filter(None, [own, *interloper.batches]))
        assert len(set(numbers)) == len(numbers)
        self.undoable += map(Undoable, numbers)
        return len(numbers) > 1

    def do_undo(self, _):
        """One of the last few runs, payments, items or write-offs is taken back, unless later work rests on it."""
        if not self.undoable:
            return False
        chosen = self.random.choice(self.undoable[-3:])
        self.undoable.remove(chosen)
        try:
            self.ledger.execute(Undo(str(chosen.batch), "Simulated", self.today))
        except LedgerError as error:
            assert error.text.code.startswith("undo.rests")
            return False
        self.forget_cash(chosen.payment)
        self.posted.pop(chosen.batch, None)
        self.untold.pop(chosen.payment, None)
        if chosen.write_off:
            self.named(chosen.write_off[0]).write_offs.remove(chosen.write_off[1])
        return True

    def do_item(self, account):
        row = {"reference": f"F{self.done['item']}", "date": weekday(self.today), "description": "見本"}
        yen = self.random.choice([109, 3300, -550, -6000])
        self.undoable.append(Undoable(self.tell("charges", contract=account.name, amount=yen, **row)))
        return True

    def do_waive(self, _):
        report = self.ledger.execute(Correct(self.today, waive_undercharges=True)).result
        for item in report.items:
            if item.waived:
                self.named(item.contract).waived[str(item.period_end), item.kind != "correction"] += item.amount_yen
        return report.waived_yen

    def do_close(self, _):
        month = f"{self.today - relativedelta(months=self.random.choice([0, 1, 1, 2])):%Y-%m}"
        try:
            return self.ledger.execute(CloseBooks(month))
        except LedgerError as error:
            assert error.text.code in ("books.work_due", "books.already_closed")
            return False

    # Money

    def named(self, name):
        return next(account for account in self.accounts if account.name == name)

    def some_amount(self, account):
        return max(self.balances()[account.name], 2000) * self.random.choice([30, 50, 100, 100, 100, 130]) // 100

    def do_pay(self, account):
        day, yen = weekday(self.today + timedelta(self.random.randrange(-20, 70))), self.some_amount(account)
        reference = f"P{self.done['pay']}"
        truth = {"reference": reference, "contract": account.name, "date": day, "amount": yen, "method": "cash"}
        told = truth | self.random.choice(
            [{}] * 4 + [{"date": day + timedelta(21)}, {"amount": yen * 2}, {"contract": "A"}]
        )
        self.undoable.append(Undoable(self.tell("payments", **told), payment=reference))
        if told == truth:
            account.cash[reference] = day, yen
        else:
            self.named(told["contract"]).cash[reference] = told["date"], told["amount"]
            self.untold[reference] = "payments", truth
        return True

    def forget_cash(self, reference):
        for account in self.accounts:
            account.cash.pop(reference, None)

    def do_bounce(self, account):
        standing = [name for name in account.cash if name[0] == "P" and name not in self.untold]
        if standing:
            day, yen = account.cash.pop(name := self.random.choice(standing))
            self.tell("payments", reference=f"R{name}", contract=account.name, date=day, amount=yen, reverses=name)
        return bool(standing)

    def do_write_off(self, account):
        sunday = self.today + timedelta(6 - self.today.weekday())
        amount = self.random.choice([None, None, 1500])
        try:
            plan = self.ledger.execute(WriteOff(account.name, sunday, "gone", amount))
        except LedgerError:
            return False
        account.write_offs.append((sunday, plan.result))
        self.undoable.append(Undoable(plan.batch, write_off=(account.name, account.write_offs[-1])))
        return True

    def do_refund(self, account):
        day, reference = weekday(self.today + timedelta(70)), f"back{self.done['refund']}"
        request = Refund(account.name, day, self.random.choice([None, 500]), reference=reference)
        try:
            yen = self.ledger.execute(request).result.amount_yen
        except LedgerError:
            return False
        assert self.ledger.execute(request).result.skipped
        account.cash[reference] = day, -yen
        assert self.balances()[account.name] <= 0
        return True

    def do_remind(self, _):
        return self.ledger.execute(Remind(self.today)).result.count

    # The bank

    def do_request(self, account):
        if account.mandate_is_dead and self.random.random() < 0.5:
            self.give_mandate(account, self.today)
        day = self.today + timedelta(self.random.choice([9, 9, 12]))
        if any(0 <= (answered - day).days < 7 for answered in self.answered):
            return False
        file, owed = self.ledger.execute(RequestDebits(day)).result, self.balances()
        rows = [line.decode("cp932") for line in file.file.data.split(b"\r\n") if line[:1] == b"2"]
        asked = {row[43:50]: int(row[80:90]) for row in rows}
        for each in self.accounts:
            yen = asked.get(each.bank_account, 0)
            assert not yen or (not each.mandate_is_dead and yen <= owed[each.name])
        self.unanswered.pop(file.debit_date, None)
        if asked:
            self.unanswered[file.debit_date] = asked
        return bool(asked)

    def do_result(self, _):
        if not self.unanswered:
            return False
        asked, rows = self.unanswered.pop(day := self.random.choice(list(self.unanswered))), []
        self.answered.add(day)
        for account in self.random.sample(self.accounts, 2):
            if yen := asked.get(account.bank_account):
                # An earlier request's dead mandate may have been replaced since, so only the latest kills one.
                is_latest = day > self.today
                rows.append(
                    (5, yen, result := self.random.choice([0, 0, 0, 1, 2 if is_latest else 1]), account.bank_account)
                )
                if result == 0:
                    account.cash[f"debit-{day}"] = day, yen
                account.mandate_is_dead |= result == 2 and self.mandate_predates(account, day)
        self.import_bank(debit_result(f"{day:%m%d}", rows), day)
        return True

    def mandate_predates(self, account, day):
        debiting = self.ledger.repository.contract(account.name).debiting
        return debiting.requests[day].is_from(debiting.mandates[max(debiting.mandates)] or "")

    def do_transfer(self, account):
        """With no reference of the bank's, and told apart only by the payer's name."""
        day, name = weekday(self.today + timedelta(3)), f"ｶｸｳ {self.done['transfer']}"
        row = 0, f"{day.year - 2018:02d}{day:%m%d}", 3000, 0
        self.import_bank(transfer_notice([(*row, False, name)]), day)
        waiting = suspense.unmatched(self.ledger.db)
        assert len(waiting) == 1
        self.ledger.execute(suspense.Assign(waiting[0].reference, account.name), override="It is theirs")
        account.cash[name] = day, 3000
        self.transfers.append((row, name, day))
        return True

    def do_cancel(self, _):
        if not self.transfers:
            return False
        row, name, day = self.transfers.pop(self.random.randrange(len(self.transfers)))
        self.import_bank(transfer_notice([(*row, True, name)]), day)
        self.forget_cash(name)
        return True

    def import_bank(self, data, day):
        self.bank_files.append(data)
        self.ledger.execute(ImportFile("bank", Source("bank.txt", data), ImportOptions(on=day)))

    def do_reimport(self, _):
        if self.bank_files:
            later = ImportOptions(on=self.today + timedelta(self.random.choice([20, 400])))
            assert not self.ledger.execute(
                ImportFile("bank", Source("again.txt", self.random.choice(self.bank_files)), later)
            ).event_count
        return bool(self.bank_files)

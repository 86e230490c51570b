"""Seeded histories in which mistakes are undone, against a twin ledger in which they were never made.

`SIMULATIONS=200 pytest tests/simulation` runs more of them.
"""

import copy
import random
import re
from contextlib import suppress
from datetime import timedelta

import pytest

from gasledger import LedgerApplication, LedgerError
from gasledger.application.audit.verification import seal, verify
from gasledger.application.billing.concessions import Extend, Waive
from gasledger.application.billing.runs import BillRun, Correct
from gasledger.application.books import exports
from gasledger.application.money import dunning, suspense
from gasledger.application.money.statements import statement
from gasledger.application.printing import outbox
from gasledger.application.printing.combining import Combine
from gasledger.application.undoing.undo import Undo
from gasledger.storage.read_models import batches
from tests.simulation.office import ACTIONS, SEEDS, START, Office
from tests.simulation.record import Record
from tests.simulation.shortcuts import check_shortcuts
from tests.thorough import faults_in, verifies_in_one_fold

# The office makes no undo of its own here, since its twin's batches have other numbers.
GOODWILL = {"opening": 1, "usage": 1, "relief": 2, "undo": 0, "payer": 2, "combine": 2}
BLUNDERS = {**ACTIONS, **GOODWILL, "annul": 1, "swap": 1, "close": 0}


class BusyOffice(Office):
    """It also does what the independent model knows nothing of."""

    actions = ACTIONS | GOODWILL

    def __init__(self, ledger, random):
        super().__init__(ledger, random)
        self.tell("payers", payer="HEAD", name="見本商事")

    def do_opening(self, account):
        self.tell("opening", contract=account.name, date=START - timedelta(1), amount=self.random.choice([900, -700]))
        return True

    def do_usage(self, account):
        self.tell("usage", contract=account.name, period_end=START - timedelta(1), usage=self.random.randrange(60))
        return True

    def do_relief(self, account):
        lines = statement(self.ledger, account.name, self.today).charges
        if not (
            bills := [line for line in lines if line.kind in ("gas", "interest") and line.open_yen + len(line.paid_by)]
        ):
            return False
        line, request = self.random.choice(bills), {"reason": "goodwill", "on": self.today}
        if self.random.random() < 0.5:
            return self.ledger.execute(Waive(charges=[line.id], **request))
        return self.ledger.execute(Extend(charges=[line.id], due=line.due_date + timedelta(30), **request))

    def do_combine(self, _):
        return self.ledger.execute(Combine(self.today)).batch

    def do_payer(self, account):
        value = self.random.choice(["HEAD", "HEAD", ""])
        return self.tell("changes", contract=account.name, date=self.today + timedelta(1), change="payer", value=value)

    def do_annul(self, account):
        self.tell("changes", contract=account.name, date=self.today, change="annulled")

    def do_swap(self, _):
        row = {"start_date": START, "start_reading": 0}
        pairs = zip(self.accounts, ("MB", "MA"), strict=True)
        self.tell_all(
            "contracts", [row | {"contract": a.name, "tariff": a.tariff, "meter": meter} for a, meter in pairs]
        )


class Twin(BusyOffice):
    """It avoids three things that an undo rightly changes.

    A refund keeps back what an undone bill will cost. And `correct` leaves an overestimate to the run if the contract
    has something of its own to check, as it has after an undo. The last run may be one that was undone.
    """

    actions = BusyOffice.actions | {"refund": 0, "print_run": 0}
    share_estimated = 0


def standing(ledger):
    return batches.newest_first(ledger.db, only_effective=True)


def blunder_and_undo(office, chooser):
    """A few wrong batches, by someone who keeps no note of them."""
    ledger, before = office.ledger, standing(office.ledger)
    careless = copy.deepcopy(office, {id(ledger): ledger})
    careless.random = chooser
    if not ledger.repository.reference().posts_from_outbox:
        careless.do_post = careless.do_print_run  # The first print from the outbox holds even if it is undone.
    careless.done["refund"] = 1000 * batches.next_number(ledger.db)  # An undone refund's reference stays taken.
    for action in chooser.choices(list(BLUNDERS), BLUNDERS.values(), k=chooser.choice([1, 1, 2, 4])):
        # After one blunder the next may be refused, or find that things are not as the office believes.
        with suppress(LedgerError, AssertionError):
            getattr(careless, f"do_{action}")(chooser.choice(careless.accounts))
    wrong = [number for number in standing(ledger) if number not in before]
    for number in wrong:
        ledger.execute(Undo(str(number), "A blunder", careless.today))
    return len(wrong)


def as_it_looks(office):
    ledger, day = office.ledger, office.today
    with ledger.db.reading():
        owed = [statement(ledger, account.name, day + timedelta(40)) for account in office.accounts]
        return {
            "balances": [office.balances(day + timedelta(days)) for days in (-70, -35, -9, 0, 30, 9000)],
            "statements": [(each.balance_yen, each.to_clear_yen, each.items_yen) for each in owed],
            "dunning": list(dunning.dunning(ledger, day + timedelta(40))),
            "outbox": [
                (row.contract, row.kind, row.state, row.amount_yen) for row in outbox.outbox(ledger.repository, day)
            ],
            "suspense": suspense.unmatched(ledger.db),
            "next run": ledger.preview(BillRun(day)).result.totals_yen,
            "next corrections": ledger.preview(Correct(day)).result.totals_yen,
        }


@pytest.mark.parametrize("seed", SEEDS)
def test_a_wrong_batch_its_undo_and_the_right_one_leave_what_the_right_one_alone_does(new_place, lite, seed):
    db, record, undone = new_place("init"), Record(), 0
    seed = f"{seed} {db.startswith('postgresql')}"
    with LedgerApplication.open(db) as ledger, LedgerApplication.open(lite.db) as twin:
        office, careful = Twin(ledger, random.Random(seed)), Twin(twin, random.Random(seed))
        chooser = random.Random(f"blunders {seed}")
        sealed = seal(ledger).seal
        for step in range(45):
            undone += blunder_and_undo(office, chooser)
            assert as_it_looks(office) == as_it_looks(careful)
            office.step()
            careful.step()
            if step % 11 == 0:
                with ledger.db.reading():
                    record.check_months(office, is_fresh=False)
                    record.check_pages(office)
                check_shortcuts(ledger, office.today)
                assert verify(ledger, since=sealed).faults == []
                sealed = seal(ledger).seal
        assert as_it_looks(office) == as_it_looks(careful)
        assert (faults_in(ledger), verifies_in_one_fold(ledger), faults_in(twin), undone > 20) == ([], True, [], True)


@pytest.mark.parametrize("seed", SEEDS)
def test_any_batch_is_undone_in_the_order_that_its_refusal_gives(new_place, seed):
    db = new_place("init")
    with LedgerApplication.open(db) as ledger:
        office = BusyOffice(ledger, random.Random(f"order {seed} {db.startswith('postgresql')}"))
        for _ in range(40):
            office.step()
        while undoable := [n for n in standing(ledger) if batches.numbered(ledger.db, n).kind not in ("init", "close")]:
            number = office.random.choice(undoable)
            try:
                ledger.execute(Undo(str(number), "Any", office.today))
            except LedgerError as refusal:
                order = re.findall(r"undo (\d+) \(", str(refusal))
                assert (len(order) > 1, order[-1]) == (True, str(number))
                for each in order:
                    ledger.execute(Undo(each, "In order", office.today))
            if office.random.random() < 0.3:
                ledger.execute(Correct(office.today))
                ledger.execute(BillRun(office.today))
        assert verify(ledger).faults == []
        with ledger.db.reading():
            assert (office.balances(), sum(row.amount_yen for row in exports.charges(ledger))) == ({}, 0)

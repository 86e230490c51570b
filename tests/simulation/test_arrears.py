"""However late and in whatever way the money comes, nobody's gas is stopped unless the rules allow it.

`SIMULATIONS=200 pytest tests/simulation` runs more histories.
"""

import random
import re
from collections import Counter
from datetime import date, timedelta
from typing import get_args

import pytest

from gasledger import LedgerApplication
from gasledger.application.arrears.crew import crew_list
from gasledger.application.arrears.listing import arrears
from gasledger.application.arrears.notices import Notify
from gasledger.application.arrears.standing import Stage, Standing
from gasledger.application.audit.replays import replay
from gasledger.application.billing.runs import Correct
from gasledger.application.money.candidates import InSuspense
from gasledger.application.money.debit_requests import RequestDebits
from gasledger.application.money.dunning import Remind
from gasledger.application.today import agenda as agendas
from gasledger.application.today.agenda import agenda
from gasledger.application.today.refreshing import surveyed
from gasledger.domain.contracts import debits, stop_notices
from gasledger.domain.money.instalments import PlanCourse
from tests.book import made_up_tariff
from tests.simulation.credit_office import CreditOffice
from tests.simulation.late_town import START
from tests.simulation.office import SEEDS
from tests.simulation.shortcuts import whole_histories_only
from tests.simulation.test_obedient_customers import on
from tests.thorough import faults_in

DAYS, DAYS_BETWEEN_AUDITS = 240, 60
POSTS = (45, 25, 15, 8)
"""By seed, on how many days out of a hundred the office posts its letters."""
REACHED = (
    *get_args(Stage), "jam", "stop", "call_off", "resume", "dispute", "extend", "correct", "second_debit",
    "cash", "transfer", "short", "astray", "confirmed", "cancelled", "debit paid", "debit failed", "card paid",
    "paid once listed", "paid once stopped", "debit beside a plan", "late charge beside a plan",
)  # fmt: skip


class Audit:
    """Compares the ledger's lists with the test's own record."""

    def __init__(self, office):
        self.office, self.ledger, self.agenda = office, office.ledger, None

    def check(self):
        office, day = self.office, self.office.today
        with self.ledger.db.reading():
            stages = {row.contract: row.stage for row in arrears(self.ledger.repository, day)}
        office.done.update({*stages.values()} - office.done.keys())
        for each in office.everyone:
            self.check_stage(each, stages.get(each.name), day)
        self.check_plans()
        if listed := [each for each in office.everyone if each.is_listed]:
            self.check_today(listed, stages, day)

    def check_stage(self, household, stage, day):
        name, why = household.name, household.why_not_to_stop(day)
        assert stage != "may_stop" or not why, f"{name} may be stopped on {day}, and {why}"
        if household.has_ignored_both_notices(day):
            assert stage == "may_stop", f"{name} has ignored both notices, and is {stage} on {day}"
        assert household.is_stopped == (stage in ("stopped", "may_resume")), f"{name} is {stage} on {day}"
        purse = self.office.sites if household.payer else [household]
        if household.is_stopped and sum(each.balance_yen for each in purse) <= 0:
            assert stage == "may_resume", f"{name} has paid everything, and is {stage} on {day}"

    def check_today(self, listed, stages, day):
        """The agenda is refreshed from the one before, as the desk's is."""
        self.agenda = agenda(self.ledger, day, self.agenda)
        came_off = {each for each in listed if stages.get(each.name) != "may_stop" or each.may_have_money_in_suspense}
        called_off = set(self.office.sent_to("call_off"))  # A stranger's money of the same amount counts too.
        assert came_off <= called_off <= set(listed), f"The list of {day} does not call off whoever came off it"
        on_today = sum(task.number for task in self.agenda.tasks if task.kind == "call_off")
        assert on_today == len(called_off), f"Today calls off {on_today} on {day}, and {len(called_off)} came off"

    def check_plans(self):
        """Whoever keeps a plan pays nothing twice, and bears only the late charges that had accrued on its day."""
        for household in self.office.everyone:
            if not (plan := household.plan) or plan.kept_until < date.max:
                continue
            if not household.is_revised and not household.extended_on:
                assert household.balance_yen >= 0, f"{household.name} keeps a plan, and has been asked for too much"
            borne, billed = Counter(), {household.charges[name].period_end for name in plan.earlier}
            for row in household.charges.values():
                if row.kind in ("interest", "surcharge"):
                    borne[row.period_end] += row.amount_yen
            for period_end, yen in borne.items():
                if period_end in billed and period_end not in plan.accrued:
                    continue  # It was paid before the plan.
                accrued_yen, is_exact = plan.accrued.get(period_end, (0, True))
                is_exact &= not (household.is_revised or household.extended_on)
                is_right = yen == accrued_yen if is_exact else yen <= accrued_yen
                assert is_right, f"{household.name} keeps a plan, and bears {yen} for {period_end}, not {accrued_yen}"
                self.office.done["late charge beside a plan"] = 1

    def check_in_depth(self):
        ledger, day = self.ledger, self.office.today
        assert faults_in(ledger) == []
        for each in ledger.preview(Correct(day)).result.items:
            household = self.office.households[each.contract]
            # A late charge moves with a payment that is entered or cancelled after it.
            is_late_charge = each.kind in ("interest", "surcharge") and not household.obeys_on(day)
            assert household.is_revised or is_late_charge, f"{each} is corrected for no reason"
        from_snapshots = self.lists()
        assert agenda(ledger, day, self.agenda).tasks == from_snapshots["today"]
        with whole_histories_only(ledger.repository):
            assert self.lists() == from_snapshots

    def lists(self):
        ledger, day = self.ledger, self.office.today
        with ledger.db.reading():
            found = {back: list(arrears(ledger.repository, day - timedelta(back))) for back in (0, 40)}
        requests = Remind(day), Notify(day), RequestDebits(day + timedelta(9))
        found |= {request: ledger.preview(request).digest for request in requests}
        return found | {"crew": crew_list(ledger.repository, day), "today": agenda(ledger, day).tasks}


def play(ledger, seed, folder, days=DAYS):
    with on(START):
        office = CreditOffice(ledger, random.Random(seed), folder, POSTS[seed % len(POSTS)])
    audit = Audit(office)
    for number in range(1, days + 1):
        with on(office.today):
            audit.check()
            for _ in office.steps():
                audit.check()
            if number % DAYS_BETWEEN_AUDITS == 0:
                audit.check_in_depth()
        office.today += timedelta(1)
    for each in office.everyone:
        assert all(replay(ledger, name).matches for name in each.charges)
    return office


def add_tariffs(book):
    terms = "due_days = 50, surcharge = { percent = 3, early_days = 20, extend_past_holidays = true }"
    book.tariff(made_up_tariff("interest", unit=150))
    book.tariff(re.sub(r"due_days.*?}", terms, made_up_tariff("surcharge", unit=150)))


@pytest.fixture
def ledger(new_place):
    with LedgerApplication.open(new_place(add_tariffs)) as opened:
        yield opened


@pytest.mark.parametrize("seed", SEEDS)
def test_nobody_is_stopped_who_has_paid_disputes_keeps_a_plan_is_protected_or_was_not_told(ledger, tmp_path, seed):
    office = play(ledger, seed, tmp_path)
    print("\ndid", dict(office.done))
    # Only the default seeds are sure to get everywhere.
    assert set({0: REACHED, 1: get_args(Stage)}.get(seed, ())) - set(office.done) == set()


@pytest.mark.only_on("postgres")
def test_a_history_on_postgresql_passes_the_same_checks(ledger, tmp_path):
    assert play(ledger, SEEDS.stop, tmp_path, days=DAYS // 2).done["may_stop"]


def stage_as_printed(standing, stage=Standing.stage.fget):
    return "may_stop" if standing.contract.awaits_the_crew and not standing.why_spared else stage(standing)


def surveyed_once_a_day(repository, day, earlier):
    return earlier if earlier and earlier.day == day else surveyed(repository, day)


@pytest.mark.parametrize(
    ("owner", "name", "fault", "found"),
    [
        (Standing, "stage", property(stage_as_printed), "may be stopped .* has paid"),
        (stop_notices, "stop_from", lambda *_: date.min, "may be stopped .* was told too lately"),
        (stop_notices, "stop_from", lambda *_: date.max, "has ignored both notices"),
        (InSuspense, "that_may_be_of", lambda *_: [], "has money in suspense|does not call off"),
        (agendas, "surveyed", surveyed_once_a_day, "Today calls off"),
        (PlanCourse, "days_spared", lambda *_: 0, "keeps a plan, and bears"),
        (debits, "_take_off_later_parts", lambda *_: None, "is debited"),
    ],
)
def test_the_checks_fail_for_a_faulty_ledger(ledger, tmp_path, monkeypatch, owner, name, fault, found):
    monkeypatch.setattr(owner, name, fault)
    with pytest.raises(AssertionError, match=found):
        play(ledger, 0, tmp_path)

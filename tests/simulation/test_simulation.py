"""Seeded histories of a careless office, checked against an independent model after every step.

`SIMULATIONS=200 pytest -s tests/simulation` runs more of them, and prints what each did.
"""

import copy
import random
from collections import Counter
from contextlib import contextmanager, suppress
from datetime import date, timedelta

import pytest

from gasledger import LedgerApplication
from gasledger.application.audit import verification
from gasledger.application.billing.runs import BillRun, Correct
from gasledger.application.books import exports, journal
from gasledger.application.money.statements import statement
from gasledger.application.printing.posting import SendLetters
from gasledger.domain.codec import charge_id
from gasledger.domain.effective import effective_events
from gasledger.domain.events import LetterSent
from gasledger.storage.bulk import all_rows
from gasledger.storage.read_models import batches
from gasledger_projections.books.journal import payment_entries
from gasledger_projections.books.rows import ChargeRow, PaymentRow
from tests.simulation import model
from tests.simulation.office import SEEDS, START, Office, weekday
from tests.simulation.record import Record, unbilled_fees_yen
from tests.simulation.shortcuts import check_shortcuts, check_the_past, snapshots_in
from tests.thorough import faults_in, verifies_in_one_fold

STEPS, SHORTCUTS_CHECKED_EVERY = 60, 6


class RolledBack(Exception):
    pass


@contextmanager
def supposing(office):
    """A copy of the office whose doings leave no trace."""
    ledger = office.ledger
    with suppress(RolledBack), ledger.db.writing():
        yield copy.deepcopy(office, {id(ledger): ledger})
        raise RolledBack
    ledger._repository = ledger.construct_repository()


def books(office):
    """Gives each contract's standing charges in order of issue, and its money by account and business day."""
    with office.ledger.db.reading():
        undone = batches.undone_from(office.ledger.db)
        rows = [ChargeRow(*row) for row in all_rows(office.ledger.db, "charges")]
        cancelled = {row.id for row in rows if row.batch in undone or row.reverses}
        charges = [row._asdict() for row in exports.charges(office.ledger) if row.id not in cancelled]
        entries = [
            entry for row in all_rows(office.ledger.db, "payments") for entry in payment_entries(PaymentRow(*row))
        ]
    for account in office.accounts:
        posted = {}
        for entry in entries:
            for name, yen in entry.postings if entry.contract == account.name else ():
                posted.setdefault(name, Counter())[date.fromisoformat(entry.date)] += yen
        yield (
            account,
            [row for row in charges if row["contract"] == account.name],
            lambda name, posted=posted: posted.get(name, Counter()),
        )


def check_as_it_stands(office):
    """Each yen is on the right contract, and credit is only ever money that was paid."""
    balances = office.balances()
    with office.ledger.db.reading():
        booked = [row for row in journal.postings(office.ledger) if row.account == "Assets:Receivables"]
    assert sum(row.debit_yen - row.credit_yen for row in booked) == sum(balances.values())
    for account, charges, posted in books(office):
        overpaid = sum(yen for _, yen in account.cash.values()) - sum(row["amount_yen"] for row in charges)
        given_up = posted("Expenses:BadDebt").total() + posted("Income:RecoveredBadDebt").total()
        assert balances[account.name] == -overpaid - given_up
        assert 0 <= given_up <= sum(yen for _, yen in account.write_offs)
        assert balances[account.name] + unbilled_fees_yen(office, account) >= 0 or not given_up
        day = office.today - timedelta(office.random.randrange(90))
        assert statement(office.ledger, account.name, day).balance_yen == office.balances(day)[account.name]


def check_how_it_would_end(office):
    """Supply ends, every mistake is mended, and each customer pays what the statement says would clear the account."""
    ledger = office.ledger
    office.do_month(None, last=True)
    while office.do_mend(None):
        pass
    if ledger.execute(BillRun(office.today)).result.held:
        ledger.execute(Correct(office.today))
        assert not ledger.execute(BillRun(office.today)).result.held
    if ledger.repository.reference().posts_from_outbox:
        ledger.execute(Correct(office.today))
        ledger.execute(SendLetters(office.today))
    office.today = weekday(office.today + timedelta(100))
    asked = {account.name: statement(ledger, account.name, office.today).to_clear_yen for account in office.accounts}
    for account in office.accounts:
        if yen := asked[account.name]:
            office.tell(
                "payments", reference=f"last{account.name}", contract=account.name, date=office.today, amount=yen
            )
            account.cash["last"] = office.today, yen
    for run in (Correct, BillRun, Correct, BillRun):
        assert not ledger.execute(run(office.today)).result.held
    assert ledger.preview(Correct(office.today)).event_count == ledger.preview(BillRun(office.today)).event_count == 0
    balances = office.balances()
    for account, charges, posted in books(office):
        assert balances[account.name] == 0 if asked[account.name] else balances[account.name] <= 0
        check_gas(office, account, charges)
        check_money(account, as_sent(ledger, account, charges), posted)
    check_as_it_stands(office)


def as_sent(ledger, account, charges):
    """Gives the charges with the deadlines that they went out with."""
    events = (each.event for each in effective_events(ledger.repository.history(account.name)))
    moved = {
        charge_id(account.name, new.charge): {
            "due_date": str(new.due_date),
            "early_deadline": new.early_deadline and str(new.early_deadline),
        }
        for event in events
        if isinstance(event, LetterSent)
        for new in event.deadlines
    }
    return [row | moved.get(row["id"], {}) for row in charges]


def check_gas(office, account, charges):
    true = model.gas_charges(account.tariff, START, account.readings, office.prices, account.removed)
    rows = [row for row in charges if row["kind"] not in (*model.LATE, "other")]
    waived = sum(yen for (_, is_late), yen in account.waived.items() if not is_late)
    assert sum(true.values()) - waived <= sum(row["amount_yen"] for row in rows) <= sum(true.values())
    bills = [row["period_end"] for row in rows if row["kind"] == "gas"]
    for end in bills if bills == list(true) else ():
        assert (
            true[end] - account.waived[end, False]
            <= sum(row["amount_yen"] for row in rows if row["period_end"] == end)
            <= true[end]
        )


def check_money(account, charges, posted):
    debts, written_off, recovered = (
        model.standing_debts(charges),
        posted("Expenses:BadDebt"),
        posted("Income:RecoveredBadDebt"),
    )
    movements, late = list(account.cash.values()), Counter()
    if all(row["amount_yen"] >= 0 and row["kind"] not in (*model.LATE, "other") for row in charges):
        assert written_off.total() + recovered.total() == sum(
            model.write_offs_by_day(debts, movements, account.write_offs)
        )
    is_restored = any(yen and day not in dict(account.write_offs) for day, yen in written_off.items())
    if is_restored or min(model.write_offs_by_day(debts, movements, list(written_off.items()))) < 0:
        return  # The model does not say which bill's lateness a restored or recovered write-off touches.
    credits = [
        (date.fromisoformat(row["obligation_date"]), -row["amount_yen"])
        for row in charges
        if row["kind"] == "other" and row["amount_yen"] < 0
    ]
    if account.has_mandate or (credits and account.write_offs):
        return  # Nor does it know which debts a request named, or which part of a write-off a credit lowers.
    wanted = model.late_totals(account.tariff, debts, movements, written_off.items(), credits)
    for row in charges:
        late[row["period_end"]] += row["amount_yen"] * (row["kind"] in model.LATE)
    for end in {*wanted, *late}:
        assert wanted.get(end, 0) - account.waived[end, True] <= late[end] <= wanted.get(end, 0), end


@pytest.mark.parametrize("seed", SEEDS)
def test_whatever_the_order_and_delay_the_charges_total_the_truth(new_place, seed):
    db = new_place("init")
    with LedgerApplication.open(db) as ledger:
        office = Office(ledger, random.Random(f"{seed} {db.startswith('postgresql')}"))
        record, snapshots = Record(), {}
        for step in range(STEPS):
            seal = verification.seal(ledger).seal
            office.step()
            record.check(office)
            assert verification.verify(ledger, since=seal).faults == []
            if step % SHORTCUTS_CHECKED_EVERY == 0:
                check_shortcuts(ledger, office.today)
                snapshots[verification.seal(ledger).position] = snapshots_in(ledger.db)
            check_as_it_stands(office)
            with supposing(office) as other:
                check_how_it_would_end(other)
        assert verifies_in_one_fold(ledger)
        check_the_past(ledger, snapshots)
        check_how_it_would_end(office)
        with ledger.db.reading():
            record.check_months(office)
        assert faults_in(ledger) == []
    print("\ndid", dict(office.done))

"""Whatever a slow and careless office does, a customer who does what the printed pages say loses nothing by it.

`SIMULATIONS=200 pytest tests/simulation` runs more histories.
"""

import random
from datetime import date, datetime, time, timedelta

import pytest

from gasledger import LedgerApplication, clock
from gasledger.application.books import exports
from tests.simulation.office import SEEDS
from tests.simulation.slow_office import SlowOffice
from tests.simulation.town import LATE_CUSTOMER, LATE_SITE, START, Supply
from tests.thorough import faults_in

DAYS_OF_SUPPLY, DAYS_AFTER = 180, 170
OUTBOX_FROM = (START, START + timedelta(70), START, date.max)
"""By seed: most offices post from the outbox, some take it up later, and some never do."""


def on(day):
    return clock.stopped_at(datetime.combine(day, time(9), clock.JAPAN))


def play(ledger, seed):
    chance = random.Random(f"{seed} {ledger.db.location.startswith('postgresql')}")
    office = SlowOffice(ledger, chance, DAYS_OF_SUPPLY, OUTBOX_FROM[seed % len(OUTBOX_FROM)])
    for days in (DAYS_OF_SUPPLY + 40, DAYS_AFTER - 40):
        for _ in range(days):
            with on(office.today):
                office.day()
        with on(office.today):
            office.take_debits()  # A page takes the day's debit to have been made.
            office.clear_the_outbox()
    assert office.book.waiting == {}, f"{office.book.waiting} are never delivered"
    office.book.check_reprints()
    with ledger.db.reading():
        late = {row.contract for row in exports.charges(ledger) if row.kind in ("surcharge", "interest")}
    assert not any(office.supplies[name].is_never_late for name in late), f"{late} bear a late charge"
    assert faults_in(ledger) == []
    return office, late


@pytest.mark.parametrize("seed", SEEDS)
def test_an_obedient_customer_loses_nothing_and_gets_each_letter_once(new_place, seed):
    with LedgerApplication.open(new_place("init")) as ledger:
        office, late = play(ledger, seed)
    assert late
    assert sum(each.final_bill_on is not None for each in office.supplies.values()) > 5
    print("\ndid", dict(office.done))


@pytest.mark.parametrize("name", [LATE_CUSTOMER, LATE_SITE])
def test_the_checks_fail_for_a_customer_or_a_payer_who_pays_late(lite, monkeypatch, name):
    """Each pays 45 days after the day that a page names."""
    check = Supply.is_never_late.fget
    monkeypatch.setattr(Supply, "is_never_late", property(lambda supply: check(supply) or supply.name == name))
    with LedgerApplication.open(lite.db) as ledger, pytest.raises(AssertionError, match=f"{name}.* (reminded|late)"):
        play(ledger, 0)

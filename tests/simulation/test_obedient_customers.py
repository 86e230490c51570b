"""Whatever a slow and careless office does, a customer who does what the printed pages say loses nothing by it.

`SIMULATIONS=200 pytest tests/simulation` runs more histories.
"""

import random
from datetime import datetime, time

import pytest

from gasledger import LedgerApplication, clock
from gasledger.application.audit.verification import verify
from gasledger.application.books import exports
from tests.simulation.office import SEEDS
from tests.simulation.slow_office import SlowOffice

DAYS_OF_SUPPLY, DAYS_AFTER = 180, 170


@pytest.mark.parametrize("seed", SEEDS)
def test_an_obedient_customer_bears_no_late_charge_and_gets_no_reminder(new_place, seed):
    db = new_place("init")
    with LedgerApplication.open(db) as ledger:
        office = SlowOffice(ledger, random.Random(f"{seed} {db.startswith('postgresql')}"), DAYS_OF_SUPPLY)
        for _ in range(DAYS_OF_SUPPLY + DAYS_AFTER):
            with clock.stopped_at(datetime.combine(office.today, time(9), clock.JAPAN)):
                office.day()
        with ledger.db.reading():
            late = {row.contract for row in exports.charges(ledger) if row.kind in ("surcharge", "interest")}
        # C7 pays 45 days after the day that each page names.
        assert (late, office.reminded - {"C7"}) == ({"C7"}, set())
        assert sum(each.customer.final_bill_on is not None for each in office.supplies.values()) > 3
        assert verify(ledger).faults == []
    print("\ndid", dict(office.done))

"""Stopping supply for arrears, and resuming it."""

from contextlib import closing
from datetime import date

from gasledger import LedgerApplication
from tests.book import made_up_tariff


def test_a_snapshot_knows_since_when_supply_is_stopped(book):
    book.tariff(made_up_tariff())
    book.open("made-up", "2025-04-10")
    rows = "meter,date,reading,kind\nMC,2025-07-01,70,供給停止\nMC,2025-07-05,70,供給再開\n"
    book.load("readings", rows, "--override test")
    with closing(LedgerApplication(env={"GASLEDGER_DB": book.db})) as ledger:
        contract = ledger.repository.snapshots(["C"])["C"]
    days = [date(2025, 6, 30), date(2025, 7, 1), date(2025, 7, 4), date(2025, 7, 5)]
    assert [contract.stopped_since(day) for day in days] == [None, date(2025, 7, 1), date(2025, 7, 1), None]

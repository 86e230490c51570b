"""`correct` and `rebuild` give the same ledger however their work is shared out."""

from contextlib import closing

import pytest
from distributed import LocalCluster

from gasledger.application.billing import runs
from gasledger.storage import bulk, schema
from gasledger.storage.connecting import open_ledger

CONTRACTS = 60  # More than the smallest page.


@pytest.fixture
def revised(book):
    """Each used 30 m³ in June, and a subsidy of 10 yen a m³ is then recorded for that month."""
    book.flat_prices("tokyo", "2023-06", 1)
    names = [f"C{number}" for number in range(CONTRACTS)]
    openings = "".join(f"\n{name},tokyo-general,2023-05-16,M{name},0,yes" for name in names)
    book.load("contracts", f"contract,tariff,start_date,meter,start_reading,continuing{openings}")
    book.load("readings", "meter,date,reading" + "".join(f"\nM{name},2023-06-15,30" for name in names))
    book.bill("2023-06-15")
    book.revise("prices", "billing_month,subsidy\n2023-06,10")
    return book


def read_models(book):
    with closing(open_ledger(book.db)) as db, db.reading():
        return {table: list(bulk.all_rows(db, table)) for table in schema.READ_MODELS}


def correct_and_rebuild(book, sharing):
    plan = book.json("correct --on 2023-06-20 --dry-run --workers 1")["plan"]
    assert book.json(f"correct --on 2023-06-20 --plan {plan} {sharing}")["total_yen"] == -300 * CONTRACTS
    before = read_models(book)
    book.run(f"rebuild {sharing}")
    assert read_models(book) == before


@pytest.mark.slow
def test_in_local_processes(revised):
    correct_and_rebuild(revised, "--workers 2")


@pytest.mark.slow
@pytest.mark.both_databases
def test_on_dask_which_needs_postgresql(revised):
    if not revised.db.startswith("postgresql"):
        assert "PostgreSQL" in revised.run("rebuild --scheduler 127.0.0.1:1", 1).err
        return
    with LocalCluster(
        n_workers=1, processes=False, protocol="tcp", host="127.0.0.1", dashboard_address=None
    ) as cluster:
        correct_and_rebuild(revised, f"--scheduler {cluster.scheduler_address}")


def test_only_a_large_correction_is_shared_out_unasked(revised, monkeypatch):
    used = []
    monkeypatch.setattr("os.cpu_count", lambda: 8)
    monkeypatch.setattr(runs, "spread", lambda _repository, workers, *_: used.append(workers.processes) or ())
    for large_from, options in ((CONTRACTS + 1, ""), (CONTRACTS, ""), (CONTRACTS, "--workers 1")):
        monkeypatch.setattr(runs, "_WORTH_WORKERS_FROM_CONTRACTS", large_from)
        revised.run(f"correct --on 2023-06-20 --dry-run {options}")
    assert used == [1, 2, 1]

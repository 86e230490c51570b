"""However a command is disturbed, running it again ends in the charges of an undisturbed run."""

import os
import random
import resource
import signal
import threading
import time
from contextlib import contextmanager
from datetime import date

import pytest
from distributed import LocalCluster

from gasledger import LedgerApplication, LedgerError
from gasledger.application.billing import runs
from gasledger.application.observer import Observer
from tests.disturbance import CONTRACTS, Month, events, finish, outcome

pytestmark = [pytest.mark.both_databases, pytest.mark.xdist_group("crashes")]
STEPS = ["import", "bill", "correct"]


@pytest.fixture(scope="module")
def months(request, tmp_path_factory):
    made = {}

    def of(kind):
        if kind not in made:
            made[kind] = Month(
                tmp_path_factory.mktemp(kind), request.getfixturevalue("postgres") if kind == "postgres" else None
            )
        return made[kind]

    return of


@pytest.fixture
def month(database, months):
    return months(database)


def wait_until(condition):
    deadline = time.monotonic() + 90
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.005)


@pytest.mark.parametrize("step", [*STEPS, "close", "undo"])
def test_sigkill_at_random_moments(month, step):
    chooser, kills = random.Random(step), 0
    while kills < 2:
        kills += month.kill_round(step, chooser, 3)


def test_a_print_that_is_killed_has_sent_all_or_none_and_the_next_prints_each_letter_once(month):
    chooser, kills = random.Random("print"), 0
    while not kills:
        kills += month.kill_print(chooser, 2)


@pytest.mark.parametrize(("step", "runs"), [("import", 2), ("bill", 2), ("bill", 4), ("correct", 2)])
def test_runs_at_once_issue_each_charge_once(month, step, runs):
    book = month.ready_for(step)
    assert [finish(process) for process in [book.process(month.commands[step]) for _ in range(runs)]] == [0] * runs
    assert outcome(book)[1] == month.outcome[step][1]
    assert {batch["status"] for batch in book.json("batches")} == {"standing", "final"}
    book.run("verify")


def test_a_run_that_must_wait_says_so_and_sees_what_was_imported_meanwhile(month):
    book = month.ready_for("bill")
    with book.connect() as blocker:
        blocker.execute("BEGIN; LOCK TABLE stored_events IN EXCLUSIVE MODE" if book.is_postgres else "BEGIN IMMEDIATE")
        waiting = [book.process(month.commands["bill"]), book.process(f"import readings {month.july}")]
        assert all("Waiting" in process.stderr.readline() for process in waiting)
        blocker.execute("ROLLBACK")
    assert [finish(process) for process in waiting] == [0, 0]
    assert outcome(book)[1] == month.outcome["bill"][1]
    book.run("verify")


@pytest.mark.parametrize("step", STEPS)
def test_sqlite_on_a_disk_that_fills_up(months, step):
    month = months("sqlite")
    book = month.ready_for(step)
    process = book.process(
        month.commands[step], preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (2**20, 2**20))
    )
    assert finish(process) == 1
    assert "disk space" in process.said
    month.assert_recovers(book, step)


def test_an_export_on_a_full_disk_leaves_the_old_file(month):
    book = month.ready_for("correct")
    path = book.write("charges.csv", "the old export")
    process = book.process(
        f"export charges -o {path}", preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (2**16, 2**16))
    )
    assert (finish(process), path.read_text(), list(path.parent.glob(".*.part"))) == (1, "the old export", [])


def test_postgres_restarted_in_mid_run(months, postgres):
    month = months("postgres")
    book = month.ready_for("bill")
    # A row lock stops the run at its last page, after it has committed the first.
    with book.connect() as blocker:
        blocker.execute("BEGIN; SELECT 1 FROM accounts WHERE contract = 'C999' FOR UPDATE")
        start, process = events(book), book.process(month.commands["bill"])
        wait_until(lambda: events(book) > start)
        postgres.crash()
        postgres.start()
        blocker.close()
    assert finish(process) == 1
    assert "run the command again" in process.said
    assert start < events(book) < month.outcome["bill"][0]
    book.run(month.commands["bill"])
    assert book.sql(
        "SELECT status FROM batches WHERE number >= (SELECT min(number) FROM batches WHERE kind = 'bill') ORDER BY "
        "position"
    ) == [("begun",), ("finished",)]
    assert outcome(book) == month.outcome["bill"]
    assert book.json("undo bill --reason wrong")["reversals"] == CONTRACTS
    book.run("verify")


def test_a_run_that_is_undone_while_under_way_stops(lite, monkeypatch):
    lite.flat_prices("tokyo", "2023-06")
    for name in "AB":
        lite.open("tokyo-general", "2023-05-16", name)
        lite.read("2023-06-15,30", meter=f"M{name}")

    class Interfering(Observer):
        @contextmanager
        def progress(self, activity, total):
            yield lambda _: lite.run("undo bill --reason wrong")

    monkeypatch.setattr(runs, "PAGE", 1)
    with (
        LedgerApplication.open(lite.db, observer=Interfering()) as ledger,
        pytest.raises(LedgerError, match="under way"),
    ):
        ledger.execute(runs.BillRun(date(2023, 6, 15)))
    lite.bill("2023-06-15")
    assert lite.charges("contract", "amount_yen") == [("A", 4969), ("A", -4969), ("A", 4969), ("B", 4969)]
    lite.run("verify")


@pytest.mark.parametrize("step", STEPS)
def test_postgres_on_a_disk_that_fills_up(months, postgres, step):
    month = months("postgres")
    book = month.ready_for(step)
    with postgres.small_disk(book.db, "stored_events", spare_bytes=2**18):
        process = book.process(month.commands[step])
        assert finish(process) == 1
        assert "could not" in process.said
    month.assert_recovers(book, step)


def test_local_workers_give_the_charges_of_one_process(month):
    book = month.ready_for("bill")
    assert finish(book.process(f"{month.commands['bill']} --workers 2")) == 0
    assert outcome(book) == month.outcome["bill"]
    assert book.json("verify --workers 2") == book.json("verify")


def test_a_dask_worker_killed_in_mid_run(months):
    month = months("postgres")
    book = month.ready_for("bill")
    with LocalCluster(n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address="127.0.0.1:0") as cluster:
        killed = []

        def kill_a_busy_worker():
            def busy():
                return [worker.name for worker in list(cluster.scheduler.workers.values()) if worker.processing]

            wait_until(lambda: killed.extend(busy()[:1]) or killed)
            os.kill(cluster.workers[killed[0]].pid, signal.SIGKILL)

        (killer := threading.Thread(target=kill_a_busy_worker)).start()
        assert finish(book.process(f"{month.commands['bill']} --scheduler {cluster.scheduler_address}")) == 0
        killer.join()
        assert len(killed) == 1
        assert outcome(book) == month.outcome["bill"]
        assert finish(book.process(f"verify --scheduler {cluster.scheduler_address}")) == 0


def test_a_dask_scheduler_with_no_workers_is_named(months, monkeypatch):
    monkeypatch.setattr("gasledger.application.workers.WORKER_PATIENCE_SECONDS", 0.3)
    month = months("postgres")
    book = month.ready_for("bill")
    with LocalCluster(n_workers=0, host="127.0.0.1", dashboard_address="127.0.0.1:0") as cluster:
        said = book.run(f"{month.commands['bill']} --scheduler {cluster.scheduler_address}", 1).err
    assert "has no workers" in said

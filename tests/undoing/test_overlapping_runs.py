"""A run's batch is its own while it lives, and is shown, printed and undone whole."""

from contextlib import contextmanager
from datetime import date

import pytest

from gasledger import LedgerApplication, LedgerError
from gasledger.application.batches import BatchWriter
from gasledger.application.billing import runs
from gasledger.application.observer import Observer
from gasledger.application.undoing import undo
from gasledger.storage.read_models import batches
from gasledger.storage.sqlite import SQLite

pytestmark = pytest.mark.both_databases

CORRECT = "correct --on 2023-07-01"


class Killed(Exception):
    pass


def die():
    raise Killed


@pytest.fixture(autouse=True)
def a_page_for_each_contract(monkeypatch):
    monkeypatch.setattr(runs, "PAGE", 1)


def correct_and_meanwhile(book, interfere):
    """Corrects four contracts, and calls `interfere` once the first is committed."""
    book.flat_prices("tokyo", "2023-06")
    rows = "".join(f"{name},tokyo-general,2023-05-16,M{name},0,yes\n" for name in "ABCD")
    book.load("contracts", f"contract,tariff,start_date,meter,start_reading,continuing\n{rows}")
    book.load("readings", "meter,date,reading\n" + "".join(f"M{name},2023-06-15,30\n" for name in "ABCD"))
    book.bill("2023-06-15")
    book.revise("prices", "billing_month,lng\n2023-06,90000")
    waiting = [interfere]

    class Interfering(Observer):
        @contextmanager
        def progress(self, activity, total):
            yield lambda _: waiting and waiting.pop()()

    with LedgerApplication.open(book.db, observer=Interfering()) as ledger:
        return ledger.execute(runs.Correct(date(2023, 7, 1))).batch


def corrections(book):
    """The status of each `correct` batch and the contracts that it charged, oldest first."""
    listed = book.json("batches --kind correct")
    charged = book.sql("SELECT batch, contract FROM charges ORDER BY contract")
    return [(each["status"], "".join(name for batch, name in charged if batch == each["batch"])) for each in listed]


def balances(book):
    return [int(row["balance_yen"]) for row in book.rows("export balances --as-of 2023-07-31")]


@pytest.mark.parametrize(("options", "first", "second"), [("--contract D", "ABC", "D"), ("", "A", "BCD")])
def test_a_live_runs_batch_is_its_own(book, options, first, second):
    number = correct_and_meanwhile(book, lambda: book.run(f"{CORRECT} {options}"))
    assert corrections(book) == [("standing", first), ("standing", second)]
    assert book.json(f"undo {number + 1} --reason wrong --on 2023-07-02")["reversals"] == len(second)
    assert book.json(f"undo {number} --reason wrong --on 2023-07-02")["reversals"] == len(first)
    assert balances(book) == [4969] * 4
    assert not list(book.folder.glob("*-run*"))


def test_a_dead_runs_batch_is_taken_over_by_the_same_run_and_by_no_narrower_one(book):
    with pytest.raises(Killed):
        correct_and_meanwhile(book, die)
    book.run(f"{CORRECT} --contract D")
    assert corrections(book) == [("unfinished", "A"), ("standing", "D")]
    book.run(CORRECT)
    assert corrections(book) == [("standing", "ABC"), ("standing", "D")]


def test_a_run_that_has_lost_its_claim_adds_nothing_to_a_finished_batch(lite, monkeypatch):
    def finish_it_and_revise():
        lite.run(CORRECT)
        lite.revise("readings", "meter,date,reading\nMD,2023-06-15,31")

    monkeypatch.setattr(SQLite, "claim_batch", lambda *_: True)
    with pytest.raises(LedgerError, match="another run has finished that batch"):
        correct_and_meanwhile(lite, finish_it_and_revise)
    lite.run("verify")


@pytest.fixture
def overrun(lite, monkeypatch):
    """The batch of a run that a narrower one joined and finished, as format 2 allowed."""
    with monkeypatch.context() as patch:
        patch.setattr(SQLite, "claim_batch", lambda *_: True)
        patch.setattr(BatchWriter, "_is_same_run", lambda *_: True)
        patch.setattr(BatchWriter, "_require_open", lambda *_: None)
        number = correct_and_meanwhile(lite, lambda: lite.run(f"{CORRECT} --contract D"))
    lite.sql("DROP VIEW ledger_format", "CREATE VIEW ledger_format AS SELECT 2 AS version")
    return number


def test_an_overrun_batch_is_named_shown_and_printed_whole_and_can_be_kept(lite, overrun):
    assert f"came after the finish of its batch {overrun}" in lite.run("verify", 1).text
    (listed,) = lite.json("batches --kind correct")
    assert (listed["status"], listed["change_yen"]) == ("unfinished", sum(lite.charges(kind="correction")))
    lite.run("settings set issuer_name=見本ガス registration_number=T7000012050002")
    lite.run(f"pdf --run {overrun} --separate -o {lite.folder / 'post'}")
    assert len(list((lite.folder / "post").iterdir())) == 4
    lite.run(CORRECT)
    assert corrections(lite) == [("standing", "ABCD")]
    lite.run("verify")
    assert lite.json("undo correct --reason wrong --on 2023-07-02")["reversals"] == 4
    lite.run("verify")


def test_an_overrun_batch_is_undone_whole(lite, overrun):
    assert lite.json("undo correct --reason wrong --on 2023-07-02")["reversals"] == 4
    assert balances(lite) == [4969] * 4
    lite.run("rebuild")
    lite.run("verify")


def test_the_rest_of_a_half_undone_batch_can_be_undone(lite, overrun, monkeypatch):
    ((finish,),) = lite.sql(f"SELECT position FROM batches WHERE number = {overrun} AND status = 'finished'")
    with monkeypatch.context() as patch:  # As format 2 saw it.
        patch.setattr(
            undo, "find_batch", lambda db, _: batches.numbered(db, overrun)._replace(last=finish, has_overrun=False)
        )
        assert lite.json("undo correct --reason wrong --on 2023-07-02")["reversals"] == 2
    assert f"Undo batch {overrun} again" in lite.run("verify", 1).text
    assert corrections(lite) == [("partly_undone", "ABCD")]
    assert lite.json(f"undo {overrun} --reason wrong --on 2023-07-02")["reversals"] == 2
    assert (balances(lite), corrections(lite)) == ([4969] * 4, [("undone", "ABCD")])
    lite.run("verify")
    lite.run(f"undo {overrun} --reason wrong", 1)

"""Kills every command that records, on both databases. `make soak` runs this file.

Each step of `every_command` is killed at each moment at which a kill leaves something different behind. Then runs
that are long enough for several pages, some with workers, are killed at random times.
"""

import argparse
import os
import random
import re
import shutil
import signal
import tempfile
import traceback
from collections import Counter
from contextlib import ExitStack, contextmanager, nullcontext
from itertools import count
from pathlib import Path
from typing import NamedTuple
from unittest.mock import patch

from gasledger.storage.postgres import Postgres
from gasledger.storage.schema import FORMAT
from gasledger.storage.sqlite import SQLite
from tests import every_command
from tests.book import Book
from tests.disturbance import Month
from tests.every_command import Step
from tests.frozen_ledgers import FORMATS, folder_of, thaw
from tests.postgres_server import PostgresServer

WATCHED = {
    "write": [(kind, name) for kind in (SQLite, Postgres) for name in ("insert", "upsert")],
    "commit": [(SQLite, "_commit"), (Postgres, "_commit")],
    "rename": [(os, "replace")],
}
_SALTED = re.compile(r"\b[0-9a-f]{64}\b")
_BESIDE_THE_LOG = {
    "ledger_format": "version",
    "personal": "contract, body",
    "users": "name, roles",
    "credentials": "count(*)",
    "access_log": "count(*)",
}


def demo(book):
    yield Step("2026-06-01", "demo")


def restoring(book):
    yield Step("2026-06-01", f"restore {folder_of(FORMATS[0]) / 'backup.jsonl.gz'}")
    yield Step("2026-06-01", "rebuild")


def upgrading(version):
    def steps(book):
        thaw(book, version)
        yield Step("2026-06-01", "seal")

    return steps


STORIES = [every_command.steps, demo, restoring, *map(upgrading, (each for each in FORMATS if each < FORMAT))]
"""Each yields its steps for a place that has no ledger yet."""


class State(NamedTuple):
    """All that a command can leave behind."""

    ledger: dict[str, list]
    files: dict[str, bytes]

    @classmethod
    def of(cls, book):
        shown = (path for path in book.folder.rglob("*") if path.is_file() and "/." not in str(path))
        return cls(_contents(book), {str(path.relative_to(book.folder)): path.read_bytes() for path in shown})


def _contents(book):
    """Reads the ledger, without the digests that a random salt goes into. A place with no tables has none."""
    if not (book.is_postgres or os.path.exists(book.db)):
        return {}
    listing = "tablename FROM pg_tables WHERE schemaname = 'public'" if book.is_postgres else "name FROM sqlite_master"
    position = "notification_id" if book.is_postgres else "rowid"
    with book.connect() as db:
        if not (tables := {name for (name,) in db.execute(f"SELECT {listing}")}):
            return {}
        log = db.execute(
            f"SELECT originator_id, originator_version, topic, state FROM stored_events ORDER BY {position}"
        )
        contents = {"log": [(*names, _SALTED.sub("", bytes(state).decode())) for *names, state in log]}
        for table in _BESIDE_THE_LOG.keys() & {*tables, "ledger_format"}:
            contents[table] = Counter(db.execute(f"SELECT {_BESIDE_THE_LOG[table]} FROM {table}"))
    return contents


@contextmanager
def _watching(reached):
    """Calls `reached` with the name of each moment: before and after each write, commit and rename."""

    def watched(action, call):
        def with_moments(*arguments, **options):
            reached(f"before a {action}")
            result = call(*arguments, **options)
            reached(f"after a {action}")
            return result

        return with_moments

    with ExitStack() as patches:
        for action, calls in WATCHED.items():
            for owner, name in calls:
                patches.enter_context(patch.object(owner, name, watched(action, getattr(owner, name))))
        yield


def _run_until_killed(step, book, moment):
    """Runs the step in a process of its own, which gets SIGKILL at that moment."""
    if not (child := os.fork()):
        moments = count()
        try:
            with _watching(lambda _: next(moments) == moment and os.kill(os.getpid(), signal.SIGKILL)):
                step.run(book, step.status)
        except BaseException:
            traceback.print_exc()
        os._exit(1)
    assert os.waitstatus_to_exitcode(os.waitpid(child, 0)[1]) == -signal.SIGKILL, "it never reached that moment"


@contextmanager
def place(server, copy_of=None):
    """Gives a book with a folder of its own: with no ledger yet, or with a copy of another's ledger and files."""
    with tempfile.TemporaryDirectory() as scratch:
        if copy_of:
            shutil.copytree(copy_of.folder.parent, scratch, dirs_exist_ok=True)
        folder = Path(scratch, "files")
        folder.mkdir(exist_ok=True)
        if not server:
            yield Book(f"{scratch}/ledger.db", folder)
            return
        book = Book(server.new_database(copy_of.db) if copy_of else server.new_database(), folder)
        try:
            yield book
        finally:
            server.drop_database(book.db)


def kill_step(step, book, server, chooser):
    """Runs the step on the book, and kills it on copies. Returns how many times.

    It is killed around every commit and rename, and at one of its other writes.
    """
    with place(server, book) as start:
        before, moments = State.of(book), []
        with _watching(moments.append):
            step.run(book, step.status)
        after = State.of(book)
        writes = [at for at, name in enumerate(moments) if name == "after a write"]
        chosen = [at for at, name in enumerate(moments) if "write" not in name] + chooser.sample(writes, bool(writes))
        assert chosen, f"{step.command} recorded nothing"
        for moment in chosen:
            with place(server, start) as copy:
                try:
                    _run_until_killed(step, copy, moment)
                    _assert_recovers(step, copy, before, after)
                except AssertionError as fault:
                    fault.add_note(f"`{step.command}` of {step.day} was killed at moment {moment}, {moments[moment]}.")
                    raise
    return len(chosen)


def _assert_recovers(step, book, before, after):
    left = State.of(book)
    is_done = left.ledger == after.ledger != before.ledger
    if step.command.startswith(("bill", "correct")):
        assert left.ledger["log"] == after.ledger["log"][: len(left.ledger["log"])], "it is not part of its run"
    else:
        assert left.ledger in (before.ledger, after.ledger), "half of it was recorded"
    for name, content in left.files.items():
        assert content in (before.files.get(name), after.files.get(name)), f"{name} is not whole"
    assert not is_done or left.files == after.files, "it was recorded without its files"
    if left.ledger:
        book.run("verify")
    if is_done and step.repeats:
        return
    # What is recorded already may be refused, but must not be recorded twice.
    step.run(book, None if is_done else step.status)
    ended = State.of(book)
    assert ended.ledger == after.ledger, "running it again gave another ledger"
    assert ended.files == after.files, "running it again gave other files"
    if ended != left:
        book.run("verify")


def kill_every_command(server, chooser, only=""):
    """Kills each step whose command the pattern finds. Returns the kills of each."""
    kills = Counter()
    for story in STORIES:
        with place(server) as book:
            for step in story(book):
                if re.search(only, step.command):
                    kills[step] += kill_step(step, book, server, chooser)
                else:
                    step.run(book, step.status)
    return kills


def kill_long_runs(server, chooser, each):
    """Kills each of a large month's commands at least that many times. Returns the kills of each."""
    with tempfile.TemporaryDirectory() as folder:
        month = Month(folder, server)
        month.add_workers()
        month.add_collecting()
        month.add_arrears()
        kills = Counter()
        for step in [*month.commands, "print"]:
            while kills[step] < each:
                tries = min(each, 12)
                kills[step] += (
                    month.kill_print(chooser, tries) if step == "print" else month.kill_round(step, chooser, tries)
                )
    return kills


def main():
    parser = argparse.ArgumentParser(description="Kills every command that records, and checks what it leaves.")
    parser.add_argument("--database", choices=["sqlite", "postgres"], help="By default both, one after the other.")
    parser.add_argument("--only", default="", metavar="PATTERN", help="Only these commands, and no long runs.")
    parser.add_argument("--kills", type=int, default=3, help="How many times each long run is killed.")
    parser.add_argument("--seed", type=int, default=1)
    options = parser.parse_args()
    chooser = random.Random(options.seed)
    for name in [options.database] if options.database else ["sqlite", "postgres"]:
        with PostgresServer() if name == "postgres" else nullcontext() as server:
            kills = kill_every_command(server, chooser, options.only)
            print(f"{name}: {kills.total()} kills in {len(kills)} steps, each ending as if undisturbed", flush=True)
            if options.kills and not options.only:
                kills = kill_long_runs(server, chooser, options.kills)
                print(f"{name}: {kills.total()} kills in long runs {dict(kills)}, each ending as if undisturbed")


if __name__ == "__main__":
    main()

"""The soak leaves out no command that records, and notices one that does not survive a kill."""

import random

import pytest
import typer

from gasledger.application.batch_kinds import BATCH_KINDS
from gasledger.cli.main import build
from gasledger.domain.codec import RECORDED_EVENTS
from gasledger.storage.sqlite import SQLite
from tests import soak
from tests.book import Book
from tests.every_command import Step, steps
from tests.interface import commands, spellings

# A command with --known-at and no --dry-run is a report. These only read too, or serve the same requests.
NOT_RECORDING = {
    *("serve", "backup", "template", "certificate", "replay", "verify", "user list", "approval show"),
    *("tariff schema", "tariff check", "dispute file", "dispute check"),
}


def recording_commands():
    options = {name: spellings(command) for name, command in commands(typer.main.get_command(build()))}
    return {name for name, own in options.items() if "--dry-run" in own or "--known-at" not in own} - NOT_RECORDING


def test_it_has_every_command_that_records_and_every_kind_of_batch_and_event(tmp_path):
    book, typed = Book(str(tmp_path / "ledger.db"), tmp_path), []
    for step in steps(book):
        step.run(book, step.status)
        typed.append(step.command)
    typed += [step.command for story in (soak.demo, soak.restoring) for step in story(book)]
    assert {
        name for name in recording_commands() if not any(f"{each} ".startswith(f"{name} ") for each in typed)
    } == set()
    with book.connect() as stored:
        assert set(BATCH_KINDS) - {kind for (kind,) in stored.execute("SELECT kind FROM batches")} == set()
        topics = {topic.removeprefix("gasledger:") for (topic,) in stored.execute("SELECT topic FROM stored_events")}
    assert set(RECORDED_EVENTS) - topics == set()


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
def test_it_notices_a_command_that_records_half_of_its_work(monkeypatch):
    def insert_and_commit(db, table, rows, insert=SQLite.insert):
        insert(db, table, rows)
        db._commit()
        db._begin(write=True)

    with soak.place(None) as book:
        book.init()
        assert soak.kill_step(Step("2025-04-01", "holiday add 2025-06-03"), book, None, random.Random(1)) == 3
        monkeypatch.setattr(SQLite, "insert", insert_and_commit)
        with pytest.raises(AssertionError, match=r"verify|half of it"):
            soak.kill_step(Step("2025-04-01", "holiday add 2025-06-04"), book, None, random.Random(1))

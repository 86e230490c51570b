"""Undo and `verify` know an aggregate only by its entries."""

from datetime import date

import pytest

from gasledger.domain import events as ev
from gasledger.domain.office import Office
from gasledger.domain.reference_data import ReferenceData
from gasledger.storage import log, streams
from gasledger.storage.connecting import open_ledger
from gasledger_projections.audit.replay import PricersOverTime
from gasledger_projections.event_kinds import EVENT_KINDS
from gasledger_projections.undoing.dependencies import fold_without


def dependents_of_the_first(*settings):
    history = [
        ev.Recorded(number, Office.id, number, ev.SettingsRecorded(on=date(2024, 4, 1), batch=number, values=values))
        for number, values in enumerate(settings, 1)
    ]
    return fold_without(Office(), "", history, {1}, 1, PricersOverTime(ReferenceData())).dependents


def test_a_later_event_depends_on_an_undone_one_with_the_same_conflict_key():
    assert dependents_of_the_first({"a": "1"}, {"b": "2"}, {"a": "3"}) == {3}


def test_an_event_with_no_stated_check_after_an_undo_is_not_assumed_to_hold(monkeypatch):
    monkeypatch.setitem(EVENT_KINDS, ev.SettingsRecorded, EVENT_KINDS[ev.SettingsRecorded]._replace(after_undo=None))
    assert dependents_of_the_first({"a": "1"}, {"b": "2"}) == {2}


@pytest.mark.parametrize(
    ("stream", "topic", "state"),
    [
        ("route:1", "gasledger:BatchFinished", b'{"schema":1,"on":"2024-04-01","number":1}'),
        ("bank:R", "gasledger:LossSettled", b'{"schema":1,"on":"2024-04-01","contract":"C"}'),
    ],
    ids=["an unknown kind of stream", "another aggregate's event"],
)
@pytest.mark.both_databases
def test_verify_names_a_stream_that_does_not_fold_though_the_chain_is_whole(book, stream, topic, state):
    book.damaged, db = True, open_ledger(book.db)
    with db.writing():
        reference, (last, digest) = streams.reference_history(db), log.head(db)
        event = last + 1, stream, 1, topic, state
        db.insert("stored_events", [(*event, log.link(digest, *event))])
        log.set_read_position(db, last + 1)
        assert streams.reference_history(db) == reference
    db.close()
    assert f"The events of the stream {stream} do not form a history" in book.run("verify", status=1).text

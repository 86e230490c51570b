"""Every kind of event, stream, money, batch and input file has its entry, and a missing one is an error."""

import ast
import gzip
import json
import re
from datetime import date
from importlib import import_module
from pathlib import Path
from typing import get_args

import pytest

from gasledger.application.batch_kinds import BATCH_KINDS
from gasledger.application.books.account_names import AccountNames
from gasledger.application.importing import Importer
from gasledger.application.plans import BatchHeader
from gasledger.cli.imports import import_
from gasledger.domain import events as ev
from gasledger.domain.codec import RECORDED_EVENTS, decode
from gasledger.domain.contracts.contract import Contract
from gasledger.domain.kinds import UndeclaredKind
from gasledger.domain.money.kinds import MONEY_KINDS, money_kind
from gasledger.domain.stream_kinds import STREAM_KINDS, folded, stream_kind
from gasledger.files.kinds import INPUT_KINDS
from gasledger.wording.catalogue import english_of
from gasledger.wording.printing.invoice import _MOVED
from gasledger_projections.books.journal import _INCOME_ACCOUNTS
from gasledger_projections.event_kinds import EVENT_KINDS
from tests.frozen_ledgers import FORMATS, folder_of

SOURCE = Path(__file__).parents[2] / "src/gasledger"
EVENTS = {getattr(ev, name) for name in RECORDED_EVENTS}
# An event that undoes others is never folded.
MARKS = {event for event in EVENTS if event.__name__.endswith("Undone") and event is not ev.BatchUndone}
DAY = date(2024, 4, 1)
# Those that the format being written has added. The next frozen ledger must have them, and this is then emptied.
NEW_EVENTS = set()


def names(events):
    return sorted(event.__name__ for event in events)


def test_every_event_has_its_entry_in_event_kinds():
    assert names(EVENT_KINDS) == names(EVENTS)


def test_every_event_is_folded_by_an_aggregate_in_stream_kinds():
    aggregates = [kind.aggregate("") for kind in STREAM_KINDS.values()]
    assert names({event for aggregate in aggregates for event in aggregate.FOLDS}) == names(EVENTS - MARKS)


def test_every_kind_of_event_is_in_the_last_frozen_ledger_and_finds_the_stream_that_it_is_stored_in():
    backup = gzip.decompress((folder_of(FORMATS[-1]) / "backup.jsonl.gz").read_bytes())
    stored = [line["event"] for line in map(json.loads, backup.splitlines()) if "event" in line]
    frozen = {topic.removeprefix("gasledger:") for _, _, _, topic, _, _ in stored}
    assert set(RECORDED_EVENTS) - frozen == NEW_EVENTS
    for _, stream, _, topic, state, _ in stored:
        event = decode(topic, state.encode())
        assert EVENT_KINDS[type(event)].stream_of(event) == stream
        assert event.undoes or type(event) in folded(stream, []).FOLDS


def test_every_event_but_a_mark_is_told_in_the_narrative():
    told = set(re.findall(r"case ev\.(\w+)\(", (SOURCE / "wording/narrative.py").read_text("utf-8")))
    assert names(event for event in EVENTS - MARKS - {ev.DeviceRemoved} if event.__name__ not in told) == []


def test_every_event_has_its_title_for_the_log():
    assert [name for name in RECORDED_EVENTS if f"word.event.{name}" not in english_of("word")] == []


def test_only_the_streams_that_no_undo_marks_have_no_mark():
    unmarked = [prefix for prefix, kind in STREAM_KINDS.items() if not kind.mark]
    assert unmarked == ["bank:", "collector:", "batch:", "approval:", "notes:"]


def test_reference_data_is_within_its_stored_index():
    assert all(prefix > "r" for prefix, kind in STREAM_KINDS.items() if kind.kept_in == "reference")


def test_every_movement_of_money_has_its_entry_in_money_kinds():
    movements = {event for event in EVENTS - MARKS if issubclass(event, ev.MoneyEvent)}
    assert names(kind.event for kind in MONEY_KINDS.values() if not kind.flag) == names(movements)


@pytest.mark.parametrize("kind", MONEY_KINDS.values(), ids=MONEY_KINDS)
def test_a_kind_of_money_has_words_for_its_account_and_its_lines(kind):
    assert AccountNames({}).of(kind.contra_account).name
    assert f"word.kind.{kind.close_line}" in english_of("word")
    assert kind.invoice_line in (None, *_MOVED)


def test_every_kind_of_charge_has_its_income_account():
    assert set(_INCOME_ACCOUNTS) == set(get_args(ev.ChargeKind)) - {"reversal"}


def test_every_batch_has_its_entry_in_batch_kinds_and_its_words():
    calls = (node for path in SOURCE.rglob("*.py") for node in ast.walk(ast.parse(path.read_text("utf-8"))))
    headers = [node.args[0] for node in calls if getattr(getattr(node, "func", None), "id", "") == "BatchHeader"]
    assert {header.value for header in headers if isinstance(header, ast.Constant)} < set(BATCH_KINDS)
    words = {code.removeprefix("word.batch.") for code in english_of("word") if code.startswith("word.batch.")}
    assert words == set(BATCH_KINDS)


@pytest.mark.parametrize("name", INPUT_KINDS)
def test_an_input_file_has_an_importer_and_a_batch_and_is_named_in_the_help(name):
    assert issubclass(import_module(f"gasledger.application.{INPUT_KINDS[name].importer}").Import, Importer)
    assert name in BATCH_KINDS
    assert name in get_args(import_.__annotations__["kind"])[1].help


def test_every_importer_has_its_entry_in_input_kinds():
    sources = {path: path.read_text("utf-8") for path in (SOURCE / "application").rglob("*.py")}
    importers = {f"{path.parent.name}.{path.stem}" for path, text in sources.items() if "class Import(" in text}
    assert importers == {kind.importer for kind in INPUT_KINDS.values()}


class Undeclared(ev.MoneyEvent, kw_only=True):
    pass


MONEY = Undeclared(on=DAY, contract="C", reference="R", amount_yen=100)


@pytest.mark.parametrize(
    ("use", "message"),
    [
        (lambda: money_kind(MONEY), "Undeclared has no entry in MONEY_KINDS"),
        (lambda: EVENT_KINDS[Undeclared], "Undeclared has no entry in EVENT_KINDS"),
        (lambda: Contract("C").apply(MONEY, 1), "Undeclared has no entry in the folds of Contract"),
        (lambda: folded("batch:1", [ev.Recorded(1, "batch:1", 1, MONEY)]), "no entry in the folds of Batch"),
        (lambda: stream_kind("route:1"), "route:1 has no entry in STREAM_KINDS"),
        (lambda: BatchHeader("routes", DAY).traits, "routes has no entry in BATCH_KINDS"),
    ],
)
def test_a_kind_with_no_entry_is_an_error_that_names_the_table(use, message):
    with pytest.raises(UndeclaredKind, match=message):
        use()

"""What each thing was and what it becomes, for a plan or a batch of any kind.

It folds what the events of the streams concerned state, once without the new events and once with them. An undo is
no different: its marks leave the undone events out of the second fold.
"""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from datetime import date
from functools import reduce
from itertools import dropwhile
from typing import Any, NamedTuple

from gasledger.application.billing.causes import Attribution
from gasledger.application.plans import EVENTS_SHOWN, Plan
from gasledger.application.repository import LedgerRepository
from gasledger.domain import events as ev
from gasledger.domain.contracts.contacts import Contact, differences, overlaid
from gasledger.domain.effective import effective_events
from gasledger.domain.stream_kinds import stream_kind
from gasledger.messages import Message, Text
from gasledger.storage import streams, vault
from gasledger.storage.read_models.batches import BatchRow
from gasledger.storage.streams import History
from gasledger.wording import stated
from gasledger.wording.stated import DetailsOf, Holder, More, Statement, Value, statements_of
from gasledger_projections.billing.corrections import Subject
from gasledger_projections.event_kinds import EVENT_KINDS


class OldAndNew(NamedTuple):
    label: Message
    old: Text
    new: Text
    is_new: bool
    """Whether nothing was on record before."""

    @property
    def differs(self) -> bool:
        return self.old != self.new


class Changed(NamedTuple):
    """One thing, with its values before and after."""

    contract: str | None
    subject: Message | None
    since: date | None
    values: list[OldAndNew]

    @property
    def revises(self) -> bool:
        return not all(each.is_new for each in self.values)


class _Thing(NamedTuple):
    contract: str | None
    subject: Message | None


class _Said(NamedTuple):
    thing: _Thing
    statement: Statement
    batch: int | None


def of_plan(repository: LedgerRepository, plan: Plan[Any]) -> list[Changed]:
    """Compares the record with what a plan would make of it, by its first events and its first revisions."""
    events = plan.first_events
    if plan.event_count > len(events):
        events = [*_whole_rows(events), *plan.revising]
    return _with_new_events(repository, _histories(repository, events), events, plan.details)


def of_batch(repository: LedgerRepository, batch: BatchRow, events: Sequence[ev.Event]) -> list[Changed]:
    """Compares the record as it stood before a batch with what these events, which are its first, made of it."""
    events = _whole_rows(events) if len(events) >= EVENTS_SHOWN else events
    before = [each for each in _histories(repository, events) if each.position < batch.first]
    return _with_new_events(repository, before, events, {})


def behind_differences(repository: LedgerRepository, plan: Plan[Any]) -> list[Changed]:
    """Shows the revisions that the first differences of a correction come from."""
    subjects: dict[str, set[Subject]] = defaultdict(set)
    for event in plan.first_events:
        if isinstance(event, ev.ChargeIssued | ev.ChargeWaived):
            subjects[event.contract].add(Subject.of(event.charge))
    if not subjects:
        return []
    attribution, found, public = Attribution(repository, plan.first_events[0].on), list[Changed](), set[int]()
    for contract, history in streams.histories(repository.db, subjects).items():
        behind = attribution.behind(contract, history)
        revisions = [each for subject in subjects[contract] for each in behind.get(subject, ())]
        found += _without_and_with(repository, history, {at for each in revisions for at in each.positions_in(history)})
        public |= {each.first for each in revisions if not each.events}
    return found + _without_and_with(repository, repository.reference().history, public)


def _without_and_with(repository: LedgerRepository, history: History, positions: Collection[int]) -> list[Changed]:
    events = [each.event for each in history if each.position in positions]
    others = [each for each in history if each.position not in positions]
    return _with_new_events(repository, others, events, {}) if events else []


def _whole_rows(events: Sequence[ev.Event]) -> list[ev.Event]:
    """Leaves out the events of a file's last row, which may have been cut off between a withdrawal and its sequel."""
    last = events[-1].row
    return list(dropwhile(lambda each: last and each.row == last, reversed(events)))[::-1] or list(events)


def _histories(repository: LedgerRepository, events: Iterable[ev.Event]) -> History:
    """Reads the streams in which these events state or undo anything."""
    names = {EVENT_KINDS[type(each)].stream_of(each) for each in events if each.undoes or stated.states_a_value(each)}
    shared = {name for name in names if stream_kind(name).kept_in == "reference"}
    found = [each for each in repository.reference().history if each.stream in shared] if shared else []
    found += [each for history in streams.of_streams(repository.db, names - shared).values() for each in history]
    return sorted(found, key=lambda each: each.position)


def _with_new_events(
    repository: LedgerRepository, history: History, events: Sequence[ev.Event], offered: Mapping[str, vault.Details]
) -> list[Changed]:
    before = [each.event for each in effective_events(history)]
    undone = {each.undoes for each in events if each.undoes}
    touched = [*(each for each in before if each.batch in undone), *events]
    known = {**vault.read(repository.db, set(filter(None, map(vault.digest_in, (*before, *events))))), **offered}

    def details_of(digest: str | None) -> Mapping[str, str]:
        return known.get(digest or "", {})

    wanted: dict[tuple[_Thing, date], dict[Message, None]] = defaultdict(dict)
    for thing, statement, _ in _said_by(touched, details_of):
        if not statement.is_routine:
            wanted[thing, statement.since] |= dict.fromkeys(label for label, _ in statement.values)
    things = {thing for thing, _ in wanted}
    earlier = [said for said in _said_by(before, details_of) if said.thing in things]
    later = [said for said in (*earlier, *_said_by(events, details_of)) if said.batch not in undone]
    old, new = _Record(earlier), _Record(later)
    found = (_compared(thing, since, labels, old, new) for (thing, since), labels in wanted.items())
    return [each for each in found if any(value.differs for value in each.values)]


def _said_by(events: Iterable[ev.Event], details_of: DetailsOf) -> Iterator[_Said]:
    for event in events:
        for statement in statements_of(event, details_of):
            yield _Said(_Thing(getattr(event, "contract", None), statement.subject), statement, event.batch)


class _Record:
    """What stands of some things, once these statements have been made in turn."""

    def __init__(self, said: Iterable[_Said]) -> None:
        self._values: dict[_Thing, dict[Message, dict[tuple[date, bool], Value]]] = defaultdict(dict)
        self._read_whole = set[_Thing]()
        for thing, statement, _ in said:
            self._read_whole.update([thing] if statement.is_read_whole else [])
            when = statement.since, not statement.comes_first
            for label, value in statement.values:
                by_day = self._values[thing].setdefault(label, {})
                if isinstance(value, More) and isinstance(earlier := by_day.get(when), More):
                    value = More(earlier.yen + value.yen)
                by_day[when] = value
                if statement.is_withdrawn:
                    del by_day[when]

    def labels_read_with(self, thing: _Thing) -> list[Message]:
        return list(self._values[thing]) if thing in self._read_whole else []

    def value(self, thing: _Thing, label: Message, day: date) -> Text | None:
        latest = next(reversed(self._through(thing, label, day)), None)
        assert not isinstance(latest, Holder)
        return Message("stated.yen", yen=latest.yen) if isinstance(latest, More) else latest

    def holder(self, thing: _Thing, day: date) -> dict[str, str]:
        layers = (each.details for each in self._through(thing, stated.HOLDER, day) if isinstance(each, Holder))
        return reduce(overlaid, layers, {})

    def _through(self, thing: _Thing, label: Message, day: date) -> list[Value]:
        by_day = self._values[thing].get(label, {})
        return [by_day[when] for when in sorted(by_day) if when[0] <= day]


def _compared(thing: _Thing, since: date, labels: Iterable[Message], old: _Record, new: _Record) -> Changed:
    beside = dict.fromkeys([*old.labels_read_with(thing), *new.labels_read_with(thing)])
    pairs: list[tuple[Message, Text | None, Text | None]] = []
    for label in beside | dict.fromkeys(labels):
        if label == stated.HOLDER:
            pairs += _of_holder(old.holder(thing, since), new.holder(thing, since))
            continue
        was, becomes = old.value(thing, label, since), new.value(thing, label, since)
        if was != becomes or (was and label in beside):
            pairs.append((label, was, becomes))
    values = [
        OldAndNew(label, was or stated.blank_under(label), becomes or stated.blank_under(label), not was)
        for label, was, becomes in pairs
    ]
    return Changed(*thing, None if since == date.min else since, values)


def _of_holder(old: Mapping[str, str], new: Mapping[str, str]) -> Iterator[tuple[Message, str | None, str | None]]:
    for _, part, was, becomes in differences("", old, new):
        yield stated.column(part), was, becomes
    for part in sorted({*old, *new} - {*Contact._fields}):
        if old.get(part) != new.get(part):
            yield stated.column(part), old.get(part), new.get(part)

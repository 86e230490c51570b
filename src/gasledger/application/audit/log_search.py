"""Finds events in the whole log, newest first."""

from collections.abc import Iterator
from datetime import date, datetime, time
from typing import NamedTuple

from gasledger import clock
from gasledger.application.audit.history import HistoryEntry, described, replaced_in, yen_in
from gasledger.application.ledger_application import LedgerApplication
from gasledger.application.undoing.batch_list import find_batch
from gasledger.domain import events as ev
from gasledger.messages import Message
from gasledger.rules.months import DAY
from gasledger.storage import log, streams
from gasledger.storage.database import Database
from gasledger.storage.past import position_at
from gasledger.storage.read_models import batches
from gasledger.storage.streams import History
from gasledger_projections.event_kinds import EVENT_KINDS

_SPAN, _SPANS_A_PAGE, _SHOWN = 1000, 4, 50


class LogFilter(NamedTuple):
    contract: str | None = None
    event: str | None = None
    by: str | None = None
    batch: int | None = None
    dated_from: date | None = None
    dated_to: date | None = None
    recorded_from: date | None = None
    recorded_to: date | None = None
    least_yen: int | None = None
    most_yen: int | None = None
    """The bounds of the amount, which take no notice of its sign."""

    def accepts(self, event: ev.Event) -> bool:
        if self.by not in (None, event.by) or self.batch not in (None, event.batch):
            return False
        if self.event not in (None, type(event).__name__):
            return False
        if self.least_yen is not None or self.most_yen is not None:
            if (yen := yen_in(event)) is None or abs(yen) < (self.least_yen or 0):
                return False
            if self.most_yen is not None and abs(yen) > self.most_yen:
                return False
        # The journal has a charge on the day that it became owed, which may be before its issue.
        days = (event.on, event.charge.obligation_date) if isinstance(event, ev.ChargeIssued) else (event.on,)
        return any((self.dated_from or date.min) <= day <= (self.dated_to or date.max) for day in days)


class LogPage(NamedTuple):
    history_entries: list[HistoryEntry]
    older: int | None
    """The position to go on from."""


class LogRow(NamedTuple):
    position: int
    date: date
    contract: str | None
    what: Message
    amount_yen: int | None
    replaces: Message | None
    reason: Message | None
    recorded_at: datetime | None
    by: str
    batch: int | None
    source: str | None


def log_page(ledger: LedgerApplication, wanted: LogFilter, before: int | None = None) -> LogPage:
    """Finds a page of matches. It reads a bounded part of the log, so it may be short though older events match."""
    found = History()
    with ledger.db.reading():
        for count, (matches, older) in enumerate(_spans(ledger, wanted, before), 1):
            found += matches
            if len(found) > _SHOWN:
                return LogPage(_described(ledger.db, found[:_SHOWN]), found[_SHOWN - 1].position)
            if count == _SPANS_A_PAGE:
                return LogPage(_described(ledger.db, found), older)
        return LogPage(_described(ledger.db, found), None)


def log_rows(ledger: LedgerApplication, wanted: LogFilter) -> Iterator[LogRow]:
    """Yields every event that matches. Consume it inside one `db.reading()`."""
    with ledger.observer.progress("reading", None) as advance:
        for matches, _ in _spans(ledger, wanted, None):
            for each in _described(ledger.db, matches):
                yield LogRow._make(getattr(each, name) for name in LogRow._fields)
            advance(_SPAN)


def _spans(ledger: LedgerApplication, wanted: LogFilter, before: int | None) -> Iterator[tuple[History, int | None]]:
    """Yields the matches in each span of the log, with the position to go on from."""
    first, last = _bounds(ledger.db, wanted, before)
    if wanted.contract:
        history = reversed(ledger.repository.history(wanted.contract))
        yield [each for each in history if first <= each.position <= last and wanted.accepts(each.event)], None
        return
    topics = [f"gasledger:{wanted.event}"] if wanted.event else []
    for end in range(last, first - 1, -_SPAN):
        start = max(end - _SPAN + 1, first)
        span = reversed(streams.decoded(streams.between(ledger.db, start, end, topics, _SPAN)))
        yield [each for each in span if wanted.accepts(each.event)], start if start > first else None


def _bounds(db: Database, wanted: LogFilter, before: int | None) -> tuple[int, int]:
    def at_end_of(day: date) -> int:
        return position_at(db, datetime.combine(day, time.max, clock.JAPAN))

    firsts, lasts = [1], [log.head(db).position]
    if before:
        lasts.append(before - 1)
    if wanted.batch:
        batch = find_batch(db, str(wanted.batch))
        firsts.append(batch.first)
        lasts.append(batch.last)
    if wanted.recorded_from:
        firsts.append(at_end_of(wanted.recorded_from - DAY) + 1)
    if wanted.recorded_to:
        lasts.append(at_end_of(wanted.recorded_to))
    return max(firsts), min(lasts)


def _described(db: Database, found: History) -> list[HistoryEntry]:
    # Only a setting can be superseded without a reason.
    revising = {
        each.stream
        for each in found
        if isinstance(each.event, ev.SettingsRecorded)
        or (each.event.reason and EVENT_KINDS[type(each.event)].is_revisable)
    }
    replaced: dict[int, Message] = {}
    for history in streams.of_streams(db, revising).values():
        replaced |= replaced_in(history)
    return described(found, replaced, batches.undone_from(db) if found else ())

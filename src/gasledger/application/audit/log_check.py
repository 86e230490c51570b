"""Walks the chain and, in step with it, checks the rows of events and folds the aggregates that are kept in the log."""

from collections import Counter
from collections.abc import Mapping
from itertools import groupby, islice
from operator import itemgetter

from gasledger.application.audit.findings import Verification, row_fault
from gasledger.domain.call_notes import CallNotes
from gasledger.domain.codec import INCOHERENT, UnreadableEvent, decode
from gasledger.domain.kinds import UndeclaredKind
from gasledger.domain.money.accounts import IN_TRANSIT, RECEIVABLES
from gasledger.domain.stream_kinds import STREAM_KINDS, folded
from gasledger.messages import Message
from gasledger.storage import bulk, chain, log, schema, streams, vault
from gasledger.storage.database import Database, Row
from gasledger.storage.read_models.overruns import Overrun, OverrunFinder
from gasledger_projections.books import journal
from gasledger_projections.books.rows import ChargeRow, PaymentRow
from gasledger_projections.event_kinds import EVENT_KINDS, TABLE_OF_TOPIC, stored_row

_FOLDED_ELSEWHERE = tuple(prefix for prefix, kind in STREAM_KINDS.items() if kind.kept_in != "log")
"""The prefixes of contracts and reference data, which are folded where the charges are derived."""
_STREAMS_AT_ONCE = 500


class LogCheck:
    def __init__(self, db: Database, seal: str | None, after: int) -> None:
        """Prepares to walk the whole log. Rows are compared only after the position `after`."""
        self._after, self._overruns = after, OverrunFinder()
        self._db, self._events, self._links, self._result = db, log.stored(db), chain.ChainCheck(seal), Verification()
        self._streams: set[str] = set()
        self._tables = {table: _RowCheck(db, table, after, self._result) for table in schema.EVENT_TABLES}

    def advance(self, events: int | None) -> None:
        for position, stream, version, topic, state, digest in islice(self._events, events):
            self._links.add(position, stream, version, topic, state, digest)
            if (late := self._overruns.late_row(position, topic, state)) and position > self._after:
                self._tables["batches"].expect(late)
            if position > self._after and not str(stream).startswith(_FOLDED_ELSEWHERE):
                self._streams.add(str(stream))
                if len(self._streams) >= _STREAMS_AT_ONCE:
                    self._fold_streams()
            if position > self._after and topic in TABLE_OF_TOPIC:
                try:
                    self._tables[TABLE_OF_TOPIC[topic]].expect(stored_row(position, decode(topic, state)))
                except UnreadableEvent as error:
                    fault = Message("audit.unreadable_event", position=position, stream=stream, detail=str(error))
                    self._result.fault(fault)

    def finish(self) -> tuple[Verification, int]:
        """Walks the rest of the log, and returns what was found and the journal's receivables."""
        self.advance(None)
        self._fold_streams()
        for rows in self._tables.values():
            rows.expect(None)
        result, links = self._result, self._links
        result.faults[:0] = map(_overrun_fault, self._overruns.unmended.values())
        result.events, result.seal, result.sealed_position = links.position, links.digest.hex(), links.sealed_position
        result.faults[:0] = links.faults(log.read_position(self._db))
        return result, sum(rows.receivables_yen for rows in self._tables.values())

    @property
    def in_transit_yen(self) -> Mapping[str, int]:
        """Gives what the journal's entries so far have put into each collector's account."""
        return self._tables["payments"].in_transit_yen

    def _fold_streams(self) -> None:
        """Checks that each of the streams met so far is of a known kind, has only its own events, and folds."""
        rows = sorted(streams.stream_rows(self._db, self._streams), key=itemgetter(1, 0))
        for stream, own_rows in groupby(rows, itemgetter(1)):
            try:
                history = streams.decoded(list(own_rows))
                if isinstance(aggregate := folded(stream, history), CallNotes):
                    self._check_texts(aggregate)
                is_sound = all(EVENT_KINDS[type(each.event)].stream_of(each.event) == stream for each in history)
            except INCOHERENT:
                is_sound = False
            if not is_sound:
                self._result.fault(Message("audit.incoherent_stream", stream=stream))
        self._streams = set()

    def _check_texts(self, notes: CallNotes) -> None:
        digests = {each.text for each in notes.notes.values()}
        if digests and digests - vault.present(self._db, digests):
            self._result.fault(Message("audit.details_missing", contract=notes.id))


def _overrun_fault(overrun: Overrun) -> Message:
    batch = overrun.finish.number
    if overrun.is_undone:
        return Message("audit.overrun_not_undone", position=overrun.first, count=overrun.events, batch=batch)
    return Message("audit.overrun", position=overrun.first, count=overrun.events, batch=batch, day=overrun.finish.on)


class _RowCheck:
    def __init__(self, db: Database, table: str, after: int, result: Verification) -> None:
        self.table, self.result, self.receivables_yen = table, result, 0
        self.in_transit_yen = Counter[str]()
        self._rows = bulk.all_rows(db, table, after)
        self._next = next(self._rows, None)

    def expect(self, wanted: Row | None) -> None:
        """Compares the next stored row with the one that an event gives. None marks the end of the log."""
        while self._next and (not wanted or self._next[0] < wanted[0]):
            position, key = self._next[:2]
            self.result.fault(Message("audit.row_without_event", table=self.table, position=position, key=key))
            self._advance(self._next)
        if not wanted:
            return
        found = self._next if self._next and self._next[0] == wanted[0] else None
        if found != wanted:
            self.result.fault(row_fault(self.table, wanted[1], found, wanted))
        if found:
            self._advance(found)

    def _advance(self, row: Row) -> None:
        self._next = next(self._rows, None)
        try:
            if self.table == "charges":
                self._book(journal.charge_entry(ChargeRow._make(row)))
            elif self.table == "payments":
                for entry in journal.payment_entries(PaymentRow._make(row)):
                    self._book(entry)
        except (TypeError, AttributeError, UndeclaredKind):
            self.result.fault(Message("audit.unbookable", table=self.table, position=row[0]))

    def _book(self, entry: journal.Entry) -> None:
        total = 0
        for account, yen in entry.postings:
            total += yen
            if account == RECEIVABLES:
                self.receivables_yen += yen
            elif account.startswith(IN_TRANSIT):
                self.in_transit_yen[account.removeprefix(f"{IN_TRANSIT}:")] += yen
        if total:
            self.result.fault(Message("audit.entry_unbalanced", entry=entry.id, yen=total))

"""Walks the chain and, in step with it, checks the rows of events and folds the aggregates that are kept in the log."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from itertools import groupby, islice
from operator import itemgetter

from gasledger.application.audit.findings import Verification
from gasledger.application.audit.row_check import RowCheck
from gasledger.domain.call_notes import CallNotes
from gasledger.domain.codec import INCOHERENT, UnreadableEvent, decode
from gasledger.domain.stream_kinds import STREAM_KINDS, folded
from gasledger.memory import pages_of
from gasledger.messages import Message
from gasledger.storage import chain, log, schema, streams, vault
from gasledger.storage.database import Database, Row
from gasledger.storage.read_models.overruns import Overrun, OverrunFinder
from gasledger_projections.event_kinds import EVENT_KINDS, TABLE_OF_TOPIC, stored_row

_FOLDED_ELSEWHERE = tuple(prefix for prefix, kind in STREAM_KINDS.items() if kind.kept_in != "log")
"""The prefixes of contracts and reference data, which are folded where the charges are derived."""
_STREAMS_AT_ONCE = _EVENTS_AT_ONCE = 500


class LogCheck:
    def __init__(self, db: Database, seal: str | None, after: int) -> None:
        """Prepares to walk the whole log. Rows are compared only after the position `after`."""
        self._after, self._overruns = after, OverrunFinder()
        self._db, self._events, self._links, self._result = db, log.stored(db), chain.ChainCheck(seal), Verification()
        self._streams: set[str] = set()
        self._tables = {table: RowCheck(db, table, after, self._result) for table in schema.EVENT_TABLES}

    def advance(self, events: int | None) -> None:
        for page in pages_of(islice(self._events, events), _EVENTS_AT_ONCE):
            for event in page:
                self._links.add(*event)
            late = [row for row in self._overruns.late_rows(page) if row[0] > self._after]
            if page[0][0] <= self._after:
                page = [row for row in page if row[0] > self._after]
            self._streams.update([name for row in page if not (name := str(row[1])).startswith(_FOLDED_ELSEWHERE)])
            if len(self._streams) >= _STREAMS_AT_ONCE:
                self._fold_streams()
            wanted = self._rows_of(page)
            if late:
                wanted["batches"] = sorted(wanted["batches"] + late, key=itemgetter(0))
            for table, rows in wanted.items():
                self._tables[table].expect(rows)

    def finish(self) -> tuple[Verification, int]:
        """Walks the rest of the log, and returns what was found and the journal's receivables."""
        self.advance(None)
        self._fold_streams()
        for rows in self._tables.values():
            rows.finish()
        result, links = self._result, self._links
        result.faults[:0] = map(_overrun_fault, self._overruns.unmended.values())
        result.events, result.seal, result.sealed_position = links.position, links.digest.hex(), links.sealed_position
        result.faults[:0] = links.faults(log.read_position(self._db))
        return result, sum(rows.receivables_yen for rows in self._tables.values())

    @property
    def in_transit_yen(self) -> Mapping[str, int]:
        """Gives what the journal's entries so far have put into each collector's account."""
        return self._tables["payments"].in_transit_yen

    def _rows_of(self, events: Iterable[Row]) -> dict[str, list[Row]]:
        """Gives the rows that each table should have for these stored events."""
        wanted: dict[str, list[Row]] = defaultdict(list)
        for position, stream, _, topic, state, _ in events:
            if table := TABLE_OF_TOPIC.get(topic):
                try:
                    wanted[table].append(stored_row(position, decode(topic, state)))
                except UnreadableEvent as error:
                    fault = Message("audit.unreadable_event", position=position, stream=stream, detail=str(error))
                    self._result.fault(fault)
        return wanted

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

"""Events and their rows, encoded and ready to append. A worker can prepare them without the write lock."""

from collections import defaultdict
from collections.abc import Sequence
from datetime import datetime
from typing import Any, NamedTuple

from eventsourcing.persistence import StoredEvent

from gasledger.domain.codec import TOPICS, encode
from gasledger.domain.events import ChargeIssued, Event, text_of
from gasledger.storage.database import Row
from gasledger_projections.books.rows import EVENT_ROWS, invoice_row, owed_by


class Stamp(NamedTuple):
    """What is the same for all the events appended together, and is known only under the write lock."""

    at: datetime
    by: str
    batch: int

    def json_ending(self) -> bytes:
        """Takes the place of an unstamped event's closing brace."""
        return b"," + encode(self._asdict())[1:]


class PendingEvents(Sequence[StoredEvent]):
    def __init__(self) -> None:
        self.events: list[tuple[str, int, str, bytes]] = []
        """Stream, version, topic and state. Plain tuples, because a run makes millions."""
        self.rows: dict[str, list[tuple[int, Row]]] = defaultdict(list)
        """For each table, its rows, each with the count of events up to its own."""
        self.accounts: list[Row] = []

    def __len__(self) -> int:
        return len(self.events)

    def __getitem__(self, index: Any) -> Any:
        found = self.events[index]
        return [StoredEvent(*each) for each in found] if isinstance(index, slice) else StoredEvent(*found)

    def add(self, stream: str, version: int, event: Event) -> None:
        """The event must be unstamped."""
        if event.causes:
            event.reason = str(text_of(event.causes))
        kind = type(event)
        self.events.append((stream, version, TOPICS[kind], encode(event)))
        if kind in EVENT_ROWS:
            (table, row_of), count = EVENT_ROWS[kind], len(self.events)
            self.rows[table].append((count, row_of(event)))
            if type(event) is ChargeIssued and event.invoice:
                self.rows["invoices"].append((count, invoice_row(event, event.invoice)))

    def add_row(self, table: str, row: Row) -> None:
        """At the position of the last event."""
        self.rows[table].append((len(self.events), row))

    @property
    def change_yen(self) -> int:
        """What they add to the customers' balances."""
        charges, payments = ([row for _, row in self.rows.get(table, ())] for table in ("charges", "payments"))
        return owed_by(charges, payments)

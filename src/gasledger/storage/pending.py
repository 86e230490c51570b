"""Events and their rows, encoded and ready to append. A worker can prepare them without the write lock."""

from collections import defaultdict
from collections.abc import Sequence
from datetime import datetime
from typing import Any, NamedTuple

from eventsourcing.persistence import StoredEvent

from gasledger.domain.codec import TOPICS, encode
from gasledger.domain.contracts.contract import Contract
from gasledger.domain.events import ChargeIssued, Event, english_of
from gasledger.storage.database import Row
from gasledger_projections.books.rows import invoice_row, owed_by
from gasledger_projections.event_kinds import EVENT_KINDS


class Stamp(NamedTuple):
    """What is the same for all the events appended together, and is known only under the write lock."""

    at: datetime
    by: str
    batch: int

    def json_ending(self) -> bytes:
        """Encodes the stamp to take the place of an unstamped event's closing brace."""
        return b"," + encode(self._asdict())[1:]


class PendingEvents(Sequence[StoredEvent]):
    def __init__(self) -> None:
        self.events: list[tuple[str, int, str, bytes]] = []
        """Each event's stream, version, topic and state. They are plain tuples, because a run makes millions."""
        self.rows: dict[str, list[tuple[int, Row]]] = defaultdict(list)
        """For each table, its rows, each with the count of events up to its own."""
        self.accounts: list[Row] = []
        self.relisted: list[Contract] = []
        """The contracts whose rows in `contracts` must be made again."""

    def __len__(self) -> int:
        return len(self.events)

    def __getitem__(self, index: Any) -> Any:
        found = self.events[index]
        return [StoredEvent(*each) for each in found] if isinstance(index, slice) else StoredEvent(*found)

    def add(self, stream: str, version: int, event: Event) -> None:
        """Encodes an event that has no stamp yet, with its rows."""
        if event.causes:
            event.reason = english_of(event.causes)
        kind = type(event)
        self.events.append((stream, version, TOPICS[kind], encode(event)))
        if row := EVENT_KINDS[kind].row:
            count = len(self.events)
            self.rows[row.table].append((count, row.of(event)))
            if type(event) is ChargeIssued and event.invoice:
                self.rows["invoices"].append((count, invoice_row(event, event.invoice)))

    def add_row(self, table: str, row: Row) -> None:
        """Adds a row at the position of the last event."""
        self.rows[table].append((len(self.events), row))

    @property
    def change_yen(self) -> int:
        """The yen that the events add to the customers' balances."""
        charges, payments = ([row for _, row in self.rows.get(table, ())] for table in ("charges", "payments"))
        return owed_by(charges, payments)

"""The log through the `eventsourcing` library's own interfaces."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any, NoReturn, cast

from eventsourcing.application import Repository
from eventsourcing.persistence import (
    ApplicationRecorder,
    EventStore,
    JSONTranscoder,
    Mapper,
    Notification,
    NotSupportedError,
    StoredEvent,
)

from gasledger.domain.codec import TOPICS, decode, encode, meter_stream
from gasledger.domain.contract import Contract
from gasledger.domain.events import Event
from gasledger.domain.meter import Meter
from gasledger.domain.tariff import Tariff
from gasledger.storage.database import Database, Row
from gasledger.storage.streams import select, stream_rows

_AGGREGATES: dict[str, Any] = {"contract": Contract, "meter": Meter, "tariff": Tariff}


@dataclass(frozen=True)
class DomainEvent:
    """One of our events with its place in its stream, as the library's protocols want it."""

    originator_id: str
    originator_version: int
    event: Event

    def mutate(self, aggregate: Any) -> Any:
        kind, _, identifier = self.originator_id.partition(":")
        aggregate = aggregate or _AGGREGATES[kind](identifier)
        aggregate.apply(self.event, self.originator_version)
        return aggregate


class EventMapper(Mapper[str]):
    def __init__(self) -> None:
        super().__init__(JSONTranscoder())

    def to_stored_event(self, domain_event: Any) -> StoredEvent:
        event = domain_event.event
        return StoredEvent(
            domain_event.originator_id, domain_event.originator_version, TOPICS[type(event)], encode(event)
        )

    def to_domain_event(self, stored_event: StoredEvent) -> DomainEvent:
        event = decode(stored_event.topic, bytes(stored_event.state))
        return DomainEvent(str(stored_event.originator_id), stored_event.originator_version, event)


class LogRecorder(ApplicationRecorder):
    """Reads on the ledger's own connection. Writes go through `log.append`, which chains them."""

    def __init__(self, db: Database) -> None:
        self.db = db

    def select_events(
        self,
        originator_id: Any,
        *,
        gt: int | None = None,
        lte: int | None = None,
        desc: bool = False,
        limit: int | None = None,
    ) -> list[Notification]:
        rows = sorted(stream_rows(self.db, [str(originator_id)]), reverse=desc)
        return _notifications(row for row in rows if row[2] > (gt or 0) and (lte is None or row[2] <= lte))[:limit]

    def select_notifications(
        self,
        start: int | None,
        limit: int,
        stop: int | None = None,
        topics: Sequence[str] = (),
        *,
        inclusive_of_start: bool = True,
    ) -> list[Notification]:
        where = f"{self.db.position} >= ? AND {self.db.position} <= ?"
        if topics:
            where += f" AND topic IN ({','.join('?' * len(topics))})"
        first = (start or 0) + (not inclusive_of_start)
        sql = f"{select(self.db)} WHERE {where} ORDER BY {self.db.position} LIMIT ?"
        return _notifications(self.db.query(sql, [first, 2**62 if stop is None else stop, *topics, limit]))

    def max_notification_id(self) -> int | None:
        position: int | None = self.db.value(f"SELECT max({self.db.position}) FROM stored_events")
        return position

    def insert_events(self, stored_events: Sequence[StoredEvent], **kwargs: Any) -> NoReturn:
        raise NotSupportedError("Events are recorded by gasledger's commands, which check and chain them.")

    def subscribe(self, gt: int | None = None, topics: Sequence[str] = ()) -> NoReturn:
        raise NotSupportedError("Poll the notification log instead.")


def _notifications(rows: Iterable[Row]) -> list[Notification]:
    return [
        Notification(id=position, originator_id=stream, originator_version=version, topic=topic, state=state)
        for position, stream, version, topic, state in rows
    ]


def event_store(db: Database) -> EventStore[str]:
    return EventStore(EventMapper(), LogRecorder(db))


def meter_aggregate(db: Database, meter: str) -> Meter:
    aggregate: Any = Repository(event_store(db)).get(meter_stream(meter))
    return cast(Meter, aggregate)

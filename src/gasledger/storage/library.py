"""What the `eventsourcing` library needs to use the ledger: a mapper of its events, and a factory."""

from dataclasses import dataclass
from typing import Any, NoReturn

from eventsourcing.persistence import InfrastructureFactory, JSONTranscoder, Mapper, NotSupportedError, StoredEvent
from eventsourcing.utils import Environment

from gasledger.domain.codec import TOPICS, decode, encode
from gasledger.domain.events import Event, Recorded
from gasledger.domain.stream_kinds import folded
from gasledger.storage.database import Database
from gasledger.storage.recorder import LogRecorder


@dataclass(frozen=True)
class DomainEvent:
    """One of our events with its place in its stream, as the library's protocols want it."""

    originator_id: str
    originator_version: int
    event: Event

    def mutate(self, aggregate: Any) -> Any:
        aggregate = aggregate or folded(self.originator_id, [])
        aggregate.catch_up([Recorded(0, self.originator_id, self.originator_version, self.event)])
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


class LedgerFactory(InfrastructureFactory):
    """The library's factory. It ignores settings such as PERSISTENCE_MODULE, which stay free for a user's views."""

    def __init__(self, env: Environment, db: Database) -> None:
        super().__init__(env)
        self.db = db

    def application_recorder(self) -> LogRecorder:
        return LogRecorder(self.db)

    def is_snapshotting_enabled(self) -> bool:
        return False  # The `accounts` table does that job.

    def close(self) -> None:
        self.db.close()

    def _unsupported(self, *_: object, **__: object) -> NoReturn:
        raise NotSupportedError("The ledger's database holds only the ledger. Keep snapshots and views in another.")

    aggregate_recorder = tracking_recorder = process_recorder = _unsupported

"""The log behind the `eventsourcing` library's recorder and subscription interfaces."""

import threading
from collections import deque
from collections.abc import Iterable, Sequence
from typing import Any

from eventsourcing.persistence import ApplicationRecorder, Notification, NotSupportedError, StoredEvent, Subscription

from gasledger.storage import log, streams
from gasledger.storage.connecting import connect
from gasledger.storage.database import Database, Row
from gasledger.storage.past import Past
from gasledger.storage.pending import PendingEvents

_POLL_SECONDS = 0.05
_EVENTS_A_POLL = 1000


class LogRecorder(ApplicationRecorder):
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
        with self.db.turn:
            rows = sorted(streams.stream_rows(self.db, [str(originator_id)]), reverse=desc)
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
        first = (start or 0) + (not inclusive_of_start)
        with self.db.turn:
            return _notifications(streams.between(self.db, first, stop, topics, limit))

    def max_notification_id(self) -> int | None:
        with self.db.turn:
            return log.head(self.db).position or None

    def insert_events(self, stored_events: Sequence[StoredEvent], **kwargs: Any) -> Sequence[int]:
        """Chains and appends `PendingEvents`, with their read models. It needs a `stamp`, and the write lock."""
        if not isinstance(stored_events, PendingEvents):
            raise NotSupportedError(
                "Events are recorded by gasledger's requests, which check them and name their batch."
            )
        return log.append(self.db, stored_events, kwargs["stamp"])

    def subscribe(self, gt: int | None = None, topics: Sequence[str] = ()) -> "LogSubscription":
        last = self.db.last if isinstance(self.db, Past) else None
        return LogSubscription(LogRecorder(connect(self.db.location)), gt, topics, last)


class LogSubscription(Subscription[LogRecorder]):
    """A subscription that polls on its own connection. Log order is commit order, so it never misses an event."""

    def __init__(self, recorder: LogRecorder, gt: int | None, topics: Sequence[str], last: int | None) -> None:
        """Subscribes to the events after `gt`. It ends after the position `last`, if there is one."""
        super().__init__(recorder, gt, topics)
        self._seen, self._last = gt or 0, last
        self._fetched: deque[Notification] = deque()
        self._stopping = threading.Event()

    def __next__(self) -> Notification:
        while not self._stopping.is_set():
            if self._fetched:
                return self._fetched.popleft()
            if self._last is not None and self._seen >= self._last:
                break
            if not self._fetch():
                self._stopping.wait(_POLL_SECONDS)
        raise StopIteration

    def stop(self) -> None:
        super().stop()
        self._stopping.set()
        with self._recorder.db.turn:
            self._recorder.db.close()

    def _fetch(self) -> bool:
        recorder = self._recorder
        with recorder.db.turn:
            if self._stopping.is_set() or (head := self._last or recorder.max_notification_id() or 0) <= self._seen:
                return False
            found = recorder.select_notifications(self._seen + 1, _EVENTS_A_POLL, head, self._topics)
        self._seen = found[-1].id if len(found) == _EVENTS_A_POLL else head
        self._fetched.extend(found)
        return True


def _notifications(rows: Iterable[Row]) -> list[Notification]:
    return [
        Notification(id=position, originator_id=stream, originator_version=version, topic=topic, state=state)
        for position, stream, version, topic, state in rows
    ]

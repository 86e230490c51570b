"""Finds the events that came after their batch's finish.

In format 2, a run could finish the batch of another that was still going. Each event that the other then added has a
`late` row in `batches`, so that the batch's true end is known without reading the log.
"""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import cast

from gasledger.domain import events as ev
from gasledger.domain.codec import TOPICS, UnreadableEvent, decode
from gasledger.storage.database import Row

_FINISHED, _UNDONE = TOPICS[ev.BatchFinished], TOPICS[ev.BatchUndone]


@dataclass
class Overrun:
    finish: ev.BatchFinished
    first: int
    """The log position of the first late event."""
    events: int = 0
    is_undone: bool = False
    """Whether the batch was undone. Such an undo stopped at the finish, and left the late events effective."""


class OverrunFinder:
    """A finder of overruns, which must be given every event of the log, in order."""

    def __init__(self) -> None:
        self.unmended: dict[int, Overrun] = {}
        """The overruns by batch. Finishing a batch again, after its last event, mends it."""
        self._finishes: dict[bytes, ev.BatchFinished] = {}

    def late_rows(self, events: Sequence[Row]) -> list[Row]:
        """Notes stored events, and returns the rows of the late ones."""
        return [late for position, _, _, topic, state, _ in events if (late := self.late_row(position, topic, state))]

    def late_row(self, position: int, topic: str, state: bytes) -> Row | None:
        """Notes the event, and returns its row for `batches` if it is late."""
        if topic in (_FINISHED, _UNDONE):
            with suppress(UnreadableEvent):
                self._note(cast(ev.BatchFinished | ev.BatchUndone, decode(topic, state)))
        # `Stamp` puts the batch last, so no other event need be decoded.
        elif type(state) is bytes and (finish := self._finishes.get(state.rpartition(b',"batch":')[2])):
            self.unmended.setdefault(finish.number, Overrun(finish, position)).events += 1
            return position, finish.number, "late", None, None, None, finish.number
        return None

    def _note(self, event: ev.BatchFinished | ev.BatchUndone) -> None:
        if isinstance(event, ev.BatchFinished):
            self._finishes[b"%d}" % event.number] = event
            self.unmended.pop(event.number, None)
        elif overrun := self.unmended.get(event.number):
            overrun.is_undone = True

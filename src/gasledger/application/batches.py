"""Appends one request's events as one batch."""

from gasledger import clock
from gasledger.application.plans import Heading
from gasledger.domain import events as ev
from gasledger.domain.codec import batch_stream
from gasledger.errors import LedgerError
from gasledger.messages import Message
from gasledger.storage.entries import Entries, Stamp
from gasledger.storage.read_models import batches
from gasledger.storage.recorder import LogRecorder


class BatchWriter:
    """Its methods need the write lock. The batch opens with its first event, so an empty request leaves none."""

    def __init__(
        self, recorder: LogRecorder, heading: Heading, actor: str, plan: str | None, *, in_parts: bool
    ) -> None:
        self._recorder, self._heading, self._actor, self._in_parts = recorder, heading, actor, in_parts
        self._plan = plan
        self.number: int | None = None
        self.at = clock.now()

    def append(self, entries: Entries) -> None:
        if entries.events and self.number is None:
            self._open()
        elif self._in_parts and self.number and (undoing := batches.undone_by(self._recorder.db, self.number)):
            raise LedgerError(Message("undo.run_was_undone", batch=self.number, by=undoing))
        if self.number is not None:
            self._recorder.insert_events(entries, stamp=Stamp(self.at, self._actor, self.number))

    def unfinished(self) -> int | None:
        """A run that is started again goes on with the batch that it left, so that it can be undone whole."""
        return batches.unfinished(self._recorder.db, self._heading.kind, self._heading.on) if self._in_parts else None

    def finish(self) -> None:
        if number := self.unfinished():
            self.number = number
            self._mark(number, 2, ev.BatchFinished(on=self._heading.on, number=number))

    def _open(self) -> None:
        self.number = self.unfinished()
        if self.number is None:
            heading = self._heading
            self.number = number = batches.next_number(self._recorder.db)
            opened = ev.BatchOpened(
                on=heading.on,
                reason=heading.reason,
                file=heading.file,
                number=number,
                kind=heading.kind,
                in_parts=self._in_parts,
                plan=self._plan,
                override=heading.override,
                asked_by=heading.asked_by,
            )
            self._mark(number, 1, opened)

    def _mark(self, number: int, version: int, event: ev.Event) -> None:
        entries = Entries()
        entries.add(batch_stream(number), version, event)
        self.append(entries)

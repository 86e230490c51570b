"""Appends one request's events as one batch."""

from typing import cast

from gasledger import clock
from gasledger.application.plans import BatchHeader
from gasledger.application.skipped_rows import SkippedRows
from gasledger.domain import events as ev
from gasledger.domain.stream_kinds import BATCH
from gasledger.errors import LedgerError
from gasledger.messages import Message
from gasledger.storage import streams
from gasledger.storage.pending import PendingEvents, Stamp
from gasledger.storage.read_models import batches
from gasledger.storage.read_models.batches import BatchRow
from gasledger.storage.recorder import LogRecorder


class BatchWriter:
    """Opens, fills and finishes a batch, under the write lock. It opens with its first event, or not at all.

    A run claims its batch for as long as it lives. If it dies, the same run started again goes on with that batch, so
    that it can be printed and undone whole. Any other run, and the same one while the first is alive, opens its own.
    """

    def __init__(self, recorder: LogRecorder, header: BatchHeader, actor: str, plan: str | None) -> None:
        self._recorder, self._header, self._actor, self._in_parts = recorder, header, actor, header.traits.in_parts
        self._db, self._plan = recorder.db, plan
        self.number: int | None = None
        self.at = clock.now()

    def append(self, pending: PendingEvents) -> None:
        if pending.events and self.number is None:
            self.number = self._take_over() or self._open()
        elif self._in_parts and self.number:
            self._require_open(self.number)
        if self.number is not None:
            self._insert(self.number, pending)

    def unfinished(self) -> list[BatchRow]:
        """Lists the unfinished batches of this same run: its own, and any that it may have to finish."""
        header = self._header
        runs = batches.unfinished(self._db, header.kind, header.on) if self._in_parts else []
        return [run for run in runs if self._is_same_run(run)]

    def finish(self) -> None:
        """Marks the run's batch as whole. With none of its own, it finishes a dead run's that lacked only that."""
        self.number = self.number or self._take_over()
        for run in self.unfinished():
            if run.number == self.number or run.has_overrun:
                self._mark(ev.BatchFinished(on=self._header.on, number=run.number))

    def finish_import(self, skipped: SkippedRows) -> None:
        """Records which batches had the rows that were skipped, if the file recorded anything itself."""
        if self.number and (holders := sorted(skipped.holders(self._db) - {self.number})):
            self._mark(ev.BatchFinished(on=self._header.on, number=self.number, rests_on=tuple(holders)))

    def _is_same_run(self, run: BatchRow) -> bool:
        """Tells whether a batch has this run's scope, and already keeps any reason for which this run overrides."""
        opened = cast(ev.BatchOpened, streams.at(self._db, [run.first])[run.first])
        is_own = run.number == self.number
        return is_own or (opened.scope == self._header.scope and self._header.override in (None, opened.override))

    def _take_over(self) -> int | None:
        """Claims the batch that this run left when it died, if there is one."""
        begun = (run.number for run in self.unfinished() if not run.has_overrun)
        return next(filter(self._db.claim_batch, begun), None)

    def _open(self) -> int:
        header, number = self._header, batches.next_number(self._db)
        if self._in_parts:
            self._db.claim_batch(number)
        opened = ev.BatchOpened(
            on=header.on,
            reason=header.reason,
            file=header.file,
            number=number,
            kind=header.kind,
            in_parts=self._in_parts,
            scope=header.scope,
            plan=self._plan,
            override=header.override,
            asked_by=header.asked_by,
        )
        self._mark(opened)
        return number

    def _require_open(self, number: int) -> None:
        batch = cast(BatchRow, batches.numbered(self._db, number))
        if batch.undone_by:
            raise LedgerError(Message("undo.run_was_undone", batch=number, by=batch.undone_by))
        if batch.is_whole:  # The claim was lost, as with the connection that held it.
            raise LedgerError(Message("ledger.run_was_taken_over", batch=number))

    def _mark(self, event: ev.BatchOpened | ev.BatchFinished) -> None:
        pending, stream = PendingEvents(), BATCH.named(event.number)
        pending.add(stream, streams.last_versions(self._db, [stream]).get(stream, 0) + 1, event)
        self._insert(event.number, pending)

    def _insert(self, number: int, pending: PendingEvents) -> None:
        self._recorder.insert_events(pending, stamp=Stamp(self.at, self._actor, number))

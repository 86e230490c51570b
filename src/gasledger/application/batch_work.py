"""The unit of work in which a request decides. It adds what a batch needs: a plan, cautions and personal details."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from enum import Enum, auto
from typing import Protocol, TypeVar

from gasledger import clock
from gasledger.application.batches import BatchWriter
from gasledger.application.cautions import Cautions
from gasledger.application.loaded_contracts import Record
from gasledger.application.observer import Observer
from gasledger.application.personal import PersonalDetails
from gasledger.application.plans import BatchHeader, PlanBuilder
from gasledger.application.repository import LedgerRepository
from gasledger.application.skipped_rows import SkippedRows
from gasledger.application.unit_of_work import UnitOfWork
from gasledger.domain import events as ev
from gasledger.domain.decisions import Decision, Objection
from gasledger.errors import Problem
from gasledger.storage import log, streams
from gasledger.storage.pending import PendingEvents
from gasledger.storage.read_models import contracts as directory


class Mode(Enum):
    PREVIEW = auto()
    """Reads a snapshot of the database, and writes nothing."""
    REHEARSAL = auto()
    """Writes under the lock, to be rolled back."""
    WHOLE = auto()
    """Writes under the lock, to be committed at the end."""
    IN_PARTS = auto()
    """Takes the lock and commits for each part."""


class Part(Protocol):
    """A part of a run that was decided in a unit of work of its own, perhaps by another process."""

    seen: int
    """The last log position that it knew of."""
    pending: PendingEvents


P = TypeVar("P", bound=Part)


class BatchWork(UnitOfWork):
    def __init__(
        self,
        repository: LedgerRepository,
        writer: BatchWriter,
        header: BatchHeader,
        mode: Mode,
        actor: str,
        observer: Observer,
    ) -> None:
        super().__init__(repository, self._append_to_batch)
        self.actor, self.observer, self.file = actor, observer, header.file
        self.plan_builder = PlanBuilder(header)
        self.cautions = Cautions(header.override, clock.today())
        self.skipped = SkippedRows()
        self.personal = PersonalDetails(self.db)
        self.followers: list[Callable[[ev.Event], None]] = []
        """The callbacks that are told of every event that is recorded, until the next `flush`."""
        self.after_saving: list[Callable[[], None]] = []
        self._writer, self._reason, self._mode = writer, header.reason, mode
        self.began_at = self._our_head = self._others_head = log.head(self.db).position
        self._stand_ins: dict[int, bytes] = {}

    @property
    def is_saving(self) -> bool:
        return self._mode in (Mode.WHOLE, Mode.IN_PARTS)

    def caution(self, about: Objection, row: int | None = None, *, has_own_reason: bool = False) -> None:
        """Makes the request need an override. Deciding goes on, so that every caution is shown at once."""
        problem = Problem(self.file or "", row, about.field, None, about.message)
        self.cautions.add(problem, has_own_reason=has_own_reason)

    def accept(
        self, decision: Decision, row: int | None = None, *, has_own_reason: bool = False, by: Record | None = None
    ) -> bool:
        """Records a decision's events, `by` another function if need be, and notes its cautions.

        Returns whether it had any events.
        """
        for each in decision.cautions:
            self.caution(each, row, has_own_reason=has_own_reason)
        if decision.supersedes:
            last = next(reversed(decision.events), None)
            self.plan_builder.note_superseded(decision.supersedes.message, last, decision.events)
        for event in decision.events:
            event.row = event.row or row
            (by or self.record)(event)
        for name, sub_contract, since in decision.upstream:
            self.accept(self.contracts.whole(name).note_sub_meters(self.contracts.get(sub_contract), since))
        return bool(decision.events)

    def record(self, event: ev.Event) -> None:
        """Records an event with the request's file and reason, and keeps any personal details that it refers to."""
        event.file = self.file
        if event.on > self.cautions.today:
            self.cautions.note_ahead(event)
        if not event.reason and not event.causes:
            event.reason = self._reason
        super().record(event)
        for follow in self.followers:
            follow(event)
        if kept := self.personal.keep(event):
            self.plan_builder.note_kept(kept)
            state = self._pending.events[-1][3]
            self._stand_ins[len(self._pending) - 1] = state.replace(kept.digest.encode(), kept.body.encode())

    def flush(self) -> None:
        super().flush()
        self.personal, self.followers = PersonalDetails(self.db), []

    @contextmanager
    def part(self) -> Iterator[None]:
        """Takes the lock for one part of a run, with current reference data. A run records only in here."""
        if self._mode is not Mode.IN_PARTS:
            yield
            return
        with self.db.writing():
            head = log.head(self.db).position
            if head != self._our_head and streams.has_more_than_notes_after(self.db, self._our_head):
                self._others_head = head
                vars(self).pop("reference", None)
            self._writer.at = clock.now()
            yield
            self.flush()
            self._our_head = log.head(self.db).position

    def save_part(self, part: P, decide_again: Callable[[], P]) -> P:
        """Saves a part of a run. If anyone has written since it was decided, it is decided again under the lock."""
        if part.pending:
            with self.part():
                if part.seen < self._others_head:
                    part = decide_again()
                self.flush()
                if part.pending:
                    self._append_to_batch(part.pending)
        return part

    def finish(self) -> None:
        """Saves what is left, and marks the batch as whole where it needs that."""
        self.flush()
        if self.is_saving:
            self._writer.finish_import(self.skipped)
        if self.is_saving and self._writer.unfinished():
            with self.part():
                self._writer.finish()

    def _append_to_batch(self, pending: PendingEvents) -> None:
        self.plan_builder.add(pending, self._stand_ins)
        self._stand_ins = {}
        if self._mode is not Mode.PREVIEW:
            self._writer.append(pending)
            self.personal.write()
            if pending.relisted:
                directory.relist(self.db, pending.relisted)

"""The Batch aggregate: what one request recorded together."""

from dataclasses import dataclass
from datetime import date, datetime

from gasledger.domain import events as ev
from gasledger.domain.aggregate import Aggregate, folds


@dataclass
class Batch(Aggregate):
    id: str
    version: int = 0
    kind: str = ""
    on: date = date.min
    at: datetime | None = None
    by: str = ""
    file: str | None = None
    is_whole: bool = False
    """Whether it is complete. A run is not while it is under way, or if it was stopped and not run again."""
    undone_by: int | None = None

    @folds(ev.BatchOpened)
    def _opened(self, event: ev.BatchOpened) -> None:
        self.kind, self.on, self.at, self.by, self.file = event.kind, event.on, event.at, event.by, event.file
        self.is_whole = not event.in_parts

    @folds(ev.BatchFinished)
    def _finished(self, event: ev.BatchFinished) -> None:
        self.is_whole = True

    @folds(ev.BatchUndone)
    def _undone(self, event: ev.BatchUndone) -> None:
        self.undone_by = event.batch

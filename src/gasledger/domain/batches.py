"""The Batch aggregate: what one request recorded together."""

from dataclasses import dataclass
from datetime import date, datetime

from gasledger.domain import events as ev


@dataclass
class Batch:
    id: str
    version: int = 0
    kind: str = ""
    on: date = date.min
    at: datetime | None = None
    by: str = ""
    file: str | None = None
    is_whole: bool = False
    """False for a run that is under way, or that was stopped and has not been run again."""
    undone_by: int | None = None

    def apply(self, event: ev.Event, version: int) -> None:
        self.version = version
        if isinstance(event, ev.BatchOpened):
            self.kind, self.on, self.at, self.by, self.file = event.kind, event.on, event.at, event.by, event.file
            self.is_whole = not event.in_parts
        elif isinstance(event, ev.BatchFinished):
            self.is_whole = True
        elif isinstance(event, ev.BatchUndone):
            self.undone_by = event.batch

"""What was recorded together."""

from collections.abc import Iterator
from datetime import date, datetime
from typing import Literal, NamedTuple

from gasledger.errors import NotFound
from gasledger.files.cells import normal
from gasledger.messages import Message
from gasledger.storage import log, streams
from gasledger.storage.database import Database
from gasledger.storage.read_models import batches
from gasledger.storage.read_models.batches import BatchRow
from gasledger.wording.catalogue import english_of

FINAL_KINDS = {
    "init": Message("undo.final_init"),
    "close": Message("undo.final_close"),
    "forget": Message("undo.final_forget"),
    "undo": Message("undo.final_undo"),
}
"""Those that cannot be undone, and why."""
KINDS = tuple(code.removeprefix("word.batch.") for code in english_of("word") if code.startswith("word.batch."))
_KIND_OF_COMMAND = {"change": "changes", "charge": "charges", "dunning": "remind"}


class BatchSummary(NamedTuple):
    batch: int
    kind: str
    recorded_at: datetime | None
    by: str
    date: date
    """Its business day."""
    file: str | None
    events: int
    change_yen: int
    """What it added to the customers' balances."""
    status: Literal["standing", "unfinished", "undone", "final"]
    undone_by: int | None
    reason: str | None

    @property
    def named(self) -> Message:
        name = Message("undo.batch", batch=self.batch, kind=self.kind, day=self.date, by=self.by)
        return Message("undo.from_file", name=name, file=self.file) if self.file else name


def summary_of(db: Database, batch: BatchRow) -> BatchSummary:
    opened = streams.at(db, [batch.first])[batch.first]
    return BatchSummary(
        batch=batch.number,
        kind=batch.kind,
        recorded_at=opened.at,
        by=opened.by,
        date=opened.on,
        file=opened.file,
        events=streams.count_in_batch(db, batch.number, batch.first, batch.last),
        change_yen=batches.change_yen(db, batch),
        status=_status(batch),
        undone_by=batch.undone_by,
        reason=opened.reason,
    )


def newest_first(db: Database, kind: str | None = None, by: str | None = None) -> Iterator[BatchSummary]:
    for number in batches.newest_first(db, kind and _known_kind(kind)):
        batch = find_batch(db, str(number))
        if by is None or streams.at(db, [batch.first])[batch.first].by == by:
            yield summary_of(db, batch)


def events_before_batches(db: Database) -> int:
    """Format 1 did not say what belonged together."""
    first = batches.first_position(db)
    return first - 1 if first else log.head(db).position


def find_batch(db: Database, name: str) -> BatchRow:
    """By its number, or as the latest of a kind that has not been undone."""
    name = normal(name)
    if name.isascii() and name.isdigit():
        if len(name) > 9 or not (batch := batches.numbered(db, int(name))):
            raise NotFound(Message("undo.no_such_batch", batch=name))
        return batch
    kind = _known_kind(name)
    if standing := batches.newest_first(db, kind, only_standing=kind != "undo"):
        return find_batch(db, str(standing[0]))
    if events_before_batches(db):
        raise NotFound(Message("undo.none_since_upgrade", kind=kind))
    raise NotFound(Message("undo.none_stands", kind=kind))


def _known_kind(name: str) -> str:
    kind = name.lower().replace("_", "-")
    if (kind := _KIND_OF_COMMAND.get(kind, kind)) not in KINDS:
        raise NotFound(Message("undo.unknown_kind", name=name, kinds=sorted(set(KINDS) - set(FINAL_KINDS))))
    return kind


def _status(batch: BatchRow) -> Literal["standing", "unfinished", "undone", "final"]:
    if batch.undone_by:
        return "undone"
    if batch.kind in FINAL_KINDS:
        return "final"
    return "standing" if batch.is_whole else "unfinished"

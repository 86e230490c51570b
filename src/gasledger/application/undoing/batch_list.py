"""What was recorded together."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import date, datetime
from typing import Literal, NamedTuple, cast

from gasledger import clock
from gasledger.application.batch_kinds import BATCH_KINDS
from gasledger.application.money.debit_scopes import replacement_of
from gasledger.clock import business_day
from gasledger.domain import events as ev
from gasledger.errors import NotFound
from gasledger.files.cells import normal
from gasledger.messages import Message
from gasledger.storage import log, streams
from gasledger.storage.database import Database
from gasledger.storage.read_models import batches, invoices
from gasledger.storage.read_models.batches import BatchRow

__all__ = ["BatchRow"]

Status = Literal["standing", "replaced", "unfinished", "partly_undone", "undone", "final"]
_AT_ONCE = 200
_FIRST_EVENTS_WITHIN = 500
"""How far into the log to look for a batch's first events, since another batch's may lie between them."""
_KIND_OF_COMMAND = {kind.command: name for name, kind in BATCH_KINDS.items()}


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
    status: Status
    undone_by: int | None
    reason: str | None
    asked_by: str | None
    override: str | None

    @property
    def named(self) -> Message:
        if self.kind == "debit-request":  # Its business day is the debit date, and not the day of the work.
            made_on = business_day(None, self.recorded_at)
            return Message("undo.debit_request", batch=self.batch, day=self.date, made_on=made_on, by=self.by)
        name = Message("undo.batch", batch=self.batch, kind=self.kind, day=self.date, by=self.by)
        return Message("undo.from_file", name=name, file=self.file) if self.file else name


class Totals(NamedTuple):
    events: int
    change_yen: int


class OpenedBatch(NamedTuple):
    """A batch without its totals, which take a while for a large one."""

    row: BatchRow
    opened: ev.BatchOpened
    replaced_by: int | None
    """The batch that has made its debit request again."""

    @property
    def status(self) -> Status:
        if self.row.undone_by:
            return "undone"
        if self.row.undone_through:
            return "partly_undone"
        if BATCH_KINDS[self.row.kind].final_because:
            return "final"
        if self.replaced_by:
            return "replaced"
        return "standing" if self.row.is_whole else "unfinished"


class Activity(NamedTuple):
    user: str
    batch_kind: str
    batches: int
    events: int
    change_yen: int
    undone: int
    """How many of those batches were undone."""


def opened_batch(db: Database, batch: BatchRow) -> OpenedBatch:
    opened = cast(ev.BatchOpened, streams.at(db, [batch.first])[batch.first])
    return OpenedBatch(batch, opened, replacement_of(db, batch))


def totals_of(db: Database, batch: BatchRow) -> Totals:
    return Totals(streams.count_in_batch(db, batch.number, batch.first, batch.last), batches.change_yen(db, batch))


def first_events_of(db: Database, batch: BatchRow, count: int) -> list[ev.Event]:
    rows = streams.of_batch(db, batch.number, batch.first, min(batch.last, batch.first + _FIRST_EVENTS_WITHIN))
    return [each.event for each in streams.decoded(rows[:count])]


def has_invoices(db: Database, batch: BatchRow) -> bool:
    return invoices.any_in(db, batch)


def summary_of(db: Database, batch: BatchRow) -> BatchSummary:
    found, totals = opened_batch(db, batch), totals_of(db, batch)
    return BatchSummary(
        batch=batch.number,
        kind=batch.kind,
        recorded_at=found.opened.at,
        by=found.opened.by,
        date=found.opened.on,
        file=found.opened.file,
        events=totals.events,
        change_yen=totals.change_yen,
        status=found.status,
        undone_by=batch.undone_by,
        reason=found.opened.reason,
        asked_by=found.opened.asked_by,
        override=found.opened.override,
    )


def opened_newest_first(
    db: Database, kind: str | None = None, by: str | None = None, before: int | None = None
) -> Iterator[OpenedBatch]:
    """Yields the batches, newest first. `by` is whoever recorded one, or asked for it."""
    known_kind = kind and _known_kind(kind)
    while positions := batches.openings_before(db, before, known_kind, _AT_ONCE):
        for _, event in sorted(streams.at(db, positions).items(), reverse=True):
            opened = cast(ev.BatchOpened, event)
            before = opened.number
            if by in (None, opened.by, opened.asked_by or opened.by):
                batch = find_batch(db, str(before))
                yield OpenedBatch(batch, opened, replacement_of(db, batch))


def newest_first(db: Database, kind: str | None = None, by: str | None = None) -> Iterator[BatchSummary]:
    return (summary_of(db, each.row) for each in opened_newest_first(db, kind, by))


def activity(db: Database, first: date | None, last: date | None) -> list[Activity]:
    """Sums up what each person recorded on those days, by kind."""
    groups: dict[tuple[str, str], list[BatchSummary]] = defaultdict(list)
    for row, opened, _ in opened_newest_first(db):
        if opened.at and (first or date.min) <= opened.at.astimezone(clock.JAPAN).date() <= (last or date.max):
            groups[opened.by, row.kind].append(summary_of(db, row))
    return [
        Activity(
            user=user,
            batch_kind=kind,
            batches=len(group),
            events=sum(each.events for each in group),
            change_yen=sum(each.change_yen for each in group),
            undone=sum(each.status == "undone" for each in group),
        )
        for (user, kind), group in sorted(groups.items())
    ]


def events_before_batches(db: Database) -> int:
    """Counts the events of format 1, which did not say what belonged together."""
    first = batches.first_position(db)
    return first - 1 if first else log.head(db).position


def find_batch(db: Database, name: str) -> BatchRow:
    """Finds a batch by its number, or as the latest of a kind that has not been undone."""
    name = normal(name)
    if name.isascii() and name.isdigit():
        if len(name) > 9 or not (batch := batches.numbered(db, int(name))):
            raise NotFound(Message("undo.no_such_batch", batch=name))
        return batch
    kind = _known_kind(name)
    if effective := batches.newest_first(db, kind, only_effective=kind != "undo"):
        return find_batch(db, str(effective[0]))
    if events_before_batches(db):
        raise NotFound(Message("undo.none_since_upgrade", kind=kind))
    raise NotFound(Message("undo.none_stands", kind=kind))


def _known_kind(name: str) -> str:
    kind = name.lower().replace("_", "-")
    if (kind := _KIND_OF_COMMAND.get(kind, kind)) not in BATCH_KINDS:
        undoable = [name for name, each in BATCH_KINDS.items() if not each.final_because]
        raise NotFound(Message("undo.unknown_kind", name=name, kinds=sorted(undoable)))
    return kind

"""The `batches` read model: a row for each batch's opening, its finish if it has one, and its undoing.

`overruns` explains the rows of status `late`.
"""

from datetime import date
from typing import NamedTuple

from gasledger.domain import events as ev
from gasledger.storage import log, streams
from gasledger.storage.database import Database

_UNDONE = "FROM batches WHERE status = 'undone'"


class BatchRow(NamedTuple):
    number: int
    kind: str
    first: int
    last: int
    """The log positions between which its events lie. Those of other batches may lie there too."""
    is_whole: bool
    undone_by: int | None
    has_overrun: bool = False
    """Whether some of its events lie after its last finish."""
    undone_through: int | None = None
    """The log position at which an undo stopped. The batch's later events are still effective."""


def not_undone(batch_column: str = "batch") -> str:
    """Gives SQL that is true of a row unless its batch was undone, or is an undo."""
    return f"coalesce({batch_column}, 0) NOT IN (SELECT number {_UNDONE} UNION ALL SELECT batch {_UNDONE})"


def next_number(db: Database) -> int:
    return int(db.value("SELECT max(number) FROM batches") or 0) + 1


def first_position(db: Database) -> int | None:
    position: int | None = db.value("SELECT min(position) FROM batches")
    return position


def unfinished(db: Database, kind: str, on: date) -> list[BatchRow]:
    """Lists the runs of that kind and business day that are neither whole nor undone, latest first."""
    sql = "SELECT number FROM batches WHERE status = 'begun' AND date = ? AND kind = ? ORDER BY number DESC"
    runs = (numbered(db, number) for (number,) in db.query(sql, [on.isoformat(), kind]))
    return [run for run in runs if run and not (run.is_whole or run.undone_by or run.undone_through)]


def depending_on(db: Database, batch: BatchRow) -> set[int]:
    """Finds the later files, not undone, that skipped rows because this batch had them."""
    sql = f"SELECT position FROM batches WHERE status = 'finished' AND position > ? AND {not_undone()}"
    finishes = streams.at(db, [position for (position,) in db.query(sql, [batch.first])]).values()
    return {each.number for each in finishes if isinstance(each, ev.BatchFinished) and batch.number in each.rests_on}


def saved_as(db: Database, plan: str) -> int | None:
    """Finds the batch that was bound to that plan."""
    number: int | None = db.value("SELECT number FROM batches WHERE plan = ?", [plan])
    return number


def undone_from(db: Database) -> dict[int, int]:
    """Finds the log position at which each undone batch began."""
    sql = f"SELECT number, min(position) FROM batches WHERE number IN (SELECT number {_UNDONE}) GROUP BY number"
    return dict(db.query(sql))


def numbered(db: Database, number: int) -> BatchRow | None:
    """Finds a batch, with its span in the log and its state."""
    sql = "SELECT status, max(position), max(kind), max(batch) FROM batches WHERE number = ? GROUP BY status"
    rows = db.query(sql, [number])
    if not (latest := {status: position for status, position, _, _ in rows}):
        return None
    kind = next(kind for _, _, kind, _ in rows if kind)
    undoing = next((batch for status, _, _, batch in rows if status == "undone"), None)
    if first := latest.get("whole"):
        following = db.value("SELECT min(position) FROM batches WHERE position > ?", [first])
        return BatchRow(number, kind, first, following or log.head(db).position, True, undoing)
    first, finish, late = latest["begun"], latest.get("finished"), latest.get("late")
    if finish and late and late > finish:
        return BatchRow(number, kind, first, late, False, None, True, finish if undoing else None)
    last = late or finish or latest.get("undone") or log.head(db).position
    return BatchRow(number, kind, first, last, bool(finish), undoing)


def newest_first(db: Database, kind: str | None = None, *, only_effective: bool = False) -> list[int]:
    where = "kind = ?" if kind else "kind IS NOT NULL"
    if only_effective:
        where += f" AND {not_undone('number')}"
    sql = f"SELECT number FROM batches WHERE {where} ORDER BY number DESC"
    return [number for (number,) in db.query(sql, [kind] if kind else [])]


def openings_before(db: Database, number: int | None, kind: str | None, limit: int) -> list[int]:
    """Lists the log positions at which the latest batches before that one began."""
    where, params = ("kind = ?", [kind]) if kind else ("kind IS NOT NULL", [])
    sql = f"SELECT position FROM batches WHERE {where} AND number < ? ORDER BY number DESC LIMIT ?"
    return [position for (position,) in db.query(sql, [*params, number or 2**62, limit])]


def change_yen(db: Database, batch: BatchRow) -> int:
    """Adds up what a batch added to the customers' balances."""
    within = f"position > {batch.first} AND position <= {batch.last} AND batch = {batch.number}"
    charged = db.value(f"SELECT CAST(sum(amount_yen) AS BIGINT) FROM charges WHERE {within}")
    paid = db.value(f"SELECT CAST(sum(credit_yen) AS BIGINT) FROM payments WHERE {within} AND contract IS NOT NULL")
    return int(charged or 0) - int(paid or 0)


class Erasure(NamedTuple):
    position: int
    plan: str | None


def latest_erasure(db: Database) -> Erasure | None:
    """Finds the last batch that erased someone's details."""
    rows = db.query("SELECT position, plan FROM batches WHERE kind = 'forget' ORDER BY position DESC LIMIT 1")
    return Erasure(*rows[0]) if rows else None

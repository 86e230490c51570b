"""The `batches` read model: a row for each batch's opening, its finish if it is a run, and its undoing."""

from datetime import date
from typing import NamedTuple

from gasledger.storage import log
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


def stands(batch_column: str = "batch") -> str:
    """SQL that is true of a row unless its batch was undone, or is an undo."""
    return f"coalesce({batch_column}, 0) NOT IN (SELECT number {_UNDONE} UNION ALL SELECT batch {_UNDONE})"


def next_number(db: Database) -> int:
    return int(db.value("SELECT max(number) FROM batches") or 0) + 1


def first_position(db: Database) -> int | None:
    position: int | None = db.value("SELECT min(position) FROM batches")
    return position


def unfinished(db: Database, kind: str, on: date) -> int | None:
    """A run of that kind and business day that has begun, and is under way or was stopped."""
    sql = """
        SELECT max(number) FROM batches begun WHERE status = 'begun' AND date = ? AND kind = ?
        AND NOT EXISTS (SELECT 1 FROM batches later WHERE later.number = begun.number AND later.status <> 'begun')"""
    number: int | None = db.value(sql, [on.isoformat(), kind])
    return number


def saved_as(db: Database, plan: str) -> int | None:
    """The batch that was bound to that plan."""
    number: int | None = db.value("SELECT number FROM batches WHERE plan = ?", [plan])
    return number


def undone_by(db: Database, number: int) -> int | None:
    batch: int | None = db.value(f"SELECT batch {_UNDONE} AND number = ?", [number])
    return batch


def undone_from(db: Database) -> dict[int, int]:
    """The log position at which each undone batch began."""
    sql = f"SELECT number, min(position) FROM batches WHERE number IN (SELECT number {_UNDONE}) GROUP BY number"
    return dict(db.query(sql))


def numbered(db: Database, number: int) -> BatchRow | None:
    next_row = "SELECT min(position) FROM batches later WHERE later.position > batches.position"
    sql = f"SELECT status, position, kind, batch, ({next_row}) FROM batches WHERE number = ? ORDER BY position"
    rows = db.query(sql, [number])
    if not rows:
        return None
    (status, first, kind, _, following), *later = rows
    if status != "whole":
        following = later[0][1] if later else None
    is_whole = status == "whole" or any(row[0] == "finished" for row in later)
    undoing = next((row[3] for row in later if row[0] == "undone"), None)
    return BatchRow(number, kind, first, following or log.head(db).position, is_whole, undoing)


def newest_first(db: Database, kind: str | None = None, *, only_standing: bool = False) -> list[int]:
    where = "kind = ?" if kind else "kind IS NOT NULL"
    if only_standing:
        where += f" AND {stands('number')}"
    sql = f"SELECT number FROM batches WHERE {where} ORDER BY number DESC"
    return [number for (number,) in db.query(sql, [kind] if kind else [])]


def openings_before(db: Database, number: int | None, kind: str | None, limit: int) -> list[int]:
    """The log positions at which the latest batches before that one began."""
    where, params = ("kind = ?", [kind]) if kind else ("kind IS NOT NULL", [])
    sql = f"SELECT position FROM batches WHERE {where} AND number < ? ORDER BY number DESC LIMIT ?"
    return [position for (position,) in db.query(sql, [*params, number or 2**62, limit])]


def change_yen(db: Database, batch: BatchRow) -> int:
    """What it added to the customers' balances."""
    within = f"position > {batch.first} AND position <= {batch.last} AND batch = {batch.number}"
    charged = db.value(f"SELECT CAST(sum(amount_yen) AS BIGINT) FROM charges WHERE {within}")
    paid = db.value(f"SELECT CAST(sum(credit_yen) AS BIGINT) FROM payments WHERE {within} AND contract IS NOT NULL")
    return int(charged or 0) - int(paid or 0)

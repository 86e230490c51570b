"""The `batches` read model."""

from datetime import date

from gasledger.storage.database import Database


def next_number(db: Database) -> int:
    return int(db.value("SELECT max(batch) FROM batches") or 0) + 1


def first_position(db: Database) -> int | None:
    position: int | None = db.value("SELECT min(position) FROM batches")
    return position


def unfinished(db: Database, kind: str, on: date) -> int | None:
    """A run of that kind and business day that has begun, and is under way or was stopped."""
    sql = """
        SELECT max(batch) FROM batches begun WHERE status = 'begun' AND date = ? AND kind = ?
        AND NOT EXISTS (SELECT 1 FROM batches later WHERE later.batch = begun.batch AND later.status <> 'begun')"""
    number: int | None = db.value(sql, [on.isoformat(), kind])
    return number


def saved_as(db: Database, plan: str) -> int | None:
    """The batch that was bound to that plan."""
    number: int | None = db.value("SELECT batch FROM batches WHERE plan = ?", [plan])
    return number


def stretch(db: Database, number: int, head: int) -> tuple[int, int] | None:
    """The first and last log positions that it can have. Other batches may lie between the parts of a run."""
    at: dict[str, int] = dict(db.query("SELECT status, position FROM batches WHERE batch = ?", [number]))
    if "whole" in at:
        return at["whole"], db.value("SELECT min(position) FROM batches WHERE position > ?", [at["whole"]]) or head
    return (at["begun"], at.get("finished", head)) if at else None

"""The `reminders` read model."""

from datetime import date

from gasledger.storage.database import Database
from gasledger.storage.read_models.batches import not_undone


def sent_on(db: Database, day: date) -> dict[str, int]:
    """Finds the log position of each contract's reminder of that day."""
    return dict(
        db.query(f"SELECT contract, position FROM reminders WHERE date = ? AND {not_undone()}", [day.isoformat()])
    )


def recorded_in(db: Database, positions: range) -> tuple[int, int]:
    """Counts the reminders at those log positions, and adds up their yen."""
    within = f"position >= ? AND position < ? AND {not_undone()}"
    sql = f"SELECT count(*), CAST(sum(amount_yen) AS BIGINT) FROM reminders WHERE {within}"
    count, yen = db.query(sql, [positions.start, positions.stop])[0]
    return count, yen or 0

"""The `reminders` read model."""

from datetime import date

from gasledger.storage.database import Database
from gasledger.storage.read_models.batches import not_undone


def sent_on(db: Database, day: date) -> dict[str, int]:
    """Finds the log position of each contract's last reminder of that day. An earlier one was withdrawn."""
    sql = f"SELECT contract, position FROM reminders WHERE date = ? AND {not_undone()}"
    return dict(sorted(db.query(sql, [day.isoformat()])))

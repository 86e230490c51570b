"""The `reminders` read model."""

from datetime import date

from gasledger.storage.database import Database
from gasledger.storage.read_models.batches import not_undone


def sent_on(db: Database, day: date) -> dict[str, int]:
    """Finds the log position of each contract's reminder of that day."""
    return dict(
        db.query(f"SELECT contract, position FROM reminders WHERE date = ? AND {not_undone()}", [day.isoformat()])
    )

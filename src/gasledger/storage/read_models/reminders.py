"""The `reminders` read model."""

from datetime import date

from gasledger.storage.database import Database
from gasledger.storage.read_models.batches import stands


def sent_on(db: Database, day: date) -> dict[str, int]:
    """The log position of each contract's."""
    return dict(db.query(f"SELECT contract, position FROM reminders WHERE date = ? AND {stands()}", [day.isoformat()]))

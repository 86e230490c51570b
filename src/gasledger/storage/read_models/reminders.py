"""The `reminders` read model."""

from datetime import date

from gasledger.storage.database import Database


def sent_on(db: Database, day: date) -> dict[str, int]:
    """The log position of each contract's."""
    return dict(db.query("SELECT contract, position FROM reminders WHERE date = ?", [day.isoformat()]))

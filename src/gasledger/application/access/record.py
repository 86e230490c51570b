"""Who logged in, who changed a user, and who printed a run."""

from collections.abc import Iterator
from datetime import datetime
from typing import NamedTuple

from gasledger.messages import Message, Text
from gasledger.storage import access_log
from gasledger.storage.database import Database


class Access(NamedTuple):
    recorded_at: datetime
    action: str
    user: str | None
    by: str | None
    detail: Text | None
    from_address: str | None


def accesses(db: Database, user: str | None = None, known_at: datetime | None = None) -> Iterator[Access]:
    """Yields the access log, newest first. Consume it inside one `db.reading()`."""
    for entry in access_log.newest_first(db, known_at):
        if user in (None, entry.user_name, entry.actor):
            at = datetime.fromisoformat(entry.at)
            yield Access(at, entry.action, entry.user_name, entry.actor, _detail(entry), entry.address)


def _detail(entry: access_log.Entry) -> Text | None:
    if not entry.detail:
        return None
    if entry.action == "printed_month":
        return Message("access.of_month", month=entry.detail.split()[0])
    if entry.action == "printed_run":
        return Message("access.of_run", batch=entry.detail)
    return Message("access.roles", roles=entry.detail.split())

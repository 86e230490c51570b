"""The record of log-ins, changes of users and print runs. It lies beside the log, so that it never waits for it."""

import secrets
from collections.abc import Iterator
from datetime import UTC, datetime
from typing import NamedTuple

from gasledger import clock
from gasledger.storage.database import Database


class Entry(NamedTuple):
    entry: str
    """The key, which is unique and sorts in order of time."""
    at: str
    action: str
    """What happened, as one of `word.access` in the catalogue."""
    user_name: str | None
    actor: str | None
    detail: str | None
    address: str | None
    name_digest: str | None
    """The digest of the typed name. An unknown name may be a password in the wrong box, so it is not kept."""


def new_entry(
    action: str,
    *,
    user: str | None = None,
    by: str | None = None,
    detail: str | None = None,
    address: str | None = None,
    name_digest: str | None = None,
) -> Entry:
    at = _text(clock.now())
    return Entry(f"{at}/{secrets.token_hex(4)}", at, action, user, by, detail, address, name_digest)


def add(db: Database, entry: Entry) -> None:
    db.upsert("access_log", [entry])


def since(db: Database, moment: datetime) -> list[Entry]:
    return [Entry(*row) for row in db.query("SELECT * FROM access_log WHERE entry > ?", [_text(moment)])]


def newest_first(db: Database, until: datetime | None) -> Iterator[Entry]:
    sql = "SELECT * FROM access_log WHERE at <= ? ORDER BY entry DESC"
    return map(Entry._make, db.stream(sql, [_text(until) if until else "9"]))


def details_of(db: Database, action: str) -> list[str]:
    return [detail for (detail,) in db.query("SELECT detail FROM access_log WHERE action = ?", [action])]


def _text(moment: datetime) -> str:
    return moment.astimezone(UTC).isoformat(timespec="microseconds")

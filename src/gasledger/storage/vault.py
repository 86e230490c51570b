"""People's details, kept beside the log so that they can be erased. An event holds only their salted digest."""

import json
import secrets
from collections.abc import Collection, Iterable, Iterator, Mapping
from hashlib import sha256
from typing import NamedTuple

from gasledger.domain import events as ev
from gasledger.storage.database import Database
from gasledger_projections.event_kinds import EVENT_KINDS

Details = dict[str, str]


def digest_of(salt: str, body: str) -> str:
    return sha256(f"{salt}\n{body}".encode()).hexdigest()


class Kept(NamedTuple):
    """A row of `personal`."""

    digest: str
    contract: str | None
    salt: str
    body: str

    @property
    def details(self) -> Details:
        details: Details = json.loads(self.body)
        return details


def new_row(contract: str | None, details: Mapping[str, str]) -> Kept:
    salt, body = secrets.token_hex(16), json.dumps(dict(details), ensure_ascii=False, sort_keys=True)
    return Kept(digest_of(salt, body), contract, salt, body)


def read(db: Database, digests: Collection[str]) -> dict[str, Details]:
    """Reads details by digest, leaving out those that were erased or no longer match their digest."""
    rows = db.query_in("SELECT digest, salt, body FROM personal WHERE digest {in}", digests) if digests else []
    return {digest: json.loads(body) for digest, salt, body in rows if digest == digest_of(salt, body)}


def present(db: Database, digests: Collection[str]) -> set[str]:
    return {digest for (digest,) in db.query_in("SELECT digest FROM personal WHERE digest {in}", digests)}


def everything(db: Database) -> Iterator[Kept]:
    return map(Kept._make, db.stream("SELECT * FROM personal"))


def having(db: Database, name: str) -> Iterator[Kept]:
    """Yields the sound rows that have a detail of that name. It reads the whole table."""
    rows = map(Kept._make, db.stream("SELECT * FROM personal WHERE body LIKE ?", [f'%"{name}": %']))
    return (row for row in rows if row.digest == digest_of(row.salt, row.body))


def erase(db: Database, digests: Collection[str]) -> None:
    db.query_in("DELETE FROM personal WHERE digest {in}", digests)


def digest_in(event: ev.Event) -> str | None:
    details = EVENT_KINDS[type(event)].details
    return details(event) if details else None


def digests_in(history: Iterable[ev.Recorded]) -> Iterator[str]:
    return (digest for recorded in history if (digest := digest_in(recorded.event)))

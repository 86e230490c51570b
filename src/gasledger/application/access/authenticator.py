"""Logging in and out of one running desk.

A SQLite ledger has one writer, and a long import must not keep people out. So what cannot be written at once is kept
in memory, where it counts already, and is written as soon as the lock is free.
"""

import logging
import secrets
import threading
from collections.abc import Iterable
from contextlib import closing
from datetime import timedelta
from functools import cache
from typing import NamedTuple

from argon2.exceptions import InvalidHashError, VerificationError

from gasledger import clock
from gasledger.application.access.users import HASHER, User, digest_of, holder_of, new_password
from gasledger.errors import Busy, LedgerError
from gasledger.messages import Message
from gasledger.storage import access_log
from gasledger.storage import users as stored
from gasledger.storage.access_log import Entry
from gasledger.storage.connecting import connect
from gasledger.storage.database import Database

LOGIN_SECONDS = 8 * 3600
LOCKOUT = timedelta(minutes=15)
TRIES_BY_NAME, TRIES_BY_ADDRESS = 5, 50


class Throttled(LedgerError):
    pass


class _Passage(NamedTuple):
    entry: Entry
    credential: str | None = None
    """The digest of the log-in that it begins or ends."""
    password_hash: str | None = None
    """What the password was checked against. If that has changed since, the log-in is void."""

    def admitted(self, db: Database) -> stored.StoredUser | None:
        user = stored.named(db, self.entry.user_name or "")
        return user if user and user.password_hash == self.password_hash else None


class Authenticator:
    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._trying: set[Entry] = set()
        self._unsaved: list[_Passage] = []
        self._is_saving = False

    def log_in(self, db: Database, name: str, password: str, address: str) -> str | None:
        """Logs a user in and returns the log-in's secret, or None if the password is wrong."""
        if not (user := self.check_password(db, name, password, address)):
            return None
        secret = secrets.token_urlsafe(32)
        entry = access_log.new_entry("login", user=name, address=address, name_digest=digest_of(name))
        self._save(db, _Passage(entry, digest_of(secret), user.password_hash))
        return secret

    def check_password(self, db: Database, name: str, password: str, address: str) -> stored.StoredUser | None:
        """Checks a password. A try counts as failed meanwhile, so that parallel guesses cannot outrun the limit."""
        user = stored.named(db, name)
        failure = access_log.new_entry(
            "login_failed", user=name if user else None, address=address, name_digest=digest_of(name)
        )
        with self._lock:
            unsaved = (each.entry for each in self._unsaved)
            _require_tries_left({*access_log.since(db, clock.now() - LOCKOUT), *unsaved, *self._trying}, failure)
            self._trying.add(failure)
        try:
            # An unknown or suspended name costs the same time as any other.
            HASHER.verify(user.password_hash if user and not user.is_suspended else _decoy(), password)
        except (VerificationError, InvalidHashError):
            self._save(db, _Passage(failure))
            return None
        finally:
            with self._lock:
                self._trying.remove(failure)
        return user

    def log_out(self, db: Database, name: str, secret: str, address: str) -> None:
        self._save(db, _Passage(access_log.new_entry("logout", user=name, address=address), digest_of(secret)))

    def holder_of(self, db: Database, secret: str) -> User | None:
        for passage in reversed(self._unsaved):
            if passage.credential == digest_of(secret):
                user = passage.admitted(db)
                return User.of(user) if user else None
        return holder_of(db, secret, "login")

    def _save(self, db: Database, passage: _Passage) -> None:
        with self._lock:
            self._unsaved = [*self._unsaved, passage]
            if self._is_saving:
                return
            self._is_saving = True
        patience, db.patience_seconds = db.patience_seconds, 0
        try:
            self._write_all(db)
        except Busy:
            threading.Thread(target=self._write_when_free, args=(db.location,), daemon=True).start()
        except BaseException:
            self._is_saving = False
            raise
        finally:
            db.patience_seconds = patience

    def _write_when_free(self, location: str) -> None:
        try:
            with closing(connect(location)) as db:
                self._write_all(db)
        except LedgerError as error:
            self._is_saving = False  # The next log-in tries again.
            logging.getLogger("gasledger").error("Log-ins are not yet on record: %s", error)

    def _write_all(self, db: Database) -> None:
        while True:
            with self._lock:
                if not (passages := self._unsaved):
                    self._is_saving = False
                    return
            with db.writing_aside():
                for passage in passages:
                    _write(db, passage)
            with self._lock:
                self._unsaved = self._unsaved[len(passages) :]


def _write(db: Database, passage: _Passage) -> None:
    access_log.add(db, passage.entry)
    if passage.credential:
        stored.revoke(db, passage.credential)
        if user := passage.admitted(db):
            stored.add_credential(db, passage.credential, user.name, "login", clock.epoch_seconds(), LOGIN_SECONDS)


def _require_tries_left(recent: Iterable[Entry], attempt: Entry) -> None:
    by_name = by_address = 0
    for entry in sorted(recent):
        if entry.action == "login_failed":
            by_name += entry.name_digest == attempt.name_digest
            by_address += entry.address == attempt.address
        elif entry.action in ("login", "password_changed") and entry.name_digest == attempt.name_digest:
            by_name = 0
    if by_name >= TRIES_BY_NAME or by_address >= TRIES_BY_ADDRESS:
        raise Throttled(Message("access.throttled"))


@cache
def _decoy() -> str:
    return HASHER.hash(new_password())

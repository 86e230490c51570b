"""Users, log-ins and API tokens. They live beside the log, and only as hashes."""

import secrets
from collections.abc import Callable, Collection
from functools import cache
from hashlib import sha256
from typing import Literal, NamedTuple

from argon2 import PasswordHasher
from argon2.exceptions import InvalidHashError, VerificationError

from gasledger import clock
from gasledger.errors import LedgerError, NotFound
from gasledger.messages import Message
from gasledger.storage import users as stored
from gasledger.storage.database import Database

ROLES = ("operator", "dispute", "auditor", "admin")
SHORTEST_PASSWORD = 12
LOGIN_SECONDS = 8 * 3600
LOCKOUT_SECONDS = 15 * 60
TRIES_BY_NAME, TRIES_BY_ADDRESS = 5, 50
REQUEST_KEY_SECONDS = 30 * 86400
CredentialKind = Literal["login", "token"]
_HASHER = PasswordHasher()


class User(NamedTuple):
    name: str
    roles: frozenset[str]

    def may(self, *roles: str) -> bool:
        return "admin" in self.roles or not self.roles.isdisjoint(roles)


class Throttled(LedgerError):
    pass


class KeyReused(LedgerError):
    pass


def new_password() -> str:
    return secrets.token_urlsafe(15)


def users(db: Database) -> list[User]:
    return [_user(each) for each in stored.everyone(db)]


def add_user(db: Database, name: str, roles: Collection[str], password: str) -> None:
    if not roles or not set(roles) <= set(ROLES):
        raise LedgerError(Message("access.bad_roles", roles=ROLES))
    hashed = _hash(password)
    with db.writing():
        if any(user.name.casefold() == name.casefold() for user in users(db)):
            raise LedgerError(Message("access.user_exists", name=name))
        stored.save(db, stored.StoredUser(name, " ".join(sorted(set(roles))), hashed))


def set_password(db: Database, name: str, password: str) -> None:
    """Also ends the user's log-ins, and lifts a lock-out."""
    hashed = _hash(password)
    with db.writing():
        stored.save(db, _require_user(db, name)._replace(password_hash=hashed))
        stored.revoke_all(db, name, "login")
        stored.clear_failures(db, _digest(f"name {name}"))


def remove_user(db: Database, name: str) -> None:
    with db.writing():
        _require_user(db, name)
        stored.remove(db, name)


def issue_credential(db: Database, name: str, kind: CredentialKind, seconds: int) -> str:
    secret = secrets.token_urlsafe(32)
    with db.writing():
        _require_user(db, name)
        stored.add_credential(db, _digest(secret), name, kind, clock.epoch_seconds(), seconds)
    return secret


def revoke_tokens(db: Database, name: str) -> None:
    with db.writing():
        _require_user(db, name)
        stored.revoke_all(db, name, "token")


def log_in(db: Database, name: str, password: str, address: str) -> str | None:
    """A try is counted before the password is checked, so that parallel guesses cannot outrun the limit."""
    now, by_name, by_address = clock.epoch_seconds(), _digest(f"name {name}"), _digest(f"address {address}")
    limits = {by_name: TRIES_BY_NAME, by_address: TRIES_BY_ADDRESS}
    with db.writing():
        counts = stored.failures(db, limits, now - LOCKOUT_SECONDS)
        if any(counts.get(subject, 0) >= most for subject, most in limits.items()):
            raise Throttled(Message("access.throttled"))
        stored.set_failures(db, {subject: counts.get(subject, 0) + 1 for subject in limits}, now)
    user = stored.named(db, name)
    try:
        # An unknown name costs the same time as a known one.
        _HASHER.verify(user.password_hash if user else _decoy(), password)
    except (VerificationError, InvalidHashError):
        return None
    with db.writing():
        stored.clear_failures(db, by_name)
        stored.forgive_one_failure(db, by_address)
        return issue_credential(db, name, "login", LOGIN_SECONDS)


def log_out(db: Database, secret: str) -> None:
    with db.writing():
        stored.revoke(db, _digest(secret))


def holder_of(db: Database, secret: str, kind: CredentialKind) -> User | None:
    holder = stored.holder(db, _digest(secret), kind, clock.epoch_seconds())
    return _user(holder) if holder else None


def once(db: Database, user: str, key: str, request: bytes, act: Callable[[], str]) -> str:
    """Acts, and stores the answer in the same transaction. The same request again gets that answer and does nothing."""
    key, fingerprint, now = _digest(f"{user}\n{key}"), sha256(request).hexdigest(), clock.epoch_seconds()
    with db.writing():
        if answer := stored.answer_to(db, key):
            if answer.fingerprint != fingerprint:
                raise KeyReused(Message("access.key_reused"))
            return answer.response
        response = act()
        if key.startswith("00"):
            stored.drop_answers_before(db, now - REQUEST_KEY_SECONDS)
        stored.keep_answer(db, key, stored.Answer(fingerprint, response), now)
        return response


def _user(row: stored.StoredUser) -> User:
    return User(row.name, frozenset(row.roles.split()))


def _digest(secret: str) -> str:
    return sha256(secret.encode(errors="replace")).hexdigest()


def _hash(password: str) -> str:
    if len(password) < SHORTEST_PASSWORD:
        raise LedgerError(Message("access.short_password", least=SHORTEST_PASSWORD))
    return _HASHER.hash(password)


@cache
def _decoy() -> str:
    return _HASHER.hash(new_password())


def _require_user(db: Database, name: str) -> stored.StoredUser:
    if not (user := stored.named(db, name)):
        raise NotFound(Message("access.no_such_user", name=name))
    return user

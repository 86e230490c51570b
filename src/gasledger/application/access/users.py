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
from gasledger.storage.database import Database
from gasledger.words import Words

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
    return [
        User(name, frozenset(roles.split())) for name, roles in db.query("SELECT name, roles FROM users ORDER BY name")
    ]


def add_user(db: Database, name: str, roles: Collection[str], password: str) -> None:
    if not roles or not set(roles) <= set(ROLES):
        raise LedgerError(f"Give --role for each of the user's roles: {', '.join(ROLES)}.")
    hashed = _hash(password)
    with db.writing():
        if any(user.name.casefold() == name.casefold() for user in users(db)):
            raise LedgerError(f"The user {name} exists. Use `gasledger user password`, or remove the user first.")
        db.insert("users", [(name, " ".join(sorted(set(roles))), hashed)])


def set_password(db: Database, name: str, password: str) -> None:
    """Also ends the user's log-ins, and lifts a lock-out."""
    hashed = _hash(password)
    with db.writing():
        _require_user(db, name)
        db.query("UPDATE users SET password_hash = ? WHERE name = ?", [hashed, name])
        db.query("DELETE FROM credentials WHERE user_name = ? AND kind = 'login'", [name])
        db.query("DELETE FROM login_failures WHERE subject = ?", [_digest(f"name {name}")])


def remove_user(db: Database, name: str) -> None:
    with db.writing():
        _require_user(db, name)
        db.query("DELETE FROM users WHERE name = ?", [name])
        db.query("DELETE FROM credentials WHERE user_name = ?", [name])


def issue_credential(db: Database, name: str, kind: CredentialKind, seconds: int) -> str:
    secret, now = secrets.token_urlsafe(32), clock.epoch_seconds()
    with db.writing():
        _require_user(db, name)
        db.query("DELETE FROM credentials WHERE expires_at < ?", [now])
        db.insert("credentials", [(_digest(secret), name, kind, now + seconds)])
    return secret


def revoke_tokens(db: Database, name: str) -> None:
    with db.writing():
        _require_user(db, name)
        db.query("DELETE FROM credentials WHERE user_name = ? AND kind = 'token'", [name])


def log_in(db: Database, name: str, password: str, address: str) -> str | None:
    """A try is counted before the password is checked, so that parallel guesses cannot outrun the limit."""
    now = clock.epoch_seconds()
    subjects = {_digest(f"name {name}"): TRIES_BY_NAME, _digest(f"address {address}"): TRIES_BY_ADDRESS}
    with db.writing():
        db.query("DELETE FROM login_failures WHERE last_at < ?", [now - LOCKOUT_SECONDS])
        counts: dict[str, int] = dict(
            db.query_in("SELECT subject, failures FROM login_failures WHERE subject {in}", subjects)
        )
        if any(counts.get(subject, 0) >= most for subject, most in subjects.items()):
            raise Throttled(
                Words("Too many failed tries. Wait 15 minutes.", "失敗が続いたため、15分後にもう一度お試しください。")
            )
        db.upsert("login_failures", [(subject, counts.get(subject, 0) + 1, now) for subject in subjects])
    stored = db.query_in("SELECT password_hash FROM users WHERE name {in}", [name])
    try:
        # An unknown name costs the same time as a known one.
        _HASHER.verify(stored[0][0] if stored else _decoy(), password)
    except (VerificationError, InvalidHashError):
        return None
    by_name, by_address = subjects
    with db.writing():
        db.query("DELETE FROM login_failures WHERE subject = ?", [by_name])
        db.query("UPDATE login_failures SET failures = failures - 1 WHERE subject = ?", [by_address])
        return issue_credential(db, name, "login", LOGIN_SECONDS)


def log_out(db: Database, secret: str) -> None:
    with db.writing():
        db.query("DELETE FROM credentials WHERE digest = ?", [_digest(secret)])


def holder_of(db: Database, secret: str, kind: CredentialKind) -> User | None:
    sql = (
        "SELECT name, roles FROM credentials JOIN users ON name = user_name "
        "WHERE digest = ? AND kind = ? AND expires_at > ?"
    )
    rows = db.query(sql, [_digest(secret), kind, clock.epoch_seconds()])
    return User(rows[0][0], frozenset(rows[0][1].split())) if rows else None


def once(db: Database, user: str, key: str, request: bytes, act: Callable[[], str]) -> str:
    """Acts, and stores the answer in the same transaction. The same request again gets that answer and does nothing."""
    key, fingerprint, now = _digest(f"{user}\n{key}"), sha256(request).hexdigest(), clock.epoch_seconds()
    with db.writing():
        if rows := db.query("SELECT fingerprint, response FROM requests WHERE request_key = ?", [key]):
            if rows[0][0] != fingerprint:
                raise KeyReused(
                    Words(
                        "That key was already used for a different request. Use a new one.",
                        "このフォームは送信済みです。ページを開き直してください。",
                    )
                )
            return str(rows[0][1])
        response = act()
        if key.startswith("00"):
            db.query("DELETE FROM requests WHERE made_at < ?", [now - REQUEST_KEY_SECONDS])
        db.insert("requests", [(key, fingerprint, response, now)])
        return response


def _digest(secret: str) -> str:
    return sha256(secret.encode(errors="replace")).hexdigest()


def _hash(password: str) -> str:
    if len(password) < SHORTEST_PASSWORD:
        raise LedgerError(f"A password needs at least {SHORTEST_PASSWORD} characters.")
    return _HASHER.hash(password)


@cache
def _decoy() -> str:
    return _HASHER.hash(new_password())


def _require_user(db: Database, name: str) -> None:
    if not db.value("SELECT 1 FROM users WHERE name = ?", [name]):
        raise NotFound(f"There is no user {name}. See `gasledger user list`.")

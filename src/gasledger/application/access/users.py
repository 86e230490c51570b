"""Users, roles and API tokens. They live beside the log, secrets only as hashes, and each change is noted."""

import secrets
from collections.abc import Collection
from hashlib import sha256
from typing import Literal, NamedTuple

from argon2 import PasswordHasher

from gasledger import clock
from gasledger.application.ledger_application import LedgerApplication
from gasledger.domain.decisions import refusal
from gasledger.errors import NotFound
from gasledger.messages import Message
from gasledger.storage import access_log
from gasledger.storage import users as stored
from gasledger.storage.database import Database

ROLES = ("operator", "dispute", "auditor", "admin")
SHORTEST_PASSWORD = 12
HASHER = PasswordHasher()


class User(NamedTuple):
    name: str
    roles: frozenset[str]
    is_suspended: bool = False

    @staticmethod
    def of(row: stored.StoredUser) -> "User":
        return User(row.name, frozenset(row.roles.split()), row.is_suspended)

    def may(self, *roles: str) -> bool:
        return "admin" in self.roles or not self.roles.isdisjoint(roles)


def new_password() -> str:
    return secrets.token_urlsafe(15)


def digest_of(secret: str) -> str:
    return sha256(secret.encode(errors="replace")).hexdigest()


def users(db: Database) -> list[User]:
    return [User.of(each) for each in stored.everyone(db)]


def holder_of(db: Database, secret: str, kind: Literal["login", "token"]) -> User | None:
    holder = stored.holder(db, digest_of(secret), kind, clock.epoch_seconds())
    return User.of(holder) if holder else None


def add_user(ledger: LedgerApplication, name: str, roles: Collection[str], password: str) -> None:
    user = stored.StoredUser(name, _roles_text(roles), _hash(password))
    with ledger.db.writing():
        if any(each.name.casefold() == name.casefold() for each in users(ledger.db)):
            raise refusal("name", "access.user_exists", name=name)
        stored.save(ledger.db, user)
        _note(ledger, "user_added", name, user.roles)


def set_roles(ledger: LedgerApplication, name: str, roles: Collection[str]) -> None:
    """Replaces a user's roles. They hold at once, for log-ins and tokens too."""
    with ledger.db.writing():
        user = _require_user(ledger.db, name)._replace(roles=_roles_text(roles))
        stored.save(ledger.db, user)
        _note(ledger, "roles_changed", name, user.roles)


def set_password(ledger: LedgerApplication, name: str, password: str) -> None:
    """Replaces the password, ends the user's log-ins and API tokens, and lifts a lock-out."""
    hashed = _hash(password)
    with ledger.db.writing():
        user = _require_user(ledger.db, name)
        stored.save(ledger.db, user.with_password(hashed, is_suspended=user.is_suspended))
        _shut_out(ledger.db, name)
        _note(ledger, "password_changed", name)


def set_suspended(ledger: LedgerApplication, name: str, *, is_suspended: bool) -> None:
    """Suspends a user, or lets them back in with the roles and password that they had. Their tokens do not return."""
    with ledger.db.writing():
        user = _require_user(ledger.db, name)
        if user.is_suspended == is_suspended:
            return
        stored.save(ledger.db, user.with_password(user.password_hash, is_suspended=is_suspended))
        _shut_out(ledger.db, name)
        _note(ledger, "user_suspended" if is_suspended else "user_reinstated", name)


def remove_user(ledger: LedgerApplication, name: str) -> None:
    with ledger.db.writing():
        _require_user(ledger.db, name)
        stored.remove(ledger.db, name)
        _note(ledger, "user_removed", name)


def issue_token(ledger: LedgerApplication, name: str, days: int) -> str:
    secret = secrets.token_urlsafe(32)
    with ledger.db.writing():
        if _require_user(ledger.db, name).is_suspended:
            raise refusal("name", "access.is_suspended", name=name)
        stored.add_credential(ledger.db, digest_of(secret), name, "token", clock.epoch_seconds(), days * 86400)
        _note(ledger, "token_issued", name)
    return secret


def revoke_tokens(ledger: LedgerApplication, name: str) -> None:
    with ledger.db.writing():
        _require_user(ledger.db, name)
        stored.revoke_all(ledger.db, name, "token")
        _note(ledger, "tokens_revoked", name)


def _shut_out(db: Database, name: str) -> None:
    stored.revoke_all(db, name, "login")
    stored.revoke_all(db, name, "token")


def _note(ledger: LedgerApplication, action: str, name: str, detail: str | None = None) -> None:
    entry = access_log.new_entry(action, user=name, by=ledger.actor, detail=detail, name_digest=digest_of(name))
    access_log.add(ledger.db, entry)


def _roles_text(roles: Collection[str]) -> str:
    if not roles or not set(roles) <= set(ROLES):
        raise refusal("roles", "access.bad_roles", roles=ROLES)
    return " ".join(sorted(set(roles)))


def _hash(password: str) -> str:
    if len(password) < SHORTEST_PASSWORD:
        raise refusal("password", "access.short_password", least=SHORTEST_PASSWORD)
    return HASHER.hash(password)


def _require_user(db: Database, name: str) -> stored.StoredUser:
    if not (user := stored.named(db, name)):
        raise NotFound(Message("access.no_such_user", name=name))
    return user

"""The tables of the desk: users, credentials and answers to requests. Secrets arrive as digests."""

from typing import NamedTuple

from gasledger.storage.database import Database

_LOCK = "!"


class StoredUser(NamedTuple):
    name: str
    roles: str
    """The user's roles, separated by spaces."""
    password_hash: str
    """As in a Unix password file, it has an exclamation mark in front while the user is suspended."""

    @property
    def is_suspended(self) -> bool:
        return self.password_hash.startswith(_LOCK)

    def with_password(self, password_hash: str, *, is_suspended: bool) -> "StoredUser":
        unlocked = password_hash.removeprefix(_LOCK)
        return self._replace(password_hash=_LOCK + unlocked if is_suspended else unlocked)


class Answer(NamedTuple):
    fingerprint: str
    response: str


def everyone(db: Database) -> list[StoredUser]:
    return [StoredUser(*row) for row in db.query("SELECT * FROM users ORDER BY name")]


def named(db: Database, name: str) -> StoredUser | None:
    rows = db.query_in("SELECT * FROM users WHERE name {in}", [name])
    return StoredUser(*rows[0]) if rows else None


def save(db: Database, user: StoredUser) -> None:
    db.upsert("users", [user])


def remove(db: Database, name: str) -> None:
    db.query("DELETE FROM users WHERE name = ?", [name])
    db.query("DELETE FROM credentials WHERE user_name = ?", [name])


def add_credential(db: Database, digest: str, name: str, kind: str, now: int, seconds: int) -> None:
    db.query("DELETE FROM credentials WHERE expires_at < ?", [now])
    db.insert("credentials", [(digest, name, kind, now + seconds)])


def holder(db: Database, digest: str, kind: str, now: int) -> StoredUser | None:
    sql = (
        "SELECT users.* FROM credentials JOIN users ON name = user_name WHERE digest = ? AND kind = ? AND "
        "expires_at > ?"
    )
    rows = db.query(sql, [digest, kind, now])
    return StoredUser(*rows[0]) if rows else None


def revoke(db: Database, digest: str) -> None:
    db.query("DELETE FROM credentials WHERE digest = ?", [digest])


def revoke_all(db: Database, name: str, kind: str) -> None:
    db.query("DELETE FROM credentials WHERE user_name = ? AND kind = ?", [name, kind])


def answer_to(db: Database, key: str) -> Answer | None:
    rows = db.query("SELECT fingerprint, response FROM requests WHERE request_key = ?", [key])
    return Answer(*rows[0]) if rows else None


def keep_answer(db: Database, key: str, answer: Answer, now: int) -> None:
    db.insert("requests", [(key, *answer, now)])


def drop_answers_before(db: Database, moment: int) -> None:
    db.query("DELETE FROM requests WHERE made_at < ?", [moment])

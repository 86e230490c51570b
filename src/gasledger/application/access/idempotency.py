"""Answers a repeated request without acting on it twice."""

from collections.abc import Callable
from hashlib import sha256

from gasledger import clock
from gasledger.application.access.users import digest_of
from gasledger.errors import LedgerError
from gasledger.messages import Message
from gasledger.storage import users as stored
from gasledger.storage.database import Database

_KEPT_SECONDS = 30 * 86400


class KeyReused(LedgerError):
    pass


def once(db: Database, user: str, key: str, request: bytes, act: Callable[[], str]) -> str:
    """Acts, and stores the answer in the same transaction. The same request again gets that answer and does nothing."""
    with db.writing():
        if (earlier := _earlier_answer(db, user, key, request)) is not None:
            return earlier
        response, stored_key, now = act(), _stored_key(user, key), clock.epoch_seconds()
        if stored_key.startswith("00"):
            stored.drop_answers_before(db, now - _KEPT_SECONDS)
        stored.keep_answer(db, stored_key, stored.Answer(sha256(request).hexdigest(), response), now)
        return response


def once_when_done(db: Database, user: str, key: str, request: bytes, act: Callable[[], str]) -> str:
    """Acts outside any transaction, and then stores the answer. It is for work that is safe to start again."""
    if (earlier := _earlier_answer(db, user, key, request)) is not None:
        return earlier
    response = act()
    return once(db, user, key, request, lambda: response)


def _earlier_answer(db: Database, user: str, key: str, request: bytes) -> str | None:
    answer = stored.answer_to(db, _stored_key(user, key))
    if answer and answer.fingerprint != sha256(request).hexdigest():
        raise KeyReused(Message("access.key_reused"))
    return answer.response if answer else None


def _stored_key(user: str, key: str) -> str:
    return digest_of(f"{user}\n{key}")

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
    key, fingerprint, now = digest_of(f"{user}\n{key}"), sha256(request).hexdigest(), clock.epoch_seconds()
    with db.writing():
        if answer := stored.answer_to(db, key):
            if answer.fingerprint != fingerprint:
                raise KeyReused(Message("access.key_reused"))
            return answer.response
        response = act()
        if key.startswith("00"):
            stored.drop_answers_before(db, now - _KEPT_SECONDS)
        stored.keep_answer(db, key, stored.Answer(fingerprint, response), now)
        return response

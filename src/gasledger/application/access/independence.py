"""Refuses a second person whom the first could be: a user whose password or token they have lately held."""

from datetime import timedelta

from gasledger import clock
from gasledger.domain.decisions import refusal
from gasledger.storage import access_log
from gasledger.storage.database import Database

_LATELY = timedelta(days=30)
_SHOW_A_SECRET = ("user_added", "password_changed", "token_issued")


def require_independent(db: Database, approver: str, asker: str) -> None:
    """Refuses an approver whom the asker added or gave a password or token, directly or through another such user."""
    controlled = {asker.casefold()}
    for entry in sorted(access_log.since(db, clock.now() - _LATELY)):
        if entry.action in _SHOW_A_SECRET and entry.user_name and (entry.actor or "").casefold() in controlled:
            controlled.add(entry.user_name.casefold())
    if approver.casefold() in controlled:
        raise refusal("by", "approval.not_independent", approver=approver, asker=asker, days=_LATELY.days)

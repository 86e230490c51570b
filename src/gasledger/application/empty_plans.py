"""Says why a plan has nothing to record."""

from typing import Any

from gasledger.application.plans import Plan
from gasledger.messages import Message

_BY_KIND = {
    "bill": Message("nothing.no_readings"),
    "correct": Message("nothing.no_differences"),
    "debit-request": Message("nothing.no_debts"),
    "remind": Message("nothing.no_reminders"),
    "notify": Message("nothing.no_notices"),
    "print": Message("nothing.no_letters"),
    "withdraw": Message("nothing.none_to_withdraw"),
    "combine": Message("nothing.no_statements"),
    "waive": Message("nothing.not_conceded"),
    "extend": Message("nothing.not_conceded"),
}
_LEAVE_OUT = ("remind", "print", "combine")
"""The kinds of batch whose notes each tell of something that was left out."""


def why_empty(plan: Plan[Any]) -> Message:
    result = plan.result
    if getattr(result, "held", None):
        return Message("nothing.all_held")
    if plan.kind == "debit-request" and result.count:
        return Message("nothing.same_request")
    if plan.kind in _LEAVE_OUT and result.notes:
        return Message("nothing.left_out")
    if plan.kind in _BY_KIND:
        return _BY_KIND[plan.kind]
    if plan.file:
        return Message("nothing.already") if getattr(result, "skipped", True) else Message("nothing.no_rows")
    return Message("nothing.unchanged")

"""The events that open, finish and undo a batch, and those of a second person's approval."""

from typing import Literal

from gasledger.domain.events.base import Event


class BatchOpened(Event, kw_only=True):
    """The start of one request's events. A batch `in_parts` is whole only once it is finished."""

    number: int
    kind: str
    in_parts: bool = False
    scope: str | None = None
    """What a run was limited to, such as `contract:A1`. Format 2 did not say."""
    plan: str | None = None
    """The digest that someone was shown, if saving was bound to one."""
    override: str | None = None
    """The reason for going on with what would otherwise have been refused."""
    asked_by: str | None = None
    """Who asked for it, if `by` is the second person who approved it."""


class BatchFinished(Event, kw_only=True):
    """The end of a run's batch, and of that of a file which depends on others."""

    number: int
    rests_on: tuple[int, ...] = ()
    """The batches that already had the rows which the file skipped."""


class BatchUndone(Event, kw_only=True):
    number: int


class ApprovalAsked(Event, kw_only=True):
    """A request that would give up more than one person may. It is kept here until someone else decides."""

    number: int
    kind: str
    request: str
    arguments: str
    """The request's class, and its fields as JSON."""
    amount_yen: int
    plan: str
    override: str | None = None
    contracts: tuple[str, ...] = ()
    """Those that a run would have moved when it was asked for, if they were few."""


class ApprovalDecided(Event, kw_only=True):
    number: int
    outcome: Literal["approved", "declined"]
    recorded_as: int | None = None
    """The batch that the approved request was recorded as."""

"""What an aggregate's command gives: the events to record, or a refusal. A command changes nothing itself."""

from collections.abc import Sequence
from datetime import date
from typing import NamedTuple, Self

from msgspec import Struct

from gasledger.domain.events import Event
from gasledger.errors import LedgerError
from gasledger.messages import Message


class Objection(NamedTuple):
    field: str
    """The part of the request that it is about: a file's column, or a form's field."""
    message: Message
    meter: str | None = None
    """The meter that it is about, in a request with several."""


class Refused(LedgerError):
    """Every reason for which an aggregate will not do what was asked."""

    def __init__(self, objections: Sequence[Objection]) -> None:
        messages = [each.message for each in objections]
        super().__init__(messages[0] if len(messages) == 1 else Message("ledger.several_refusals", messages=messages))
        self.args = (objections,)
        self.objections = objections


def objection(field: str, code: str, /, **values: object) -> Objection:
    return Objection(field, Message(code, **values))


def refusal(field: str, code: str, /, **values: object) -> Refused:
    return Refused([Objection(field, Message(code, **values))])


class Upstream(NamedTuple):
    """A contract whose meter also measures a sub-meter's gas, and the first day that a change in that can affect."""

    contract: str
    sub_contract: str
    since: date


class Decision(Struct, frozen=True, gc=False):
    """The answer to a statement of fact, which may repeat or contradict what is on record."""

    events: Sequence[Event] = ()
    supersedes: Objection | None = None
    """What the record says instead. Superseding that needs a reason."""
    unverified: Sequence[str] = ()
    """The facts of eligibility that were left blank."""
    upstream: Sequence[Upstream] = ()
    notes: Sequence[Message] = ()
    """What is worth knowing, and costs nobody money."""
    cautions: Sequence[Objection] = ()
    """What may cost someone money, and is refused unless it is overridden."""

    def unless_it_contradicts(self, *, revise: bool) -> Self:
        """Refuses to supersede the record, unless that is what was asked."""
        if self.supersedes and not revise:
            raise refusal(self.supersedes.field, "ledger.contradiction", recorded=self.supersedes.message)
        return self


ALREADY_RECORDED = Decision()

"""Which events of a history are effective, once some of its batches have been undone."""

from collections.abc import Collection, Sequence
from operator import attrgetter

from gasledger.domain.events import ChargeIssued, Event, Recorded
from gasledger.errors import LedgerError
from gasledger.messages import Message

_UNDOES = attrgetter("event.undoes")


def undone_in(history: Sequence[Recorded]) -> set[int]:
    return set(filter(None, map(_UNDOES, history)))


def is_effective(event: Event, undone: Collection[int]) -> bool:
    """Tells whether an event takes effect. An undone event and the one that undoes it cancel out, so neither does."""
    return not event.undoes and event.batch not in undone


def effective_events(history: Sequence[Recorded]) -> list[Recorded]:
    undone = undone_in(history)
    return [recorded for recorded in history if is_effective(recorded.event, undone)] if undone else list(history)


def require_effective(issued: ChargeIssued, history: Sequence[Recorded], identifier: str) -> None:
    if issued.batch in undone_in(history):
        raise LedgerError(Message("undo.charge_was_undone", charge=identifier))

"""Folds a history as if some batches had never been, and finds the later batches that depend on them.

An event depends on them if it shares a conflict key with one of theirs, or if its check after an undo fails. An event
with no stated check is taken to depend on them.
"""

from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, field
from typing import Generic, TypeVar

from gasledger.domain import events as ev
from gasledger.domain.aggregate import Aggregate
from gasledger.domain.effective import is_effective, undone_in
from gasledger.errors import LedgerError
from gasledger_projections.after_undo import AfterUndo
from gasledger_projections.audit.replay import PricersOverTime
from gasledger_projections.event_kinds import EVENT_KINDS, conflict_keys

A = TypeVar("A", bound=Aggregate)


@dataclass
class Without(Generic[A]):
    """An aggregate that was folded without some batches."""

    aggregate: A
    dependents: set[int] = field(default_factory=set)
    has_doubtful_conclusions: bool = False


def fold_without(
    aggregate: A,
    key: str,
    history: Sequence[ev.Recorded],
    batches: Collection[int],
    since: int,
    pricers: PricersOverTime,
) -> Without[A]:
    """Applies the history to the aggregate of that key, leaving out those batches and any that depend on them.

    Events before the log position `since` are not checked. `pricers` must not know those batches either.
    """
    undone, found, gone = undone_in(history), Without(aggregate), list[ev.Event]()
    for position, _, version, event in history:
        if event.batch in batches or event.batch in found.dependents:
            gone.append(event)
            aggregate.pass_over(event, version)
        elif undone and not is_effective(event, undone):
            aggregate.pass_over(event, version)
        elif position < since or not ev.is_own(event, key):
            aggregate.apply(event, version)
        else:
            found.has_doubtful_conclusions |= EVENT_KINDS[type(event)].is_conclusion
            after = AfterUndo(aggregate, pricers.before(position), history, gone)
            if _conflicts(event, gone) or not _apply_if_it_holds(after, event, version):
                found.dependents.add(event.batch or 0)
                gone.append(event)
                aggregate.pass_over(event, version)
    return found


def _conflicts(event: ev.Event, gone: Iterable[ev.Event]) -> bool:
    keys = set(conflict_keys(event))
    return bool(keys) and any(not keys.isdisjoint(conflict_keys(each)) for each in gone)


def _apply_if_it_holds(after: AfterUndo[A], event: ev.Event, version: int) -> bool:
    check = EVENT_KINDS[type(event)].after_undo
    try:
        if not check or not check(after, event):
            return False
        after.aggregate.apply(event, version)
    except (LedgerError, LookupError):  # It would have been refused, or it names something that is gone.
        return False
    return True

"""Which of a contract's revised facts each waiting difference comes from.

A contract only notes that something may have moved its charges. Here the waiting differences are worked out just before
and just after each revision, so one that moved nothing, such as a mended address, is the cause of nothing.
"""

from bisect import bisect_left
from collections.abc import Callable, Iterable, Sequence
from datetime import date
from functools import cache
from itertools import groupby
from typing import NamedTuple

from gasledger.domain import events as ev
from gasledger.domain.contracts.contract import Contract
from gasledger.domain.effective import is_effective, undone_in
from gasledger_projections.billing.corrections import Subject
from gasledger_projections.billing.waiting import Waiting, issue_waiting
from gasledger_projections.tariffs.pricing import Pricer


class Revision(NamedTuple):
    """Facts that were recorded together, and may have moved an issued charge."""

    first: int
    last: int
    """Their log positions."""
    causes: Sequence[ev.Cause]
    events: Sequence[ev.Event] = ()
    """Those of the contract's own events that raised the doubt. Revised reference data has none."""

    def positions_in(self, history: Sequence[ev.Recorded]) -> list[int]:
        """Finds those events in their contract's history, with whatever else their rows of a file recorded."""
        rows = {event.row for event in self.events}
        return [at for at, _, _, event in history if self.first <= at <= self.last and event.row in rows]


def revisions_behind(
    name: str,
    history: Sequence[ev.Recorded],
    public: Iterable[Revision],
    pricer_before: Callable[[int], Pricer],
    on: date,
) -> dict[Subject, list[Revision]]:
    """Finds the revisions behind each waiting difference, oldest first. `public` are those of reference data."""

    positions = [recorded.position for recorded in history]

    @cache  # What is known just after one revision is usually what is known just before the next.
    def waiting_with(known: int, pricer: Pricer) -> Waiting:
        return issue_waiting(Contract.fold(name, history[:known]), pricer, on)

    def waiting_before(position: int) -> Waiting:
        return waiting_with(bisect_left(positions, position), pricer_before(position))

    behind: dict[Subject, list[Revision]] = {}
    for revision in sorted([*_own_revisions(name, history), *public], key=lambda each: each.first):
        before, after = waiting_before(revision.first), waiting_before(revision.last + 1)
        # What had nothing waiting has been dealt with, unless it is that very correction which is now undone.
        if not any(event.undoes for event in revision.events):
            unsettled = before.subjects
            behind = {subject: found for subject, found in behind.items() if subject in unsettled}
        for subject in after.changed_since(before):
            behind.setdefault(subject, []).append(revision)
    return behind


def causes_of(revisions: Iterable[Revision]) -> list[ev.Cause]:
    causes: list[ev.Cause] = []
    for revision in revisions:
        causes += [each for each in revision.causes if each not in causes]
    return causes


def _own_revisions(name: str, history: Sequence[ev.Recorded]) -> list[Revision]:
    """Lists the batches that have asked for `correct` since it last dealt with the whole contract."""
    contract, undone, revisions = Contract(name), undone_in(history), list[Revision]()
    for _, group in groupby(history, lambda recorded: (recorded.event.batch, recorded.event.at)):
        batch, causes, doubting = list(group), list[ev.Cause](), list[ev.Event]()
        for _, _, version, event in batch:
            contract.to_correct, counts = [], is_effective(event, undone)
            (contract.apply if counts else contract.pass_over)(event, version)
            if counts and isinstance(event, ev.ContractCorrected):
                revisions, causes, doubting = [], [], []
            elif contract.to_correct:
                causes += [each for each in contract.to_correct if each not in causes]
                doubting.append(event)
        if causes:
            revisions.append(Revision(batch[0].position, batch[-1].position, causes, doubting))
    return revisions

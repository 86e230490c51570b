"""A contract's snapshot, kept now and then, so that its recent past can be folded without the rest.

One is due after every few bills, and after each `correct`: a window with a correction in it needs the corrected bill.
"""

from collections.abc import Container, Iterator, Sequence
from typing import NamedTuple

from gasledger.domain import events as ev
from gasledger.domain.contracts.contract import Contract
from gasledger.domain.contracts.history_window import HistoryWindow
from gasledger.domain.effective import undone_in

CHARGES_APART = 3


class Checkpoint(NamedTuple):
    position: int
    """The log position of the last event that it knows."""
    number: int
    contract: Contract
    batch: int | None


def number_at(contract: str, charges: int) -> int:
    """Numbers a checkpoint that knows that many charges. Contracts take turns, so that every run costs alike."""
    return (charges + ord(contract[-1]) % CHARGES_APART) // CHARGES_APART


def is_due_after_a_bill(contract: str, charges: int, in_this_run: int) -> bool:
    return number_at(contract, charges) > number_at(contract, charges - in_this_run)


def checkpoints_in(window: HistoryWindow, correction_runs: Container[int]) -> Iterator[Checkpoint]:
    """Yields the checkpoints as the runs left them. All share one contract, which moves on and may be compacted."""
    # A snapshot keeps nothing of a sub-meter, whose earlier events join a history only once it is linked.
    name, contract, applied = window.contract, window.start(), 0
    history = [recorded for recorded in window.history if ev.is_own(recorded.event, name)]
    for end in _ends_of_due_runs(name, history, correction_runs):
        if not _catches_up(contract, history[applied:end]):
            contract = window._replace(history=history[:end]).folded()
        applied, last = end, history[end - 1]
        yield Checkpoint(last.position, number_at(name, contract.charge_count), contract, last.event.batch)


def _catches_up(contract: Contract, events: Sequence[ev.Recorded]) -> bool:
    """Applies the events, or returns False if they reach into the past and it must be folded again."""
    return not undone_in(events) and all(contract.try_apply(event, version) for _, _, version, event in events)


def _ends_of_due_runs(contract: str, history: Sequence[ev.Recorded], correction_runs: Container[int]) -> Iterator[int]:
    start = 0
    for end in range(1, len(history) + 1):
        last = history[end - 1]
        if end < len(history) and _were_appended_together(last, history[end]):
            continue
        charges = [issued.charge for _, issued in ev.issued_charges(history[start:end])]
        has_bill = any(charge.kind == "gas" for charge in charges)
        is_due = has_bill and is_due_after_a_bill(contract, charges[-1].number, len(charges))
        if is_due or last.event.batch in correction_runs:
            yield end
        start = end


def _were_appended_together(one: ev.Recorded, following: ev.Recorded) -> bool:
    is_next = following.position == one.position + 1
    return is_next and following.event.batch == one.event.batch and following.event.at == one.event.at

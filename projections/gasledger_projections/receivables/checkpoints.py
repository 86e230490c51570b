"""A contract's snapshot, kept now and then, so that its recent past can be folded without the rest.

One is due after every few bills, and after each `correct`: a window with a correction in it needs the corrected bill.
"""

from collections.abc import Container, Iterator, Sequence
from typing import NamedTuple

from gasledger.domain import events as ev
from gasledger.domain.contracts.contract import Contract
from gasledger.domain.contracts.history_window import HistoryWindow
from gasledger.domain.effective import undone_in

CHARGES_APART = 2


class Checkpoint(NamedTuple):
    contract: Contract
    last_known: ev.Recorded


def number_at(contract: str, charges: int) -> int:
    """Numbers a checkpoint that knows that many charges. Contracts take turns, so that every run costs alike."""
    return (charges + ord(contract[-1]) % CHARGES_APART) // CHARGES_APART


def most_charges_at(contract: str, number: int) -> int:
    """Gives the most charges that a checkpoint of that number knows."""
    return (number + 1) * CHARGES_APART - 1 - ord(contract[-1]) % CHARGES_APART


def is_due_after_a_bill(contract: str, charges: int, in_this_run: int) -> bool:
    return number_at(contract, charges) > number_at(contract, charges - in_this_run)


def checkpoints_in(window: HistoryWindow, correction_runs: Container[int]) -> Iterator[Checkpoint]:
    """Yields the checkpoints as the runs left them. All share one contract, which moves on and may be compacted."""
    # A snapshot keeps nothing of a sub-meter, whose earlier events join a history only once it is linked.
    name, contract, applied = window.contract, window.start(), 0
    history = [recorded for recorded in window.history if ev.is_own(recorded.event, name)]
    for end in ends_of_due_runs(name, history, correction_runs):
        if not _catches_up(contract, history[applied:end]):
            contract = window._replace(history=history[:end]).folded()
        applied = end
        yield Checkpoint(contract, history[end - 1])


def _catches_up(contract: Contract, events: Sequence[ev.Recorded]) -> bool:
    """Applies the events, or returns False if they reach into the past and it must be folded again."""
    return not undone_in(events) and all(contract.try_apply(event, version) for _, _, version, event in events)


def ends_of_due_runs(contract: str, history: Sequence[ev.Recorded], correction_runs: Container[int]) -> Iterator[int]:
    """Yields the length of the history after each run that left a checkpoint. A run appends its events together."""
    charges, last_number, has_bill = 0, 0, False
    for end, (position, _, _, event) in enumerate(history, 1):
        if type(event) is ev.ChargeIssued:
            charges, last_number, has_bill = charges + 1, event.charge.number, has_bill or event.charge.kind == "gas"
        elif not charges and event.batch not in correction_runs:
            continue
        if end < len(history) and _follows_at_once(history[end], position, event):
            continue
        if event.batch in correction_runs or (has_bill and is_due_after_a_bill(contract, last_number, charges)):
            yield end
        charges, has_bill = 0, False


def _follows_at_once(following: ev.Recorded, position: int, event: ev.Event) -> bool:
    return following.position == position + 1 and (following.event.batch, following.event.at) == (event.batch, event.at)

"""A contract's compact state, kept after every few bills, so that its recent past can be folded without the rest."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from gasledger.domain import events as ev
from gasledger.domain.contract import Contract
from gasledger.domain.receivables import NeedsHistory
from gasledger.domain.undoing import undone_in

CHARGES_APART = 3


class Checkpoint(NamedTuple):
    position: int
    """Of the last event that it knows."""
    number: int
    contract: Contract
    batch: int | None


def latest_number(contract: Contract) -> int:
    return contract.charge_count // CHARGES_APART


def is_due(events: Sequence[ev.Event]) -> bool:
    """After the events that one run has recorded for a contract."""
    has_bill = has_round_number = False
    for event in events:
        if type(event) is ev.ChargeIssued:
            has_bill |= event.charge.kind == "gas"
            has_round_number |= event.charge.number % CHARGES_APART == 0
    return has_bill and has_round_number


def checkpoints_in(name: str, history: Sequence[ev.Recorded]) -> Iterator[Checkpoint]:
    """As the runs left them. Each has the same contract, which moves on with the next and may be compacted between."""
    # The compact state keeps nothing of a sub-meter, whose earlier events join a history only once it is linked.
    history = [recorded for recorded in history if ev.is_own(recorded.event, name)]
    contract, applied = Contract(name), 0
    for end in _ends_of_due_runs(history):
        if not _catches_up(contract, history[applied:end]):
            contract = Contract.fold(name, history[:end])
        applied, last = end, history[end - 1]
        yield Checkpoint(last.position, latest_number(contract), contract, last.event.batch)


def _catches_up(contract: Contract, events: Sequence[ev.Recorded]) -> bool:
    """False if they reach into its past, and it must be folded again."""
    if undone_in(events):
        return False
    try:
        for _, _, version, event in events:
            contract.apply(event, version)
    except NeedsHistory:
        return False
    return True


def _ends_of_due_runs(history: Sequence[ev.Recorded]) -> Iterator[int]:
    start = 0
    for end in range(1, len(history) + 1):
        last = history[end - 1]
        if (
            end == len(history)
            or history[end].position != last.position + 1
            or history[end].event.batch != last.event.batch
        ):
            if is_due([recorded.event for recorded in history[start:end]]):
                yield end
            start = end

"""A contract's compact state, kept after every few bills, so that its recent past can be folded without the rest."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from gasledger.domain import events as ev
from gasledger.domain.contract import Contract
from gasledger.domain.receivables import NeedsHistory
from gasledger.domain.stretch import Stretch
from gasledger.domain.undoing import undone_in

CHARGES_APART = 3


class Checkpoint(NamedTuple):
    position: int
    """Of the last event that it knows."""
    number: int
    contract: Contract
    batch: int | None


def number_at(contract: str, charges: int) -> int:
    """Of the last checkpoint that is due by that many charges. Contracts take turns, so that every run costs alike."""
    return (charges + ord(contract[-1]) % CHARGES_APART) // CHARGES_APART


def number_reached(contract: str, charges: int, in_this_run: int) -> int | None:
    """Of the checkpoint that is due after a run with a gas bill, if one is."""
    number, past_it = divmod(charges + ord(contract[-1]) % CHARGES_APART, CHARGES_APART)
    return number if past_it < in_this_run else None


def checkpoints_in(stretch: Stretch) -> Iterator[Checkpoint]:
    """As the runs left them. Each has the same contract, which moves on with the next and may be compacted between."""
    # The compact state keeps nothing of a sub-meter, whose earlier events join a history only once it is linked.
    name, contract, applied = stretch.contract, stretch.start(), 0
    history = [recorded for recorded in stretch.history if ev.is_own(recorded.event, name)]
    for end in _ends_of_due_runs(name, history):
        if not _catches_up(contract, history[applied:end]):
            contract = stretch._replace(history=history[:end]).folded()
        applied, last = end, history[end - 1]
        yield Checkpoint(last.position, number_at(name, contract.charge_count), contract, last.event.batch)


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


def _ends_of_due_runs(contract: str, history: Sequence[ev.Recorded]) -> Iterator[int]:
    start = 0
    for end in range(1, len(history) + 1):
        last = history[end - 1]
        if (
            end == len(history)
            or history[end].position != last.position + 1
            or history[end].event.batch != last.event.batch
        ):
            charges = [issued.charge for _, issued in ev.issued_charges(history[start:end])]
            has_bill = any(charge.kind == "gas" for charge in charges)
            if has_bill and number_reached(contract, charges[-1].number, len(charges)):
                yield end
            start = end

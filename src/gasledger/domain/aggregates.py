"""The aggregate of each kind of stream."""

from collections.abc import Callable, Sequence
from typing import Protocol

from gasledger.domain.approvals import Approval
from gasledger.domain.batches import Batch
from gasledger.domain.codec import is_reference_stream
from gasledger.domain.contracts.contract import Contract
from gasledger.domain.effective import effective_events
from gasledger.domain.events import Recorded
from gasledger.domain.meters import Meter
from gasledger.domain.money.suspense import SuspenseItem
from gasledger.domain.reference_data import ReferenceData


class Aggregate(Protocol):
    version: int

    @property
    def apply(self) -> Callable[..., None]:
        """Takes an event of its stream, and that event's version."""


_BY_PREFIX: dict[str, Callable[[str], Aggregate]] = {
    "contract": Contract,
    "meter": Meter,
    "bank": SuspenseItem,
    "batch": Batch,
    "approval": Approval,
}


def new_aggregate(stream: str) -> Aggregate:
    if is_reference_stream(stream):
        return ReferenceData().aggregate(stream)
    prefix, _, identifier = stream.partition(":")
    return _BY_PREFIX[prefix](identifier)


def folded(stream: str, history: Sequence[Recorded]) -> Aggregate:
    """Without what was undone. A contract's history has its meters' events too."""
    prefix, _, identifier = stream.partition(":")
    if prefix == "contract":
        return Contract.fold(identifier, history)
    aggregate = new_aggregate(stream)
    for recorded in effective_events(history):
        aggregate.apply(recorded.event, recorded.version)
    aggregate.version = history[-1].version
    return aggregate

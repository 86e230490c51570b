"""The unit of work: it loads aggregates and records their events. Every event reaches the log through one."""

from collections.abc import Callable, Iterable, Sequence
from functools import cached_property
from typing import Any, TypeVar

from msgspec import Struct

from gasledger.application.loaded_contracts import LoadedContracts
from gasledger.application.repository import LedgerRepository
from gasledger.domain import events as ev
from gasledger.domain.aggregate import Aggregate
from gasledger.domain.contracts.contract import Contract
from gasledger.domain.reference_data import ReferenceData
from gasledger.domain.stream_kinds import CONTRACT, StreamKind, folded, stream_kind
from gasledger.storage import streams
from gasledger.storage.pending import PendingEvents
from gasledger.storage.streams import History
from gasledger_projections.event_kinds import EVENT_KINDS
from gasledger_projections.receivables.checkpoints import number_at
from gasledger_projections.receivables.compaction import compact

A = TypeVar("A", bound=Aggregate)


class Applied(Struct, gc=False):
    """A contract, with the events that a run has applied to it."""

    contract: Contract
    events: Sequence[ev.Event]
    leaves_checkpoint: bool


class UnitOfWork:
    """A unit of work. What it loads follows what it records, and is valid until the next `release` or `flush`."""

    def __init__(self, repository: LedgerRepository, save: Callable[[PendingEvents], None]) -> None:
        self.repository, self.db, self._save = repository, repository.db, save
        self.contracts = LoadedContracts(repository, self.write)
        self._pending = PendingEvents()
        self._aggregates: dict[str, Any] = {}
        self._histories: dict[str, History] = {}

    @cached_property
    def reference(self) -> ReferenceData:
        return ReferenceData(self.repository.reference().history)

    def load(self, kind: StreamKind[A], key: object) -> A:
        """Loads an aggregate that is kept in the log. One with no events has version 0."""
        aggregate: A = self._loaded(kind.named(key))
        return aggregate

    def prefetch(self, names: Iterable[str]) -> None:
        """Reads these streams in one go, so that loading or recording in each of them needs no query of its own."""
        missing = [name for name in names if name not in self._histories]
        found = streams.of_streams(self.db, missing)
        self._histories.update({name: found.get(name, []) for name in missing})

    def record(self, event: ev.Event) -> None:
        """Applies an event to the aggregate of its stream, and keeps it to be saved."""
        stream = EVENT_KINDS[type(event)].stream_of(event)
        match (kind := stream_kind(stream)).kept_in:
            case "contracts":
                version = self.contracts.apply(kind, event)
            case "reference":
                version = self.reference.append(stream, event)
            case "log":
                version = self._append(stream, event)
        self._pending.add(stream, version, event)

    def record_applied(self, handful: Sequence[Applied]) -> None:
        """Keeps the events that a run has applied to some contracts as it decided them, and is then done with those."""
        for each in handful:  # As a step of its own, for the reason that `in_step` gives.
            if not each.contract.receivables.booked:
                compact(each.contract)
        for each in handful:
            contract, stream = each.contract, CONTRACT.named(each.contract.id)
            for version, event in enumerate(each.events, contract.version - len(each.events) + 1):
                self._pending.add(stream, version, event)
            state = self.contracts.store(contract, self.record)
            if each.leaves_checkpoint:
                number = number_at(contract.id, contract.charge_count)
                self._pending.add_row("checkpoints", (number, contract.id, state))

    def write(self) -> None:
        """Saves the pending events, so that a query can find them."""
        if self._pending.events or self._pending.accounts:
            pending, self._pending = self._pending, PendingEvents()
            self._save(pending)

    def release(self) -> None:
        """Turns the loaded contracts back into snapshots, which take far less memory."""
        self.contracts.release(self.record)

    def flush(self) -> None:
        """Saves the pending events and snapshots, and lets go of every aggregate, so that a long job stays small."""
        self.release()
        self._pending.accounts, self._pending.relisted = self.contracts.changed_rows(), self.contracts.to_relist()
        self.write()
        self.contracts = LoadedContracts(self.repository, self.write)
        self._aggregates, self._histories = {}, {}

    def _loaded(self, stream: str) -> Any:
        if stream not in self._aggregates:
            self.prefetch([stream])
            self._aggregates[stream] = folded(stream, self._histories[stream])
        return self._aggregates[stream]

    def _append(self, stream: str, event: ev.Event) -> int:
        aggregate = self._loaded(stream)
        history, version = self._histories[stream], int(aggregate.version) + 1
        history.append(ev.Recorded(0, stream, version, event))
        if event.undoes:
            self._aggregates[stream] = folded(stream, history)
        else:
            aggregate.apply(event, version)
        return version

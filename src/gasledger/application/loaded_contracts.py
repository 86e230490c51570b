"""The contracts that a unit of work has in memory, with their meters."""

from collections.abc import Callable, Collection, Iterable
from typing import Any

from gasledger.application.repository import IsEnough, LedgerRepository, no_such_contract
from gasledger.application.snapshot_cache import SnapshotCache
from gasledger.domain import events as ev
from gasledger.domain.contracts.contract import Contract, Meters
from gasledger.domain.stream_kinds import METER, StreamKind
from gasledger.storage.database import Row
from gasledger_projections.event_kinds import EVENT_KINDS

Record = Callable[[ev.Event], None]


class LoadedContracts:
    """The loaded contracts. Each starts as its snapshot and gains history in place, so every holder sees that."""

    def __init__(self, repository: LedgerRepository, write_pending: Callable[[], None]) -> None:
        """Starts empty. `write_pending` is called before history is read, so that the newest events are in it."""
        self._repository, self._write_pending = repository, write_pending
        self._snapshots = SnapshotCache(repository.db)
        self._loaded: dict[str, Contract] = {}
        self._changed: dict[str, Contract] = {}
        self._relisted: dict[str, Contract] = {}
        self._meters = Meters()

    def named(self, identifiers: Collection[str], *, whole: bool = False) -> dict[str, Contract]:
        """Loads these contracts, leaving out any that do not exist."""
        self._load(identifiers, whole=whole)
        loaded = self._loaded
        return {name: contract for name in identifiers if (contract := loaded.get(name)) and contract.is_opened}

    def whole(self, identifier: str) -> Contract:
        """Loads one contract with all of its past. Refuses an unknown one."""
        if not (contract := self.named([identifier], whole=True).get(identifier)):
            raise no_such_contract(self._repository.db, identifier)
        return contract

    def new(self, identifier: str) -> Contract:
        """Gives a contract to open. One whose opening was undone goes on with its stream, so call `named` first."""
        return self._loaded.setdefault(identifier, Contract(identifier))

    def get(self, identifier: str) -> Contract:
        """Gives a contract that has events, whether or not it is still opened."""
        if identifier not in self._loaded:
            self._load([identifier])
        return self._loaded[identifier]

    def load_history(self, identifiers: Collection[str], is_enough: IsEnough) -> None:
        """Gives more of their past to those of these loaded contracts that do not have enough."""
        if short := {name: each for name in identifiers if not is_enough(each := self._loaded[name])}:
            self._write_pending()
            self._repository.load_history(short, is_enough)

    def prefetch(self, meters: Collection[str]) -> None:
        """Fetches the snapshots of these meters' contracts in one query, without yet decoding them."""
        self._snapshots.contracts_served(meters)

    def meters(self, identifiers: Collection[str]) -> Meters:
        """Gives the register of meters, having loaded the contracts that these ones have served."""
        served = self._meters.served
        if missing := [meter for meter in identifiers if meter not in served]:
            names = self._snapshots.contracts_served(missing)
            self._load([name for meter in missing for name in names[meter]])
            loaded = self._loaded.__getitem__
            for meter in missing:
                served[meter] = [*map(loaded, names[meter])]
        return self._meters

    def replace(self, contract: Contract, undone: Iterable[ev.Event]) -> None:
        """Puts in a contract that was folded again without those events. Call it before `meters`."""
        self._loaded[contract.id] = self._changed[contract.id] = contract
        if any(EVENT_KINDS[type(event)].changes_listing for event in undone):
            self._relisted[contract.id] = contract

    def apply(self, kind: StreamKind[Any], event: Any) -> int:
        """Applies an event of a contract's or a meter's stream, and returns its version in that stream."""
        contract = self._changed[event.contract] = self.get(event.contract)
        version = self._next_version(event.meter, contract) if kind is METER else contract.version + 1
        if event.undoes:  # `replace` has already taken the undone events out.
            contract.pass_over(event, version)
        elif not contract.try_apply(event, version):
            self._write_pending()
            self._repository.load_history({contract.id: contract})
            contract.apply(event, version)
        if EVENT_KINDS[type(event)].changes_listing:
            self._relisted[contract.id] = contract
        return version

    def store(self, contract: Contract, record: Record) -> bytes:
        """Restates a changed contract's write-offs, and keeps its snapshot. The contract loses its settled past."""
        if contract.receivables.booked:
            self._loaded[contract.id] = contract
            for restated in contract.restate_write_offs():
                record(restated)
            self._changed.pop(contract.id, None)
        return self._snapshots.store(contract)

    def release(self, record: Record) -> None:
        """Stores each changed contract, and lets go of them all."""
        for contract in list(self._changed.values()):
            self.store(contract, record)
        self._loaded, self._changed, self._meters = {}, {}, Meters()

    def changed_rows(self) -> list[Row]:
        return self._snapshots.changed_rows()

    def to_relist(self) -> list[Contract]:
        return list(self._relisted.values())

    def _load(self, identifiers: Collection[str], *, whole: bool = False) -> None:
        loaded = self._loaded
        missing = [name for name in identifiers if name not in loaded]
        if whole:
            snapshots = {name: loaded[name] for name in identifiers if name in loaded and loaded[name].is_snapshot}
            if missing or snapshots:
                self._write_pending()
                self._repository.load_history(snapshots)
                loaded.update(self._repository.whole_contracts(missing))
        elif missing:
            loaded.update(self._snapshots.contracts(missing))

    def _next_version(self, meter: str, contract: Contract) -> int:
        register = self._meters if meter in self._meters.served else self.meters([meter])
        if meter not in contract.meters:
            self._snapshots.note_served(meter, contract.id)
        return register.next_version(meter, contract)

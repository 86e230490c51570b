"""Loads aggregates. It alone knows when a contract's compact state must give way to its whole history."""

from collections.abc import Callable, Collection, Iterable, Iterator, Mapping
from contextlib import suppress
from datetime import date
from itertools import islice, takewhile
from typing import Any, NamedTuple, Self, TypeVar

from eventsourcing.application import Repository, project_aggregate
from eventsourcing.persistence import EventStore

from gasledger.application.look_alikes import with_hint
from gasledger.domain import events as ev
from gasledger.domain.aggregates import folded
from gasledger.domain.codec import meter_stream, split_charge_id
from gasledger.domain.contract import Contract
from gasledger.domain.papers import Papers
from gasledger.domain.receivables import NeedsHistory
from gasledger.domain.reference import Reference
from gasledger.errors import NotFound
from gasledger.messages import Message
from gasledger.storage import streams
from gasledger.storage.database import Database
from gasledger.storage.library import EventMapper
from gasledger.storage.read_models import accounts, checkpoints
from gasledger.storage.read_models import meters as installed
from gasledger.storage.recorder import LogRecorder
from gasledger.storage.streams import History
from gasledger_projections.tariffs.pricing import Pricer

T = TypeVar("T")
_WHOLE_CONTRACTS_AT_ONCE = 200


class FoundCharge(NamedTuple):
    history: History
    """Its contract's, to the present."""
    position: int
    issued: ev.ChargeIssued


class LedgerRepository(Repository[str]):
    def __init__(self, events: EventStore[str], db: Database) -> None:
        super().__init__(events)
        self.db = db
        self._pricer = Pricer(Reference())
        self._reference_mark: bytes | None = None

    @classmethod
    def over(cls, db: Database) -> Self:
        return cls(EventStore(EventMapper(), LogRecorder(db)), db)

    def get(
        self, aggregate_id: str, *, version: int | None = None, projector_func: Any = project_aggregate, **options: Any
    ) -> Any:
        """The whole aggregate of any stream. A contract has its meters, as they stood until its next version."""
        kind, _, name = aggregate_id.partition(":")
        with self.db.turn, self.db.reading():
            if projector_func is project_aggregate:
                if kind == "contract":
                    history = streams.histories(self.db, [name]).get(name, [])
                else:
                    history = streams.of_streams(self.db, [aggregate_id]).get(aggregate_id, [])
                if version is not None:
                    history = list(takewhile(lambda r: r.stream != aggregate_id or r.version <= version, history))
                if history:
                    return folded(aggregate_id, history)
            return super().get(aggregate_id, version=version, projector_func=projector_func, **options)

    # Reference data

    def pricer(self) -> Pricer:
        """Over the reference data as it is now."""
        if (mark := streams.reference_mark(self.db)) != self._reference_mark:
            self._pricer, self._reference_mark = Pricer(Reference(streams.reference_history(self.db))), mark
        return self._pricer

    def reference(self) -> Reference:
        return self.pricer().reference

    def reuse(self, pricer: Pricer) -> None:
        """Keeps what it remembers, if its events are ours: a worker may meet another ledger at the same place."""
        if pricer.reference.history == self.reference().history:
            self._pricer = pricer

    # One contract, whole

    def history(self, contract: str) -> History:
        with self.db.reading():
            history = streams.histories(self.db, [contract]).get(contract)
        if not history:
            raise no_such_contract(self.db, contract)
        return history

    def contract(self, identifier: str) -> Contract:
        return opened_contract(identifier, self.history(identifier))

    def charge(self, identifier: str) -> FoundCharge:
        # An export puts an apostrophe before an id that a spreadsheet would take for a formula.
        for contract, number in map(split_charge_id, dict.fromkeys([identifier, identifier.removeprefix("'")])):
            history = streams.histories(self.db, [contract]).get(contract, [])
            for position, issued in ev.issued_charges(history):
                if issued.charge.number == number:
                    return FoundCharge(history, position, issued)
        raise NotFound(Message("billing.no_such_charge", charge=identifier))

    # Many contracts. An unknown one is left out.

    def whole_contracts(self, identifiers: Collection[str]) -> dict[str, Contract]:
        return {name: Contract.fold(name, history) for name, history in streams.histories(self.db, identifiers).items()}

    def meter_histories(self, meters: Collection[str]) -> dict[str, History]:
        """Over all the contracts that they have served."""
        found = streams.of_streams(self.db, [meter_stream(meter) for meter in meters])
        return {meter: found.get(meter_stream(meter), []) for meter in meters}

    def compact_contracts(self, identifiers: Collection[str]) -> dict[str, Contract]:
        return accounts.named(self.db, identifiers)

    def pages_with_debts_on(self, day: date, size: int) -> Iterator[list[Contract]]:
        """Every contract, with enough of its past to say what was open that day. They are fit only for reading."""
        for contracts in accounts.pages(self.db, size):
            deep = [name for name, contract in contracts.items() if not contract.receivables.is_complete_on(day)]
            yield list((contracts | self.without_meters(deep)).values())

    def without_meters(self, identifiers: Collection[str]) -> dict[str, Contract]:
        """With all of their money and papers. They are fit only for reading."""
        return {
            name: Contract.fold(name, history) for name, history in streams.own_histories(self.db, identifiers).items()
        }

    def add_papers(self, contracts: Iterable[Contract]) -> None:
        """Quicker than making them whole, since it reads no meter."""
        bare = {contract.id: contract for contract in contracts if contract.filed_papers is None}
        for name, history in streams.own_histories(self.db, bare).items():
            bare[name].filed_papers = Papers.fold(history)

    def make_whole(self, contracts: Mapping[str, Contract]) -> None:
        """In place, so that whoever holds one of them holds the whole."""
        for name, whole in self.whole_contracts(contracts).items():
            for field in Contract.__struct_fields__:
                setattr(contracts[name], field, getattr(whole, field))

    def apply(self, contract: Contract, event: ev.Event, version: int, before_loading: Callable[[], None]) -> None:
        """Makes the contract whole first, if the event reaches into what was dropped."""
        try:
            contract.apply(event, version)
        except NeedsHistory:
            before_loading()
            self.make_whole({contract.id: contract})
            contract.apply(event, version)

    def for_each(self, contracts: Mapping[str, Contract], work: Callable[[Contract], T]) -> list[T]:
        """Results in the contracts' order. Where compact state is not enough, the work starts again on the whole."""
        results: dict[str, T] = {}
        deep = []
        for name, contract in contracts.items():
            try:
                results[name] = work(contract)
            except NeedsHistory:
                deep.append(name)
        for at in range(0, len(deep), _WHOLE_CONTRACTS_AT_ONCE):
            for name, contract in self.whole_contracts(deep[at : at + _WHOLE_CONTRACTS_AT_ONCE]).items():
                results[name] = work(contract)
        return [results[name] for name in contracts]

    def for_each_since(
        self, identifiers: Collection[str], position: int, work: Callable[[Contract, History], T]
    ) -> Iterator[T]:
        """The work gets each contract as it stood at some point before that log position, and its events since.

        That point is a checkpoint if the work can do with it, so that a long history costs nothing; else its beginning.
        """
        results: dict[str, T] = {}
        for name, stretch in checkpoints.stretches(self.db, identifiers, position).items():
            with suppress(NeedsHistory):
                results[name] = work(*stretch)
        deep = iter([name for name in identifiers if name not in results])
        whole: dict[str, History] = {}
        for name in identifiers:
            if name in results:
                yield results.pop(name)
            else:
                whole = whole or streams.histories(self.db, list(islice(deep, _WHOLE_CONTRACTS_AT_ONCE)))
                yield work(Contract(name), whole.pop(name))


def opened_contract(identifier: str, history: History) -> Contract:
    if not (contract := Contract.fold(identifier, history)).is_opened:
        raise NotFound(Message("contract.undone", contract=identifier))
    return contract


def no_such_contract(db: Database, contract: str) -> NotFound:
    # Replaying needs only the log, so the read model may be missing.
    alike = installed.alike(db, "contract", [contract]) if "meters" in db.tables() else []
    return NotFound(with_hint(Message("contract.unknown", contract=contract), alike))

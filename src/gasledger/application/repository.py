"""Loads aggregates. It alone knows when a contract's snapshot must give way to more of its history."""

from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from functools import partial
from itertools import takewhile
from typing import Any, NamedTuple, Self, TypeVar

from eventsourcing.application import Repository, project_aggregate
from eventsourcing.persistence import EventStore

from gasledger.application.look_alikes import with_hint
from gasledger.domain import events as ev
from gasledger.domain.codec import split_charge_id
from gasledger.domain.contracts.contract import Contract
from gasledger.domain.contracts.history_window import HistoryWindow
from gasledger.domain.money.receivables import NeedsHistory
from gasledger.domain.reference_data import ReferenceData
from gasledger.domain.stream_kinds import CONTRACT, METER, folded
from gasledger.errors import NotFound
from gasledger.in_step import Steps, alone, in_step
from gasledger.memory import HANDFUL, pages_of
from gasledger.messages import Message
from gasledger.storage import streams
from gasledger.storage.database import Database
from gasledger.storage.library import EventMapper
from gasledger.storage.read_models import accounts, checkpoints
from gasledger.storage.read_models import meters as installed
from gasledger.storage.read_models.checkpoints import IsEarlyEnough
from gasledger.storage.recorder import LogRecorder
from gasledger.storage.streams import History
from gasledger_projections.tariffs.pricing import Pricer

S = TypeVar("S")
T = TypeVar("T")
IsEnough = Callable[[Contract], bool]
"""A test of whether a contract, as a checkpoint has it, still has enough of the past for some work."""
_WHOLE_CONTRACTS_AT_ONCE = 200
_CHARGES_FURTHER_BACK = (1, 4, 12, 0)
"""How many charges further back to begin, after each history window that turns out too short."""


class Depth(NamedTuple):
    """How far back some work must start, where that is roughly known beforehand."""

    is_enough: IsEnough
    most_charges: Mapping[str, int]
    """For each contract, how many charges its checkpoint may know. No later one is tried."""


class FoundCharge(NamedTuple):
    history: History
    """The history of its contract, to the present."""
    position: int
    issued: ev.ChargeIssued


class LedgerRepository(Repository[str]):
    def __init__(self, events: EventStore[str], db: Database) -> None:
        super().__init__(events)
        self.db = db
        self._pricer = Pricer(ReferenceData())
        self._reference_mark: bytes | None = None

    @classmethod
    def over(cls, db: Database) -> Self:
        return cls(EventStore(EventMapper(), LogRecorder(db)), db)

    def get(
        self, aggregate_id: str, *, version: int | None = None, projector_func: Any = project_aggregate, **options: Any
    ) -> Any:
        """Loads any stream's whole aggregate. A contract has its meters, as they were until its next version."""
        with self.db.turn, self.db.reading():
            if projector_func is project_aggregate:
                if aggregate_id.startswith(CONTRACT.prefix):
                    name = CONTRACT.key_in(aggregate_id)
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
        """Gives a pricer over the reference data as it is now."""
        if (mark := streams.reference_mark(self.db)) != self._reference_mark:
            self._pricer, self._reference_mark = Pricer(ReferenceData(streams.reference_history(self.db))), mark
        return self._pricer

    def reference(self) -> ReferenceData:
        return self.pricer().reference

    def reuse(self, pricer: Pricer) -> None:
        """Adopts a pricer and its cache if its events are ours. A worker may meet another ledger at the same place."""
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
        """Loads each meter's history, over all the contracts that it has served."""
        found = streams.of_streams(self.db, [METER.named(meter) for meter in meters])
        return {meter: found.get(METER.named(meter), []) for meter in meters}

    def snapshots(self, identifiers: Collection[str]) -> dict[str, Contract]:
        return accounts.named(self.db, identifiers)

    def charge_counts(self, identifiers: Collection[str]) -> dict[str, int]:
        """Counts each contract's charges so far. One with no snapshot is given 0, and not left out."""
        return dict.fromkeys(identifiers, 0) | _counts(self.snapshots(identifiers))

    def load_history(self, contracts: Mapping[str, Contract], is_enough: IsEnough | None = None) -> None:
        """Folds each again in place, from a checkpoint that has enough of the past, or else whole."""
        for longer in self.for_each_window(_counts(contracts), _starting(is_enough), HistoryWindow.folded):
            for field in Contract.__struct_fields__:
                setattr(contracts[longer.id], field, getattr(longer, field))
        # A checkpoint knows nothing of later events, such as a request whose debts need all of the past.
        if is_enough and (short := {name: each for name, each in contracts.items() if not is_enough(each)}):
            self.load_history({name: each for name, each in short.items() if each.is_snapshot})

    def for_each(
        self, contracts: Mapping[str, Contract], work: Callable[[Contract], T], depth: IsEnough | Depth | None = None
    ) -> list[T]:
        """Does the work on each contract, in order. Where a snapshot will not do, it starts again on a window.

        That window is the whole history, unless `depth` can tell a checkpoint that is early enough.
        """
        results: dict[str, T] = {}
        is_enough, most_charges = _bounds(contracts, depth)
        if short := {name: most_charges[name] for name, _ in _attempt(contracts.items(), work, results)}:
            retried = self.for_each_window(short, _starting(is_enough), lambda window: work(window.folded()))
            results.update(zip(short, retried, strict=True))
        return [results[name] for name in contracts]

    def for_each_in_step(
        self, contracts: Mapping[str, Contract], work: Callable[[Contract], Steps[T]], depth: Depth | None = None
    ) -> list[T]:
        """Does as `for_each`, with the contracts in step. Work may be begun again, in any order."""
        results: dict[str, T] = {}
        is_enough, most_charges = _bounds(contracts, depth)

        def attempt(contract: Contract) -> Steps[None]:
            try:
                results[contract.id] = yield from work(contract)
            except NeedsHistory:
                short[contract.id] = most_charges[contract.id]

        def on_window(window: HistoryWindow) -> Steps[None]:
            yield
            contract = window.folded()
            yield
            results[contract.id] = yield from work(contract)

        short = {name: most_charges[name] for name, each in contracts.items() if is_enough and not is_enough(each)}
        in_step([attempt(each) for name, each in contracts.items() if name not in short])
        if short:
            self.for_each_window_in_step(short, _starting(is_enough), on_window)
        return [results[name] for name in contracts]

    def for_each_since(
        self, identifiers: Collection[str], position: int, work: Callable[[HistoryWindow], T]
    ) -> Iterator[T]:
        """Does the work on a window of each contract that begins before that log position."""
        return self.for_each_window(self.charge_counts(identifiers), lambda start: start.position < position, work)

    def for_each_window(
        self, most_charges: Mapping[str, int], is_early_enough: IsEarlyEnough | None, work: Callable[[HistoryWindow], T]
    ) -> Iterator[T]:
        """Does the work on the shortest window of each contract that will do, in order. The last resort is the whole.

        A window begins at a checkpoint that is early enough, and that knows at most so many charges.
        """
        results: dict[str, T] = {}
        trying = most_charges
        for further_back in _CHARGES_FURTHER_BACK:
            windows = checkpoints.windows(self.db, trying, is_early_enough) if trying and is_early_enough else ()
            short = _attempt(((window.contract, window) for window in windows), work, results)
            trying = {name: window.most_charges_before(further_back) for name, window in short}
        whole = self._whole_windows([name for name in most_charges if name not in results])
        for name in most_charges:
            yield results.pop(name) if name in results else work(next(whole))

    def for_each_window_in_step(
        self,
        most_charges: Mapping[str, int],
        is_early_enough: IsEarlyEnough | None,
        work: Callable[[HistoryWindow], Steps[None]],
    ) -> None:
        """Does as `for_each_window`, with a handful of contracts in step. Work may be begun again, in any order."""
        short = dict(most_charges)

        def attempt(further_back: int, window: HistoryWindow) -> Steps[None]:
            try:
                yield from work(window)
            except NeedsHistory:
                short[window.contract] = window.most_charges_before(further_back)

        for further_back in _CHARGES_FURTHER_BACK:
            windows, short = self.for_each_window(short, is_early_enough, lambda window: window), {}
            for handful in pages_of(windows, HANDFUL):
                in_step(map(partial(attempt, further_back), handful))
        for window in self._whole_windows(list(short)):
            alone(work(window))

    def _whole_windows(self, names: Sequence[str]) -> Iterator[HistoryWindow]:
        for page in pages_of(names, _WHOLE_CONTRACTS_AT_ONCE):
            histories = streams.histories(self.db, page)
            for name in page:
                yield HistoryWindow(name, histories.pop(name))


def folded_from_checkpoints(db: Database, contracts: Sequence[str]) -> Iterator[Contract]:
    """Folds each contract from its last checkpoint, for a view of the past, which has no snapshots."""
    most_charges = checkpoints.most_charges_known(db, contracts)
    return LedgerRepository.over(db).for_each_window(most_charges, lambda _: True, HistoryWindow.folded)


def _attempt(items: Iterable[tuple[str, S]], work: Callable[[S], T], results: dict[str, T]) -> Iterator[tuple[str, S]]:
    """Puts the work's result for each contract in `results`, and gives those that lacked the history for it."""
    for name, item in items:
        try:
            results[name] = work(item)
        except NeedsHistory:
            yield name, item


def _bounds(
    contracts: Mapping[str, Contract], depth: IsEnough | Depth | None
) -> tuple[IsEnough | None, dict[str, int]]:
    """Gives the test of a checkpoint, and the most charges that one may know. Call it before work adds to them."""
    counts = _counts(contracts)
    if isinstance(depth, Depth):
        return depth.is_enough, {name: min(count, depth.most_charges[name]) for name, count in counts.items()}
    return depth, counts


def _starting(is_enough: IsEnough | None) -> IsEarlyEnough | None:
    return (lambda start: is_enough(start.contract)) if is_enough else None


def _counts(contracts: Mapping[str, Contract]) -> dict[str, int]:
    return {name: contract.charge_count for name, contract in contracts.items()}


def opened_contract(identifier: str, history: History) -> Contract:
    if not (contract := Contract.fold(identifier, history)).is_opened:
        raise NotFound(Message("contract.undone", contract=identifier))
    return contract


def no_such_contract(db: Database, contract: str) -> NotFound:
    # Replaying needs only the log, so the read model may be missing.
    alike = installed.alike(db, "contract", [contract]) if "meters" in db.tables() else []
    return NotFound(with_hint(Message("contract.unknown", contract=contract), alike))

"""The unit of work in which a request decides. It loads aggregates, takes their events, and drafts the plan."""

from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from contextlib import contextmanager
from enum import Enum, auto
from typing import Protocol, TypeVar

from gasledger import clock
from gasledger.application.batches import BatchWriter
from gasledger.application.cautions import Cautions
from gasledger.application.observer import Observer
from gasledger.application.personal import PersonalDetails
from gasledger.application.plans import BatchHeader, PlanBuilder
from gasledger.application.repository import IsEnough, LedgerRepository, no_such_contract
from gasledger.application.skipped_rows import SkippedRows
from gasledger.application.snapshot_cache import SnapshotCache
from gasledger.domain import events as ev
from gasledger.domain.codec import contract_stream, meter_stream, suspense_stream
from gasledger.domain.contracts.contract import Contract, Meters
from gasledger.domain.decisions import Decision, Objection
from gasledger.domain.money.payment_register import Movement, PaymentRegister
from gasledger.domain.reference_data import ReferenceData
from gasledger.errors import Problem
from gasledger.memory import HANDFUL, pages_of
from gasledger.storage import log, vault
from gasledger.storage.pending import PendingEvents
from gasledger.storage.read_models import contracts as directory
from gasledger.storage.read_models import payments

_NAMES_THE_CUSTOMER = (ev.ContractOpened, ev.ContractChanged, ev.DetailsForgotten)


class Mode(Enum):
    PREVIEW = auto()
    """Reads a snapshot, and writes nothing."""
    REHEARSAL = auto()
    """Writes under the lock, to be rolled back."""
    WHOLE = auto()
    """Writes under the lock, to be committed at the end."""
    IN_PARTS = auto()
    """Takes the lock and commits for each part."""


class Part(Protocol):
    """Decided outside the unit of work, perhaps by another process."""

    seen: int
    """The log position of the snapshot that it was decided from."""
    pending: PendingEvents


T = TypeVar("T")
P = TypeVar("P", bound=Part)


class UnitOfWork:
    def __init__(
        self,
        repository: LedgerRepository,
        writer: BatchWriter,
        header: BatchHeader,
        mode: Mode,
        actor: str,
        observer: Observer,
        cautions: Cautions,
    ) -> None:
        self.repository, self.db, self.actor, self.observer = repository, repository.db, actor, observer
        self.reference = ReferenceData(repository.reference().history)
        """It follows what is recorded here."""
        self.file = header.file
        self.plan_builder = PlanBuilder(header)
        self.skipped = SkippedRows()
        self.after_saving: list[Callable[[], None]] = []
        self.cautions = cautions
        self._writer, self._reason, self._mode = writer, header.reason, mode
        self.began_at = self._our_head = self._others_head = log.head(self.db).position
        self._pending = PendingEvents()
        self._stand_ins: dict[int, bytes] = {}
        self._loaded: dict[str, Contract] = {}
        self._changed: dict[str, Contract] = {}
        self._meters = Meters()
        self._let_go()

    @property
    def is_saving(self) -> bool:
        return self._mode in (Mode.WHOLE, Mode.IN_PARTS)

    # Loading. What is loaded follows what is recorded, and stays valid until the next `flush`.

    def contracts(self, identifiers: Collection[str], *, whole: bool = False) -> dict[str, Contract]:
        """Those that exist."""
        self._load(identifiers, whole=whole)
        loaded = self._loaded
        return {name: contract for name in identifiers if (contract := loaded.get(name)) and contract.is_opened}

    def load_history(self, identifiers: Collection[str], is_enough: IsEnough) -> None:
        """Gives those of these loaded contracts that need it enough of their past."""
        if shallow := {name: each for name in identifiers if not is_enough(each := self._loaded[name])}:
            self._write()
            self.repository.load_history(shallow, is_enough)

    def contract(self, identifier: str) -> Contract:
        """Whole. Refuses an unknown one."""
        if not (contract := self.contracts([identifier], whole=True).get(identifier)):
            raise no_such_contract(self.db, identifier)
        return contract

    def new_contract(self, identifier: str) -> Contract:
        """One whose opening was undone goes on with its stream, so ask `contracts` for it first."""
        return self._loaded.setdefault(identifier, Contract(identifier))

    def meters(self, identifiers: Collection[str]) -> Meters:
        """The register, knowing at least these."""
        served = self._meters.served
        if missing := [meter for meter in identifiers if meter not in served]:
            names = self._snapshots.contracts_served(missing)
            self._load([name for meter in missing for name in names[meter]])
            loaded = self._loaded.__getitem__
            for meter in missing:
                served[meter] = [*map(loaded, names[meter])]
        return self._meters

    def by_handfuls(self, rows: Sequence[T], meter_of: Callable[[T], str]) -> Iterator[Sequence[T]]:
        """Fetches the contracts of all their meters at once. What is loaded stays valid only for each handful."""
        self._snapshots.fetch_for_meters(set(map(meter_of, rows)))
        for handful in pages_of(rows, HANDFUL):
            yield handful
            self._put_away()

    def payments(self, references: Collection[str]) -> PaymentRegister:
        """A new register, knowing these."""
        self._write()
        self._payments = PaymentRegister(payments.movements(self.db, references))
        return self._payments

    # Recording

    def caution(self, about: Objection, row: int | None = None, *, has_own_reason: bool = False) -> None:
        """Makes the request need an override. Deciding goes on, so that every caution is shown at once."""
        problem = Problem(self.file or "", row, about.field, None, about.message)
        self.cautions.add(problem, has_own_reason=has_own_reason)

    def accept(self, decision: Decision, row: int | None = None, *, has_own_reason: bool = False) -> bool:
        """Records a decision's events, and returns whether there were any."""
        for each in decision.cautions:
            self.caution(each, row, has_own_reason=has_own_reason)
        if decision.supersedes:
            self.plan_builder.note_superseded(decision.supersedes.message, next(reversed(decision.events), None))
        for event in decision.events:
            event.row = event.row or row
            self.record(event)
        for name, sub_contract, since in decision.upstream:
            self.accept(self.contract(name).note_sub_meters(self._loaded[sub_contract], since))
        return bool(decision.events)

    def record(self, event: ev.Event) -> None:
        """The event itself says which stream it belongs to."""
        event.file = self.file
        if event.on > self.cautions.today:
            self.cautions.note_ahead(event)
        if not event.reason and not event.causes:
            event.reason = self._reason
        if isinstance(event, ev.MeterEvent):
            self._record_for_meter(event)
            return
        if isinstance(event, ev.MoneyEvent):
            self._record_money(event)
        elif isinstance(event, ev.ContractEvent):
            self._record_for_contract(event.contract, event)
        else:
            _, stream, version, _ = self.reference.extend(event)
            self._pending.add(stream, version, event)
        if kept := self.personal.keep(vault.digest_in(event)):
            state = self._pending.events[-1][3]
            self._stand_ins[len(self._pending) - 1] = state.replace(kept.digest.encode(), kept.body.encode())

    def record_in(self, stream: str, version: int, event: ev.Event) -> None:
        """For a stream that this does not load, and for an undo, which folds each aggregate again."""
        event.reason = self._reason
        self._pending.add(stream, version, event)

    def replace_contract(self, contract: Contract, undone: Iterable[ev.Recorded]) -> None:
        """With one that was folded without those events."""
        self._loaded[contract.id] = self._changed[contract.id] = contract
        if any(isinstance(recorded.event, _NAMES_THE_CUSTOMER) for recorded in undone):
            self._relisted[contract.id] = contract

    def flush(self) -> None:
        """Writes what is pending inside the transaction, and lets go of it, so that a large import stays small."""
        self._put_away()
        self._pending.accounts = self._snapshots.changed_rows()
        self._write()
        if self._relisted and self._mode is not Mode.PREVIEW:
            directory.relist(self.db, self._relisted.values())
        self._let_go()

    # Runs

    @contextmanager
    def part(self) -> Iterator[None]:
        """A run records only in here, where it has the lock and current reference data."""
        if self._mode is not Mode.IN_PARTS:
            yield
            return
        with self.db.writing():
            if (head := log.head(self.db).position) != self._our_head:
                self._others_head = head
                self.reference = ReferenceData(self.repository.reference().history)
            self._writer.at = clock.now()
            yield
            self.flush()
            self._our_head = log.head(self.db).position

    def record_part(self, part: P, decide_again: Callable[[], P]) -> P:
        """If anyone else has written since its snapshot, the part is decided again under the lock."""
        if part.pending:
            with self.part():
                if part.seen < self._others_head:
                    part = decide_again()
                self.flush()
                self._pending = part.pending
                self._write()
        return part

    def finish(self) -> None:
        self.flush()
        if self.is_saving:
            self._writer.finish_import(self.skipped)
        if self.is_saving and self._writer.unfinished():
            with self.part():
                self._writer.finish()

    def _load(self, identifiers: Collection[str], *, whole: bool = False) -> None:
        loaded = self._loaded
        missing = [name for name in identifiers if name not in loaded]
        if whole:
            compact = {name: loaded[name] for name in identifiers if name in loaded and loaded[name].is_snapshot}
            if missing or compact:
                self._write()
                self.repository.load_history(compact)
                loaded.update(self.repository.whole_contracts(missing))
        elif missing:
            loaded.update(self._snapshots.contracts(missing))

    def _record_for_meter(self, event: ev.MeterEvent) -> None:
        contract = self._loaded[event.contract]
        register = self._meters if event.meter in self._meters.served else self.meters([event.meter])
        version = register.next_version(event.meter, contract)
        self.repository.apply(contract, event, version, self._write)
        self._changed[contract.id] = contract
        if type(event) is ev.MeterInstalled:
            self._snapshots.note_installed(event)
        self._pending.add(meter_stream(event.meter), version, event)

    def _record_money(self, event: ev.MoneyEvent) -> None:
        self._payments.note(Movement.of(event))
        if event.contract:
            self._record_for_contract(event.contract, event)
        else:
            item = event.reverses if isinstance(event, ev.PaymentReversed) else event.reference
            self._pending.add(suspense_stream(item), self._payments.suspense_versions[item], event)

    def _record_for_contract(self, name: str, event: ev.Event) -> None:
        if name not in self._loaded:
            self._load([name])
        contract = self._loaded[name]
        version = contract.version + 1
        self.repository.apply(contract, event, version, self._write)
        self._changed[name] = contract
        if isinstance(event, _NAMES_THE_CUSTOMER):
            self._relisted[name] = contract
        self._pending.add(contract_stream(name), version, event)

    def _write(self) -> None:
        if not self._pending.events and not self._pending.accounts:
            return
        self.plan_builder.add(self._pending, self._stand_ins)
        if self._mode is not Mode.PREVIEW:
            self._writer.append(self._pending)
            self.personal.write()
        self._pending, self._stand_ins = PendingEvents(), {}

    def _put_away(self) -> None:
        for contract in [each for each in self._changed.values() if each.receivables.booked]:
            for restated in contract.restate_write_offs():
                self.record(restated)
        self._snapshots.keep(self._changed.values())
        self._loaded.clear()
        self._changed.clear()
        self._meters = Meters()

    def _let_go(self) -> None:
        self.personal = PersonalDetails(self.db)
        self._snapshots = SnapshotCache(self.db)
        self._relisted: dict[str, Contract] = {}
        self._payments = PaymentRegister()

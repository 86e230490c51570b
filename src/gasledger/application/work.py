"""A unit of work under the write lock: all of it is recorded, or none."""

from collections.abc import Collection, Iterator, Mapping
from contextlib import contextmanager

from gasledger import clock
from gasledger.application.ledger_application import Session
from gasledger.domain import events as ev
from gasledger.domain.codec import contract_stream, meter_stream
from gasledger.domain.contract import Contract
from gasledger.domain.receivables import NeedsHistory
from gasledger.domain.reference import Reference, stream_of
from gasledger.storage import directory, log, streams, vault
from gasledger.storage.database import Row
from gasledger_projections.books.rows import account_row

_NAMES_THE_CUSTOMER = (ev.ContractOpened, ev.ContractChanged, ev.DetailsForgotten)


class Recording:
    def __init__(self, session: Session, file: str | None, reason: str | None) -> None:
        self.session, self.db = session, session.db
        self.reference = Reference(session.reference().history)
        self.file, self.reason, self.at = file, reason, clock.now()
        self._batch = log.Batch()
        self._loaded: dict[str, Contract] = {}
        self._changed: dict[str, Contract] = {}
        self._relisted: set[str] = set()
        self._personal: list[Row] = []

    def contracts(self, identifiers: Collection[str], *, whole: bool = False) -> dict[str, Contract]:
        """Those that exist. They stay valid until the next `flush`."""
        loaded = self._loaded
        if whole and (wanted := [name for name in identifiers if name not in loaded or loaded[name].compact]):
            self._append()
            for name, contract in self.session.whole_contracts(wanted).items():
                if (held := loaded.setdefault(name, contract)) is not contract:
                    for field in Contract.__struct_fields__:
                        setattr(held, field, getattr(contract, field))
        elif missing := [name for name in identifiers if name not in loaded]:
            loaded.update(self.session.compact_contracts(missing))
        return {name: loaded[name] for name in identifiers if name in loaded}

    def open_contract(self, identifier: str) -> Contract:
        return self._loaded.setdefault(identifier, Contract(identifier))

    def whole_contract(self, identifier: str) -> tuple[Contract, streams.History]:
        self._append()
        history = self.session.history(identifier)
        return self.contracts([identifier], whole=True)[identifier], history

    def record(self, contract: Contract, event: ev.Event, meter_version: int = 0) -> None:
        """A meter's stream outlives a contract, so its caller says which version it has reached."""
        if isinstance(event, ev.MeterEvent):
            stream, version = meter_stream(event.meter), meter_version + 1
        else:
            stream, version = contract_stream(contract.id), contract.version + 1
            if isinstance(event, _NAMES_THE_CUSTOMER):
                self._relisted.add(contract.id)
        self._stamp(event)
        try:
            contract.apply(event, version)
        except NeedsHistory:
            self.contracts([contract.id], whole=True)
            contract.apply(event, version)
        self._changed[contract.id] = contract
        self._batch.add(stream, version, event)

    def record_reference(self, event: ev.Event) -> None:
        stream = stream_of(event)
        version = self.reference.stream_versions.get(stream, 0) + 1
        self.record_alone(stream, version, event)
        self.reference.apply(ev.Recorded(self.reference.position + 1, stream, version, event))

    def record_alone(self, stream: str, version: int, event: ev.Event) -> None:
        self._stamp(event)
        self._batch.add(stream, version, event)

    def keep_personal(self, contract: str | None, details: Mapping[str, str]) -> str:
        self._personal.append(row := vault.new_row(contract, details))
        return str(row[0])

    def flush(self) -> None:
        """Writes what is pending inside the transaction, and lets go of it, so a large import stays small."""
        self._batch.accounts = [account_row(contract) for contract in self._changed.values()]
        self._append()
        if self._relisted:
            self.db.upsert("contracts", directory.listings(self.db, streams.own_histories(self.db, self._relisted)))
        self._loaded, self._changed, self._relisted = {}, {}, set()

    def _stamp(self, event: ev.Event) -> None:
        event.at, event.by, event.file = self.at, self.session.actor, self.file
        if event.reason is None:
            event.reason = self.reason

    def _append(self) -> None:
        log.append(self.db, self._batch)
        self.db.insert("personal", self._personal)
        self._batch, self._personal = log.Batch(), []


@contextmanager
def recording(
    session: Session, *, file: str | None = None, reason: str | None = None, dry_run: bool = False
) -> Iterator[Recording]:
    """A dry run does everything, and then rolls back."""
    with session.db.writing(commit=not dry_run):
        work = Recording(session, file, reason)
        yield work
        work.flush()

"""The public Python interface. Each method returns what its command prints with `--json`."""

from collections.abc import Iterable, Iterator
from datetime import date, datetime
from decimal import Decimal
from pathlib import Path
from typing import Any, Self

from eventsourcing.persistence import EventStore

from gasledger.application.audit import replays as accounts
from gasledger.application.audit import verification
from gasledger.application.billing import runs
from gasledger.application.books import exports as reports
from gasledger.application.imports import ImportOptions, import_file
from gasledger.application.ledger_application import Session
from gasledger.application.setup import new_ledger as setup
from gasledger.application.tariffs import quotes
from gasledger.application.tariffs import versions as reference_data
from gasledger.files import cells, limits
from gasledger.files.source import Source
from gasledger.files.tariff_file import read_tariff
from gasledger.storage import library
from gasledger.wording import documents
from gasledger.wording.documents import Document


class Ledger:
    def __init__(self, db: str | Path, *, by: str | None = None) -> None:
        """Opens the ledger at a SQLite path or a postgresql:// URL. `by` is recorded with every write."""
        self._session = Session.open(str(db), by)

    @classmethod
    def create(cls, db: str | Path, *, by: str | None = None) -> Self:
        setup.init(str(db), by)
        return cls(db, by=by)

    def close(self) -> None:
        self._session.db.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def add_tariff(self, path: str | Path, *, revise_reason: str | None = None) -> bool:
        source = Source.read(path, limits.TARIFF_BYTES)
        return reference_data.add_tariff(self._session, read_tariff(source).version, source.name, reason=revise_reason)[
            0
        ]

    def import_file(
        self, kind: str, path: str | Path, *, dry_run: bool = False, revise_reason: str | None = None
    ) -> Document:
        options = ImportOptions(dry_run=dry_run, revise=revise_reason is not None, reason=revise_reason)
        return documents.document_of(import_file(self._session, kind, Source.read(path), options))

    def quote(
        self, tariff: str, usage_m3: int | Decimal | str, period_end: date, *, appliances: Iterable[str] = ()
    ) -> Document:
        return documents.document_of(
            quotes.quote(self._session.reference(), tariff, cells.volume(str(usage_m3)), period_end, tuple(appliances))
        )

    def bill(self, through: date, *, dry_run: bool = False) -> Document:
        return runs.of_run(runs.bill(self._session, through, dry_run=dry_run, itemise=dry_run), dry_run)

    def correct(self, on: date, *, dry_run: bool = False, waive_undercharges: bool = False) -> Document:
        return runs.of_run(
            runs.correct(self._session, on, dry_run=dry_run, waive_undercharges=waive_undercharges), dry_run
        )

    def charges(self) -> Iterator[Document]:
        """A snapshot, read on a connection of its own, so other methods can be called while it is consumed."""
        with Session.open(self._session.location) as session, session.db.reading():
            yield from map(documents.document_of, reports.charges(session).records())

    def replay(self, charge_id: str, *, language: str = "en") -> Document:
        return documents.document_of(accounts.replay(self._session, charge_id, language))

    def statement(self, contract: str, as_of: date, *, known_at: datetime | None = None) -> Document:
        return documents.document_of(
            accounts.statement(self._session, contract, as_of, known_at and known_at.astimezone())
        )

    def seal(self) -> str:
        return verification.seal(self._session)[1]

    def verify(self, *, seal: str | None = None) -> Document:
        return verification.of_verification(verification.verify(self._session, seal))

    def event_store(self) -> "EventStore[Any]":
        """The log as a read-only event store of the `eventsourcing` library."""
        return library.event_store(self._session.db)

"""The public Python interface. Each method returns what its command prints with `--json`."""

from collections.abc import Iterable, Iterator, Mapping
from datetime import date, datetime
from decimal import Decimal
from pathlib import Path
from typing import Any, Self, TypeVar

from eventsourcing.persistence import EventStore

from gasledger import results
from gasledger.application.audit import replays, verification
from gasledger.application.billing.runs import BillRun, Correct
from gasledger.application.books import exports
from gasledger.application.contract_filter import ContractFilter
from gasledger.application.imports import ImportFile, ImportOptions
from gasledger.application.ledger_application import LedgerApplication
from gasledger.application.money import statements
from gasledger.application.plans import Plan
from gasledger.application.request import Request
from gasledger.application.setup import new_ledger
from gasledger.application.tariffs import quotes
from gasledger.application.tariffs.versions import AddTariff
from gasledger.clock import zoned
from gasledger.files import cells, limits
from gasledger.files.layout import ReadOptions
from gasledger.files.source import Source
from gasledger.files.tariff_file import read_tariff
from gasledger.rules.customer import Customer
from gasledger.wording.documents import Document, document_of

R = TypeVar("R")


class Ledger:
    """An open ledger. A method given `plan`, the digest from its dry run, records just that or raises `LedgerError`."""

    def __init__(self, db: str | Path, *, by: str | None = None) -> None:
        """Opens the ledger at a SQLite path or a postgresql:// URL. `by` is recorded with every write."""
        self._app = LedgerApplication.open(str(db), by)

    @classmethod
    def create(cls, db: str | Path, *, by: str | None = None) -> Self:
        new_ledger.init(str(db), by)
        return cls(db, by=by)

    def close(self) -> None:
        self._app.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def add_tariff(self, path: str | Path, *, revise_reason: str | None = None, override: str | None = None) -> bool:
        source = Source.read(path, limits.TARIFF_BYTES)
        request = AddTariff(read_tariff(source), source.name, revise_reason)
        return self._app.execute(request, override=override).result.is_new

    def import_file(
        self,
        kind: str,
        path: str | Path,
        *,
        dry_run: bool = False,
        revise_reason: str | None = None,
        plan: str | None = None,
        override: str | None = None,
        sheet: str | None = None,
        encoding: str | None = None,
        columns: Mapping[str, str] | None = None,
    ) -> Document:
        reading = ReadOptions.of(sheet, encoding, [f"{theirs}={ours}" for theirs, ours in (columns or {}).items()])
        options = ImportOptions(revise_reason is not None, revise_reason, override, reading=reading)
        outcome = self._submit(ImportFile(kind, Source.read(path), options), dry_run, plan)
        return results.plan_keys(outcome) | document_of(outcome.result)

    def quote(
        self,
        tariff: str,
        usage_m3: int | Decimal | str,
        period_end: date,
        *,
        appliances: Iterable[str] = (),
        quantities: Mapping[str, int | Decimal | str] | None = None,
    ) -> Document:
        reference, usage = self._app.repository.reference(), cells.volume(str(usage_m3))
        pairs = " ".join(f"{name}={figure}" for name, figure in (quantities or {}).items())
        customer = Customer(tuple(appliances), quantities=cells.quantities(pairs))
        return document_of(quotes.quote(reference, tariff, usage, period_end, customer))

    def bill(
        self,
        through: date,
        *,
        dry_run: bool = False,
        plan: str | None = None,
        fresh_deadlines: bool = False,
        override: str | None = None,
        route: str | None = None,
        contract: str | None = None,
    ) -> Document:
        run = BillRun(through, itemise=dry_run, fresh_deadlines=fresh_deadlines, only=ContractFilter(route, contract))
        return results.of_run(self._submit(run, dry_run, plan, override))

    def correct(
        self,
        on: date,
        *,
        dry_run: bool = False,
        waive_undercharges: bool = False,
        plan: str | None = None,
        override: str | None = None,
    ) -> Document:
        return results.of_run(self._submit(Correct(on, waive_undercharges), dry_run, plan, override))

    def charges(self) -> Iterator[Document]:
        """Yields every charge as of one moment. It has its own connection, so other methods can be called meanwhile."""
        with LedgerApplication.open(self._app.db.location) as app, app.db.reading():
            yield from map(document_of, exports.charges(app))

    def replay(self, charge_id: str, *, language: str = "en") -> Document:
        return document_of(replays.replay(self._app, charge_id), language)

    def statement(self, contract: str, as_of: date, *, known_at: datetime | None = None) -> Document:
        return document_of(statements.statement(self._app, contract, as_of, known_at and zoned(known_at)))

    def seal(self) -> str:
        return verification.seal(self._app).seal

    def verify(self, *, seal: str | None = None, since: str | None = None) -> Document:
        return results.of_verification(verification.verify(self._app, seal, since=since))

    def event_store(self) -> "EventStore[Any]":
        """Returns the log as a read-only event store of the `eventsourcing` library."""
        return self._app.events

    def _submit(self, request: Request[R], dry_run: bool, plan: str | None, override: str | None = None) -> Plan[R]:
        if dry_run:
            return self._app.preview(request, override=override)
        return self._app.execute(request, plan=plan, override=override)

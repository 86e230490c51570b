"""Imports: all of a file or none, with every bad row reported in one pass."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from importlib import import_module
from typing import Any, ClassVar

from gasledger import clock
from gasledger.application import recent
from gasledger.application.batch_work import BatchWork
from gasledger.application.importing import Importer, ImportOptions, ImportReport
from gasledger.application.plans import BatchHeader
from gasledger.application.request import Request
from gasledger.errors import LedgerError, Problem
from gasledger.files import card_numbers, cells
from gasledger.files.cells import BadValue
from gasledger.files.headings import pairs_in, setting_for
from gasledger.files.kinds import INPUT_KINDS, KINDS
from gasledger.files.source import Source
from gasledger.files.table import Table
from gasledger.messages import Message

__all__ = [
    "EnterAgreedUsage",
    "EnterEstimate",
    "EnterItem",
    "EnterPayment",
    "EnterRecurringItem",
    "ImportFile",
    "ImportOptions",
    "ImportReport",
    "ImportRows",
]

_PLAIN = ImportOptions()


@dataclass(frozen=True)
class ImportFile(Request[ImportReport]):
    kind: str
    source: Source
    options: ImportOptions = _PLAIN

    is_rehearsed = True

    def header(self) -> BatchHeader:
        if self.kind not in INPUT_KINDS:
            raise LedgerError(Message("input.unknown_kind", kind=self.kind, kinds=list(INPUT_KINDS)))
        return BatchHeader(self.kind, clock.today(), self.options.reason, self.source.name, self.options.override)

    def decide(self, work: BatchWork) -> ImportReport:
        with _hiding_card_numbers(self.kind):
            return _run(work, self.kind, self._opened(work), self.options)

    def _opened(self, work: BatchWork) -> Table[Any] | Source:
        kind = INPUT_KINDS[self.kind]
        records = _importer_of(self.kind).fixed_records(self.source)
        if records or not kind.columns:
            if any(self.options.reading):
                raise LedgerError(Message("bank.has_no_layout"))
            return records or self.source
        saved = pairs_in(work.reference.office.settings.get(setting_for(self.kind), ""))
        return Table.read(kind.columns, self.source, self.options.reading, saved)


@dataclass(frozen=True)
class ImportRows(Request[ImportReport]):
    """Rows typed into a command, a form or a request. They pass the same checks as a file's."""

    kind: str
    rows: Sequence[Mapping[str, str]]
    options: ImportOptions = _PLAIN

    is_rehearsed = True

    def header(self) -> BatchHeader:
        return BatchHeader(self.kind, clock.today(), self.options.reason, None, self.options.override)

    def decide(self, work: BatchWork) -> ImportReport:
        with _hiding_card_numbers(self.kind):
            return _run(work, self.kind, Table.of(KINDS[self.kind], *map(dict, self.rows)), self.options)


@dataclass(frozen=True)
class _EnterRow(Request[ImportReport]):
    """One typed row that may give money up or take it back, and so may wait for a second person."""

    contract: str
    row: Mapping[str, str]
    revise: bool = False
    reason: str | None = None

    kind: ClassVar[str]
    batch_kind: ClassVar[str]
    may_need_second_person = True

    def outgoing_yen(self, result: ImportReport) -> int:
        return result.outgoing_yen

    def header(self) -> BatchHeader:
        return BatchHeader(self.batch_kind, clock.today(), self.reason)

    def decide(self, work: BatchWork) -> ImportReport:
        table = Table.of(KINDS[self.kind], {**self.row, "contract": self.contract})
        return _run(work, self.kind, table, ImportOptions(self.revise, self.reason, may_wait=True))


@dataclass(frozen=True)
class EnterItem(_EnterRow):
    kind = batch_kind = "charges"

    def earlier_yen(self, work: BatchWork, result: ImportReport) -> int:
        return recent.conceded_yen(work, self.contract)


@dataclass(frozen=True)
class EnterRecurringItem(EnterItem):
    kind = batch_kind = "recurring"


@dataclass(frozen=True)
class EnterPayment(_EnterRow):
    kind, batch_kind = "payments", "pay"

    def earlier_yen(self, work: BatchWork, result: ImportReport) -> int:
        return recent.taken_back_yen(work, self.contract)


@dataclass(frozen=True)
class EnterAgreedUsage(_EnterRow):
    kind = batch_kind = "agreed-usage"

    def earlier_yen(self, work: BatchWork, result: ImportReport) -> int:
        return recent.conceded_yen(work, self.contract)


@dataclass(frozen=True)
class EnterEstimate(Request[ImportReport]):
    """One typed estimate. It may lower a billed period's usage, and so may wait for a second person."""

    meter: str
    row: Mapping[str, str]
    revise: bool = False
    reason: str | None = None

    may_need_second_person = True

    def outgoing_yen(self, result: ImportReport) -> int:
        return result.outgoing_yen

    def earlier_yen(self, work: BatchWork, result: ImportReport) -> int:
        return recent.conceded_on_a_meter_yen(work, cells.identifier(self.meter))

    def header(self) -> BatchHeader:
        return BatchHeader("readings", clock.today(), self.reason)

    def decide(self, work: BatchWork) -> ImportReport:
        table = Table.of(KINDS["readings"], {**self.row, "meter": self.meter, "kind": "estimated"})
        return _run(work, "readings", table, ImportOptions(self.revise, self.reason, may_wait=True))


@contextmanager
def _hiding_card_numbers(kind: str) -> Iterator[None]:
    """Keeps a refusal from repeating a card's number, in whichever column or heading it stood."""
    try:
        yield
    except LedgerError as error:
        if kind in KINDS and KINDS[kind].is_near_cards and type(error) in (LedgerError, BadValue):
            faults = [Problem._make(map(card_numbers.hidden, fault)) for fault in error.faults]
            raise LedgerError(card_numbers.hidden(error.text), faults) from None
        raise


def _importer_of(kind: str) -> type[Importer[Any]]:
    importer: type[Importer[Any]] = import_module(f"gasledger.application.{INPUT_KINDS[kind].importer}").Import
    return importer


def _run(work: BatchWork, kind: str, rows: Any, options: ImportOptions) -> ImportReport:
    if options.revise and not (options.reason or "").strip():
        raise LedgerError(Message("ledger.revision_needs_reason"))
    importer = _importer_of(kind)(work, rows, options)
    importer.run()
    if importer.problems.found and work.cautions.need_a_reason:
        importer.problems.found += work.cautions.listed
    importer.problems.refuse()
    return importer.report

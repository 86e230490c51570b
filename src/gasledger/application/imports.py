"""Imports: all of a file or none, with every bad row reported in one pass."""

from collections.abc import Mapping
from importlib import import_module
from typing import Any

from gasledger.application.importing import Importer, ImportOptions, ImportReport
from gasledger.application.ledger_application import Session
from gasledger.application.work import recording
from gasledger.errors import LedgerError
from gasledger.files import kinds
from gasledger.files.source import Source
from gasledger.files.table import Table
from gasledger.words import Words

__all__ = ["KINDS", "ImportOptions", "ImportReport", "import_file", "import_rows"]

KINDS = (*kinds.KINDS, "bank")
_MODULES = {
    "prices": "tariffs.prices",
    "trade-statistics": "tariffs.trade_statistics",
    "contracts": "contracts.opening",
    "readings": "metering.readings",
    "payments": "money.payments",
    "changes": "contracts.changes",
    "volumes": "contracts.volumes",
    "mandates": "money.mandates",
    "bank": "money.bank_files",
}


def import_file(session: Session, kind: str, source: Source, options: ImportOptions) -> ImportReport:
    if kind not in KINDS:
        raise LedgerError(f"{kind} is not a kind of file. Give one of: {', '.join(KINDS)}.")
    return _load(
        session, kind, source if kind == "bank" else Table.read(kinds.KINDS[kind], source), source.name, options
    )


def import_rows(
    session: Session, kind: str, *rows: Mapping[str, str], options: ImportOptions | None = None
) -> ImportReport:
    """Rows typed into a command, a form or a request. They pass the same checks as a file's."""
    return _load(session, kind, Table.of(kinds.KINDS[kind], *map(dict, rows)), None, options or ImportOptions())


def _load(session: Session, kind: str, rows: Any, file: str | None, options: ImportOptions) -> ImportReport:
    if options.revise and not (options.reason or "").strip():
        raise LedgerError(Words("A revision needs a reason. Give --reason TEXT.", "訂正には理由が必要です。"))
    # Each kind is a module with a class `Import`, loaded on demand to keep the command quick to start.
    module = import_module(f"gasledger.application.{_MODULES[kind]}")
    with recording(session, file=file, reason=options.reason, dry_run=options.dry_run) as work:
        importer: Importer[Any] = module.Import(work, rows, options)
        importer.run()
        importer.problems.refuse()
        return importer.report

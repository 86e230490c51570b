"""Brings a ledger of an earlier format up to today's, in one transaction. No migration may touch an event."""

from collections.abc import Callable
from contextlib import suppress

from gasledger.domain.codec import INCOHERENT, decode
from gasledger.errors import LedgerError
from gasledger.likeness import likeness_key
from gasledger.messages import Message
from gasledger.storage import bulk, log, schema, streams
from gasledger.storage.database import Database
from gasledger.storage.read_models import checkpoints, derived
from gasledger.storage.read_models.overruns import OverrunFinder
from gasledger_projections.event_kinds import TABLE_OF_TOPIC, stored_row

_TABLES_NEW_IN_FORMAT_2 = {
    "access_log",
    "approvals",
    "batches",
    "checkpoints",
    "debit_requests",
    "invoices",
    "items",
    "reminders",
}
_COLUMNS_NEW_IN_FORMAT_2 = {
    "charges": ("later_parts", "reverses", "batch"),
    "meters": ("meter_key", "contract_key", "batch"),
    "payments": ("reference_key", "batch"),
    "disputes": ("batch",),
}
_TABLES_NEW_IN_FORMAT_3 = {
    "payers",
    "statements",
    "meter_expiries",
    "vacant_readings",
    "recurring_items",
}
_COLUMNS_NEW_IN_FORMAT_3 = {
    "debit_requests": ("scope", "collector"),
    "payments": ("collector", "place", "bank", "provisional"),
    "contracts": ("route", "route_since", "payer", "former_payers"),
}


def migrate(db: Database) -> None:
    if schema.require_readable(schema.format_of(db), db.name) == schema.FORMAT:
        return
    if not db.owns("stored_events"):
        raise LedgerError(Message("ledger.owner_must_migrate", ledger=db.name))
    with db.writing():
        _add_columns(db)
        for version in range(schema.format_of(db), schema.FORMAT):
            MIGRATIONS[version](db)
            db.query("DROP VIEW ledger_format")
            schema.mark_format(db, version + 1)


def _from_format_1(db: Database) -> None:
    existing = db.tables()
    for outdated in ("payments_by_reference", "charges_by_period"):
        db.query(f"DROP INDEX IF EXISTS {outdated}")
    for table in sorted(existing & {"meters", "payments"}):
        _fill_keys(db, table)
    schema.add_tables(db, _TABLES_NEW_IN_FORMAT_2 | existing & {"charges", "meters", "payments"})
    schema.add_guards(db)
    if "login_failures" in existing:
        db.query("DROP TABLE login_failures")  # It held 15 minutes of counts, which `access_log` now gives.
    _fill_rows_of(db, "gasledger:DebitRequested")
    _fill_rows_of(db, "gasledger:ReminderSent")


def _from_format_2(db: Database) -> None:
    """Folds every contract again, since the snapshot has changed. Format 1 had no invoices or checkpoints."""
    existing = db.tables()
    schema.add_tables(db, _TABLES_NEW_IN_FORMAT_3 | existing & {*_COLUMNS_NEW_IN_FORMAT_3, "meters"})
    if "batches" in existing:
        _note_late_events(db)
    if "checkpoints" in existing:
        db.query("DELETE FROM checkpoints")  # Format 2 kept them after other runs.
    for names in streams.contract_pages(db):
        _fold_again(db, names, existing)


def _add_columns(db: Database) -> None:
    """Adds the columns of all later formats at once, since each step makes its rows and tables in today's shape."""
    existing = db.tables()
    for added in (_COLUMNS_NEW_IN_FORMAT_2, _COLUMNS_NEW_IN_FORMAT_3):
        for table in sorted(added.keys() & existing):
            present = db.columns(table)
            for column in (each for each in added[table] if each not in present):
                db.query(f"ALTER TABLE {table} ADD COLUMN {column} {db.types[schema.COLUMNS[table][column]]}")


def _note_late_events(db: Database) -> None:
    """Adds a row to `batches` for each event that came after its batch's finish."""
    pending, overruns = bulk.Inserts(db), OverrunFinder()
    for position, _, _, topic, state, _ in log.stored(db):
        if late := overruns.late_row(position, topic, state):
            pending.add("batches", late)
    pending.flush()


def _fill_keys(db: Database, table: str) -> None:
    """Fills each column NAME_key from the column NAME."""
    names, last = list(schema.COLUMNS[table]), 0
    while page := db.query(f"SELECT * FROM {table} WHERE position > ? ORDER BY position LIMIT 5000", [last]):
        rows = [dict(zip(names, row, strict=True)) for row in page]
        for row in rows:
            row.update({name: likeness_key(str(row[name[:-4]])) for name in names if name.endswith("_key")})
        db.upsert(table, [tuple(row.values()) for row in rows])
        last = page[-1][0]


def _fill_rows_of(db: Database, topic: str) -> None:
    pending = bulk.Inserts(db)
    for position, state in db.stream(f"SELECT {db.position}, state FROM stored_events WHERE topic = ?", [topic]):
        with suppress(*INCOHERENT):
            pending.add(TABLE_OF_TOPIC[topic], stored_row(position, decode(topic, state)))
    pending.flush()


def _fold_again(db: Database, names: list[str], existing: set[str]) -> None:
    """Rewrites these contracts' rows. A damaged one keeps its old row, so that `verify` can open it and say so."""
    try:
        rows_by_table = derived.rows_of(db, streams.histories(db, names), checkpoints.correction_runs(db))
    except INCOHERENT:
        for name in names if len(names) > 1 else ():
            _fold_again(db, [name], existing)
        return
    for table, rows in rows_by_table.items():
        if table in existing:
            db.upsert(table, rows)


MIGRATIONS: dict[int, Callable[[Database], None]] = {1: _from_format_1, 2: _from_format_2}
"""The step that takes a ledger from each format to the next."""

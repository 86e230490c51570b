"""The `invoices` read model. Its rows come from whole histories, because format 1's events hold no invoice."""

from collections.abc import Collection, Iterator

from gasledger.storage.database import Database
from gasledger.storage.read_models import inspection
from gasledger.storage.read_models.batches import BatchRow, not_undone
from gasledger_projections.books.rows import InvoiceRow

_IN_BATCH = "FROM invoices WHERE position >= ? AND position <= ? AND batch = ?"


def in_order(db: Database, month: str | None = None) -> Iterator[InvoiceRow]:
    where, params = ("WHERE month = ?", [month]) if month else ("", [])
    return map(InvoiceRow._make, db.stream(f"SELECT * FROM invoices {where} ORDER BY position", params))


def after(db: Database, position: int, limit: int) -> list[InvoiceRow]:
    rows = db.query("SELECT * FROM invoices WHERE position > ? ORDER BY position LIMIT ?", [position, limit])
    return [InvoiceRow(*row) for row in rows]


def at(db: Database, positions: Collection[int]) -> dict[int, InvoiceRow]:
    return {position: InvoiceRow(*row) for position, row in inspection.rows_at(db, "invoices", positions).items()}


def exist(db: Database) -> bool:
    return bool(db.value("SELECT 1 FROM invoices LIMIT 1"))


def last_batch(db: Database) -> int | None:
    batch: int | None = db.value("SELECT batch FROM invoices ORDER BY position DESC LIMIT 1")
    return batch


def of_batch(db: Database, batch: BatchRow) -> Iterator[InvoiceRow]:
    return map(InvoiceRow._make, db.stream(f"SELECT * {_IN_BATCH}", [batch.first, batch.last, batch.number]))


def any_in(db: Database, batch: BatchRow) -> bool:
    return bool(db.value(f"SELECT 1 {_IN_BATCH} LIMIT 1", [batch.first, batch.last, batch.number]))


def effective_in(db: Database, month: str) -> Iterator[InvoiceRow]:
    """Yields a month's invoices, without those that were undone and the notices of that."""
    return map(InvoiceRow._make, db.stream(f"SELECT * FROM invoices WHERE month = ? AND {not_undone()}", [month]))


def issued_during(db: Database, positions: range) -> Iterator[str]:
    """Gives the id of each effective invoice at those log positions, in order."""
    sql = f"SELECT id FROM invoices WHERE position >= ? AND position < ? AND {not_undone()} ORDER BY position"
    return (name for (name,) in db.stream(sql, [positions.start, positions.stop]))


def lately_asking(db: Database, yen: int, among_latest: int, limit: int) -> list[str]:
    """Lists the contracts whose invoices asked for just that much, newest first."""
    latest = "SELECT position, contract, balance_yen, charges_yen FROM invoices ORDER BY position DESC LIMIT ?"
    sql = f"SELECT contract FROM ({latest}) latest WHERE ? IN (balance_yen, charges_yen) LIMIT ?"
    return [contract for (contract,) in db.query(sql, [among_latest, yen, limit])]

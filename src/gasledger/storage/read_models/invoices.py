"""The `invoices` read model. Its rows come from whole histories, because format 1's events hold no invoice."""

from collections.abc import Collection, Iterator, Mapping

from gasledger.storage.database import Database, Row
from gasledger.storage.streams import History
from gasledger_projections.books.invoices import invoices_in
from gasledger_projections.books.rows import InvoiceRow


def folded(histories: Mapping[str, History]) -> list[Row]:
    return [invoice.row for name, history in histories.items() for invoice in invoices_in(name, history)]


def count(db: Database) -> int:
    return int(db.value("SELECT count(*) FROM invoices"))


def in_order(db: Database, month: str | None = None) -> Iterator[InvoiceRow]:
    where, params = ("WHERE month = ?", [month]) if month else ("", [])
    return map(InvoiceRow._make, db.stream(f"SELECT * FROM invoices {where} ORDER BY position", params))


def after(db: Database, position: int, limit: int) -> list[InvoiceRow]:
    rows = db.query("SELECT * FROM invoices WHERE position > ? ORDER BY position LIMIT ?", [position, limit])
    return [InvoiceRow(*row) for row in rows]


def at(db: Database, positions: Collection[int]) -> dict[int, InvoiceRow]:
    if not positions:
        return {}
    rows = db.query(f"SELECT * FROM invoices WHERE position IN ({','.join(f'{each:d}' for each in positions)})")
    return {row[0]: InvoiceRow(*row) for row in rows}


def exist(db: Database) -> bool:
    return last_position(db) is not None


def last_position(db: Database) -> int | None:
    position: int | None = db.value("SELECT max(position) FROM invoices")
    return position


def between(db: Database, first: int, last: int) -> Iterator[InvoiceRow]:
    sql = "SELECT * FROM invoices WHERE position >= ? AND position <= ?"
    return map(InvoiceRow._make, db.stream(sql, [first, last]))

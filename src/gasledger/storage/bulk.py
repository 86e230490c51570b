"""Reads and writes whole tables, for backups and rebuilds."""

from collections import defaultdict
from collections.abc import Iterator

from gasledger.storage.database import Database, Row

ROWS_AT_ONCE = 10_000


def all_rows(db: Database, table: str, after: int = 0) -> Iterator[Row]:
    """Streams a table's rows in the order of its key, and only those after a log position if one is given."""
    where = f"WHERE position > {after:d}" if after else ""
    return db.stream(f"SELECT * FROM {table} {where} ORDER BY 1")


class Inserts:
    def __init__(self, db: Database) -> None:
        self.db = db
        self._rows: dict[str, list[Row]] = defaultdict(list)

    def add(self, table: str, row: Row) -> None:
        self._rows[table].append(row)
        if len(self._rows[table]) >= ROWS_AT_ONCE:
            self.flush()

    def flush(self) -> None:
        for table, rows in self._rows.items():
            self.db.insert(table, rows)
        self._rows.clear()

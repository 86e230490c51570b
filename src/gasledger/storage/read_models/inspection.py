"""Read models as they are stored, for `verify` to compare with what the events give."""

from collections.abc import Collection, Iterator

from gasledger.storage.database import Database, Row
from gasledger.storage.schema import BLOCK


def rows_of(db: Database, table: str, contracts: Collection[str]) -> dict[str, Row]:
    return {row[0]: row for row in db.query_in(f"SELECT * FROM {table} WHERE contract {{in}}", contracts)}


def rows_at(db: Database, table: str, positions: Collection[int]) -> dict[int, Row]:
    listed = ",".join(f"{each:d}" for each in positions)
    return {row[0]: row for row in db.query(f"SELECT * FROM {table} WHERE position IN ({listed})")} if listed else {}


def count(db: Database, table: str, after: int) -> int:
    """Counts a table's rows after that log position. With 0 it counts them all."""
    return int(db.value(f"SELECT count(*) FROM {table}" + (f" WHERE position > {after:d}" if after else "")))


def strays(db: Database, table: str) -> Iterator[str]:
    """Yields the contracts that have a row and no stream."""
    opened = f"SELECT 1 FROM stored_events WHERE {BLOCK} = 0 AND originator_id = 'contract:' || contract"
    for (name,) in db.stream(f"SELECT contract FROM {table} WHERE NOT EXISTS ({opened})"):
        yield name

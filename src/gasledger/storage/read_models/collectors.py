"""What the rows of `payments` add up to for each collector. A closed month is not read again."""

from collections.abc import Collection
from datetime import date
from typing import NamedTuple

from gasledger.storage.database import Database
from gasledger.storage.read_models.batches import not_undone
from gasledger.storage.read_models.books import collected_in
from gasledger_projections.books.closing import BookedMonth
from gasledger_projections.books.transit import CollectorSums

_OF_COLLECTORS = "SELECT * FROM payments WHERE collector IS NOT NULL"


class RemittingBatch(NamedTuple):
    batch: int
    yen: int


def booked_in(db: Database, month: BookedMonth) -> list[CollectorSums]:
    return _sums(db, collected_in(month))


def dated(db: Database, first: date, last: date) -> list[CollectorSums]:
    return _sums(db, f"{_OF_COLLECTORS} AND date >= '{first}' AND date <= '{last}'")


def recorded(db: Database, after: int, last: int) -> list[CollectorSums]:
    """Adds up the rows between two log positions."""
    return _sums(
        db, f"SELECT * FROM payments WHERE position > {after} AND position <= {last} AND collector || '' <> ''"
    )


def _sums(db: Database, rows: str) -> list[CollectorSums]:
    sql = f"""
        SELECT collector, kind, place, coalesce(provisional, 0), CAST(sum(amount_yen) AS BIGINT)
        FROM ({rows}) collected GROUP BY 1, 2, 3, 4"""
    return [CollectorSums(*row) for row in db.query(sql)]


def remittances_after(db: Database, collector: str, position: int) -> list[RemittingBatch]:
    """Lists the effective batches after that position in which a collector remitted, latest first."""
    sql = f"""
        SELECT batch, CAST(sum(amount_yen) AS BIGINT) FROM payments
        WHERE position > ? AND collector || '' = ? AND kind IN ('remittance', 'collector_fee') AND {not_undone()}
        GROUP BY batch ORDER BY batch DESC"""
    return [RemittingBatch(*row) for row in db.query(sql, [position, collector])]


def batches_using(db: Database, collectors: Collection[str], after: int) -> set[int]:
    """Finds the effective batches after that position with a request to one of these, or with money of one."""
    where = f"WHERE position > {after} AND {not_undone()} AND collector {{in}}"
    tables = ("debit_requests", "payments")
    return {
        batch for each in tables for (batch,) in db.query_in(f"SELECT DISTINCT batch FROM {each} {where}", collectors)
    }

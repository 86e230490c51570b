"""The `debit_requests` read model: what each debit date asked of each contract. A later row replaces an earlier."""

from collections.abc import Collection, Iterator
from datetime import date
from itertools import groupby
from operator import itemgetter
from typing import NamedTuple

from gasledger.storage.database import Database, unseen
from gasledger.storage.read_models.batches import not_undone
from gasledger_projections.books.closing import END_OF_LOG


class Requested(NamedTuple):
    position: int
    contract: str
    amount_yen: int
    account: str
    number_key: str


class EffectiveRequest(NamedTuple):
    contract: str
    amount_yen: int
    position: int


def dates_among(db: Database, days: Collection[date]) -> list[date]:
    sql = f"SELECT 1 FROM debit_requests WHERE date = ? AND {not_undone()} LIMIT 1"
    return [day for day in days if db.value(sql, [day.isoformat()])]


def in_force(db: Database, day: date) -> Iterator[EffectiveRequest]:
    """Yields that day's effective request, in order of contract. Consume it inside a transaction."""
    sql = f"SELECT contract, amount_yen, position FROM debit_requests WHERE date = ? AND {not_undone()} ORDER BY 1, 3"
    for _, rows in groupby(db.stream(sql, [day.isoformat()]), itemgetter(0)):
        *_, latest = map(EffectiveRequest._make, rows)
        if latest.amount_yen:
            yield latest


def under_numbers(db: Database, day: date, number_keys: Collection[str]) -> list[Requested]:
    """Lists a day's requests, replaced or not, latest first. Format 1 kept no number, so the contract's is used."""
    asked = f"date = {unseen(day.isoformat())} AND amount_yen > 0 AND {not_undone()}"
    columns = "position, contract, amount_yen, account"
    rows = db.query_in(
        f"SELECT {columns}, number_key FROM debit_requests WHERE {asked} AND number_key {{in}}", number_keys
    )
    unnumbered = f"debit_requests r JOIN contracts c USING (contract) WHERE {asked} AND r.number_key IS NULL"
    rows += db.query_in(f"SELECT {columns}, c.number_key FROM {unnumbered} AND c.number_key {{in}}", number_keys)
    return sorted((Requested(*row) for row in rows), reverse=True)


def spans_requested(db: Database, day: date) -> list[range]:
    """Gives, for each request for that debit date, the log positions during which it was effective."""
    sql = """
        SELECT min(r.position), min(undoing.position) FROM debit_requests r
        LEFT JOIN batches undoing ON undoing.number = r.batch AND undoing.status = 'undone'
        WHERE r.date = ? GROUP BY r.batch"""
    return [range(first, undone_at or END_OF_LOG) for first, undone_at in db.query(sql, [day.isoformat()])]


def batches_after(db: Database, day: date, position: int) -> set[int]:
    sql = f"SELECT DISTINCT batch FROM debit_requests WHERE date = ? AND position + 0 > ? AND {not_undone()}"
    return {batch for (batch,) in db.query(sql, [day.isoformat(), position])}


def dates_recorded_in(db: Database, positions: range) -> list[date]:
    sql = f"SELECT DISTINCT date FROM debit_requests WHERE position >= ? AND position < ? AND {not_undone()} ORDER BY 1"
    return [date.fromisoformat(day) for (day,) in db.query(sql, [positions.start, positions.stop])]

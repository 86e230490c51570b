"""The `debit_requests` read model: what each debit date asked of each contract. A later row replaces an earlier.

A debit date has one request for each scope: a route, a contract, or with None the whole book.
"""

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
    scope: str | None


def dates_among(db: Database, days: Collection[date]) -> list[date]:
    sql = f"SELECT 1 FROM debit_requests WHERE date = ? AND {not_undone()} LIMIT 1"
    return [day for day in days if db.value(sql, [day.isoformat()])]


def scopes_on(db: Database, day: date) -> list[str | None]:
    """Lists the scopes for which that debit date has been requested. It only hops through the index."""
    effective = f"FROM debit_requests WHERE date = ? AND {not_undone()}"
    found: list[str | None] = []
    if db.value(f"SELECT 1 {effective} AND scope IS NULL LIMIT 1", [day.isoformat()]):
        found.append(None)
    scope = ""
    while scope := db.value(f"SELECT scope {effective} AND scope > ? ORDER BY scope LIMIT 1", [day.isoformat(), scope]):
        found.append(scope)
    return found


def in_force(db: Database, day: date) -> Iterator[EffectiveRequest]:
    """Yields what all of that day's requests ask, in order of contract. Consume it inside a transaction."""
    return _latest(db, "date = ?", [day.isoformat()])


def in_force_for(db: Database, day: date, scope: str | None) -> Iterator[EffectiveRequest]:
    """Yields what one request asks, in order of contract. Consume it inside a transaction."""
    return _latest(db, *_of_request(day, scope))


def _latest(db: Database, where: str, params: list[str]) -> Iterator[EffectiveRequest]:
    sql = f"SELECT contract, amount_yen, position, scope FROM debit_requests WHERE {where} AND {not_undone()}"
    for _, rows in groupby(db.stream(f"{sql} ORDER BY 1, 3", params), itemgetter(0)):
        *_, latest = map(EffectiveRequest._make, rows)
        if latest.amount_yen:
            yield latest


def _of_request(day: date, scope: str | None, table: str = "debit_requests") -> tuple[str, list[str]]:
    """Gives the SQL that picks the rows of one request, and its parameters."""
    if scope:
        return f"{table}.date = ? AND scope = ?", [day.isoformat(), scope]
    return f"{table}.date = ? AND scope IS NULL", [day.isoformat()]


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


def spans_requested(db: Database, day: date, scope: str | None = None) -> list[range]:
    """Gives, for each time that a request was made, the log positions during which it was effective."""
    where, params = _of_request(day, scope, "r")
    sql = f"""
        SELECT min(r.position), min(undoing.position) FROM debit_requests r
        LEFT JOIN batches undoing ON undoing.number = r.batch AND undoing.status = 'undone'
        WHERE {where} GROUP BY r.batch"""
    return [range(first, undone_at or END_OF_LOG) for first, undone_at in db.query(sql, params)]


def numbers_ever_in(db: Database, day: date, scope: str | None) -> set[str | None]:
    """Finds the customer numbers in any version of a request, replaced, undone or not. Format 1's are None."""
    where, params = _of_request(day, scope)
    sql = f"SELECT number_key FROM debit_requests WHERE {where} AND amount_yen > 0"
    return {number for (number,) in db.query(sql, params)}


def batches_after(db: Database, day: date, scope: str | None, position: int) -> set[int]:
    where, params = _of_request(day, scope)
    sql = f"SELECT DISTINCT batch FROM debit_requests WHERE {where} AND position + 0 > ? AND {not_undone()}"
    return {batch for (batch,) in db.query(sql, [*params, position])}


def dates_recorded_in(db: Database, positions: range) -> list[date]:
    sql = f"SELECT DISTINCT date FROM debit_requests WHERE position >= ? AND position < ? AND {not_undone()} ORDER BY 1"
    return [date.fromisoformat(day) for (day,) in db.query(sql, [positions.start, positions.stop])]

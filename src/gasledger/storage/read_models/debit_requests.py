"""The `debit_requests` read model: what each debit date asked of each contract. A later row replaces an earlier.

A debit date has one request for each collector and scope: a route, a contract, or with None the whole book.
"""

from collections.abc import Collection, Iterator
from datetime import date
from itertools import groupby
from operator import itemgetter
from typing import NamedTuple

from gasledger.domain.money.debiting import RequestKey
from gasledger.storage.database import Database, unseen
from gasledger.storage.read_models.batches import not_undone
from gasledger_projections.books.closing import END_OF_LOG


class Requested(NamedTuple):
    position: int
    contract: str
    amount_yen: int
    account: str
    collector: str | None
    number_key: str


class EffectiveRequest(NamedTuple):
    contract: str
    amount_yen: int
    position: int
    scope: str | None


class _Where(NamedTuple):
    sql: str
    params: list[str]

    def also(self, column: str, value: str | None) -> "_Where":
        if value is None:
            return _Where(f"{self.sql} AND {column} IS NULL", self.params)
        return _Where(f"{self.sql} AND {column} = ?", [*self.params, value])


def _on(day: date) -> _Where:
    return _Where("date = ?", [day.isoformat()])


def _of(key: RequestKey) -> _Where:
    return _on(key.day).also("collector", key.collector).also("scope", key.scope)


def dates_among(db: Database, days: Collection[date], collector: str | None) -> list[date]:
    """Keeps the days on which a collector has been asked for debits."""
    return [day for day in days if _has_any(db, _on(day).also("collector", collector))]


def keys_on(db: Database, day: date) -> list[RequestKey]:
    """Lists the requests for that debit date. It only hops through the index."""
    return [
        RequestKey(day, collector, scope)
        for collector in _values_of(db, "collector", _on(day))
        for scope in _values_of(db, "scope", _on(day).also("collector", collector))
    ]


def _has_any(db: Database, where: _Where) -> bool:
    return bool(db.value(f"SELECT 1 FROM debit_requests WHERE {where.sql} AND {not_undone()} LIMIT 1", where.params))


def _values_of(db: Database, column: str, where: _Where) -> list[str | None]:
    found: list[str | None] = [None] if _has_any(db, where.also(column, None)) else []
    sql = (
        f"SELECT {column} FROM debit_requests WHERE {where.sql} AND {not_undone()} AND {column} > ? ORDER BY 1 LIMIT 1"
    )
    value = ""
    while value := db.value(sql, [*where.params, value]):
        found.append(value)
    return found


def in_force(db: Database, day: date, collector: str | None) -> Iterator[EffectiveRequest]:
    """Yields what all of a collector's requests of a day ask, in order of contract. Consume it in a transaction."""
    return _latest(db, _on(day).also("collector", collector))


def in_force_for(db: Database, key: RequestKey) -> Iterator[EffectiveRequest]:
    """Yields what one request asks, in order of contract. Consume it inside a transaction."""
    return _latest(db, _of(key))


def first_between(db: Database, after: int, last: int) -> RequestKey | None:
    """Finds the request of the first row between those log positions that asks for anything."""
    where = "position > ? AND position <= ? AND amount_yen > 0"
    rows = db.query(f"SELECT date, collector, scope FROM debit_requests WHERE {where} LIMIT 1", [after, last])
    return next((RequestKey(date.fromisoformat(day), collector, scope) for day, collector, scope in rows), None)


def made_again_by(db: Database, key: RequestKey, batch: int, earliest: date) -> int | None:
    """Finds the first later batch, not undone, that made this request again. It is dated from `earliest` on.

    It looks only at the first row of each such batch, since they are all of one request.
    """
    where = _of(key)
    first_row = "SELECT min(position) FROM debit_requests WHERE position > b.position"
    sql = f"""
        SELECT min(number) FROM batches b
        WHERE number > ? AND kind = 'debit-request' AND date BETWEEN ? AND ? AND {not_undone("number")} AND EXISTS (
            SELECT 1 FROM (SELECT * FROM debit_requests WHERE position = ({first_row}) LIMIT 1) r
            WHERE r.batch = b.number AND {where.sql})"""
    number: int | None = db.value(sql, [batch, earliest.isoformat(), key.day.isoformat(), *where.params])
    return number


def _latest(db: Database, where: _Where) -> Iterator[EffectiveRequest]:
    sql = f"SELECT contract, amount_yen, position, scope FROM debit_requests WHERE {where.sql} AND {not_undone()}"
    for _, rows in groupby(db.stream(f"{sql} ORDER BY 1, 3", where.params), itemgetter(0)):
        *_, latest = map(EffectiveRequest._make, rows)
        if latest.amount_yen:
            yield latest


def under_numbers(db: Database, day: date, number_keys: Collection[str]) -> list[Requested]:
    """Lists a day's requests, replaced or not, latest first. Format 1 kept no number, so the contract's is used."""
    asked = f"date = {unseen(day.isoformat())} AND amount_yen > 0 AND {not_undone()}"
    columns = "position, contract, amount_yen, account, collector"
    rows = db.query_in(
        f"SELECT {columns}, number_key FROM debit_requests WHERE {asked} AND number_key {{in}}", number_keys
    )
    unnumbered = f"debit_requests r JOIN contracts c USING (contract) WHERE {asked} AND r.number_key IS NULL"
    rows += db.query_in(f"SELECT {columns}, c.number_key FROM {unnumbered} AND c.number_key {{in}}", number_keys)
    return sorted((Requested(*row) for row in rows), reverse=True)


def spans_requested(db: Database, day: date, scope: str | None = None) -> list[range]:
    """Gives, for each time that any collector's request was made, the log positions during which it was effective."""
    where = _Where("r.date = ?", [day.isoformat()]).also("scope", scope)
    sql = f"""
        SELECT min(r.position), min(undoing.position) FROM debit_requests r
        LEFT JOIN batches undoing ON undoing.number = r.batch AND undoing.status = 'undone'
        WHERE {where.sql} GROUP BY r.batch"""
    return [range(first, undone_at or END_OF_LOG) for first, undone_at in db.query(sql, where.params)]


def numbers_ever_in(db: Database, key: RequestKey) -> set[str | None]:
    """Finds the customer numbers in any version of a request, replaced, undone or not. Format 1's are None."""
    where = _of(key)
    sql = f"SELECT number_key FROM debit_requests WHERE {where.sql} AND amount_yen > 0"
    return {number for (number,) in db.query(sql, where.params)}


def batches_after(db: Database, key: RequestKey, position: int) -> set[int]:
    where = _of(key)
    sql = f"SELECT DISTINCT batch FROM debit_requests WHERE {where.sql} AND position + 0 > ? AND {not_undone()}"
    return {batch for (batch,) in db.query(sql, [*where.params, position])}

"""The `debit_requests` read model: what each debit date asked of each contract. A later row replaces an earlier."""

from collections.abc import Collection
from datetime import date
from typing import NamedTuple

from gasledger.storage.database import Database


class Requested(NamedTuple):
    position: int
    contract: str
    amount_yen: int
    account: str
    number_key: str


def dates_among(db: Database, days: Collection[date]) -> list[date]:
    sql = "SELECT 1 FROM debit_requests WHERE date = ? LIMIT 1"
    return [day for day in days if db.value(sql, [day.isoformat()])]


def standing(db: Database, day: date) -> dict[str, int]:
    """The yen of each contract in that day's request as it now stands."""
    sql = "SELECT contract, amount_yen FROM debit_requests WHERE date = ? ORDER BY position"
    latest: dict[str, int] = dict(db.query(sql, [day.isoformat()]))
    return {contract: yen for contract, yen in latest.items() if yen}


def under_numbers(db: Database, day: date, number_keys: Collection[str]) -> list[Requested]:
    """Latest first, with those since replaced. Format 1 recorded no number, so the contract's own stands in."""
    asked = f"date = '{day.isoformat()}' AND amount_yen > 0"
    columns = "position, contract, amount_yen, account"
    rows = db.query_in(
        f"SELECT {columns}, number_key FROM debit_requests WHERE {asked} AND number_key {{in}}", number_keys
    )
    unnumbered = f"debit_requests r JOIN contracts c USING (contract) WHERE {asked} AND r.number_key IS NULL"
    rows += db.query_in(f"SELECT {columns}, c.number_key FROM {unnumbered} AND c.number_key {{in}}", number_keys)
    return sorted((Requested(*row) for row in rows), reverse=True)


def first_position(db: Database, day: date) -> int | None:
    """Where in the log the first request for that debit date begins."""
    position: int | None = db.value("SELECT min(position + 0) FROM debit_requests WHERE date = ?", [day.isoformat()])
    return position

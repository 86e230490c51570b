"""The `charges` read model."""

import heapq
from collections.abc import Collection, Iterator
from datetime import date
from operator import attrgetter
from typing import NamedTuple

from gasledger.rules.months import first_day, last_day
from gasledger.storage.database import Database
from gasledger_projections.books.rows import ChargeRow

_OBLIGATION_DATE = attrgetter("obligation_date")


class Sums(NamedTuple):
    """Over the charges of one tariff, kind and usage. Usage is text, which SQL cannot add exactly."""

    tariff: str
    kind: str
    usage_m3: str | None
    charges: int
    amount_yen: int
    tax_yen: int
    subsidy_yen: int


def count(db: Database) -> int:
    return int(db.value("SELECT count(*) FROM charges"))


def first_position(db: Database) -> int | None:
    position: int | None = db.value("SELECT min(position) FROM charges")
    return position


def by_contract(db: Database, period_month: str | None) -> Iterator[ChargeRow]:
    where, params = ("WHERE period_end >= ? AND period_end <= ?", _bounds(period_month)) if period_month else ("", [])
    return map(ChargeRow._make, db.stream(f"SELECT * FROM charges {where} ORDER BY contract, number", params))


def by_obligation_date(db: Database) -> Iterator[ChargeRow]:
    """A charge that counts from several days has a row for each."""
    rows = map(ChargeRow._make, db.stream("SELECT * FROM charges ORDER BY obligation_date, contract, number"))
    later = sorted((part for row in in_parts(db) for part in row.by_day()[1:]), key=_OBLIGATION_DATE)
    return heapq.merge((row.by_day()[0] for row in rows), later, key=_OBLIGATION_DATE)


def in_parts(db: Database) -> list[ChargeRow]:
    """The few downward differences that count from several days."""
    return [
        ChargeRow(*row) for row in db.query("SELECT * FROM charges WHERE later_parts IS NOT NULL ORDER BY position")
    ]


def after(db: Database, position: int, limit: int) -> list[ChargeRow]:
    rows = db.query("SELECT * FROM charges WHERE position > ? ORDER BY position LIMIT ?", [position, limit])
    return [ChargeRow(*row) for row in rows]


def any_overlaps(db: Database, month: str) -> bool:
    return bool(db.value("SELECT 1 FROM charges WHERE period_end >= ? AND period_start <= ? LIMIT 1", _bounds(month)))


def earliest_overlapping(
    db: Database, first: date, last: date, before: int, tariffs: Collection[str] | None
) -> dict[str, date]:
    """For each contract, the earliest period end of its charges before that position that overlap those days.

    With tariffs, only for the contracts that opened on one of them or have changed plan.
    """
    sql = "SELECT contract, min(period_end) FROM charges WHERE period_end >= ? AND period_start <= ? AND position < ?"
    if tariffs:
        opened_on = f"SELECT contract FROM contracts WHERE tariff IN ({','.join('?' * len(tariffs))})"
        sql += f" AND contract IN ({opened_on} UNION SELECT contract FROM accounts WHERE changed_plan = 1)"
    rows = db.query(f"{sql} GROUP BY contract", [first.isoformat(), last.isoformat(), before, *(tariffs or ())])
    return {contract: date.fromisoformat(period_end) for contract, period_end in rows}


def contracts_charged_in(db: Database, month: str) -> list[str]:
    sql = "SELECT DISTINCT contract FROM charges WHERE obligation_date >= ? AND obligation_date <= ? ORDER BY contract"
    return [name for (name,) in db.query(sql, _bounds(month))]


def gas_bills_in(db: Database, month: str) -> tuple[int, int]:
    """How many, and their yen."""
    sql = (
        "SELECT count(*), CAST(sum(amount_yen) AS BIGINT) FROM charges WHERE period_end >= ? AND period_end <= ? "
        "AND kind = 'gas'"
    )
    bills, yen = db.query(sql, _bounds(month))[0]
    return bills, yen or 0


def sums_in(db: Database, month: str) -> Iterator[Sums]:
    sql = """
        SELECT tariff, kind, usage_m3, count(*), CAST(sum(amount_yen) AS BIGINT),
            CAST(sum(tax_yen) AS BIGINT), CAST(sum(subsidy_yen) AS BIGINT)
        FROM charges WHERE obligation_date >= ? AND obligation_date <= ? AND later_parts IS NULL
        GROUP BY tariff, kind, usage_m3"""
    yield from map(Sums._make, db.stream(sql, _bounds(month)))
    for part in (part for row in in_parts(db) for part in row.by_day() if part.obligation_date.startswith(month)):
        yield Sums(part.tariff, part.kind, part.usage_m3, 1, part.amount_yen, part.tax_yen, part.subsidy_yen)


def _bounds(month: str) -> list[str]:
    return [first_day(month).isoformat(), last_day(month).isoformat()]

"""The `charges` read model."""

from collections.abc import Collection, Iterator
from datetime import date
from typing import NamedTuple

from gasledger.rules.months import first_day, last_day
from gasledger.storage.database import Database
from gasledger.storage.read_models.batches import not_undone
from gasledger_projections.books.rows import ChargeRow


class FirstCharge(NamedTuple):
    position: int
    period_end: date


class Earliest(NamedTuple):
    """The earliest period end and number among some of a contract's charges."""

    contract: str
    period_end: date
    number: int


def count(db: Database) -> int:
    return int(db.value("SELECT count(*) FROM charges"))


def first_position(db: Database) -> int | None:
    position: int | None = db.value("SELECT min(position) FROM charges")
    return position


def by_contract(db: Database, period_month: str | None) -> Iterator[ChargeRow]:
    where, params = ("WHERE period_end >= ? AND period_end <= ?", _bounds(period_month)) if period_month else ("", [])
    return map(ChargeRow._make, db.stream(f"SELECT * FROM charges {where} ORDER BY contract, number", params))


def in_parts(db: Database) -> list[ChargeRow]:
    """Lists the few downward differences that count from several days."""
    return [
        ChargeRow(*row) for row in db.query("SELECT * FROM charges WHERE later_parts IS NOT NULL ORDER BY position")
    ]


def after(db: Database, position: int, limit: int) -> list[ChargeRow]:
    rows = db.query("SELECT * FROM charges WHERE position > ? ORDER BY position LIMIT ?", [position, limit])
    return [ChargeRow(*row) for row in rows]


def any_overlaps(db: Database, month: str) -> bool:
    sql = f"SELECT 1 FROM charges WHERE period_end >= ? AND period_start <= ? AND {not_undone()} LIMIT 1"
    return bool(db.value(sql, _bounds(month)))


def first_of_each_day(db: Database, since: date) -> list[FirstCharge]:
    """Finds the first charge of each period end from that day, in log order. It only hops through the index."""
    first = "SELECT {} FROM charges WHERE period_end {} ORDER BY period_end, position LIMIT 1"
    ends = f"""
        WITH RECURSIVE ends (day) AS (
            SELECT ({first.format("period_end", ">= ?")})
            UNION ALL SELECT ({first.format("period_end", "> day")}) FROM ends WHERE day IS NOT NULL
        ) SELECT day FROM ends WHERE day IS NOT NULL"""
    rows = db.query(f"SELECT day, ({first.format('position', '>= day')}) FROM ({ends}) found", [since.isoformat()])
    return sorted(FirstCharge(position, date.fromisoformat(day)) for day, position in rows)


def earliest_overlapping(db: Database, first: date, last: date, before: int) -> Iterator[Earliest]:
    """Gives the earliest of each contract's charges before that position that overlap those days."""
    sql = f"""
        SELECT contract, min(period_end), min(number) FROM charges WHERE period_end >= ? AND period_start <= ?
        AND position + 0 < ? AND {not_undone()} GROUP BY contract"""
    rows = db.stream(sql, [first.isoformat(), last.isoformat(), before])
    return (Earliest(contract, date.fromisoformat(period_end), number) for contract, period_end, number in rows)


def gas_bills_in(db: Database, month: str, among: Collection[str] | None = None) -> tuple[int, int]:
    """Counts the gas bills whose periods end in that month, and adds up their yen."""
    bills = f"FROM charges WHERE period_end >= ? AND period_end <= ? AND kind = 'gas' AND {not_undone()}"
    if among is None:
        number, yen = db.query(f"SELECT count(*), CAST(sum(amount_yen) AS BIGINT) {bills}", _bounds(month))[0]
        return number, yen or 0
    # Charges have no index by contract, so the month is read once.
    wanted, rows = set(among), db.stream(f"SELECT contract, amount_yen {bills}", _bounds(month))
    amounts = [yen for contract, yen in rows if contract in wanted]
    return len(amounts), sum(amounts)


def _bounds(month: str) -> list[str]:
    return [first_day(month).isoformat(), last_day(month).isoformat()]


def gas_bill_ids(db: Database, first: date, last: date) -> Iterator[str]:
    """Yields the ids of the gas bills, not undone, whose periods end in those days."""
    sql = f"SELECT id FROM charges WHERE period_end >= ? AND period_end <= ? AND kind = 'gas' AND {not_undone()}"
    return (name for (name,) in db.stream(sql, [first.isoformat(), last.isoformat()]))


def latest_billed_on(db: Database, tariff: str, first: date, before: date) -> date | None:
    """Finds the last period end in those days that a tariff has priced, in a bill or a settlement."""
    day = db.value(
        "SELECT period_end FROM charges WHERE period_end >= ? AND period_end < ? AND tariff = ?"
        f" AND kind IN ('gas', 'settlement') AND {not_undone()} ORDER BY period_end DESC LIMIT 1",
        [first.isoformat(), before.isoformat(), tariff],
    )
    return date.fromisoformat(day) if day else None


def latest_period_end(db: Database) -> str | None:
    day: str | None = db.value(
        f"SELECT period_end FROM charges WHERE kind = 'gas' AND {not_undone()} ORDER BY period_end DESC LIMIT 1"
    )
    return day

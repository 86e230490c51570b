"""The rows of `charges` and `payments` that one month of the books holds. Each query reads that month alone."""

import heapq
from collections.abc import Iterator
from operator import attrgetter

from gasledger.storage.database import Database
from gasledger.storage.read_models.charges import in_parts
from gasledger_projections.books.closing import BookedMonth, Sums
from gasledger_projections.books.rows import ChargeRow, PaymentRow

_HAS_A_COLLECTOR = "collector || '' <> '' AND"
"""A test that keeps the planner from the index of all collectors' rows."""
_OBLIGATION_DATE = attrgetter("obligation_date")


def first_month(db: Database) -> str | None:
    days = (
        db.value("SELECT min(period_end) FROM charges WHERE kind = 'gas'"),
        db.value("SELECT min(obligation_date) FROM charges WHERE kind <> 'gas'"),
        db.value("SELECT min(effective_date) FROM payments"),
    )
    return min((day[:7] for day in days if day), default=None)


def months_dated(db: Database) -> set[str]:
    sql = """
        SELECT substr(obligation_date, 1, 7) FROM charges
        UNION SELECT substr(effective_date, 1, 7) FROM payments
        UNION SELECT substr(date, 1, 7) FROM payments WHERE kind = 'reversal'"""
    parts = {part.obligation_date[:7] for row in in_parts(db) for part in row.by_day()}
    return parts | {month for (month,) in db.query(sql)}


def charges(db: Database, month: BookedMonth) -> Iterator[ChargeRow]:
    """Yields the month's charges by obligation date. One that counts from several days has a row for each."""
    sql = f"SELECT * FROM ({_charges_in(month)}) booked ORDER BY obligation_date, contract, number"
    first_parts = (ChargeRow._make(row).by_day()[0] for row in db.stream(sql))
    later = [part for row in in_parts(db) for part in row.by_day()[1:] if _is_in(part, month)]
    return heapq.merge(first_parts, sorted(later, key=_OBLIGATION_DATE), key=_OBLIGATION_DATE)


def charge_sums(db: Database, month: BookedMonth) -> Iterator[Sums]:
    sql = f"""
        SELECT tariff, kind, reverses, tax_percent, usage_m3, count(*), CAST(sum(amount_yen) AS BIGINT),
            CAST(sum(tax_yen) AS BIGINT), CAST(sum(subsidy_yen) AS BIGINT)
        FROM ({_charges_in(month)}) booked WHERE later_parts IS NULL
        GROUP BY tariff, kind, reverses, tax_percent, usage_m3"""
    yield from map(Sums._make, db.stream(sql))
    yield from (Sums.of(part) for row in in_parts(db) for part in row.by_day() if _is_in(part, month))


def payments(db: Database, month: BookedMonth) -> Iterator[PaymentRow]:
    sql = f"SELECT * FROM ({_payments_in(month)}) booked ORDER BY effective_date, reference, position"
    return map(PaymentRow._make, db.stream(sql))


def reversals(db: Database, month: BookedMonth) -> Iterator[PaymentRow]:
    """Yields the month's reversals, by the day on which the cash went back."""
    rows = " UNION ALL ".join(select("payments", "date", month, "kind = 'reversal' AND") for select in (_dated, _late))
    return map(PaymentRow._make, db.stream(f"SELECT * FROM ({rows}) booked ORDER BY date, reference, position"))


def collected_in(month: BookedMonth) -> str:
    """Gives the SQL for the month's rows that have a collector, by the day on which the cash moved."""
    dated = _dated("payments", "date", month, "collector IS NOT NULL AND")
    return f"{dated} UNION ALL {_late('payments', 'date', month, _HAS_A_COLLECTOR)}"


def credits_yen(db: Database, month: BookedMonth) -> dict[str, int]:
    """Adds up what each kind of money took off the contracts' balances."""
    sums = "SELECT kind, CAST(sum(credit_yen) AS BIGINT)"
    return dict(db.query(f"{sums} FROM ({_payments_in(month)}) booked WHERE contract IS NOT NULL GROUP BY kind"))


def _is_in(part: ChargeRow, month: BookedMonth) -> bool:
    return month.holds(part.obligation_date, part.position)


def _charges_in(month: BookedMonth) -> str:
    gas = _dated("charges", "period_end", month, "kind = 'gas' AND")
    others = _dated("charges", "obligation_date", month, "kind <> 'gas' AND")
    return f"{gas} UNION ALL {others} UNION ALL {_late('charges', 'obligation_date', month)}"


def _payments_in(month: BookedMonth) -> str:
    return f"{_dated('payments', 'effective_date', month)} UNION ALL {_late('payments', 'effective_date', month)}"


# In these two, adding nothing to a column keeps the planner from its index, which would read all earlier months.


def _dated(table: str, day: str, month: BookedMonth, only: str = "") -> str:
    within = f"{day} >= '{month.first}' AND {day} <= '{month.last}'"
    return f"SELECT * FROM {table} WHERE {only} {within} AND position + 0 < {month.closed_at}"


def _late(table: str, day: str, month: BookedMonth, only: str = "") -> str:
    while_first_open = f"position > {month.opened_at} AND position < {month.closed_at}"
    return f"SELECT * FROM {table} WHERE {only} {while_first_open} AND {day} || '' < '{month.first}'"

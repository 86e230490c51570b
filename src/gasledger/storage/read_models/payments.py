"""The `payments` read model, and the balances that it gives together with `charges`."""

from collections import Counter
from collections.abc import Collection, Iterator
from datetime import date
from typing import NamedTuple

from gasledger.domain.payment_register import Movement
from gasledger.storage.database import Database
from gasledger.storage.read_models import charges
from gasledger_projections.books.rows import PaymentRow


class Balance(NamedTuple):
    contract: str
    balance_yen: int


def movements(db: Database, references: Collection[str]) -> list[Movement]:
    """Those that have one of these references or reverse one, in log order."""
    rows = {
        PaymentRow(*row)
        for column in ("reference", "reverses")
        for row in db.query_in(f"SELECT * FROM payments WHERE {column} {{in}}", references)
    }
    return [
        Movement(
            r.reference,
            r.contract,
            r.kind,
            date.fromisoformat(r.date),
            r.amount_yen,
            r.method,
            bool(r.supplier_delay),
            r.reverses,
            r.payer,
        )
        for r in sorted(rows)
    ]


def references_starting(db: Database, prefix: str, limit: int = 1000) -> list[str]:
    sql = "SELECT reference FROM payments WHERE reference >= ? AND reference < ? LIMIT ?"
    return [reference for (reference,) in db.query(sql, [prefix, f"{prefix}\uffff", limit])]


def in_suspense(db: Database) -> list[PaymentRow]:
    sql = """
        SELECT * FROM payments p WHERE contract IS NULL AND kind = 'payment'
        AND NOT EXISTS (SELECT 1 FROM payments q WHERE q.reference = p.reference AND q.position > p.position)
        AND NOT EXISTS (SELECT 1 FROM payments q WHERE q.reverses = p.reference AND q.position > p.position)
        ORDER BY position"""
    return [PaymentRow(*row) for row in db.query(sql)]


def collected_yen(db: Database, first: date, last: date) -> int:
    sql = (
        "SELECT CAST(sum(credit_yen) AS BIGINT) FROM payments "
        "WHERE effective_date >= ? AND effective_date <= ? AND contract IS NOT NULL AND kind NOT IN ('write_off',"
        " 'write_off_lowered', 'recovered')"
    )
    return int(db.value(sql, [first.isoformat(), last.isoformat()]) or 0)


def balances(db: Database, as_of: date) -> Iterator[Balance]:
    sql = """
        SELECT contract, CAST(sum(yen) AS BIGINT) FROM (
            SELECT contract, 0 AS yen FROM meters
            UNION ALL SELECT contract, amount_yen FROM charges WHERE obligation_date <= ?
            UNION ALL SELECT contract, -credit_yen FROM payments WHERE contract IS NOT NULL AND effective_date <= ?
        ) movements GROUP BY contract ORDER BY contract"""
    day, not_yet = as_of.isoformat(), Counter[str]()
    for row in charges.in_parts(db):
        if row.obligation_date <= day:
            not_yet[row.contract] += sum(part.amount_yen for part in row.by_day() if part.obligation_date > day)
    return (Balance(contract, yen - not_yet[contract]) for contract, yen in db.stream(sql, [day, day]))

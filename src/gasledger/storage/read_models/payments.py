"""The `payments` read model, and the balances that it gives together with `charges`."""

from collections import Counter
from collections.abc import Collection, Iterator
from datetime import date
from typing import NamedTuple

from gasledger.domain.payment_register import Movement
from gasledger.likeness import likeness_key
from gasledger.storage.database import Database
from gasledger.storage.read_models import charges
from gasledger.storage.read_models.batches import stands
from gasledger_projections.books.rows import PaymentRow


class Balance(NamedTuple):
    contract: str
    balance_yen: int


def movements(db: Database, references: Collection[str]) -> list[Movement]:
    """Those that have one of these references or a look-alike, or reverse one, in log order."""
    rows = {
        PaymentRow(*row[:-1]): bool(row[-1])
        for column, values in (("reference_key", set(map(likeness_key, references))), ("reverses", references))
        for row in db.query_in(f"SELECT *, {stands()} FROM payments WHERE {column} {{in}}", values)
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
            rows[r],
        )
        for r in sorted(rows)
    ]


def batches_after(db: Database, references: Collection[str], position: int) -> set[int]:
    """Those after that log position with standing money that has one of these references, or reverses one."""
    later, wanted = f"FROM payments WHERE position + 0 > {position} AND {stands()}", set(references)
    found = db.query_in(f"SELECT batch, reference {later} AND reference_key {{in}}", set(map(likeness_key, wanted)))
    found += db.query_in(f"SELECT batch, reverses {later} AND reverses {{in}}", wanted)
    return {batch for batch, reference in found if reference in wanted}


def references_starting(db: Database, prefix: str, limit: int = 1000) -> list[str]:
    """The prefix must end in a hyphen, so that its key starts theirs."""
    within, key = "reference_key >= ? AND reference_key < ? AND reference >= ? AND reference < ?", likeness_key(prefix)
    sql = f"SELECT reference FROM payments WHERE {within} AND {stands()} LIMIT ?"
    return [reference for (reference,) in db.query(sql, [key, f"{key}\uffff", prefix, f"{prefix}\uffff", limit])]


def twin_of(db: Database, reference: str, contract: str, day: date, amount_yen: int) -> str | None:
    """The reference of another standing payment by that contract, of that amount on that day."""
    sql = f"""
        SELECT reference FROM payments p WHERE effective_date = ? AND contract = ? AND reference <> ?
        AND amount_yen = ? AND kind IN ('payment', 'assigned') AND {stands("p.batch")}
        AND NOT EXISTS (SELECT 1 FROM payments q WHERE q.reverses = p.reference AND {stands("q.batch")}) LIMIT 1"""
    twin: str | None = db.value(sql, [day.isoformat(), contract, reference, amount_yen])
    return twin


def in_suspense(db: Database) -> list[PaymentRow]:
    later = f"SELECT 1 FROM payments q WHERE q.position > p.position AND {stands('q.batch')}"
    sql = f"""
        SELECT * FROM payments p WHERE contract IS NULL AND kind = 'payment' AND {stands("p.batch")}
        AND NOT EXISTS ({later} AND q.reference_key = p.reference_key AND q.reference = p.reference)
        AND NOT EXISTS ({later} AND q.reverses = p.reference)
        ORDER BY position"""
    return [PaymentRow(*row) for row in db.query(sql)]


def collected_yen(db: Database, first: date, last: date) -> int:
    sql = (
        "SELECT CAST(sum(credit_yen) AS BIGINT) FROM payments "
        "WHERE effective_date >= ? AND effective_date <= ? AND contract IS NOT NULL AND kind NOT IN ('write_off',"
        " 'write_off_lowered', 'recovered', 'opening')"
    )
    return int(db.value(sql, [first.isoformat(), last.isoformat()]) or 0)


def balances(db: Database, as_of: date) -> Iterator[Balance]:
    sql = f"""
        SELECT contract, CAST(sum(yen) AS BIGINT) FROM (
            SELECT contract, 0 AS yen, 1 AS is_opened FROM meters WHERE {stands()}
            UNION ALL SELECT contract, amount_yen, 0 FROM charges WHERE obligation_date <= ?
            UNION ALL SELECT contract, -credit_yen, 0 FROM payments WHERE contract IS NOT NULL AND effective_date <= ?
        ) movements GROUP BY contract HAVING max(is_opened) = 1 ORDER BY contract"""
    day, not_yet = as_of.isoformat(), Counter[str]()
    for row in charges.in_parts(db):
        if row.obligation_date <= day:
            not_yet[row.contract] += sum(part.amount_yen for part in row.by_day() if part.obligation_date > day)
    return (Balance(contract, yen - not_yet[contract]) for contract, yen in db.stream(sql, [day, day]))


def recorded_in(db: Database, positions: range) -> tuple[int, int]:
    """How many payments, and their yen."""
    within = f"position >= ? AND position < ? AND kind = 'payment' AND {stands()}"
    sql = f"SELECT count(*), CAST(sum(amount_yen) AS BIGINT) FROM payments WHERE {within}"
    count, yen = db.query(sql, [positions.start, positions.stop])[0]
    return count, yen or 0

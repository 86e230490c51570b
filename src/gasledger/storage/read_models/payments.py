"""The `payments` read model, and the balances that it gives together with `charges`."""

import heapq
from collections.abc import Collection, Iterator
from datetime import date
from typing import Any, NamedTuple, cast

from gasledger.domain import events as ev
from gasledger.domain.money.allocation import booked_balance_yen
from gasledger.domain.money.kinds import MONEY_KINDS
from gasledger.domain.money.payment_register import Movement
from gasledger.domain.money.references import debit_prefix
from gasledger.likeness import likeness_key
from gasledger.storage import streams
from gasledger.storage.database import Database
from gasledger.storage.read_models import accounts, charges, payers
from gasledger.storage.read_models.batches import not_undone
from gasledger_projections.books.closing import END_OF_LOG
from gasledger_projections.books.rows import PaymentRow

_PAGE = 2000
_OF_CUSTOMERS = "kind NOT IN ({})".format(", ".join(f"'{k.name}'" for k in MONEY_KINDS.values() if k.is_collectors))
"""Leaves out remittances, whose references are their collectors' own."""
_STARTING = "reference_key >= ? AND reference_key < ? AND reference >= ? AND reference < ?"


class Balance(NamedTuple):
    contract: str
    balance_yen: int


def movements(db: Database, references: Collection[str], through: int = END_OF_LOG) -> list[Movement]:
    """Lists the money up to that position that has one of these references or a look-alike, or reverses one."""
    select = f"SELECT *, {not_undone()} FROM payments WHERE {_OF_CUSTOMERS}"
    rows = {
        PaymentRow(*row[:-1]): bool(row[-1])
        for column, values in (("reference_key", set(map(likeness_key, references))), ("reverses", references))
        for row in db.query_in(f"{select} AND {column} {{in}}", values)
    }
    paid_under = _paid_under(db, [row.position for row in rows if row.kind in ("payment", "assigned")])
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
            paid_under.get(r.position),
            channel_of(r),
            bool(r.provisional),
            r.position,
        )
        for r in sorted(rows)
        if r.position <= through
    ]


def channel_of(row: PaymentRow) -> ev.Channel | None:
    return ev.Channel(cast(Any, row.place), row.collector, row.bank) if row.place else None


def _paid_under(db: Database, positions: Collection[int]) -> dict[int, str | None]:
    """Reads whom those payments named. Only their events say, and only in a ledger that has had a payer."""
    events = streams.at(db, positions) if positions and payers.any_recorded(db) else {}
    return {position: each.paid_under for position, each in events.items() if isinstance(each, ev.PaymentReceived)}


def recording_batches(db: Database, references: Collection[str]) -> set[int | None]:
    """Finds the batches that recorded the effective money of these references, whoever has assigned it since."""
    where = f"reference_key {{in}} AND kind NOT IN ('assigned', 'superseded') AND {_OF_CUSTOMERS} AND {not_undone()}"
    rows = db.query_in(
        f"SELECT position, reference, batch FROM payments WHERE {where}", set(map(likeness_key, references))
    )
    latest = {reference: batch for _, reference, batch in sorted(rows)}
    return {latest.get(reference) for reference in references}


def batches_after(db: Database, references: Collection[str], position: int) -> set[int]:
    """Finds the batches after that position whose effective money has one of these references, or reverses one."""
    later = f"FROM payments WHERE position + 0 > {position} AND {_OF_CUSTOMERS} AND {not_undone()}"
    wanted = set(references)
    found = db.query_in(f"SELECT batch, reference {later} AND reference_key {{in}}", set(map(likeness_key, wanted)))
    found += db.query_in(f"SELECT batch, reverses {later} AND reverses {{in}}", wanted)
    return {batch for batch, reference in found if reference in wanted}


def references_starting(db: Database, prefix: str, limit: int = 1000) -> list[str]:
    """Lists the references with a prefix. It must end in a hyphen, so that its key starts theirs."""
    sql = f"SELECT reference FROM payments WHERE {_STARTING} AND {not_undone()} LIMIT ?"
    return [reference for (reference,) in db.query(sql, [*_bounds_of(prefix), limit])]


def has_debit_results(db: Database, day: date, collector: str | None) -> bool:
    sql = f"SELECT 1 FROM payments WHERE {_STARTING} AND coalesce(collector, '') = ? AND {not_undone()} LIMIT 1"
    return bool(db.value(sql, [*_bounds_of(debit_prefix(day)), collector or ""]))


def _bounds_of(prefix: str) -> list[str]:
    key = likeness_key(prefix)
    return [key, f"{key}\uffff", prefix, f"{prefix}\uffff"]


def in_suspense(db: Database) -> list[PaymentRow]:
    """Lists the money in suspense. Each row's `amount_yen` is what is neither assigned nor sent back."""
    later = f"SELECT sum(q.amount_yen) FROM payments q WHERE q.position > p.position AND {not_undone('q.batch')}"
    assigned = f"{later} AND q.reference_key = p.reference_key AND q.reference = p.reference AND q.kind = 'assigned'"
    sent_back = f"{later} AND q.reverses = p.reference AND q.contract || '' IS NULL"
    sql = f"""
        SELECT * FROM (
            SELECT *, CAST(amount_yen - coalesce(({assigned}), 0) - coalesce(({sent_back}), 0) AS BIGINT) AS left_yen
            FROM payments p WHERE contract IS NULL AND kind = 'payment' AND {not_undone("p.batch")}
        ) arrived WHERE left_yen > 0 ORDER BY position"""
    return [PaymentRow(*row)._replace(amount_yen=left_yen) for *row, left_yen in db.query(sql)]


class Assignment(NamedTuple):
    position: int
    remitter: str
    """The digest of the name that the money came under."""


def assignments(db: Database, most: int) -> list[Assignment]:
    """Lists the latest money with a remitter's name that was assigned from suspense."""
    sql = f"""
        SELECT q.position, q.payer FROM payments p JOIN payments q ON q.reference_key = p.reference_key
        WHERE p.contract IS NULL AND p.kind = 'payment' AND q.reference = p.reference AND q.kind = 'assigned'
        AND q.payer IS NOT NULL AND {not_undone("q.batch")} ORDER BY p.position DESC LIMIT ?"""
    return [Assignment(*row) for row in db.query(sql, [most])]


def collected_yen(db: Database, first: date, last: date) -> int:
    """Adds up the cash that contracts paid in those days, less what went back to them."""
    cash = ", ".join(f"'{kind.name}'" for kind in MONEY_KINDS.values() if kind.is_cash)
    within = f"effective_date >= ? AND effective_date <= ? AND contract IS NOT NULL AND kind IN ({cash})"
    sql = f"SELECT CAST(sum(credit_yen) AS BIGINT) FROM payments WHERE {within}"
    return int(db.value(sql, [first.isoformat(), last.isoformat()]) or 0)


def balances(db: Database, as_of: date) -> Iterator[Balance]:
    """Yields each balance on a day: today's, less what is dated later. So a long history costs no more."""
    later = _added_after(db, as_of.isoformat())
    pending = next(later, None)
    for page in accounts.pages(db, _PAGE):
        for name, contract in page.items():
            yen = booked_balance_yen(contract.receivables)
            while pending and pending.contract <= name:
                yen -= pending.balance_yen if pending.contract == name else 0
                pending = next(later, None)
            if contract.is_opened:
                yield Balance(name, yen)


def owed_yen(db: Database, as_of: date) -> int:
    """Adds up what all contracts owed on a day, from their accounts."""
    today = (booked_balance_yen(each.receivables) for page in accounts.pages(db, _PAGE) for each in page.values())
    return sum(today) - sum(each.balance_yen for each in _added_after(db, as_of.isoformat()))


def _added_after(db: Database, day: str) -> Iterator[Balance]:
    """Yields what was added to balances after that day, in order of contract, and perhaps several for one."""
    sql = """
        SELECT contract, CAST(sum(yen) AS BIGINT) FROM (
            SELECT contract, amount_yen AS yen FROM charges WHERE kind = 'gas' AND period_end > ?
            UNION ALL SELECT contract, amount_yen FROM charges WHERE kind <> 'gas' AND obligation_date > ?
            UNION ALL SELECT contract, -credit_yen FROM payments WHERE contract IS NOT NULL AND effective_date > ?
        ) movements GROUP BY contract ORDER BY contract"""
    parts = [part for row in charges.in_parts(db) if row.obligation_date <= day for part in row.by_day()]
    later_parts = sorted(Balance(part.contract, part.amount_yen) for part in parts if part.obligation_date > day)
    return heapq.merge(map(Balance._make, db.stream(sql, [day] * 3)), later_parts)

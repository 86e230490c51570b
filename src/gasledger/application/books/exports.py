"""Exports and summaries of the whole book. Consume them inside one `db.reading()`."""

import heapq
from collections import Counter, defaultdict
from collections.abc import Iterator
from datetime import date
from decimal import Decimal

from gasledger.application.ledger_application import Session
from gasledger.files.output import Report
from gasledger.rules.months import first_day, last_day
from gasledger.rules.rounding import plain
from gasledger.storage.database import Row
from gasledger_projections.audit.replay import issued_charges
from gasledger_projections.books.journal import Entry, charge_entry, payment_entries
from gasledger_projections.books.rows import EVENT_ROWS, ChargeRow, PaymentRow

CHARGE_COLUMNS = (
    "id", "contract", "kind", "period_start", "period_end", "usage_m3", "amount_yen", "tax_yen",
    "obligation_date", "early_deadline", "due_date",
)  # fmt: skip


def charges(session: Session, month: str | None = None) -> Report:
    where, params = ("WHERE period_end >= ? AND period_end <= ?", month_bounds(month)) if month else ("", [])
    rows = session.db.stream(
        f"SELECT {', '.join(CHARGE_COLUMNS)} FROM charges {where} ORDER BY contract, number", params
    )
    return Report(CHARGE_COLUMNS, ((*row[:5], row[5] and Decimal(row[5]), *row[6:]) for row in rows))


def charges_after(session: Session, contract: str, position: int, limit: int) -> list[ChargeRow]:
    if not contract:
        return [
            ChargeRow(*row)
            for row in session.db.query(
                "SELECT * FROM charges WHERE position > ? ORDER BY position LIMIT ?", [position, limit]
            )
        ]
    issued = issued_charges(session.history(contract))
    return [ChargeRow(at, *EVENT_ROWS[type(event)][1](event)) for at, event in issued if at > position][:limit]


def balances(session: Session, as_of: date) -> Report:
    sql = """
        SELECT contract, CAST(sum(yen) AS BIGINT) FROM (
            SELECT contract, 0 AS yen FROM contracts
            UNION ALL SELECT contract, amount_yen FROM charges WHERE obligation_date <= ?
            UNION ALL SELECT contract, -credit_yen FROM payments WHERE contract IS NOT NULL AND effective_date <= ?
        ) movements GROUP BY contract ORDER BY contract"""
    return Report(("contract", "balance_yen"), session.db.stream(sql, [as_of.isoformat()] * 2))


def journal_entries(session: Session) -> Iterator[Entry]:
    """By date; on one day, charges before money."""
    db = session.db
    charged = (
        charge_entry(ChargeRow(*row))
        for row in db.stream("SELECT * FROM charges ORDER BY obligation_date, contract, number")
    )
    payments = db.stream("SELECT * FROM payments ORDER BY effective_date, reference, position")
    reversals = db.stream("SELECT * FROM payments WHERE kind = 'reversal' ORDER BY date, reference, position")
    on_the_day = (entry for row in payments for entry in payment_entries(PaymentRow(*row))[:1])
    returned = (payment_entries(PaymentRow(*row))[1] for row in reversals)
    return heapq.merge(charged, on_the_day, returned, key=lambda entry: entry.date)


def journal(session: Session) -> Report:
    rows = (
        (entry.date, entry.id, account, max(yen, 0), max(-yen, 0), entry.contract, entry.kind)
        for entry in journal_entries(session)
        for account, yen in entry.postings
    )
    return Report(("date", "entry", "account", "debit_yen", "credit_yen", "contract", "kind"), rows)


def summary(session: Session, month: str) -> Report:
    """By obligation date, as in the journal. Sales exclude tax, interest and compensations."""
    sql = """
        SELECT tariff, kind, usage_m3, count(*), CAST(sum(amount_yen) AS BIGINT),
            CAST(sum(tax_yen) AS BIGINT), CAST(sum(subsidy_yen) AS BIGINT)
        FROM charges WHERE obligation_date >= ? AND obligation_date <= ? GROUP BY tariff, kind, usage_m3"""
    volumes: dict[str, Decimal] = defaultdict(Decimal)
    sums: dict[str, Counter[str]] = defaultdict(Counter)
    for tariff, kind, usage, count, amount, tax, subsidy in session.db.stream(sql, month_bounds(month)):
        volumes[tariff] += Decimal(usage or 0) * count
        income = f"{kind}_yen" if kind in ("interest", "compensation") else "sales_yen"
        sums[tariff].update(
            {
                "bills": count * (kind == "gas"),
                income: amount - tax,
                "tax_yen": tax,
                "subsidy_yen": subsidy,
                "total_yen": amount,
            }
        )
    figures = ("bills", "sales_yen", "tax_yen", "subsidy_yen", "interest_yen", "compensation_yen", "total_yen")
    rows: list[Row] = [
        (name, Decimal(plain(volumes[name])), *(sums[name][figure] for figure in figures)) for name in sorted(sums)
    ]
    return Report(("tariff", "usage_m3", *figures), rows)


def month_bounds(month: str) -> list[str]:
    return [first_day(month).isoformat(), last_day(month).isoformat()]

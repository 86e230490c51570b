"""The month at a glance."""

from dataclasses import dataclass
from datetime import date

from gasledger import clock
from gasledger.application.books.exports import month_bounds
from gasledger.application.disputes import workflow as disputes
from gasledger.application.ledger_application import Session
from gasledger.application.money import dunning as arrears
from gasledger.application.money import suspense
from gasledger_projections.receivables.statement import AGES


@dataclass
class Overview:
    month: str
    contracts: int
    read: int
    unread: int
    bills: int
    billed_yen: int
    collected_yen: int
    suspense: int
    to_correct: int
    disputes: int


def latest_month(session: Session) -> str:
    latest = session.db.query("SELECT max(billed_through), max(next_work) FROM accounts")[0]
    return str(max(filter(None, latest), default=clock.today().isoformat()))[:7]


def overview(session: Session, month: str) -> Overview:
    db, (first, last) = session.db, month_bounds(month)
    with db.reading():
        supplied = (
            "FROM accounts JOIN contracts USING (contract) "
            "WHERE start_date <= ? AND (end_date IS NULL OR end_date >= ?)"
        )
        contracts = db.value(f"SELECT count(*) {supplied}", [last, first])
        # Unbilled readings show in next_work; one from an earlier month hides any that came after it.
        read = db.value(
            f"SELECT count(*) {supplied} AND (billed_through >= ? OR (next_work >= ? AND next_work <= ?))",
            [last, first, first, first, last],
        )
        sql = (
            "SELECT count(*), CAST(sum(amount_yen) AS BIGINT) FROM charges "
            "WHERE period_end >= ? AND period_end <= ? AND kind = 'gas'"
        )
        bills, billed_yen = db.query(sql, [first, last])[0]
        sql = (
            "SELECT CAST(sum(credit_yen) AS BIGINT) FROM payments WHERE effective_date >= ? "
            "AND effective_date <= ? AND contract IS NOT NULL AND kind <> 'write_off'"
        )
        queues = (
            len(suspense.unmatched(session)),
            db.value("SELECT count(*) FROM accounts WHERE to_correct = 1"),
            len(disputes.unresolved(session)),
        )
        return Overview(
            month, contracts, read, contracts - read, bills, billed_yen or 0, db.value(sql, [first, last]) or 0, *queues
        )


def ageing_totals(session: Session, as_of: date) -> list[int]:
    totals = [0] * len(AGES)
    with session.db.reading():
        for _, *ages, _ in arrears.ageing(session, as_of).rows:
            totals = [total + yen for total, yen in zip(totals, ages, strict=True)]
    return totals

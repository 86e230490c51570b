"""The rows of `payments` in which cash came from a customer or went back to one, as they now stand."""

from collections.abc import Collection, Iterator
from datetime import date

from gasledger.likeness import likeness_key
from gasledger.memory import pages_of
from gasledger.storage.database import Database
from gasledger.storage.read_models.batches import not_undone
from gasledger_projections.books.rows import PaymentRow

_PAGE = 2000
_OTHER = f"FROM payments q WHERE {not_undone('q.batch')}"
_OF_THE_SAME = f"{_OTHER} AND q.reference_key = p.reference_key AND q.reference = p.reference"
_TAKING_IT_BACK = f"{_OTHER} AND q.reverses = p.reference AND q.position > p.position"
_ASSIGNED_YEN = f"""
    CASE WHEN p.contract IS NULL AND p.kind = 'payment' THEN (
        SELECT CAST(sum(q.amount_yen) AS BIGINT) {_OF_THE_SAME} AND q.kind = 'assigned' AND q.position > p.position
    ) END"""
# What is assigned from suspense may have been confirmed while it was there.
_IS_STILL_PROVISIONAL = f"""
    CASE WHEN p.provisional = 1 AND p.kind <> 'reversal' THEN NOT EXISTS (SELECT 1 {_TAKING_IT_BACK}) AND NOT EXISTS (
        SELECT 1 {_OF_THE_SAME} AND q.kind = 'confirmation' AND (q.position > p.position OR p.kind = 'assigned')
    ) END"""


def movements(db: Database, first: date, last: date, contract: str | None = None) -> Iterator[PaymentRow]:
    """Yields the payments, reversals and refunds of those days, by date and reference.

    What was assigned from suspense is taken off the row of its arrival, so that `credit_yen` adds up to the cash.
    A reversal has its payment's method, and `provisional` tells whether a store has yet to confirm it now.
    """
    whose, params = ("AND p.contract = ?", [contract]) if contract else ("", [])
    days = [first.isoformat(), last.isoformat(), *params]
    rows = f"SELECT p.*, {_ASSIGNED_YEN}, {_IS_STILL_PROVISIONAL} FROM payments p WHERE {not_undone('p.batch')}"
    sql = f"""
        {rows} AND p.effective_date >= ? AND p.effective_date <= ? {whose}
        AND p.kind IN ('payment', 'assigned', 'refund')
        AND NOT EXISTS (SELECT 1 {_TAKING_IT_BACK} AND q.kind = 'superseded')
        UNION ALL {rows} AND p.kind = 'reversal' AND p.date >= ? AND p.date <= ? {whose}
        ORDER BY date, reference, position"""
    for page in pages_of(db.stream(sql, days * 2), _PAGE):
        found = [_as_it_stands(PaymentRow(*row), assigned_yen, is_open) for *row, assigned_yen, is_open in page]
        methods = _methods_of(db, {row.reverses for row in found if row.reverses})
        for row in found:
            if row.credit_yen:
                yield row._replace(method=methods.get(row.reverses)) if row.reverses else row


def _as_it_stands(row: PaymentRow, assigned_yen: int | None, is_provisional: bool | None) -> PaymentRow:
    if not assigned_yen and not row.provisional:
        return row
    return row._replace(credit_yen=row.credit_yen - (assigned_yen or 0), provisional=1 if is_provisional else None)


def _methods_of(db: Database, references: Collection[str]) -> dict[str, str | None]:
    where = f"reference_key {{in}} AND kind = 'payment' AND {not_undone()}"
    rows = db.query_in(
        f"SELECT position, reference, method FROM payments WHERE {where}", set(map(likeness_key, references))
    )
    return {reference: method for _, reference, method in sorted(rows)}

"""Money that matched no contract."""

from datetime import date
from typing import NamedTuple

from gasledger.application.ledger_application import Session
from gasledger.application.work import Recording, recording
from gasledger.domain import events as ev
from gasledger.errors import NotFound
from gasledger.storage import vault
from gasledger.words import Words
from gasledger_projections.books.rows import PaymentRow


class Unmatched(NamedTuple):
    reference: str
    date: str
    amount_yen: int
    customer_number: str | None
    payer: str | None


def record_in_suspense(work: Recording, event: ev.MoneyEvent) -> None:
    """Each item has a stream of its own: received, then at most one reversal."""
    if isinstance(event, ev.PaymentReversed):
        work.record_alone(f"bank:{event.reverses}", 2, event)
    else:
        work.record_alone(f"bank:{event.reference}", 1, event)


def unmatched(session: Session) -> list[Unmatched]:
    rows = _open_rows(session)
    payers = vault.read(session.db, [row.payer for row in rows if row.payer])
    return [
        Unmatched(r.reference, r.date, r.amount_yen, r.payer_code, payers.get(r.payer or "", {}).get("payer"))
        for r in rows
    ]


def assign(session: Session, reference: str, identifier: str) -> int:
    """The contract is credited from the day the money arrived, so the delay costs the customer nothing."""
    with recording(session) as work:
        row, (contract, _) = _open_row(session, reference), work.whole_contract(identifier)
        event = ev.PaymentReceived(
            on=date.fromisoformat(row.date),
            contract=identifier,
            reference=reference,
            amount_yen=row.amount_yen,
            method=row.method,
            supplier_delay=bool(row.supplier_delay),
            from_suspense=True,
            payer_code=row.payer_code,
            payer=row.payer,
        )
        work.record(contract, event)
        return row.amount_yen


def send_back(session: Session, reference: str, on: date, reason: str) -> int:
    with recording(session, reason=reason) as work:
        row = _open_row(session, reference)
        paid_on = date.fromisoformat(row.date)
        event = ev.PaymentReversed(
            on=max(on, paid_on),
            reference=f"return-{reference}",
            amount_yen=row.amount_yen,
            reverses=reference,
            paid_on=paid_on,
        )
        record_in_suspense(work, event)
        return row.amount_yen


def _open_rows(session: Session) -> list[PaymentRow]:
    sql = """
        SELECT * FROM payments p WHERE contract IS NULL AND kind = 'payment'
        AND NOT EXISTS (SELECT 1 FROM payments q WHERE q.reference = p.reference AND q.position > p.position)
        AND NOT EXISTS (SELECT 1 FROM payments q WHERE q.reverses = p.reference) ORDER BY position"""
    return [PaymentRow(*row) for row in session.db.query(sql)]


def _open_row(session: Session, reference: str) -> PaymentRow:
    if not (row := next((row for row in _open_rows(session) if row.reference == reference), None)):
        raise NotFound(
            Words(
                f"{reference} is not in suspense. See `gasledger suspense list`.", f"{reference} は仮受金にありません。"
            )
        )
    return row

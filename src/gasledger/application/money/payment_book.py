"""Recorded payments by reference, for imports that must not take one twice."""

from collections.abc import Collection
from datetime import date

from gasledger.application.money.suspense import record_in_suspense
from gasledger.application.work import Recording
from gasledger.domain import events as ev
from gasledger_projections.books.rows import EVENT_ROWS, PaymentRow


class PaymentBook:
    """Valid until the recording's next flush."""

    def __init__(self, work: Recording, references: Collection[str]) -> None:
        self.work = work
        self.latest: dict[str, PaymentRow] = {}
        self.reversed_by: dict[str, str] = {}
        rows = {
            row
            for column in ("reference", "reverses")
            for row in work.db.query_in(f"SELECT * FROM payments WHERE {column} {{in}}", references)
        }
        for row in sorted(rows):
            self._note(PaymentRow(*row))

    def record(self, event: ev.MoneyEvent) -> None:
        if event.contract:
            self.work.record(self.work.contracts([event.contract])[event.contract], event)
        else:
            record_in_suspense(self.work, event)
        self._note(PaymentRow(0, *EVENT_ROWS[type(event)][1](event)))

    def reverse(
        self, payment: PaymentRow, reference: str, on: date, row: int | None, *, superseded: bool = False
    ) -> None:
        paid_on = date.fromisoformat(payment.date)
        event = ev.PaymentReversed(
            on=on,
            row=row,
            contract=payment.contract,
            reference=reference,
            amount_yen=payment.amount_yen,
            reverses=payment.reference,
            paid_on=paid_on,
            superseded=superseded,
        )
        self.record(event)

    def _note(self, row: PaymentRow) -> None:
        self.latest[row.reference] = row
        if row.kind == "reversal" and row.reverses:
            self.reversed_by[row.reverses] = row.reference


def is_payment(row: PaymentRow) -> bool:
    return row.kind in ("payment", "assigned")

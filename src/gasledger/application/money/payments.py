"""Imports payments and their reversals."""

from collections.abc import Iterator
from datetime import date

from gasledger.application.importing import Importer
from gasledger.application.money.payment_book import PaymentBook, is_payment
from gasledger.domain import events as ev
from gasledger.files.kinds import PaymentInput
from gasledger.words import Words as W
from gasledger_projections.books.rows import PaymentRow


class Import(Importer[PaymentInput]):
    def run(self) -> None:
        for chunk in self.chunks(self._reversals_last()):
            book = PaymentBook(self.work, {name for row in chunk for name in (row.reference, row.reverses) if name})
            contracts = self.work.contracts({row.contract for row in chunk})
            fresh = [row for row in chunk if row.contract in contracts and row.reference not in book.latest]
            deep = {
                row.contract
                for row in fresh
                if row.reverses or not contracts[row.contract].receivables.accepts_money_on(row.date)
            }
            self.work.contracts(deep, whole=True)
            for row in chunk:
                if contract := self.contract_of(row, row.contract, contracts):
                    self._take(book, row)
                    self.note_corrections(contract)

    def _reversals_last(self) -> Iterator[PaymentInput]:
        reversals = []
        for row in self.table:
            if row.reverses:
                reversals.append(row)
            else:
                yield row
        yield from reversals

    def _take(self, book: PaymentBook, row: PaymentInput) -> None:
        known = book.latest.get(row.reference)
        if known and _is_same(known, row):
            self.skip(row, row.reference)
        elif known and (
            row.reverses or not is_payment(known) or not known.contract or row.reference in book.reversed_by
        ):
            self.refuse(
                row,
                "reference",
                "This reference is taken by an entry that cannot be revised. Record a new row under a new reference.",
            )
        elif row.reverses:
            self._reverse(book, row, row.reverses)
        elif self.accept(
            row,
            row.reference,
            "reference",
            known
            and (
                f"It is recorded as {known.amount_yen:,} yen from "
                f"{known.contract} on {known.date}, or with other details."
            ),
        ):
            if known:
                book.reverse(known, row.reference, date.fromisoformat(known.date), row.row, superseded=True)
            event = ev.PaymentReceived(
                on=row.date,
                row=row.row,
                contract=row.contract,
                reference=row.reference,
                amount_yen=row.amount,
                method=row.method,
                supplier_delay=row.supplier_delay,
            )
            book.record(event)

    def _reverse(self, book: PaymentBook, row: PaymentInput, reverses: str) -> None:
        payment = book.latest.get(reverses)
        if not payment or not is_payment(payment):
            if all(rejected.get("reference") != reverses for rejected in self.table.rejected):
                self.refuse(
                    row, "reverses", W("No payment has this reference. Check it.", "その番号の入金はありません。")
                )
        elif reverses in book.reversed_by:
            self.refuse(
                row,
                "reverses",
                W(f"{book.reversed_by[reverses]} has already reversed it. Remove the row.", "すでに取消済みです。"),
            )
        elif payment.contract != row.contract:
            self.refuse(row, "contract", f"{reverses} belongs to {payment.contract or 'suspense'}. Give that contract.")
        elif payment.amount_yen != row.amount:
            self.refuse(
                row, "amount", f"{reverses} was for {payment.amount_yen} yen. A reversal repeats the whole amount."
            )
        elif row.date.isoformat() < payment.date:
            self.refuse(row, "date", f"{reverses} was made on {payment.date}. A reversal cannot come before it.")
        elif self.accept(row, row.reference, "reference", None):
            book.reverse(payment, row.reference, row.date, row.row)


def _is_same(known: PaymentRow, row: PaymentInput) -> bool:
    if (known.contract, known.date, known.amount_yen, known.reverses) != (
        row.contract,
        row.date.isoformat(),
        row.amount,
        row.reverses,
    ):
        return False
    return bool(row.reverses) or (
        is_payment(known) and row.method in (None, known.method) and row.supplier_delay == bool(known.supplier_delay)
    )

"""Exports of the whole book. Consume them inside one `db.reading()`."""

from collections.abc import Iterator
from datetime import date
from decimal import Decimal
from operator import attrgetter
from typing import NamedTuple

from gasledger.application.ledger_application import LedgerApplication
from gasledger.domain.contracts.history_window import HistoryWindow
from gasledger.domain.events import issued_charges
from gasledger.storage.read_models import charges as charge_rows
from gasledger.storage.read_models import invoices as invoice_rows
from gasledger.storage.read_models import payments as payment_rows
from gasledger.storage.read_models.payments import Balance
from gasledger_projections.books.invoices import invoices_in
from gasledger_projections.books.rows import ChargeRow, InvoiceRow
from gasledger_projections.event_kinds import stored_row

__all__ = ["Balance", "ExportedCharge", "ExportedInvoice"]


class ExportedCharge(NamedTuple):
    id: str
    contract: str
    kind: str
    period_start: str
    period_end: str
    usage_m3: Decimal | None
    amount_yen: int
    tax_yen: int
    obligation_date: str
    early_deadline: str | None
    due_date: str | None


class ExportedInvoice(NamedTuple):
    invoice: str
    contract: str
    issued_on: str
    brought_forward_yen: int
    charges_yen: int
    tax_yen: int
    balance_yen: int

    @staticmethod
    def of(row: InvoiceRow) -> "ExportedInvoice":
        yen = row.brought_forward_yen, row.charges_yen, row.tax_yen, row.balance_yen
        return ExportedInvoice(row.id, row.contract, row.issued_on, *yen)


def charges(ledger: LedgerApplication, month: str | None = None) -> Iterator[ExportedCharge]:
    exported_columns = attrgetter(*ExportedCharge._fields)
    for row in charge_rows.by_contract(ledger.db, month):
        usage_m3 = Decimal(row.usage_m3) if row.usage_m3 else None
        yield ExportedCharge._make(exported_columns(row))._replace(usage_m3=usage_m3)


def charge_count(ledger: LedgerApplication) -> int:
    return charge_rows.count(ledger.db)


def charges_after(ledger: LedgerApplication, contract: str, position: int, limit: int) -> list[ChargeRow]:
    if not contract:
        return charge_rows.after(ledger.db, position, limit)
    issued = issued_charges(ledger.repository.history(contract))
    return [ChargeRow._make(stored_row(at, event)) for at, event in issued if at > position][:limit]


def invoices(ledger: LedgerApplication, month: str | None = None) -> Iterator[ExportedInvoice]:
    return map(ExportedInvoice.of, invoice_rows.in_order(ledger.db, month))


def invoices_after(ledger: LedgerApplication, contract: str, position: int, limit: int) -> list[InvoiceRow]:
    if not contract:
        return invoice_rows.after(ledger.db, position, limit)
    issued = invoices_in(HistoryWindow(contract, ledger.repository.history(contract)))
    return [invoice.row for invoice in issued if invoice.position > position][:limit]


def balances(ledger: LedgerApplication, as_of: date) -> Iterator[Balance]:
    return payment_rows.balances(ledger.db, as_of)

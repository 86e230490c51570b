"""One invoice, as it was issued."""

from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from gasledger.application.repository import LedgerRepository
from gasledger.domain import events as ev
from gasledger.domain.codec import charge_id
from gasledger.domain.contracts.history_window import HistoryWindow
from gasledger.errors import NotFound
from gasledger.messages import Message
from gasledger_projections.books.invoices import Invoice, TaxTotal, amendments, invoices_in


class InvoiceLine(NamedTuple):
    id: str
    kind: str
    period_start: date
    period_end: date
    usage_m3: Decimal | None
    amount_yen: int
    tax_percent: Decimal | None
    tax_yen: int
    due_date: date | None
    amends: str | None
    """The charge that it is a difference in, or a late charge on."""
    description: str | None
    """The description of a one-off item."""


@dataclass
class InvoiceView:
    """An invoice as it was issued. It never changes, so it has neither names nor later amendments."""

    invoice: str
    contract: str
    issued_on: date
    brought_forward_yen: int
    charges_yen: int
    tax_yen: int
    balance_yen: int
    lines: list[InvoiceLine]
    tax_by_rate: list[TaxTotal]


class FoundInvoice(NamedTuple):
    invoice: Invoice
    amended_by: list[Invoice]
    notes: list[Message]


def find_invoice(repository: LedgerRepository, identifier: str) -> FoundInvoice:
    """Finds an invoice by its own id, or that of any charge on it."""
    try:
        history, _, issued = repository.charge(identifier)
    except NotFound:
        raise NotFound(Message("paper.no_such_invoice", invoice=identifier)) from None
    invoices = list(invoices_in(HistoryWindow(issued.contract, history)))
    invoice = next(each for each in invoices if each.holds(issued.charge.number))
    found = FoundInvoice(invoice, amendments(invoice, invoices), [])
    if invoice.number != issued.charge.number:
        found.notes.append(Message("paper.on_invoice", charge=identifier, invoice=invoice.id))
    if found.amended_by:
        found.notes.append(Message("paper.amended", invoice=invoice.id, later=[each.id for each in found.amended_by]))
    return found


def view_of(invoice: Invoice) -> InvoiceView:
    record = invoice.record
    return InvoiceView(
        invoice=invoice.id,
        contract=invoice.contract,
        issued_on=invoice.issued_on,
        brought_forward_yen=record.brought_forward_yen,
        charges_yen=record.charges_yen,
        tax_yen=record.tax_yen,
        balance_yen=record.balance_yen,
        lines=[_line(invoice.contract, issued.charge) for issued in invoice.lines],
        tax_by_rate=invoice.taxes,
    )


def _line(contract: str, charge: ev.Charge) -> InvoiceLine:
    return InvoiceLine(
        id=charge_id(contract, charge.number),
        kind=charge.kind,
        period_start=charge.period_start,
        period_end=charge.period_end,
        usage_m3=charge.usage_m3,
        amount_yen=charge.amount_yen,
        tax_percent=charge.tax_percent,
        tax_yen=charge.tax_yen,
        due_date=charge.due_date,
        amends=charge_id(contract, charge.about) if charge.about else None,
        description=charge.description,
    )

"""A contract's invoices, read from its history."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from gasledger.domain import events as ev
from gasledger.domain.codec import charge_id
from gasledger.domain.contracts.history_window import HistoryWindow
from gasledger.messages import Message
from gasledger_projections.audit.replay import Replayer, differences
from gasledger_projections.billing.invoicing import shares_invoice
from gasledger_projections.books.rows import InvoiceRow, Row, invoice_row
from gasledger_projections.superseded import rulebook_of


class TaxTotal(NamedTuple):
    tax_percent: Decimal | None
    """The rate, or None for what is outside the tax."""
    amends: bool
    amount_yen: int
    tax_yen: int


@dataclass
class Grouped:
    """The charges that share an invoice."""

    lines: list[ev.ChargeIssued]
    position: int
    """The log position of its last charge."""
    known_through: int
    """The last log position that the invoice knows of."""

    @property
    def contract(self) -> str:
        return self.lines[0].contract

    @property
    def number(self) -> int:
        return self.lines[0].charge.number

    @property
    def id(self) -> str:
        return charge_id(self.contract, self.number)

    @property
    def issued_on(self) -> date:
        return self.lines[0].on

    @property
    def predates_invoices(self) -> bool:
        """Tells whether it is of format 1, which recorded neither batches nor invoices."""
        return self.lines[0].batch is None

    def is_of_run(self, other: ev.ChargeIssued) -> bool:
        ours = self.lines[0]
        return (ours.batch, ours.at, ours.on) == (other.batch, other.at, other.on)

    def row_of(self, record: ev.InvoiceRecord) -> Row:
        last = self.lines[-1]
        return self.position, *invoice_row(last, record), last.batch

    def derive(self, replayer: Replayer) -> ev.InvoiceRecord:
        return rulebook_of(self.lines[-1]).invoice_record(replayer.before(self.known_through + 1), self.lines)


@dataclass
class Invoice(Grouped):
    record: ev.InvoiceRecord

    @property
    def row(self) -> InvoiceRow:
        return InvoiceRow._make(self.row_of(self.record))

    @property
    def taxes(self) -> list[TaxTotal]:
        """Totals each rate. A qualified invoice rounds once a rate, so what amends earlier ones is totalled apart."""
        totals: dict[tuple[Decimal | None, bool], TaxTotal] = {}
        for charge in (issued.charge for issued in self.lines):
            key = charge.tax_percent, charge.about is not None and charge.tax_percent is not None
            so_far = totals.get(key, TaxTotal(*key, 0, 0))
            totals[key] = TaxTotal(*key, so_far.amount_yen + charge.amount_yen, so_far.tax_yen + charge.tax_yen)
        return list(totals.values())

    def holds(self, number: int | None) -> bool:
        return any(issued.charge.number == number for issued in self.lines)


def grouped(history: Sequence[ev.Recorded]) -> list[Grouped]:
    groups: list[Grouped] = []
    for position, _, _, event in history:
        if type(event) is ev.ChargeIssued:
            if groups and _goes_on(groups[-1], event):
                groups[-1] = Grouped([*groups[-1].lines, event], position, position)
            else:
                groups.append(Grouped([event], position, position))
        elif type(event) is ev.WriteOffCarried:
            groups[-1].known_through = position
    return groups


def invoices_in(window: HistoryWindow) -> Iterator[Invoice]:
    """Yields the invoices as recorded; or for charges of format 1, as their run would have recorded them."""
    replayer = Replayer(window)
    for group in grouped(window.history):
        yield Invoice(**vars(group), record=group.lines[-1].invoice or group.derive(replayer))


def replay_invoice(group: Grouped, replayer: Replayer) -> tuple[ev.InvoiceRecord, Message | None]:
    """Gives the invoice's totals as issued, and how they differ from what the events before it give."""
    recorded, derived = group.lines[-1].invoice, group.derive(replayer)
    fault = None
    if recorded and recorded != derived:
        fault = Message("audit.invoice_differs", invoice=group.id, faults=differences(recorded, derived))
    elif not recorded and not group.predates_invoices:
        fault = Message("audit.on_no_invoice", charge=group.id)
    return recorded or derived, fault


def amendments(invoice: Invoice, all_invoices: Sequence[Invoice]) -> list[Invoice]:
    """Lists the later invoices that reverse one of its charges, or have a difference in one and are not undone."""
    late_on = {issued.charge.about for issued in invoice.lines if issued.charge.kind in ev.LATE_KINDS}

    def amends(charge: ev.Charge) -> bool:
        if charge.kind in ev.LATE_KINDS:
            return charge.about in late_on and not charge.billed_with
        return invoice.holds(charge.about)

    undone = {other.lines[0].undoes for other in all_invoices} - {None}
    later = (other for other in all_invoices if other.number > invoice.number and other.lines[0].batch not in undone)
    return [other for other in later if any(amends(issued.charge) for issued in other.lines)]


def is_cancelled_by(invoice: Invoice, later: Sequence[Invoice]) -> bool:
    return any(other.lines[0].undoes and other.lines[0].undoes == invoice.lines[0].batch for other in later)


def _goes_on(group: Grouped, later: ev.ChargeIssued) -> bool:
    return not group.lines[-1].invoice and group.is_of_run(later) and shares_invoice(group.lines[0].charge, later)

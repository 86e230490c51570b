"""Bills fit to send: one, or a month's."""

from datetime import date
from functools import partial
from pathlib import Path
from urllib.parse import quote

from gasledger.application.books.exports import month_bounds
from gasledger.application.ledger_application import Session
from gasledger.application.setup.settings import require_settings
from gasledger.application.workers import ALONE, Workers, spread
from gasledger.domain import events as ev
from gasledger.errors import LedgerError
from gasledger.files.output import whole_file
from gasledger.files.pdf import render
from gasledger.storage import directory, streams
from gasledger_projections.audit.replay import pricers_over_time
from gasledger_projections.books.invoice import Invoice, invoice_for, printed_in

_CONTRACTS_A_FILE = 250


def one_pdf(session: Session, identifier: str) -> bytes:
    with session.db.reading():
        history, position, issued = session.charge(identifier)
        return render(
            _invoices(session, {issued.contract: history}, {issued.contract: [position]}), session.reference().settings
        )


def print_month(
    session: Session, month: str, folder: Path, *, separate: bool = False, workers: Workers = ALONE
) -> tuple[int, int]:
    """Returns how many bills and files were written."""
    require_settings(session.reference().settings, "issuer_name", "registration_number")
    sql = "SELECT DISTINCT contract FROM charges WHERE obligation_date >= ? AND obligation_date <= ? ORDER BY contract"
    names = [name for (name,) in session.db.query(sql, month_bounds(month))]
    pages = [names[at : at + _CONTRACTS_A_FILE] for at in range(0, len(names), _CONTRACTS_A_FILE)]
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise LedgerError(f"The folder {folder} cannot be made: {error.strerror}.") from None
    bills = files = 0
    with session.observer.progress("Printing", len(names)) as advance:
        for page, documents in spread(session, workers, partial(_print_page, month, separate), pages):
            for name, count, data in documents:
                bills, files = bills + count, files + 1
                with whole_file(folder / f"{quote(name, safe='') if separate else f'{month}-{files:05d}'}.pdf") as file:
                    file.write(data)
            advance(len(page))
    return bills, files


def _print_page(month: str, separate: bool, session: Session, names: list[str]) -> list[tuple[str, int, bytes]]:
    with session.db.reading():
        histories, settings = streams.histories(session.db, names), session.reference().settings
        invoices = _invoices(session, histories, {name: printed_in(name, histories[name], month) for name in names})
    groups = [[invoice] for invoice in invoices] if separate else [invoices]
    return [(group[0].id, len(group), render(group, settings)) for group in groups if group]


def _invoices(
    session: Session, histories: dict[str, streams.History], positions: dict[str, list[int]]
) -> list[Invoice]:
    reference = session.reference()
    require_settings(reference.settings, "issuer_name", "registration_number")
    pricers, invoices = pricers_over_time(reference), []
    for listing in sorted(directory.listings(session.db, histories)):
        for position in positions[listing.contract]:
            invoice = invoice_for(listing.contract, histories[listing.contract], position, pricers.before(position))
            holder = _holder_on(session, listing, histories[listing.contract], invoice.issued_on)
            invoice.customer, invoice.address = holder.customer, holder.address
            invoice.customer_number = listing.customer_number
            invoices.append(invoice)
    return invoices


def _holder_on(session: Session, listing: directory.Listing, history: streams.History, day: date) -> directory.Listing:
    """A reprinted bill names the customer that it was issued to, not their successor."""
    if max(directory.successions(history), default=date.min) <= day:
        return listing
    earlier = [r for r in history if r.event.on <= day or not isinstance(r.event, ev.ContractChanged)]
    return directory.listings(session.db, {listing.contract: earlier})[0]

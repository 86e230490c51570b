"""Bills fit to send: one, or a month's."""

from datetime import date
from functools import partial
from pathlib import Path
from typing import NamedTuple
from urllib.parse import quote

from gasledger.application.ledger_application import LedgerApplication
from gasledger.application.repository import LedgerRepository
from gasledger.application.workers import ALONE, Workers, spread
from gasledger.domain import events as ev
from gasledger.errors import LedgerError
from gasledger.files.output import whole_file
from gasledger.files.pdf import render
from gasledger.messages import Message
from gasledger.storage import streams
from gasledger.storage.read_models import charges
from gasledger.storage.read_models import contracts as directory
from gasledger_projections.audit.replay import pricers_over_time
from gasledger_projections.books.invoice import Invoice, invoice_for, printed_in

_CONTRACTS_A_FILE = 250


class Printed(NamedTuple):
    bills: int
    files: int


def one_pdf(ledger: LedgerApplication, identifier: str) -> bytes:
    repository = ledger.repository
    with ledger.db.reading():
        history, position, issued = repository.charge(identifier)
        invoices = _invoices(repository, {issued.contract: history}, {issued.contract: [position]})
        return render(invoices, repository.reference().office.settings)


def print_month(
    ledger: LedgerApplication, month: str, folder: Path, *, separate: bool = False, workers: Workers = ALONE
) -> Printed:
    ledger.repository.reference().office.require_settings("issuer_name", "registration_number")
    names = charges.contracts_charged_in(ledger.db, month)
    pages = [names[at : at + _CONTRACTS_A_FILE] for at in range(0, len(names), _CONTRACTS_A_FILE)]
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise LedgerError(Message("input.no_folder", path=folder, detail=error.strerror)) from None
    bills = files = 0
    with ledger.observer.progress("printing", len(names)) as advance:
        for page, documents in spread(ledger.repository, workers, partial(_print_page, month, separate), pages):
            for name, count, data in documents:
                bills, files = bills + count, files + 1
                with whole_file(folder / f"{quote(name, safe='') if separate else f'{month}-{files:05d}'}.pdf") as file:
                    file.write(data)
            advance(len(page))
    return Printed(bills, files)


def _print_page(
    month: str, separate: bool, repository: LedgerRepository, names: list[str]
) -> list[tuple[str, int, bytes]]:
    with repository.db.reading():
        histories, settings = streams.histories(repository.db, names), repository.reference().office.settings
        invoices = _invoices(repository, histories, {name: printed_in(name, histories[name], month) for name in names})
    groups = [[invoice] for invoice in invoices] if separate else [invoices]
    return [(group[0].id, len(group), render(group, settings)) for group in groups if group]


def _invoices(
    repository: LedgerRepository, histories: dict[str, streams.History], positions: dict[str, list[int]]
) -> list[Invoice]:
    reference = repository.reference()
    reference.office.require_settings("issuer_name", "registration_number")
    pricers, invoices = pricers_over_time(reference), []
    for listing in sorted(directory.listings(repository.db, histories)):
        for position in positions[listing.contract]:
            invoice = invoice_for(listing.contract, histories[listing.contract], position, pricers.before(position))
            holder = _holder_on(repository, listing, histories[listing.contract], invoice.issued_on)
            invoice.customer, invoice.address = holder.customer, holder.address
            invoice.customer_number = listing.customer_number
            invoices.append(invoice)
    return invoices


def _holder_on(
    repository: LedgerRepository, listing: directory.Listing, history: streams.History, day: date
) -> directory.Listing:
    """A reprinted bill names the customer that it was issued to, not their successor."""
    if max(directory.successions(history), default=date.min) <= day:
        return listing
    earlier = [r for r in history if r.event.on <= day or not isinstance(r.event, ev.ContractChanged)]
    return directory.listings(repository.db, {listing.contract: earlier})[0]

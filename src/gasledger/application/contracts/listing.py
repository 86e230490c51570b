"""Lists the contracts and payers in the columns that import them. Consume the rows inside one `db.reading()`."""

from collections.abc import Iterator
from datetime import date
from decimal import Decimal

from gasledger.application.contracts.later_facts import standing_rows
from gasledger.application.ledger_application import LedgerApplication
from gasledger.application.payers.listing import PayerDetails, details_of
from gasledger.domain import events as ev
from gasledger.domain.contracts.contract import Contract
from gasledger.domain.effective import effective_events
from gasledger.files.columns import columns_of
from gasledger.files.output import Report
from gasledger.files.rows.contracts import ContractRow
from gasledger.rules.rounding import plain
from gasledger.storage import streams, vault
from gasledger.storage.database import Database
from gasledger.storage.read_models import meter_cards, payers
from gasledger.storage.read_models.contracts import merged_details

_COLUMNS = [name for name in columns_of(ContractRow) if name != "withdrawn"]


def contracts_file(ledger: LedgerApplication, today: date) -> Report:
    rows = ([_cell(getattr(row, name)) for name in _COLUMNS] for row in contract_rows(ledger.db, today))
    return Report(_COLUMNS, rows, is_input=True)


def payers_file(ledger: LedgerApplication) -> Report:
    return Report(PayerDetails._fields, details_of(ledger).values(), is_input=True)


def contract_rows(db: Database, today: date) -> Iterator[ContractRow]:
    """Yields a row for each meter of each contract, in order of id. An annulled contract has none."""
    known_payers = payers.everyone(db)
    for names in streams.contract_pages(db):
        histories = streams.histories(db, names)
        folded = (Contract.fold(name, histories[name]) for name in names)
        contracts = [each for each in folded if each.is_opened and not each.is_annulled]
        known = vault.read(db, [digest for each in contracts for digest in each.holder_digests(today)])
        expiries = meter_cards.expiries_of(db, [meter for each in contracts for meter in each.meters])
        for contract in contracts:
            override = contract.archive.opening.override or _override_of_a_change(histories[contract.id])
            for row in standing_rows(contract, merged_details(contract.holder_digests(today), known), today):
                row.meter_expires, row.override = expiries.get(row.meter), override
                row.payer = row.payer if row.payer in known_payers else None  # A forgotten one cannot be imported.
                yield row


def _override_of_a_change(history: streams.History) -> str | None:
    changes = (each.event for each in effective_events(history) if isinstance(each.event, ev.ContractChanged))
    return next((change.override for change in changes if change.override), None)


def _cell(value: object) -> object:
    if isinstance(value, bool):
        return "yes" if value else None
    if isinstance(value, Decimal):
        return Decimal(plain(value))
    return " ".join(value) or None if isinstance(value, tuple) else value

"""Derives each charge of some contracts again, and compares their read models."""

from collections.abc import Iterator, Sequence

from gasledger.application.audit.findings import Verification, edits
from gasledger.application.repository import LedgerRepository
from gasledger.domain import events as ev
from gasledger.domain.allocation import booked_balance_yen
from gasledger.domain.codec import INCOHERENT, charge_id
from gasledger.domain.contract import Contract
from gasledger.messages import Message
from gasledger.storage import streams, vault
from gasledger.storage.database import Database, Row
from gasledger.storage.read_models import checkpoints, inspection
from gasledger.storage.read_models import contracts as directory
from gasledger.storage.streams import History
from gasledger_projections.audit.replay import PricersOverTime, Replayer, pricers_over_time
from gasledger_projections.books.invoices import grouped, replay_invoice
from gasledger_projections.books.rows import InvoiceRow, account_row


def check_contracts(head: int, repository: LedgerRepository, names: list[str]) -> Verification:
    db, result = repository.db, Verification(contracts=len(names))
    with db.reading():
        pricers = pricers_over_time(repository.reference())
        try:
            histories = streams.histories(db, names)
            listings = directory.listings(db, histories)
        except INCOHERENT as error:
            if len(names) > 1:
                result.contracts = 0
                for name in names:
                    result.add(check_contracts(head, repository, [name]))
            else:
                detail = str(error) or Message("audit.never_opened")
                result.fault(Message("audit.unreadable_contract", contract=names[0], detail=detail))
            return result
        accounts: list[Row] = []
        invoice_rows: list[InvoiceRow] = []
        checkpoint_rows: list[Row] = []
        for name, history in histories.items():
            try:
                contract, its_invoices = _check_contract(name, history, pricers, head, result)
                accounts.append(account_row(contract))
                invoice_rows += its_invoices
                checkpoint_rows += checkpoints.folded({name: history})
            except INCOHERENT:
                result.fault(Message("audit.incoherent", contract=name))
        result.checkpoints = sum(row[0] <= head for row in checkpoint_rows)
        for fault in (
            *_row_faults(db, "accounts", [row[0] for row in accounts], accounts),
            *_row_faults(db, "contracts", names, listings),
            *_derived_row_faults(db, "invoices", invoice_rows),
            *_derived_row_faults(db, "checkpoints", checkpoint_rows),
            *_missing_details(db, histories),
        ):
            result.fault(fault)
    return result


def _check_contract(
    name: str, history: History, pricers: PricersOverTime, head: int, result: Verification
) -> tuple[Contract, list[InvoiceRow]]:
    """A worker's snapshot may run past `head`, where the books were read. Its balance is taken there."""
    replayer, balance, rows = Replayer(name, history), None, []
    ending_at = {group.position: group for group in grouped(history)}
    for position, issued in ev.issued_charges(history):
        if position > head and balance is None:
            balance = booked_balance_yen(replayer.before(head + 1).receivables)
        result.charges += 1
        if faults := replayer.replay(position, issued, pricers.before(position)).faults:
            charge = charge_id(name, issued.charge.number)
            result.fault(Message("audit.does_not_replay", charge=charge, position=position, faults=faults))
        if position in ending_at:
            invoice, fault = replay_invoice(ending_at[position], replayer)
            rows.append(invoice.row)
            result.invoices += position <= head
            if fault:
                result.fault(fault)
    result.receivables_yen += booked_balance_yen(replayer.before(head + 1).receivables) if balance is None else balance
    return replayer.before(history[-1].position + 1), rows


def _derived_row_faults(db: Database, table: str, wanted: Sequence[Row]) -> Iterator[Message]:
    stored = inspection.rows_at(db, table, [row[0] for row in wanted])
    for row in wanted:
        position, key = row[0], row[1] if table == "invoices" else row[2]
        if not (found := stored.get(position)):
            yield Message("audit.event_row_missing", table=table, position=position, key=key)
        elif found != row:
            yield Message(
                "audit.event_row_edited", table=table, position=position, key=key, edits=edits(table, found, row)
            )


def _row_faults(db: Database, table: str, names: Sequence[str], wanted: Sequence[Row]) -> Iterator[Message]:
    stored = inspection.rows_of(db, table, names)
    for name in sorted(stored.keys() - {row[0] for row in wanted}):
        yield Message("audit.stray_row", table=table, contract=name)
    for row in wanted:
        if not (found := stored.get(row[0])):
            yield Message("audit.contract_row_missing", table=table, contract=row[0])
        elif found != row:
            yield Message("audit.contract_row_edited", table=table, contract=row[0], edits=edits(table, found, row))


def _missing_details(db: Database, histories: dict[str, History]) -> Iterator[Message]:
    owners = {}
    for name, history in histories.items():
        forgotten = max(
            (at for at, recorded in enumerate(history) if type(recorded.event) is ev.DetailsForgotten), default=0
        )
        owners.update(dict.fromkeys(vault.digests_in(history[forgotten:]), name))
        for digest in vault.digests_in(history[:forgotten]):
            owners.pop(digest, None)
    missing = owners.keys() - vault.present(db, owners) if owners else set()
    for name in sorted({owners[digest] for digest in missing}):
        yield Message("audit.details_missing", contract=name)

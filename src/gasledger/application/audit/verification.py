"""Seals a ledger, and checks the whole of it against its events in constant memory."""

import os
from collections.abc import Iterator
from functools import partial
from typing import NamedTuple

from gasledger.application.audit.closing_check import closed_month_faults
from gasledger.application.audit.contract_check import check_contracts
from gasledger.application.audit.findings import Verification
from gasledger.application.audit.log_check import LogCheck
from gasledger.application.ledger_application import LedgerApplication
from gasledger.application.workers import ALONE, Workers, spread
from gasledger.domain.codec import INCOHERENT
from gasledger.messages import Message
from gasledger.storage import log, schema, streams, vault
from gasledger.storage.database import Database
from gasledger.storage.read_models import inspection

_WORTH_WORKERS_FROM_EVENTS = 100_000


class Seal(NamedTuple):
    seal: str
    position: int


def seal(ledger: LedgerApplication) -> Seal:
    head = log.head(ledger.db)
    return Seal(head.digest.hex(), head.position)


def suitable_workers(ledger: LedgerApplication) -> int:
    return 2 if (os.cpu_count() or 1) > 1 and log.head(ledger.db).position >= _WORTH_WORKERS_FROM_EVENTS else 1


def verify(ledger: LedgerApplication, seal_digest: str | None = None, workers: Workers = ALONE) -> Verification:
    db, derived = ledger.db, Verification()
    with db.reading():
        if missing := sorted(set(schema.READ_MODELS) - db.tables()):
            return Verification(faults=[Message("audit.table_missing", tables=missing)])
        log_check = LogCheck(db, seal_digest)
        try:
            reference = ledger.repository.reference()
        except INCOHERENT as error:
            result, _ = log_check.finish()
            result.fault(Message("audit.unreadable_reference", detail=str(error)))
            return result
        task = partial(check_contracts, log.head(db).position)
        with ledger.observer.progress("verifying", streams.contract_count(db)) as advance:
            for _, page in spread(ledger.repository, workers, task, streams.contract_pages(db)):
                derived.add(page)
                # This process walks the chain while the workers derive charges.
                log_check.advance(streams.EVENTS_A_PAGE)
                advance(page.contracts)
        result, booked_yen = log_check.finish()
        result.add(derived)
        result.closed_months = len(reference.office.closed)
        for fault in (*closed_month_faults(db, reference), *_strays(db)):
            result.fault(fault)
        for table, wanted in (("invoices", result.invoices), ("checkpoints", result.checkpoints)):
            if (stored := inspection.count(db, table)) > wanted:
                result.fault(Message("audit.extra_rows", table=table, found=stored, wanted=wanted))
    if booked_yen != result.receivables_yen:
        result.fault(Message("audit.books_unbalanced", booked=booked_yen, owed=result.receivables_yen))
    return result


def _strays(db: Database) -> Iterator[Message]:
    for table in ("accounts", "contracts"):
        for name in inspection.strays(db, table):
            yield Message("audit.stray_row", table=table, contract=name)
    for row in vault.everything(db):
        if row.digest != vault.digest_of(row.salt, row.body):
            who = row.contract or Message("audit.payer_in_suspense")
            yield Message("audit.details_edited", who=who)

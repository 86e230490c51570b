"""Checks a whole ledger against its events, in constant memory."""

import os
from functools import partial

from gasledger.application.audit.contract_check import check_contracts
from gasledger.application.audit.findings import INCOHERENT, Verification
from gasledger.application.audit.log_check import LogCheck
from gasledger.application.ledger_application import Session
from gasledger.application.workers import ALONE, Workers, spread
from gasledger.storage import log, schema, streams, vault
from gasledger.storage.database import Database
from gasledger.wording.documents import Document, document_of

__all__ = ["Verification", "seal", "suitable_workers", "verify"]

_WORTH_WORKERS_FROM_EVENTS = 100_000


def of_verification(result: Verification) -> Document:
    return {"ok": result.ok} | document_of(result)


def seal(session: Session) -> tuple[int, str]:
    head = log.head(session.db)
    return head.position, head.digest.hex()


def suitable_workers(session: Session) -> int:
    return 2 if (os.cpu_count() or 1) > 1 and log.head(session.db).position >= _WORTH_WORKERS_FROM_EVENTS else 1


def verify(session: Session, seal_digest: str | None = None, workers: Workers = ALONE) -> Verification:
    db, derived = session.db, Verification()
    with db.reading():
        if missing := sorted(set(schema.READ_MODELS) - db.tables()):
            return Verification(
                faults=[f"The read model {', '.join(missing)} is missing. `gasledger rebuild` restores it."]
            )
        log_check = LogCheck(db, seal_digest)
        try:
            session.reference()
        except INCOHERENT as error:
            result, _ = log_check.finish()
            result.fault(f"Reference data cannot be read, so no charge was derived: {error}")
            return result
        task = partial(check_contracts, log.head(db).position)
        with session.observer.progress("Verifying", streams.contract_count(db)) as advance:
            for _, page in spread(session, workers, task, streams.contract_pages(db)):
                derived.add(page)
                # This process walks the chain while the workers derive charges.
                log_check.advance(streams.EVENTS_A_PAGE)
                advance(page.contracts)
        result, booked_yen = log_check.finish()
        result.add(derived)
        _check_strays(db, result)
    if booked_yen != result.receivables_yen:
        result.fault(
            "The books do not balance: "
            f"receivables are {booked_yen:,} yen, and the contracts owe {result.receivables_yen:,}."
        )
    return result


def _check_strays(db: Database, result: Verification) -> None:
    for table in ("accounts", "contracts"):
        if db.value(f"SELECT count(*) FROM {table}") != result.contracts:
            opened = f"SELECT 1 FROM stored_events WHERE {schema.BLOCK} = 0 AND originator_id = 'contract:' || contract"
            sql = f"SELECT contract FROM {table} WHERE NOT EXISTS ({opened})"
            for (name,) in db.stream(sql):
                result.fault(f"Read model {table}: the row for {name} has no contract in the log.")
    for digest, contract, salt, body in db.stream("SELECT * FROM personal"):
        if digest != vault.digest_of(salt, body):
            result.fault(
                f"Personal details of {contract or 'a payer in suspense'} were edited: "
                "they no longer match their digest."
            )

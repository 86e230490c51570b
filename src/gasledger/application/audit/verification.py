"""Seals a ledger, and checks the whole of it against its events in constant memory."""

from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from functools import partial
from typing import NamedTuple

from gasledger.application.audit.closing_check import closed_month_faults
from gasledger.application.audit.contract_check import check_contracts
from gasledger.application.audit.derivation import Part
from gasledger.application.audit.findings import Verification
from gasledger.application.audit.log_check import LogCheck
from gasledger.application.collectors.transit import journal_against_the_figures
from gasledger.application.ledger_application import LedgerApplication
from gasledger.application.workers import ALONE, Workers, spread, two_if_large
from gasledger.domain.codec import INCOHERENT
from gasledger.errors import LedgerError
from gasledger.memory import pages_of
from gasledger.messages import Message
from gasledger.storage import log, schema, streams, vault
from gasledger.storage.connecting import connect, is_postgres
from gasledger.storage.database import Database
from gasledger.storage.read_models import inspection, payers
from gasledger_projections.books.closing import Closings

_WORTH_WORKERS_FROM_EVENTS = 100_000
_PAGE = 500


class Seal(NamedTuple):
    seal: str
    position: int


def seal(ledger: LedgerApplication) -> Seal:
    head = log.head(ledger.db)
    return Seal(head.digest.hex(), head.position)


def suitable_workers(ledger: LedgerApplication) -> int:
    return two_if_large(log.head(ledger.db).position >= _WORTH_WORKERS_FROM_EVENTS).processes


def verify(
    ledger: LedgerApplication, seal_digest: str | None = None, workers: Workers = ALONE, *, since: str | None = None
) -> Verification:
    """Checks the ledger. With `since`, a seal verified before, it walks the chain but derives only what came after."""
    db = ledger.db
    if since is not None:
        return _check(ledger, seal_digest, workers, since)
    if workers == ALONE or db.is_private or is_postgres(db.location):
        return _damage_to(db) or _check(ledger, seal_digest, workers, None)
    # SQLite checks its own file on one core, and the workers need not wait for that.
    with closing(connect(db.location)) as second, ThreadPoolExecutor(1) as thread:
        damage = thread.submit(_damage_to, second)
        try:
            result = _check(ledger, seal_digest, workers, None)
        except LedgerError:
            if found := damage.result():
                return found
            raise
        return damage.result() or result


def _damage_to(db: Database) -> Verification | None:
    faults = [Message("audit.file_damaged", detail=each) for each in db.damage()]
    return Verification(faults=faults) if faults else None


def _check(ledger: LedgerApplication, seal_digest: str | None, workers: Workers, since: str | None) -> Verification:
    db = ledger.db
    with db.reading():
        if missing := sorted(set(schema.READ_MODELS) - db.tables()):
            return Verification(faults=[Message("audit.table_missing", tables=missing)])
        part = Part(_position_of(db, since) if since else 0, log.head(db).position)
        if since is not None and not part.after:
            result, _ = LogCheck(db, since, part.last).finish()  # The chain says what is wrong with that seal.
            result.since_position = 0
            result.fault(Message("audit.nothing_derived"))
            return result
        log_check = LogCheck(db, since if seal_digest is None else seal_digest, part.after)
        try:
            reference = ledger.repository.reference()
        except INCOHERENT as error:
            result, _ = log_check.finish()
            result.fault(Message("audit.unreadable_reference", detail=str(error)))
            return result
        derived = _derive_again(ledger, part, log_check, workers)
        result, booked_yen = log_check.finish()
        # First, since the rows that differ may only follow from it.
        for fault in (*_edited_details(db), *_missing_details_of_payers(db)):
            result.fault(fault)
        result.add(derived)
        months = [month for month, position in Closings(reference.history).positions.items() if part.holds(position)]
        result.closed_months, result.since_position = len(months), part.after or None
        for fault in (*closed_month_faults(db, reference, months), *_strays(db)):
            result.fault(fault)
        for fault in () if part.after else journal_against_the_figures(db, reference, log_check.in_transit_yen):
            result.fault(fault)
        for table, wanted in (("invoices", result.invoices), ("checkpoints", result.checkpoints)):
            if (stored := inspection.count(db, table, part.after)) > wanted:
                result.fault(Message("audit.extra_rows", table=table, found=stored, wanted=wanted))
    if booked_yen != result.receivables_yen and part.after:
        result.fault(Message("audit.change_unbalanced", booked=booked_yen, owed=result.receivables_yen))
    elif booked_yen != result.receivables_yen:
        result.fault(Message("audit.books_unbalanced", booked=booked_yen, owed=result.receivables_yen))
    if part.after and result.ok:
        result.sealed_position = max(part.after, result.sealed_position or 0)
    return result


def _position_of(db: Database, seal_digest: str) -> int:
    """Finds the log position of a seal, or 0 if no event has that digest."""
    try:
        return log.position_of(db, bytes.fromhex(seal_digest)) or 0
    except ValueError:
        return 0


def _derive_again(ledger: LedgerApplication, part: Part, log_check: LogCheck, workers: Workers) -> Verification:
    db, derived = ledger.db, Verification()
    if part.after:
        names = streams.contracts_after(db, part.after)
        total, pages = len(names), pages_of(names, _PAGE)
    else:
        total, pages = streams.contract_count(db), streams.contract_pages(db)
    with ledger.observer.progress("verifying", total) as advance:
        for _, page in spread(ledger.repository, workers, partial(check_contracts, part), pages):
            derived.add(page)
            # This process walks the chain while the workers derive charges.
            log_check.advance(part.last * page.contracts // max(total, 1))
            advance(page.contracts)
    return derived


def _strays(db: Database) -> Iterator[Message]:
    for table in ("accounts", "contracts"):
        for name in inspection.strays(db, table):
            yield Message("audit.stray_row", table=table, contract=name)


def _edited_details(db: Database) -> Iterator[Message]:
    for row in vault.everything(db):
        if row.digest != vault.digest_of(row.salt, row.body):
            who = row.contract or Message("audit.payer_in_suspense")
            yield Message("audit.details_edited", who=who)


def _missing_details_of_payers(db: Database) -> Iterator[Message]:
    kept = payers.kept_details(db)
    for payer in sorted({kept[digest] for digest in kept.keys() - vault.present(db, kept)}):
        yield Message("audit.details_missing", contract=payer)

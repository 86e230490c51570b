"""Builds every read model again from the events."""

from functools import partial

from gasledger.application.ledger_application import LedgerApplication
from gasledger.application.repository import LedgerRepository
from gasledger.application.workers import ALONE, Workers, spread
from gasledger.domain.codec import decode
from gasledger.errors import LedgerError
from gasledger.messages import Message
from gasledger.storage import bulk, chain, log, schema, streams
from gasledger.storage.read_models import checkpoints, derived
from gasledger.storage.read_models.overruns import OverrunFinder
from gasledger_projections.event_kinds import TABLE_OF_TOPIC, stored_row


def rebuild(ledger: LedgerApplication, workers: Workers = ALONE) -> int:
    """Rebuilds in one transaction, so that readers see the old models or the new. Returns the number of events."""
    db = ledger.db
    with db.writing():
        reached = log.read_position(db) if "read_position" in db.tables() else None
        schema.empty_read_models(db)
        links = _fill_event_tables(ledger)
        # Rebuilding over a damaged or shortened log would destroy the evidence of it.
        if faults := links.faults(max(reached if isinstance(reached, int) else 0, links.position)):
            raise LedgerError(Message("audit.not_rebuilt", fault=faults[0]))
        with ledger.observer.progress("folding", None) as advance:
            fold = partial(_rows_of, checkpoints.correction_runs(db))
            for names, rows_by_table in spread(ledger.repository, workers, fold, streams.contract_pages(db)):
                for table, rows in rows_by_table.items():
                    db.insert(table, rows)
                advance(len(names))
        log.set_read_position(db, links.position)
        return links.position


def _rows_of(correction_runs: frozenset[int], repository: LedgerRepository, names: list[str]) -> derived.Rows:
    """Folds a page of contracts. It reads no read model, since a worker still sees those that are being replaced."""
    db = repository.db
    with db.reading():
        return derived.rows_of(db, streams.histories(db, names), correction_runs)


def _fill_event_tables(ledger: LedgerApplication) -> chain.ChainCheck:
    links, pending, overruns = chain.ChainCheck(), bulk.Inserts(ledger.db), OverrunFinder()
    with ledger.observer.progress("reading", log.head(ledger.db).position) as advance:
        for position, stream, version, topic, state, digest in log.stored(ledger.db):
            links.add(position, stream, version, topic, state, digest)
            if not position % bulk.ROWS_AT_ONCE:
                advance(bulk.ROWS_AT_ONCE)
            if late := overruns.late_row(position, topic, state):
                pending.add("batches", late)
            if topic in TABLE_OF_TOPIC and links.is_intact:
                pending.add(TABLE_OF_TOPIC[topic], stored_row(position, decode(topic, state)))
    pending.flush()
    return links

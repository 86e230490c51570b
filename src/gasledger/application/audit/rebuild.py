"""Builds every read model again from the events."""

from gasledger.application.ledger_application import LedgerApplication
from gasledger.domain.codec import decode
from gasledger.errors import LedgerError
from gasledger.messages import Message
from gasledger.storage import bulk, chain, log, schema, streams
from gasledger.storage.read_models import derived
from gasledger.storage.read_models.overruns import OverrunFinder
from gasledger_projections.event_kinds import TABLE_OF_TOPIC, stored_row


def rebuild(ledger: LedgerApplication) -> int:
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
            for names in streams.contract_pages(db):
                histories = streams.histories(db, names)
                rows_by_table = derived.for_each_contract(db, histories) | derived.at_positions(db, histories)
                for table, rows in rows_by_table.items():
                    db.insert(table, rows)
                advance(len(names))
        log.set_read_position(db, links.position)
        return links.position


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

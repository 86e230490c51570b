"""Finds the later batches that rest on a collector, or on money that it took and has since remitted."""

from collections.abc import Collection

from gasledger.application.collectors.transit import in_transit_yen
from gasledger.domain import events as ev
from gasledger.domain.codec import TOPICS
from gasledger.domain.effective import is_effective
from gasledger.domain.reference_data import ReferenceData
from gasledger.storage import streams
from gasledger.storage.database import Database
from gasledger.storage.read_models import batches
from gasledger.storage.read_models import collectors as collected
from gasledger.storage.read_models.batches import BatchRow
from gasledger_projections.books.transit import rolled_forward


def batches_naming(db: Database, collectors: Collection[str], after: int) -> set[int]:
    """Finds the batches after that position with a mandate, a request or money of one of these."""
    undone, found = batches.undone_from(db), collected.batches_using(db, collectors, after)
    for page in streams.pages_after(db, after, [TOPICS[ev.MandateRecorded]]):
        mandates = (each.event for each in page if isinstance(each.event, ev.MandateRecorded))
        found |= {each.batch or 0 for each in mandates if each.collector in collectors and is_effective(each, undone)}
    return found


def batches_remitting(db: Database, reference: ReferenceData, batch: BatchRow) -> set[int]:
    """Finds the latest remittances that would be above what is in transit, without the money that a batch took."""
    taken, found = rolled_forward({}, collected.recorded(db, batch.first, batch.last)), set()
    held = in_transit_yen(db, reference) if taken else {}
    for name, figures in taken.items():
        missing_yen = min(figures.closing_yen, figures.closing_yen - held.get(name, 0))
        for number, yen in collected.remittances_after(db, name, batch.last) if missing_yen > 0 else ():
            if missing_yen > 0:
                found.add(number)
                missing_yen -= yen
    return found

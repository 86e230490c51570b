"""Finds the later batches that name a payer, which keep the batch that recorded it from being undone."""

from collections.abc import Collection

from gasledger.domain import events as ev
from gasledger.domain.codec import TOPICS
from gasledger.domain.effective import is_effective
from gasledger.storage import streams
from gasledger.storage.database import Database
from gasledger.storage.read_models import batches

_NAMING = tuple(TOPICS[each] for each in (ev.ContractOpened, ev.ContractRevised, ev.ContractChanged))


def batches_naming(db: Database, payers: Collection[str], after: int) -> set[int]:
    """Finds them in the log after that position. An event since superseded counts, as an undo could bring it back."""
    undone, found = batches.undone_from(db), set()
    for page in streams.pages_after(db, after, _NAMING):
        events = (each.event for each in page if is_effective(each.event, undone))
        found |= {event.batch or 0 for event in events if _payer_in(event) in payers}
    return found


def _payer_in(event: ev.Event) -> str | None:
    if isinstance(event, ev.ContractOpened):
        return event.payer
    return event.value if isinstance(event, ev.ContractChanged) and event.change == "payer" else None

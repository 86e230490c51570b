"""Brings a book's findings up to date, looking again only at the contracts that can have changed."""

from datetime import date
from itertools import chain
from typing import NamedTuple

from gasledger.application.repository import LedgerRepository
from gasledger.application.today.findings import packed, unpacked
from gasledger.application.today.survey import Survey
from gasledger.memory import pages_of
from gasledger.storage import log, streams
from gasledger.storage.database import Database
from gasledger.storage.read_models import accounts
from gasledger.storage.read_models import meters as installed

_PAGE = 2000
_ALWAYS_FEW_EVENTS = 1000


class Surveyed(NamedTuple):
    """Every contract's findings on a day, as the log stood at `head`."""

    day: date
    head: log.Head
    packs: list[bytes]


def surveyed(repository: LedgerRepository, day: date, earlier: Surveyed | None = None) -> Surveyed:
    """Surveys the book. The result is the same with or without an earlier one. Call it inside `db.reading()`."""
    head = log.head(repository.db)
    if not earlier or not _still_serves(repository, earlier, day, head):
        return Surveyed(day, head, packed(Survey(repository, day).findings()))
    changed = _changed_after(repository.db, earlier.head.position)
    changed.update(each.contract for each in unpacked(earlier.packs) if each.kind == "depends_on_others")
    kept = (each for each in unpacked(earlier.packs) if each.contract not in changed)
    return Surveyed(day, head, packed(chain(kept, Survey(repository, day, sorted(changed)).findings())))


def _still_serves(repository: LedgerRepository, earlier: Surveyed, day: date, head: log.Head) -> bool:
    """Tells whether it is of this day, this log and this reference data, and little has been recorded since."""
    db, (position, digest) = repository.db, earlier.head
    if earlier.day != day or log.digest_at(db, position) != digest or repository.reference().position > position:
        return False
    return head.position - position <= max(accounts.count(db), _ALWAYS_FEW_EVENTS)


def _changed_after(db: Database, position: int) -> set[str]:
    """Finds the contracts with later events, and those that had their meters, whose flats may now be empty again."""
    changed = set[str]()
    for names in pages_of(streams.contracts_after(db, position), _PAGE):
        contracts = accounts.named(db, names).values()
        meters = {meter for each in contracts for meter in (*each.meters, *each.former_meters)}
        changed.update(names, (name for _, name in installed.contracts_served(db, meters)))
    return changed

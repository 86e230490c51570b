"""Finds the batches that a file relies on, by having skipped rows that they already held."""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Mapping

from gasledger.domain import events as ev
from gasledger.domain.effective import is_effective
from gasledger.memory import pages_of
from gasledger.storage import streams
from gasledger.storage.database import Database
from gasledger.storage.read_models import batches, payments
from gasledger_projections.event_kinds import conflict_keys

_AT_ONCE = 2000


class SkippedRows:
    """The conflict keys of the rows that a file skipped. Nothing is read until `holders` is called."""

    def __init__(self) -> None:
        self._references: set[str] = set()
        self._reference_data: set[Hashable] = set()
        self._keys: dict[str, set[Hashable]] = defaultdict(set)
        self._first_versions: dict[str, int] = {}

    def note_money(self, reference: str) -> None:
        self._references.add(reference)

    def note_reference_data(self, key: Hashable) -> None:
        self._reference_data.add(key)

    def note(self, stream: str, key: Hashable, likely_from_version: int = 1) -> None:
        """Notes a fact of a contract or meter. The version is only a hint, which spares reading the whole stream."""
        self._keys[stream].add(key)
        self._first_versions[stream] = max(min(likely_from_version, self._first_versions.get(stream, 2**62)), 1)

    def holders(self, db: Database) -> set[int]:
        """Finds the batches whose effective events hold those rows. Format 1's events have no batch."""
        if not (self._references or self._reference_data or self._keys):
            return set()
        undone, found = set(batches.undone_from(db)), set[int | None]()
        for references in pages_of(self._references, _AT_ONCE):
            found |= payments.recording_batches(db, references)
        if self._reference_data:
            found.update(_holding(streams.reference_history(db), self._reference_data, undone).values())
        for names in pages_of(self._keys, _AT_ONCE):
            held = self._held_in(db, {name: self._first_versions[name] for name in names}, undone)
            missed = (name for name in names if len(held[name]) < len(self._keys[name]))
            held |= self._held_in(db, {name: 1 for name in missed if self._first_versions[name] > 1}, undone)
            found.update(batch for each in held.values() for batch in each.values())
        return set(filter(None, found))

    def _held_in(
        self, db: Database, first_versions: Mapping[str, int], undone: set[int]
    ) -> dict[str, dict[Hashable, int | None]]:
        histories = streams.from_versions(db, first_versions)
        return {name: _holding(histories.get(name, ()), self._keys[name], undone) for name in first_versions}


def _holding(history: Iterable[ev.Recorded], keys: set[Hashable], undone: set[int]) -> dict[Hashable, int | None]:
    """Maps each of those conflict keys to the batch of the last effective event about it."""
    events = (recorded.event for recorded in history if is_effective(recorded.event, undone))
    return {key: event.batch for event in events for key in conflict_keys(event) if key in keys}

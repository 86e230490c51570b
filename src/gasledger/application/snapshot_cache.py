"""The snapshots that a unit of work has fetched or changed since it last wrote, still encoded."""

from collections.abc import Collection

from gasledger.domain.contracts.contract import Contract
from gasledger.storage.database import Database, Row
from gasledger.storage.read_models import accounts, meters
from gasledger_projections.books.rows import account_row


class SnapshotCache:
    def __init__(self, db: Database) -> None:
        self._db = db
        self._states: dict[str, bytes] = {}
        self._served: dict[str, tuple[str, ...]] = {}
        """The contracts that each meter has been installed for."""
        self._changed: dict[str, Row] = {}

    def contracts_served(self, identifiers: Collection[str]) -> dict[str, tuple[str, ...]]:
        """Finds the contracts that each meter has served, with their snapshots. The result may have other meters."""
        served = self._served
        if missing := [meter for meter in identifiers if meter not in served]:
            served.update(dict.fromkeys(missing, ()))
            for meter, contract, state in meters.with_snapshots(self._db, missing):
                self.note_served(meter, contract)
                if state:
                    self._states.setdefault(contract, state)
        return served

    def contracts(self, identifiers: Collection[str]) -> dict[str, Contract]:
        self._fetch(identifiers)
        states = self._states
        return accounts.decoded([(name, states[name]) for name in identifiers if name in states])

    def note_served(self, meter: str, contract: str) -> None:
        if contract not in self._served[meter]:
            self._served[meter] += (contract,)

    def store(self, contract: Contract) -> bytes:
        """Keeps a changed contract's row, and returns its snapshot. The contract loses its settled past."""
        self._changed[contract.id] = row = account_row(contract)
        self._states[contract.id] = row[-1]
        return self._states[contract.id]

    def changed_rows(self) -> list[Row]:
        return list(self._changed.values())

    def _fetch(self, identifiers: Collection[str]) -> None:
        if missing := [name for name in identifiers if name not in self._states]:
            self._states.update(accounts.states_of(self._db, missing))

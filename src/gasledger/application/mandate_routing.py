"""Finds the collector that each contract's mandate goes to, and which of its debit dates have been requested."""

from collections.abc import Iterable
from datetime import date
from functools import cache, partial

from gasledger.application.repository import LedgerRepository
from gasledger.domain.contracts.contract import Contract
from gasledger.storage import vault
from gasledger.storage.read_models import debit_requests


class MandateRouting:
    """Use it inside one transaction. A mandate's bank is a personal detail, so it is read only if it can matter."""

    def __init__(self, repository: LedgerRepository) -> None:
        self._db, self._collectors = repository.db, repository.reference().collectors
        self._has_choice = bool(self._collectors.of_kind("debit", "card"))
        self._by_mandate: dict[str, str | None] = {}
        self.requests_on = cache(partial(debit_requests.keys_on, repository.db))

    def prefetch(self, contracts: Iterable[Contract]) -> None:
        """Reads these contracts' mandates in one query, and lets go of those that were read before."""
        if self._has_choice:
            self._by_mandate = self._read(each for one in contracts for each in one.debiting.mandates.values() if each)

    def collector_of(self, contract: Contract, day: date) -> str | None:
        mandate = contract.debiting.mandate_on(day) if self._has_choice else None
        if mandate and mandate not in self._by_mandate:
            self._by_mandate |= self._read([mandate])
        return self._by_mandate.get(mandate or "")

    def scopes_requested(self, day: date, collector: str | None) -> set[str | None]:
        return {key.scope for key in self.requests_on(day) if key.collector == collector}

    def _read(self, mandates: Iterable[str]) -> dict[str, str | None]:
        details = vault.read(self._db, wanted := set(mandates))
        return {each: self._collectors.for_mandate(details.get(each, {})) for each in wanted}

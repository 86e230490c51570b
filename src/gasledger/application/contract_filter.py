"""Limits a command to one route or one contract, so that its cost follows theirs and not the book's."""

import re
from collections.abc import Iterator
from datetime import date
from typing import NamedTuple

from gasledger.application.repository import no_such_contract
from gasledger.domain.contracts.contract import Contract
from gasledger.memory import pages_of
from gasledger.storage.database import Database
from gasledger.storage.read_models import accounts
from gasledger.storage.read_models import contracts as directory


class ContractFilter(NamedTuple):
    route: str | None = None
    contract: str | None = None

    @staticmethod
    def of(scope: str | None) -> "ContractFilter":
        """Reads a batch's scope."""
        found = re.fullmatch(r"(?:route:(.+?))? ?(?:contract:(.+))?", scope or "")
        return ContractFilter(*found.groups()) if found else WHOLE_BOOK

    @property
    def scope(self) -> str | None:
        """Names it as a batch's opening does. It is None for the whole book."""
        return " ".join(f"{field}:{value}" for field, value in self._asdict().items() if value) or None

    def admits(self, contract: Contract, day: date) -> bool:
        return self.contract in (None, contract.id) and self.route in (None, contract.route_on(day))

    def candidates(self, db: Database, day: date) -> list[str] | None:
        """Lists in order the contracts that it may admit on that day, or gives None for the whole book."""
        if self.contract:
            if not accounts.states_of(db, [self.contract]):
                raise no_such_contract(db, self.contract)
            return [self.contract]
        return directory.possibly_on_route(db, self.route, day) if self.route else None

    def pages(self, db: Database, day: date, size: int) -> Iterator[dict[str, Contract]]:
        """Yields the snapshots of the contracts that it admits on that day, in order."""
        if (candidates := self.candidates(db, day)) is None:
            yield from accounts.pages(db, size)
            return
        for names in pages_of(candidates, size):
            found = sorted(accounts.named(db, names).items())
            yield {name: contract for name, contract in found if self.admits(contract, day)}


WHOLE_BOOK = ContractFilter()

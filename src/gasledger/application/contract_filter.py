"""Limits a command to one route or one contract, so that its cost follows theirs and not the book's."""

import re
from collections.abc import Iterator
from datetime import date
from typing import NamedTuple

from gasledger.application.repository import no_such_contract
from gasledger.application.route_names import NO_ROUTE, route_names, unknown_route
from gasledger.domain.contracts.contract import Contract
from gasledger.domain.stream_kinds import SCHEDULE, folded
from gasledger.errors import NotFound
from gasledger.memory import HANDFUL
from gasledger.messages import Message
from gasledger.storage import streams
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

    @property
    def in_words(self) -> Message:
        if self.contract:
            return Message("route.of_contract", contract=self.contract)
        if self.route == NO_ROUTE:
            return Message("route.of_no_route")
        return Message("route.of_route", route=self.route) if self.route else Message("route.of_the_book")

    def covers(self, route: str | None) -> bool:
        return self.route in (None, route or NO_ROUTE)

    def admits(self, contract: Contract, day: date) -> bool:
        return self.contract in (None, contract.id) and self.covers(contract.route_on(day))

    def candidates(self, db: Database, day: date) -> list[str] | None:
        """Lists in order the contracts that it admits on that day, or gives None for the whole book.

        Refuses an unknown contract or route, and a contract that is not on the route.
        """
        if self.contract:
            if not (found := accounts.named(db, [self.contract])):
                raise no_such_contract(db, self.contract)
            if not self.admits(found[self.contract], day):
                raise NotFound(Message("route.not_on_it", contract=self.contract, route=self.route, day=day))
            return [self.contract]
        if not self.route:
            return None
        names = on_route(db, self.route, day)
        if not names and self.route != NO_ROUTE and not directory.has_route(db, self.route):
            schedule = folded(SCHEDULE.prefix, streams.of_streams(db, [SCHEDULE.prefix]).get(SCHEDULE.prefix, []))
            if self.route not in schedule.rounds:
                raise NotFound(unknown_route(self.route, route_names(db, schedule)))
        return names

    def pages(self, db: Database, day: date, size: int) -> Iterator[dict[str, Contract]]:
        """Yields the snapshots of the contracts that it admits on that day, in order."""
        names = self.candidates(db, day)
        return accounts.pages(db, size) if names is None else accounts.pages_among(db, names, size)


def on_route(db: Database, route: str, day: date) -> list[str]:
    """Lists a route's contracts on that day. Only those whose route changes later need their snapshots."""
    wanted = None if route == NO_ROUTE else route
    pages = accounts.pages_among(db, directory.rerouted_after(db, day), HANDFUL)
    elsewhere = {name for page in pages for name, each in page.items() if each.route_on(day) != wanted}
    return [name for name in directory.possibly_on_route(db, wanted, day) if name not in elsewhere]


WHOLE_BOOK = ContractFilter()

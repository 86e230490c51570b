"""Each route with its rounds. None of this reads a contract."""

from datetime import date
from typing import NamedTuple

from gasledger.application.contract_filter import ContractFilter
from gasledger.application.repository import LedgerRepository
from gasledger.application.route_names import natural_key, route_names
from gasledger.domain.schedule import Round
from gasledger.storage.read_models import contracts as directory


class Route(NamedTuple):
    name: str
    last_round: Round | None
    """Its last round by the day, which may be that day's."""
    coming_rounds: list[Round]

    @property
    def next_round(self) -> Round | None:
        return self.coming_rounds[0] if self.coming_rounds else None


class RouteRow(NamedTuple):
    route: str
    contracts: int
    last_reading_date: date | None
    next_reading_date: date | None
    coming_rounds: int


def routes(repository: LedgerRepository, day: date) -> list[Route]:
    """Lists the routes that the schedule or any contract has. It costs one look in an index for each."""
    schedule = repository.reference().schedule
    return [
        Route(name, schedule.last_round(name, day), list(schedule.rounds_after(name, day)))
        for name in route_names(repository.db, schedule)
    ]


def contract_counts(repository: LedgerRepository) -> dict[str | None, int]:
    """Counts the contracts that are still supplied on each route, and under None those that have no route."""
    return directory.supplied_by_route(repository.db)


def route_rows(repository: LedgerRepository, day: date) -> list[RouteRow]:
    counts = contract_counts(repository)
    return [
        RouteRow(
            each.name, counts.get(each.name, 0), _day(each.last_round), _day(each.next_round), len(each.coming_rounds)
        )
        for each in routes(repository, day)
    ]


def rounds(repository: LedgerRepository, route: str | None = None, month: str | None = None) -> list[Round]:
    """Lists the schedule by day, in the columns that `import schedule` reads."""
    ContractFilter(route).candidates(repository.db, date.max)
    found = [
        each
        for of_route in repository.reference().schedule.rounds.values()
        for each in of_route
        if route in (None, each.route) and month in (None, f"{each.reading_date:%Y-%m}")
    ]
    return sorted(found, key=lambda each: (each.reading_date, natural_key(each.route)))


def _day(scheduled: Round | None) -> date | None:
    return scheduled.reading_date if scheduled else None

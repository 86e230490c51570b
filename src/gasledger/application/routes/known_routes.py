"""Checks the route that a row of contracts or of changes gives."""

from functools import cached_property

from gasledger.application.batch_work import BatchWork
from gasledger.application.route_names import route_names, unknown_route
from gasledger.domain.decisions import refusal


class KnownRoutes:
    def __init__(self, work: BatchWork) -> None:
        self._work = work

    def require(self, route: str | None, column: str) -> None:
        """Refuses an unknown route. Until there is a schedule, any is new and none is wrong."""
        if route and self._work.reference.schedule.rounds and route not in self._names:
            raise refusal(column, "route.schedule_it_first", unknown=unknown_route(route, self._names))

    @cached_property
    def _names(self) -> list[str]:
        return route_names(self._work.db, self._work.reference.schedule)

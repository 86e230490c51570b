"""The day's agenda: every task that needs doing now, for the whole office and by route."""

from dataclasses import dataclass
from datetime import date

from gasledger.application.ledger_application import LedgerApplication
from gasledger.application.route_names import NO_ROUTE, natural_key, route_names
from gasledger.application.today.findings import unpacked
from gasledger.application.today.office import office_tasks
from gasledger.application.today.refreshing import Surveyed, surveyed
from gasledger.application.today.schedules import schedules_to_extend
from gasledger.application.today.tasks import IN_ORDER, Tally, Task
from gasledger.domain.reference_data import ReferenceData


@dataclass
class Agenda:
    office: list[Task]
    routes: dict[str | None, list[Task]]
    """The tasks of each route that has any. An office with no routes has them all under None."""
    surveyed: Surveyed

    @property
    def tasks(self) -> list[Task]:
        return [*self.office, *(task for tasks in self.routes.values() for task in tasks)]


def agenda(ledger: LedgerApplication, day: date, earlier: Agenda | None = None) -> Agenda:
    """Works out what needs doing on a day. An earlier agenda only makes that quicker."""
    with ledger.db.reading():
        reference = ledger.repository.reference()
        found = surveyed(ledger.repository, day, earlier.surveyed if earlier else None)
        tally = Tally(unpacked(found.packs))
        office = office_tasks(ledger, tally, day)
        to_extend = schedules_to_extend(ledger.repository, day)
        names = sorted(filter(None, {*tally.routes, *to_extend}), key=natural_key)
        unrouted = NO_ROUTE if names or route_names(ledger.db, reference.schedule) else None
    routes = {
        name or unrouted: [_placed(task, name or unrouted, reference) for task in tasks]
        for name in (*names, None)
        if (tasks := tally.of_route(name, day) + to_extend.get(name, []))
    }
    office = _with_statements_placed(office, routes.get(unrouted, []), unrouted)
    return Agenda(sorted(office, key=lambda task: IN_ORDER.index(task.kind)), routes, found)


def _placed(task: Task, route: str | None, reference: ReferenceData) -> Task:
    """Gives a task its route, and tells a card company's results from a bank's."""
    collector = reference.collectors.by_id.get(task.collector or "")
    is_card = task.kind == "results" and collector and collector.kind == "card"
    return task._replace(route=route, kind="card_results" if is_card else task.kind)


def _with_statements_placed(office: list[Task], unrouted: list[Task], route: str | None) -> list[Task]:
    """Counts the statements with any other letters that are on no route, since one print takes them all."""
    statements = next((each for each in office if each.kind == "statements"), None)
    if not statements:
        return office
    others = [each for each in office if each is not statements]
    for place, task in enumerate(unrouted):
        if task.kind == "post":
            yen = (task.yen or 0) + (statements.yen or 0)
            unrouted[place] = task._replace(number=task.number + statements.number, yen=yen)
            return others
    return [*others, statements._replace(route=route)]

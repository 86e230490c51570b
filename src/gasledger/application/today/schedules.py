"""Finds the routes whose schedule has run out."""

from datetime import date

from gasledger.application.debit_dates import route_debit_date
from gasledger.application.mandate_routing import MandateRouting
from gasledger.application.repository import LedgerRepository
from gasledger.application.routes import overview
from gasledger.application.today.tasks import Task
from gasledger.domain.reference_data import ReferenceData
from gasledger.messages import Message


def schedules_to_extend(repository: LedgerRepository, day: date) -> dict[str | None, list[Task]]:
    """Gives a task for each such route that still supplies anyone."""
    reference, routing = repository.reference(), MandateRouting(repository)
    routes = overview.routes(repository, day)
    lacking = {each.name: why for each in routes if (why := _lack(reference, routing, each, day))}
    supplied = overview.contract_counts(repository) if lacking else {}
    return {name: [Task("schedule", 1, why=why)] for name, why in lacking.items() if supplied.get(name)}


def _lack(reference: ReferenceData, routing: MandateRouting, route: overview.Route, day: date) -> Message | None:
    if not all(route_debit_date(reference, routing, route.name, each, day) for each in reference.debit_collectors):
        return Message("today.no_debit_date_left")
    return Message("today.no_round_left") if route.last_round and not route.next_round else None

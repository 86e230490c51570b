"""When a contract's meters are next to be read, by the rounds of its route."""

from datetime import date, timedelta

from gasledger.domain.contracts.state import ContractState
from gasledger.domain.schedule import Round, Schedule

_LONGEST_WAIT_FOR_A_FIRST_ROUND = timedelta(45)


def next_round(contract: ContractState, schedule: Schedule, last_read: date | None) -> Round | None:
    """Finds the round after that reading, or with None after the contract's start, on whichever route it then has.

    It is None where the schedule does not say: it has run out, or it only begins much later.
    """
    since = last_read or contract.start_date
    found = (_next_on_route(contract, schedule, route, since, was_read=bool(last_read)) for route in contract.routes)
    return min(filter(None, found), key=lambda each: each.reading_date, default=None)


def _next_on_route(
    contract: ContractState, schedule: Schedule, route: str, since: date, *, was_read: bool
) -> Round | None:
    for each in schedule.rounds_after(route, since):
        is_done = was_read and schedule.first_day_of(each) <= since
        if is_done or contract.route_on(each.reading_date) != route:
            continue
        is_far = each.reading_date - since > _LONGEST_WAIT_FOR_A_FIRST_ROUND
        is_covered = contract.route_on(since) == route and schedule.round_of(route, since)
        return each if is_covered or not is_far else None
    return None

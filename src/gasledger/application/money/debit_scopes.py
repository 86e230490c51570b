"""A debit date may have several requests, each with its own file: the whole book's, a route's, or one contract's."""

from collections.abc import Iterable
from datetime import date

from gasledger.application.contract_filter import ContractFilter, on_route
from gasledger.application.debit_dates import moves_to
from gasledger.domain.reference_data import ReferenceData
from gasledger.domain.schedule import Round
from gasledger.memory import HANDFUL
from gasledger.storage.database import Database
from gasledger.storage.read_models import accounts, debit_requests, payments


def scope_of(only: ContractFilter) -> str | None:
    """Names the request. One contract's is the same request whether or not its route is given too."""
    return ContractFilter(contract=only.contract).scope if only.contract else only.scope


def rounds_debited_on(reference: ReferenceData, day: date, route: str | None = None) -> list[Round]:
    """Finds the rounds, of one route or of all, that have that debit date once it is moved to a bank day."""
    return [
        each
        for name, rounds in reference.schedule.rounds.items()
        if route in (None, name)
        for each in rounds
        if any(moves_to(reference, entered, day) for entered in each.debit_dates)
    ]


def members(
    db: Database, reference: ReferenceData, only: ContractFilter, day: date, earlier: Iterable[str]
) -> list[str] | None:
    """Lists the contracts that a request looks at, or gives None for the whole book.

    A contract that has left the route since the round, or since the request was first made, was told this date.
    """
    names = only.candidates(db, day)
    if names is None or not only.route or only.contract:
        return names
    rounds = rounds_debited_on(reference, day, only.route)
    read_with_it = (name for each in rounds for name in on_route(db, only.route, each.reading_date))
    return sorted({*names, *read_with_it, *earlier})


def is_answered(db: Database, day: date, scope: str | None) -> bool:
    """Tells whether the bank has sent any result of that request. Results for another on the same day do not count."""
    if not payments.has_debit_results(db, day):
        return False
    if debit_requests.scopes_on(db, day) == [scope]:
        return True  # Even if they all went into suspense.
    names = [each.contract for each in debit_requests.in_force_for(db, day, scope)]
    contracts = (each for page in accounts.pages_among(db, names, HANDFUL) for each in page.values())
    return not all(each.debiting.awaits_result_of(day) for each in contracts)


def has_unanswered(db: Database, day: date) -> bool:
    """Tells whether any request stands for that day which has no result yet."""
    scopes = debit_requests.scopes_on(db, day)
    return any(not is_answered(db, day, each) and list(debit_requests.in_force_for(db, day, each)) for each in scopes)

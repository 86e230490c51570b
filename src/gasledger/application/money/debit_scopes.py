"""A debit date may have several requests, each with its file: by collector, and for the book, a route or a contract."""

from collections.abc import Iterable
from datetime import date, timedelta

from gasledger.application.contract_filter import ContractFilter, on_route
from gasledger.domain.money.debiting import RequestKey
from gasledger.domain.reference_data import ReferenceData
from gasledger.domain.schedule import Round
from gasledger.memory import HANDFUL
from gasledger.storage.database import Database
from gasledger.storage.read_models import accounts, debit_requests, payments
from gasledger.storage.read_models.batches import BatchRow

_MOST_MOVED = timedelta(14)
"""More than a debit date is ever moved to reach a bank day. A batch has the date that was asked for."""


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
        if any(reference.holidays.moves_to(entered, day) for entered in each.debit_dates)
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


def is_answered(db: Database, key: RequestKey) -> bool:
    """Tells whether any result of that request has come. Results for another on the same day do not count."""
    if not payments.has_debit_results(db, key.day, key.collector):
        return False
    if _keys_of(db, key.day, key.collector) == [key]:
        return True  # Even if they all went into suspense.
    names = [each.contract for each in debit_requests.in_force_for(db, key)]
    contracts = (each for page in accounts.pages_among(db, names, HANDFUL) for each in page.values())
    return not all(each.debiting.awaits_result_of(key.day) for each in contracts)


def has_unanswered(db: Database, day: date, collector: str | None) -> bool:
    """Tells whether any request of that collector stands for that day which has no result yet."""
    keys = _keys_of(db, day, collector)
    return any(not is_answered(db, key) and list(debit_requests.in_force_for(db, key)) for key in keys)


def _keys_of(db: Database, day: date, collector: str | None) -> list[RequestKey]:
    return [key for key in debit_requests.keys_on(db, day) if key.collector == collector]


def request_made_in(db: Database, batch: BatchRow) -> RequestKey | None:
    """Finds the request that a batch made or changed. One that it only withdrew from may have no file."""
    return debit_requests.first_between(db, batch.first, batch.last)


def replacement_of(db: Database, batch: BatchRow) -> int | None:
    """Finds the batch that has since made a batch's request again, and so has the only file that holds."""
    key = request_made_in(db, batch) if batch.kind == "debit-request" else None
    return debit_requests.made_again_by(db, key, batch.number, key.day - _MOST_MOVED) if key else None

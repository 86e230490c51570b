"""The debit date that an invoice gives."""

from collections.abc import Callable
from datetime import date
from functools import cache

from dateutil.relativedelta import relativedelta

from gasledger.application.contract_filter import ContractFilter
from gasledger.application.repository import LedgerRepository
from gasledger.domain.contracts.contract import Contract
from gasledger.domain.reference_data import ReferenceData
from gasledger.storage.read_models import debit_requests
from gasledger_projections.billing.invoicing import DebitDateAfter


def next_debit_date(
    reference: ReferenceData, day_of_month: int, after: date, is_requested: Callable[[date], object]
) -> date:
    """Finds the first debit date after that day whose request has not yet been made."""
    months = -1  # Last month's may have moved into this one.
    while True:
        day = reference.holidays.next_bank_day(after + relativedelta(months=months, day=day_of_month))
        if day > after and not is_requested(day):
            return day
        months += 1


def debit_date_for(
    reference: ReferenceData,
    debit_day: str | None,
    route: str | None,
    after: date,
    is_requested: Callable[[date], object],
) -> date | None:
    """Finds the debit date of an invoice of that day: the first of its route's that is to come and not yet requested.

    The setting `debit_day` serves before the schedule begins, after it ends, and for a round that has no debit date.
    """
    current = reference.schedule.round_of(route, after)
    coming = reference.schedule.rounds_after(route, current.reading_date if current else after)
    for each in (current, *coming):
        dates = each.debit_dates if each else []
        if debit_day and not dates:
            break
        for day in map(reference.holidays.next_bank_day, dates):
            if day > after and not is_requested(day):
                return day
    return next_debit_date(reference, int(debit_day), after, is_requested) if debit_day else None


def scopes_reaching(contract: str, route: str | None) -> set[str | None]:
    """Names the debit requests that would take in a contract: the whole book's, its route's and its own."""
    return {None, ContractFilter(route=route).scope, ContractFilter(contract=contract).scope}


def debit_dates(repository: LedgerRepository) -> DebitDateAfter:
    """Gives the dates for invoices that are issued now. Use it inside one transaction."""
    reference = repository.reference()
    debit_day = reference.office.settings.get("debit_day")
    requested = cache(lambda day: set(debit_requests.scopes_on(repository.db, day)))

    @cache
    def of_route(route: str | None, issued_on: date) -> date | None:
        scopes = {None, ContractFilter(route=route).scope}
        return debit_date_for(reference, debit_day, route, issued_on, lambda day: scopes & requested(day))

    def after(contract: Contract, issued_on: date) -> date | None:
        route = contract.route_on(issued_on)
        usual = of_route(route, issued_on)
        if not usual or not requested(usual):
            return usual
        # The contract may be in a request of its own, or in that of a route which it has left.
        scopes = scopes_reaching(contract.id, route)
        return debit_date_for(
            reference,
            debit_day,
            route,
            issued_on,
            lambda day: scopes & requested(day) or day in contract.debiting.requests,
        )

    return after

"""The debit date that an invoice gives."""

from collections.abc import Callable
from datetime import date
from functools import cache, partial

from dateutil.relativedelta import relativedelta

from gasledger.application.contract_filter import ContractFilter
from gasledger.application.mandate_routing import MandateRouting
from gasledger.application.repository import LedgerRepository
from gasledger.application.route_names import NO_ROUTE
from gasledger.domain import events as ev
from gasledger.domain.contracts.contract import Contract
from gasledger.domain.reference_data import ReferenceData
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


def was_ever_a_debit_date(reference: ReferenceData, day: date) -> bool:
    """Tells whether the schedule or `debit_day` has given that date, even if it has been changed since."""
    entered = list[date | None]()
    for event in (each.event for each in reference.history):
        if isinstance(event, ev.RoundScheduled):
            entered += [event.debit_date, event.second_debit_date]
        elif isinstance(event, ev.SettingsRecorded) and (day_of_month := event.values.get("debit_day")):
            entered += [day + relativedelta(months=months, day=int(day_of_month)) for months in (-1, 0)]
    return any(reference.holidays.moves_to(each, day) for each in entered if each)


def scopes_reaching(contract: str, route: str | None) -> set[str | None]:
    """Names the debit requests that would take in a contract: the whole book's, its route's and its own."""
    return {None, ContractFilter(route or NO_ROUTE).scope, ContractFilter(contract=contract).scope}


def route_debit_date(
    reference: ReferenceData, routing: MandateRouting, route: str | None, collector: str | None, issued_on: date
) -> date | None:
    """Finds the debit date that a route's invoices of that day give, unless a contract has a request of its own."""
    scopes = {None, ContractFilter(route or NO_ROUTE).scope}

    def is_requested(day: date) -> bool:
        return not scopes.isdisjoint(routing.scopes_requested(day, collector))

    return debit_date_for(reference, reference.office.settings.get("debit_day"), route, issued_on, is_requested)


def debit_dates(repository: LedgerRepository, routing: MandateRouting | None = None) -> DebitDateAfter:
    """Gives the dates for invoices that are issued now. Use it inside one transaction."""
    reference, routing = repository.reference(), routing or MandateRouting(repository)
    debit_day = reference.office.settings.get("debit_day")
    soonest = cache(lambda route, issued_on: debit_date_for(reference, debit_day, route, issued_on, lambda _: False))
    of_route = cache(partial(route_debit_date, reference, routing))

    def first_after(contract: Contract, issued_on: date) -> date | None:
        route = contract.route_on(issued_on)
        usual: date | None = soonest(route, issued_on)
        if not usual or not routing.requests_on(usual):
            return usual
        collector = routing.collector_of(contract, usual)
        usual = of_route(route, collector, issued_on)
        if not usual or not routing.requests_on(usual):
            return usual
        # The contract may be in a request of its own, or in that of a route which it has left.
        scopes = scopes_reaching(contract.id, route)
        return debit_date_for(
            reference,
            debit_day,
            route,
            issued_on,
            lambda day: scopes & routing.scopes_requested(day, collector) or day in contract.debiting.requests,
        )

    def is_requested(contract: Contract, day: date) -> bool:
        return bool(routing.scopes_requested(day, routing.collector_of(contract, day)))

    def after(contract: Contract, day: date, promised: date = date.min) -> date | None:
        found = first_after(contract, day)
        if found and found < promised and not is_requested(contract, promised):
            return promised
        while found and found < promised:  # The request for that date may have gone without the debt.
            found = first_after(contract, found)
        return found

    return after

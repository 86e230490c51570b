"""Finds the debits that are soon to be requested, and those whose results should have come."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping
from datetime import date, timedelta
from functools import cache, partial

from gasledger.application.debit_dates import debit_dates, scopes_reaching
from gasledger.application.money.debit_scopes import rounds_debited_on
from gasledger.application.money.debtors import Collection, Debtor
from gasledger.application.repository import LedgerRepository
from gasledger.application.today.findings import Finding
from gasledger.domain.contracts import debits
from gasledger.domain.contracts.contract import Contract
from gasledger.storage.read_models import debit_requests

_REQUESTED_AHEAD = timedelta(10)
"""How long before its date a request is offered. An earlier one would shut out the bills that are still to come."""


class DebitSurvey:
    def __init__(self, repository: LedgerRepository, day: date, collection_on: Callable[[date], Collection]) -> None:
        self._repository, self._day, self._collection_on = repository, day, collection_on
        reference = repository.reference()
        # Until the outbox has been used, a request takes even the debts whose invoices have not gone out.
        self._takes_unsent = not reference.posts_from_outbox and not reference.office.gives_bill_at_reading
        self._next_date = debit_dates(repository)
        self._requested = cache(lambda debit_date: set(debit_requests.scopes_on(repository.db, debit_date)))
        self._rounds_on = cache(partial(rounds_debited_on, reference))

    def to_request(self, owing: Mapping[str, Contract]) -> Iterator[Finding]:
        """Finds for each contract the first date on which a request would take anything."""
        mandated = {name: each for name, each in owing.items() if each.debit_switches}
        by_date, found = defaultdict[date, list[str]](list), set[str]()
        for name, days in zip(mandated, self._repository.for_each(mandated, self._dates_of), strict=True):
            for day in days:
                by_date[day].append(name)
        for day, names in sorted(by_date.items()):
            chosen = {name: mandated[name] for name in names if name not in found}
            for debtor in self._collection_on(day).debtors(chosen, replacing=day):
                if yen := self._yen_taken(debtor, day):
                    found.add(name := debtor.contract.id)
                    route = self._route_of(debtor.contract, day)
                    yield Finding(name, "request", route, yen=yen, day=day if day > self._day else None)
                    if self._takes_unsent and debtor.contract.letters.has_invoice:
                        yield Finding(name, "debit_unannounced", route)

    def results_awaited(self, contracts: Mapping[str, Contract]) -> Iterator[Finding]:
        for name, contract in contracts.items():
            for request in debits.unanswered_requests(contract, self._day) if contract.held_debiting else ():
                if request.on < self._day:
                    route = self._route_of(contract, request.on)
                    yield Finding(name, "results", route, yen=request.amount_yen, day=request.on)

    def _dates_of(self, contract: Contract) -> list[date]:
        """Lists the near dates that its invoices gave, and its next. Today stands for a date that nothing gives."""
        given = (debt.debit_on for debt in contract.receivables.unsettled_debts())
        days = {day for day in given if day and day > self._day} | {self._next_date(contract, self._day) or self._day}
        return [day for day in days if day <= self._day + _REQUESTED_AHEAD and self._is_open(contract, day)]

    def _is_open(self, contract: Contract, day: date) -> bool:
        """Tells whether a date is yet to be requested, and is not that of a round which is still to be read."""
        route = self._route_of(contract, day)
        if day in contract.debiting.requests or self._requested(day) & scopes_reaching(contract.id, route):
            return False
        rounds = self._rounds_on(day, route) if route else []
        return not rounds or any(each.reading_date <= self._day for each in rounds)

    def _route_of(self, contract: Contract, debit_date: date) -> str | None:
        """Names the route whose request takes the contract: that of the round, if it has been moved since."""
        for each in self._rounds_on(debit_date) if contract.changes else ():
            if contract.route_on(each.reading_date) == each.route:
                return each.route
        return contract.route_on(debit_date)

    def _yen_taken(self, debtor: Debtor, day: date) -> int:
        debiting = debtor.contract.debiting
        mandate = debiting.mandate_on(day)
        if not mandate or debiting.ended_by_the_bank(mandate) or not debtor.contract.customer_number:
            return 0
        taken, _ = debtor.to_debit(day, self._day)
        return sum(each.free_yen for each in taken)

"""Finds the debits that are soon to be requested, those that were missed, and those whose results should have come."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Mapping
from datetime import date, timedelta
from functools import cache, partial

from gasledger.application.contract_filter import ContractFilter
from gasledger.application.debit_dates import debit_date_for, debit_dates, scopes_reaching, was_ever_a_debit_date
from gasledger.application.mandate_routing import MandateRouting
from gasledger.application.money.debit_scopes import rounds_debited_on
from gasledger.application.money.debtors import Collection, Debtor
from gasledger.application.repository import LedgerRepository
from gasledger.application.today.findings import Finding, FindingKind
from gasledger.domain.contracts import debits
from gasledger.domain.contracts.contract import Contract
from gasledger.domain.contracts.debits import Collectible
from gasledger.domain.money.receivables import OpenItem

_REQUESTED_AHEAD = timedelta(10)
"""How long before its date a request is offered. An earlier one would shut out the bills that are still to come."""


class DebitSurvey:
    def __init__(self, repository: LedgerRepository, day: date, collection_on: Callable[[date], Collection]) -> None:
        self._repository, self._day, self._collection_on = repository, day, collection_on
        reference = repository.reference()
        # Until the outbox has been used, a request takes even the debts whose invoices have not gone out.
        self._takes_unsent = not reference.posts_from_outbox and not reference.office.gives_bill_at_reading
        self._routing = MandateRouting(repository)
        self._next_date = debit_dates(repository, self._routing)
        self._is_second = reference.is_second_debit_date
        self._rounds_on = cache(partial(rounds_debited_on, reference))
        self._was_a_debit_date = cache(partial(was_ever_a_debit_date, reference))
        self._scheduled_next = cache(lambda route: debit_date_for(reference, None, route, day, lambda _: False))

    def of(self, contracts: Mapping[str, Contract], owing: Mapping[str, Contract]) -> Iterator[Finding]:
        """Surveys a page of contracts, of which those are `owing`."""
        mandated = {name: each for name, each in owing.items() if each.debit_switches}
        self._routing.prefetch(each for each in contracts.values() if each.debit_switches)
        yield from self._to_request(mandated)
        yield from self._missed(mandated)
        yield from self._results_awaited(contracts)

    def _to_request(self, mandated: Mapping[str, Contract]) -> Iterator[Finding]:
        """Finds for each contract the first date on which a request would take anything."""
        by_date, found = defaultdict[date, list[str]](list), set[str]()
        for name, days in zip(mandated, self._repository.for_each(mandated, self._dates_of), strict=True):
            for day in days:
                by_date[day].append(name)
        for day, names in sorted(by_date.items()):
            chosen = {name: mandated[name] for name in names if name not in found}
            for debtor in self._collection_on(day).debtors(chosen, replacing=day):
                if findings := list(self._left_to_request(debtor, day)):
                    found.add(debtor.contract.id)
                    yield from findings

    def _missed(self, mandated: Mapping[str, Contract]) -> Iterator[Finding]:
        """Finds what invoices said would be debited by today, and no request has taken."""
        has_any = self._repository.for_each(mandated, self._has_missed_debt)
        chosen = {name: mandated[name] for name, found in zip(mandated, has_any, strict=True) if found}
        for debtor in self._collection_on(self._day).debtors(chosen) if chosen else ():
            contract, yen_by_date = debtor.contract, Counter[date]()
            carried_yen = 0  # What had failed before, and the next invoice brought forward into its own debit.
            for each in self._taken(debtor, self._day):
                if day := self._date_missed(contract, each.allocation.debt):
                    yen_by_date[day] += each.free_yen + carried_yen
                    carried_yen = 0
                else:
                    carried_yen += each.free_yen
            for day, yen in yen_by_date.items():
                collector = self._routing.collector_of(contract, day)
                yield Finding(contract.id, "missed", contract.route_on(self._day), 1, yen, day, collector=collector)

    def _results_awaited(self, contracts: Mapping[str, Contract]) -> Iterator[Finding]:
        for name, contract in contracts.items():
            for request in debits.unanswered_requests(contract, self._day) if contract.held_debiting else ():
                kind: FindingKind = "results" if request.on < self._day else "debit_to_come"
                route = self._route_of(contract, request.on)
                yield Finding(name, kind, route, 1, request.amount_yen, request.on, collector=request.collector)

    def _left_to_request(self, debtor: Debtor, day: date) -> Iterator[Finding]:
        contract, taken = debtor.contract, self._taken(debtor, day)
        yen = sum(each.free_yen for each in taken)
        if earlier := contract.debiting.requests.get(day):
            yen -= earlier.amount_yen
        if yen <= 0:
            return
        route, collector = self._route_of(contract, day), self._routing.collector_of(contract, day)
        kind: FindingKind = "request"
        if self._is_requested(contract, day):
            kind = "remake"
            yield Finding(contract.id, "depends_on_others")
        elif all(each.allocation.debt.failed_debits for each in taken) and self._is_second(contract.routes, day):
            kind = "again"
        given = day if day > self._day or kind == "remake" else None
        yield Finding(contract.id, kind, route, yen=yen, day=given, collector=collector)
        if self._takes_unsent and contract.letters.has_invoice:
            yield Finding(contract.id, "debit_unannounced", route)

    def _has_missed_debt(self, contract: Contract) -> bool:
        return any(self._date_missed(contract, debt) for debt in contract.receivables.unsettled_debts())

    def _date_missed(self, contract: Contract, debt: OpenItem) -> date | None:
        day = debt.debit_on
        # Where an invoice gave no date, the day of its issue or its sending stands in `debit_on`.
        if not day or day > self._day or day == debt.issued_on or not self._was_a_debit_date(day):
            return None
        if any(map(debt.is_under, contract.receivables.plans)):  # The plan's days have replaced its invoice's.
            return None
        requests = contract.debiting.requests.values()
        return None if debt.failed_debits or any(debt.number in each.debts for each in requests) else day

    def _dates_of(self, contract: Contract) -> list[date]:
        """Lists the near dates that its letters gave, and its next. Today stands for a date that nothing gives."""
        given = (day for debt in contract.receivables.unsettled_debts() for day in (debt.debit_on, debt.retry_on))
        days = {day for day in given if day and day > self._day and self._is_open(contract, day)}
        following = self._next_date(contract, self._day)
        if not following and (requested := self._scheduled_next(contract.route_on(self._day))):
            # Every date that is left has been requested, so only making a request again can take more.
            if self._can_be_added_to(contract, requested):
                days.add(requested)
        elif self._is_open(contract, following or self._day):
            days.add(following or self._day)
        return [day for day in days if day <= self._day + _REQUESTED_AHEAD]

    def _is_requested(self, contract: Contract, day: date) -> bool:
        scopes = scopes_reaching(contract.id, self._route_of(contract, day))
        return day in contract.debiting.requests or bool(self._requested(contract, day) & scopes)

    def _requested(self, contract: Contract, day: date) -> set[str | None]:
        return self._routing.scopes_requested(day, self._routing.collector_of(contract, day))

    def _can_be_added_to(self, contract: Contract, day: date) -> bool:
        """Tells whether its route's request could take it. One that is in another request stays there."""
        route = self._route_of(contract, day)
        reaching = self._requested(contract, day) & scopes_reaching(contract.id, route)
        return day not in contract.debiting.requests or reaching == {ContractFilter(route).scope}

    def _is_open(self, contract: Contract, day: date) -> bool:
        """Tells whether a date is yet to be requested, and is not that of a round which is still to be read."""
        if self._is_requested(contract, day):
            return False
        route = self._route_of(contract, day)
        rounds = self._rounds_on(day, route) if route else []
        return not rounds or any(each.reading_date <= self._day for each in rounds)

    def _route_of(self, contract: Contract, debit_date: date) -> str | None:
        """Names the route whose request takes the contract: that of the round, if it has been moved since."""
        for each in self._rounds_on(debit_date) if contract.changes else ():
            if contract.route_on(each.reading_date) == each.route:
                return each.route
        return contract.route_on(debit_date)

    def _taken(self, debtor: Debtor, day: date) -> list[Collectible]:
        debiting = debtor.contract.debiting
        mandate = debiting.mandate_on(day)
        if not mandate or debiting.ended_by_the_bank(mandate) or not debtor.contract.customer_number:
            return []
        taken, _ = debtor.to_debit(day, self._day)
        return taken

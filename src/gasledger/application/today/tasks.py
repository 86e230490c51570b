"""A task, and the tasks that the contracts' findings add up to."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from datetime import date, timedelta
from typing import Literal, NamedTuple, get_args

from gasledger.application.today.findings import Finding
from gasledger.messages import Text
from gasledger.rules.months import month_of

RouteWork = Literal["read", "held", "bill", "post", "results", "missed", "request", "remake", "remind", "schedule"]
OfficeWork = Literal[
    "settings",
    "contracts",
    "prices",
    "approve",
    "correct",
    "held_letters",
    "withdraw",
    "combine",
    "statements",
    "suspense",
    "close",
    "vacant",
    "expiring",
]
ROUTE_WORK: tuple[RouteWork, ...] = get_args(RouteWork)
IN_ORDER: tuple[RouteWork | OfficeWork, ...] = (*get_args(OfficeWork), *ROUTE_WORK)

_LAST_CALL_FOR_A_REQUEST = timedelta(7)
_LAST_CALL_WITHOUT_RESULTS = timedelta(5)
"""A second debit date is for what failed, so its request waits longer for the results of the first."""
_LONGEST_WAIT_FOR_A_SITE = timedelta(7)
"""How long a statement waits for a site whose bill should have come. No invoice is late before its statement."""


class Task(NamedTuple):
    kind: RouteWork | OfficeWork
    number: int
    yen: int | None = None
    route: str | None = None
    """What its command is limited to: a route, `NO_ROUTE`, or with None nothing."""
    day: date | None = None
    """The debit date."""
    month: str | None = None
    payer: str | None = None
    why: Text | None = None


@dataclass
class Total:
    number: int = 0
    yen: int = 0


class Tally:
    """A whole book's findings, added up."""

    def __init__(self, findings: Iterable[Finding]) -> None:
        self._totals: dict[str, dict[tuple[str | None, date | None], Total]] = defaultdict(lambda: defaultdict(Total))
        self._of_payers: dict[str, list[Finding]] = defaultdict(list)
        for each in findings:
            if each.payer:
                self._of_payers[each.payer].append(each)
            else:
                total = self._totals[each.kind][each.route, each.day]
                total.number += each.count
                total.yen += each.yen

    @property
    def routes(self) -> set[str | None]:
        return {route for kind in ROUTE_WORK for route, _ in self._totals[kind]}

    def days(self, kind: str) -> set[date]:
        return {day for _, day in self._totals[kind] if day}

    def in_all(self, kind: str) -> Total:
        return _sum(self._totals[kind].values())

    def of_route(self, route: str | None, today: date) -> list[Task]:
        """Lists the work of one route, or with None of the contracts that have none, in the order of doing it."""
        tasks = list[Task]()
        for kind in ROUTE_WORK:
            by_day = {day: total for (on, day), total in self._totals[kind].items() if on == route}
            if kind in ("results", "missed", "request", "remake"):
                days = sorted(by_day, key=lambda day: day or date.max)
                dated = [Task(kind, by_day[day].number, by_day[day].yen, day=day) for day in days]
                if kind in ("results", "missed"):
                    tasks += dated
                elif dated and self._is_time_to_request(route, dated[0].day, tasks, today):
                    tasks.append(dated[0])
            elif by_day:
                total = _sum(by_day.values())
                tasks.append(Task(kind, total.number, None if kind in ("read", "held") else total.yen))
        return tasks

    def _is_time_to_request(self, route: str | None, debit_date: date | None, before: list[Task], today: date) -> bool:
        """Tells whether to request now. Later bills and failures would miss its date, so it waits while it can."""
        if (route, None) in self._totals["debit_unannounced"]:
            return False
        if not debit_date:
            return True
        unanswered = (day for kind in ("results", "debit_to_come") for on, day in self._totals[kind] if on == route)
        if any(day and day < debit_date for day in unanswered):
            return debit_date <= today + _LAST_CALL_WITHOUT_RESULTS
        is_ready = all(each.kind in ("held", "missed") for each in before)
        return is_ready or debit_date <= today + _LAST_CALL_FOR_A_REQUEST

    def statements_to_make(self, today: date) -> Iterator[Task]:
        """Gives one task for all the payers, or one for each that is ready while others must wait."""
        ready, some_wait = list[Task](), False
        for payer, found in sorted(self._of_payers.items()):
            invoices = [each for each in found if each.kind == "combine"]
            if not invoices or any(each.kind == "statement_waits" for each in found):
                continue
            if _awaits_a_site(invoices, [each for each in found if each.kind == "site_to_come"], today):
                some_wait = True
            else:
                ready.append(Task("combine", 1, sum(each.yen for each in invoices), payer=payer))
        if some_wait or len(ready) == 1:
            yield from ready
        elif ready:
            yield Task("combine", len(ready), sum(each.yen or 0 for each in ready))


def _sum(totals: Iterable[Total]) -> Total:
    found = Total()
    for each in totals:
        found.number += each.number
        found.yen += each.yen
    return found


def _awaits_a_site(invoices: list[Finding], sites: list[Finding], today: date) -> bool:
    """Tells whether a site has a bill to come in the month of the oldest invoice, and is not far behind with it."""
    if any(each.yen < 0 for each in invoices):  # An unsent statement may be held for that credit.
        return False
    month = min(month_of(each.day) for each in invoices if each.day)
    days = (each.day for each in sites if each.day)
    return any(month_of(day) <= month and today < day + _LONGEST_WAIT_FOR_A_SITE for day in days)

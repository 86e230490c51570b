"""A task, and the tasks that the contracts' findings add up to."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from datetime import date, timedelta
from typing import Literal, NamedTuple, get_args

from gasledger.application.today.findings import Finding
from gasledger.messages import Text
from gasledger.rules.months import month_of

RouteWork = Literal[
    "read",
    "held",
    "bill",
    "post",
    "results",
    "card_results",
    "missed",
    "again",
    "request",
    "remake",
    "remind",
    "notify",
    "schedule",
]
OfficeWork = Literal[
    "call_off",
    "resume",
    "settings",
    "contracts",
    "tariff",
    "prices",
    "approve",
    "correct",
    "held_letters",
    "withdraw",
    "combine",
    "statements",
    "suspense",
    "check",
    "stop",
    "confirmations",
    "remittance",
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
    collector: str | None = None
    tariff: str | None = None


@dataclass
class Total:
    number: int = 0
    yen: int = 0

    def add(self, number: int, yen: int) -> None:
        self.number += number
        self.yen += yen


class _Group(NamedTuple):
    route: str | None
    day: date | None
    collector: str | None


class Tally:
    """A whole book's findings, added up."""

    def __init__(self, findings: Iterable[Finding]) -> None:
        self._totals: dict[str, dict[_Group, Total]] = defaultdict(lambda: defaultdict(Total))
        self._of_payers: dict[str, list[Finding]] = defaultdict(list)
        self.to_call_off: list[str] = []
        self.held_for_want_of: dict[str, set[str]] = defaultdict(set)
        """The contracts that each missing tariff holds."""
        for each in findings:
            if each.tariff:
                self.held_for_want_of[each.tariff].add(each.contract)
            if each.kind == "call_off":
                self.to_call_off.append(each.contract)
            if each.payer:
                self._of_payers[each.payer].append(each)
            else:
                self._totals[each.kind][_Group(each.route, each.day, each.collector)].add(each.count, each.yen)
        # A full request takes what has failed too, and a second one for its date would replace it.
        for group in self._totals["again"].keys() & self._totals["request"].keys():
            failed = self._totals["again"].pop(group)
            self._totals["request"][group].add(failed.number, failed.yen)

    @property
    def routes(self) -> set[str | None]:
        return {group.route for kind in ROUTE_WORK for group in self._totals[kind]}

    def days(self, kind: str) -> set[date]:
        return {group.day for group in self._totals[kind] if group.day}

    def collectors(self, kind: str) -> set[str | None]:
        return {group.collector for group in self._totals[kind]}

    def in_all(self, kind: str) -> Total:
        return _sum(self._totals[kind].values())

    def of_route(self, route: str | None, today: date) -> list[Task]:
        """Lists the work of one route, or with None of the contracts that have none, in the order of doing it."""
        tasks = list[Task]()
        for kind in ROUTE_WORK:
            totals = {group: total for group, total in self._totals[kind].items() if group.route == route}
            groups = sorted(totals, key=lambda group: (group.day or date.max, group.collector or ""))
            dated = [
                Task(kind, totals[each].number, totals[each].yen, day=each.day, collector=each.collector)
                for each in groups
            ]
            if kind in ("results", "missed"):
                tasks += dated
            elif kind in ("again", "request", "remake"):
                soonest = {task.collector: task for task in reversed(dated)}.values()
                tasks += [each for each in dated if each in soonest and self._is_time_for(each, route, tasks, today)]
            elif totals:
                total = _sum(totals.values())
                tasks.append(Task(kind, total.number, None if kind in ("read", "held") else total.yen))
        return tasks

    def _is_time_for(self, request: Task, route: str | None, before: list[Task], today: date) -> bool:
        """Tells whether to request now. Later bills and failures would miss its date, so it waits while it can."""
        if _Group(route, None, None) in self._totals["debit_unannounced"]:
            return False
        if not request.day:
            return True
        unanswered = (group for kind in ("results", "debit_to_come") for group in self._totals[kind])
        own = (each.day for each in unanswered if (each.route, each.collector) == (route, request.collector))
        if any(day and day < request.day for day in own):
            return request.day <= today + _LAST_CALL_WITHOUT_RESULTS
        in_the_way = (each for each in before if not each.day or each.collector == request.collector)
        is_ready = all(each.kind in ("held", "missed") for each in in_the_way)
        return is_ready or request.day <= today + _LAST_CALL_FOR_A_REQUEST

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
        found.add(each.number, each.yen)
    return found


def _awaits_a_site(invoices: list[Finding], sites: list[Finding], today: date) -> bool:
    """Tells whether a site has a bill to come in the month of the oldest invoice, and is not far behind with it."""
    if any(each.yen < 0 for each in invoices):  # An unsent statement may be held for that credit.
        return False
    month = min(month_of(each.day) for each in invoices if each.day)
    days = (each.day for each in sites if each.day)
    return any(month_of(day) <= month and today < day + _LONGEST_WAIT_FOR_A_SITE for day in days)

"""The page that shows the month as a list of tasks."""

from collections.abc import Callable, Hashable
from contextlib import suppress
from functools import partial
from typing import TypeVar

from fastapi import APIRouter, Response

from gasledger import clock
from gasledger.application.approvals.deciding import waiting_count
from gasledger.application.audit.verification import seal
from gasledger.application.disputes.dispute_view import running_count
from gasledger.application.issuer_settings import REQUIRED
from gasledger.application.ledger_application import LedgerApplication
from gasledger.application.month import tasks
from gasledger.application.month.figures import Arrears, arrears, current_month, is_small, month_figures
from gasledger.files import cells
from gasledger.rules.months import add_months, last_day
from gasledger.web.figures import Figures, Known
from gasledger.web.guard import Operator, Visit
from gasledger.web.rendering import set_cookie
from gasledger_projections.receivables.statement import AGES

T = TypeVar("T")

router = APIRouter(include_in_schema=False)

_MONTH_COOKIE = "gasledger_month"


@router.get("/month")
def month(visit: Operator) -> Response:
    ledger, today, asked = visit.ledger, clock.today(), visit.optional("month", cells.month)
    chosen = asked or _month_last_seen(visit) or current_month(ledger)
    figures = _known(visit, visit.desk.quick_figures, chosen, partial(month_figures, month=chosen))
    owed, office = arrears_now(visit), ledger.repository.reference().office
    is_closed = chosen <= (office.closed_through or "")
    states, unprinted = {}, 0
    if figures.value:
        unprinted = tasks.unprinted(ledger, figures.value)
        states = tasks.states(figures.value, owed.value, unprinted=unprinted, is_closed=is_closed, today=today)
    visit.failure = figures.failure or owed.failure
    if asked:
        del visit.values["month"]
    response = visit.page(
        "month.html",
        month=chosen,
        neighbours=(add_months(chosen, -1), add_months(chosen, 1)),
        last_day=last_day(chosen),
        today=today,
        # Deadlines count from a run's day, so it is dated back only where the bills are already with the customers.
        run_day=min(today, last_day(chosen)) if office.gives_bill_at_reading else today,
        figures=figures,
        owed=owed,
        ages=AGES,
        states=states,
        unprinted=unprinted,
        closed=office.closed.get(chosen),
        has_issuer=all(map(office.settings.get, REQUIRED)),
        approvals=waiting_count(ledger),
        disputes=running_count(ledger),
    )
    if asked:
        set_cookie(visit.request, response, _MONTH_COOKIE, asked)
    return response


def arrears_now(visit: Visit) -> Known[Arrears]:
    return _known(visit, visit.desk.slow_figures, "arrears", partial(arrears, today=clock.today()))


def _known(visit: Visit, figures: Figures, key: Hashable, work: Callable[[LedgerApplication], T]) -> Known[T]:
    if is_small(visit.ledger):
        return Known(work(visit.ledger), True)
    return figures.get(key, (seal(visit.ledger), clock.today()), work)


def _month_last_seen(visit: Visit) -> str | None:
    with suppress(cells.BadValue):
        return cells.month(visit.request.cookies.get(_MONTH_COOKIE, ""))
    return None

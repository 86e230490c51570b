"""The page of what is monthly: prices, totals and closing."""

from functools import partial

from fastapi import APIRouter, Response

from gasledger import clock
from gasledger.application.month.figures import current_month, month_figures
from gasledger.files import cells
from gasledger.rules.months import add_months, last_day
from gasledger.web.guard import Operator
from gasledger.web.pages.book_figures import known

router = APIRouter(include_in_schema=False)


@router.get("/month")
def month(visit: Operator) -> Response:
    asked = visit.optional("month", cells.month)
    chosen = asked or current_month(visit.ledger)
    figures = known(visit, visit.desk.quick_figures, chosen, partial(month_figures, month=chosen))
    office = visit.ledger.repository.reference().office
    visit.failure = figures.failure
    if asked:
        del visit.values["month"]
    return visit.page(
        "month.html",
        month=chosen,
        neighbours=(add_months(chosen, -1), add_months(chosen, 1)),
        last_day=last_day(chosen),
        has_ended=clock.today() >= last_day(chosen),
        figures=figures,
        is_closed=chosen <= (office.closed_through or ""),
        closed=office.closed.get(chosen),
    )

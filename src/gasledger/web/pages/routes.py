"""The page of routes, with the rounds of each."""

from fastapi import APIRouter, Response

from gasledger import clock
from gasledger.application.routes import overview
from gasledger.web.guard import Operator

router = APIRouter(include_in_schema=False)

_ROUNDS_SHOWN = 3


@router.get("/routes")
def routes(visit: Operator) -> Response:
    repository, chosen = visit.ledger.repository, visit.text("route")
    with visit.ledger.db.reading():
        found, counts = overview.routes(repository, clock.today()), overview.contract_counts(repository)
    return visit.page(
        "routes.html",
        routes=[each for each in found if chosen in ("", each.name)],
        counts=counts,
        rounds_shown=None if chosen else _ROUNDS_SHOWN,
        today=clock.today(),
    )

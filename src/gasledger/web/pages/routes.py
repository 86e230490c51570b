"""The page of routes, with the rounds of each."""

from fastapi import APIRouter, Response

from gasledger import clock
from gasledger.application.ledger_application import LedgerApplication
from gasledger.application.routes import overview
from gasledger.web.guard import Operator
from gasledger.web.pages.book_figures import known

router = APIRouter(include_in_schema=False)

_ROUNDS_SHOWN = 3


@router.get("/routes")
def routes(visit: Operator) -> Response:
    repository, chosen = visit.ledger.repository, visit.text("route")
    with visit.ledger.db.reading():
        found = overview.routes(repository, clock.today())
    counts = known(visit, visit.desk.quick_figures, "routes", _contract_counts)
    visit.failure = counts.failure
    return visit.page(
        "routes.html",
        routes=[each for each in found if chosen in ("", each.name)],
        counts=counts.value if counts.is_current else None,
        rounds_shown=None if chosen else _ROUNDS_SHOWN,
        today=clock.today(),
    )


def _contract_counts(ledger: LedgerApplication) -> dict[str | None, int]:
    return overview.contract_counts(ledger.repository)

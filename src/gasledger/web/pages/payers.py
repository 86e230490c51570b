"""The list of payers, and each payer's own page."""

from itertools import islice

from fastapi import APIRouter, Response

from gasledger import clock
from gasledger.application.ledger_application import LedgerApplication
from gasledger.application.payers import listing
from gasledger.application.payers.payer_view import PayerView, payer_view
from gasledger.files import cells
from gasledger.web.guard import Anyone

router = APIRouter(include_in_schema=False)

_SHOWN = 200


@router.get("/payers")
def payers(visit: Anyone) -> Response:
    with visit.ledger.db.reading():
        rows = list(islice(listing.balances(visit.ledger, clock.today()), _SHOWN + 1))
    return visit.page("payers.html", rows=rows[:_SHOWN], more=len(rows) > _SHOWN)


@router.get("/payer")
def payer(visit: Anyone) -> Response:
    ledger, known_at = visit.ledger, visit.optional("known_at", cells.moment_in_japan)
    as_of = clock.business_day(visit.optional("as_of", cells.day), known_at)

    def as_known_then() -> PayerView:
        with LedgerApplication.open(ledger.db.location, ledger.actor, in_step=False, known_at=known_at) as past:
            return payer_view(past, visit.text("id"), as_of)

    then = visit.attempt(as_known_then) if known_at else None
    view = then or payer_view(ledger, visit.text("id"), as_of)
    return visit.page("payer.html", view=view, known_at=known_at if then else None)

"""The pages that find an account and show it."""

from fastapi import APIRouter, Response
from fastapi.responses import RedirectResponse

from gasledger import clock
from gasledger.application.contracts import account_view as views
from gasledger.application.contracts.search import MOST_FOUND, charge_named, search
from gasledger.application.payers import listing as payers
from gasledger.files import cells
from gasledger.web.forms.fields import tariff_title
from gasledger.web.guard import Anyone
from gasledger.web.rendering import link

router = APIRouter(include_in_schema=False)


@router.get("/search")
def search_page(visit: Anyone) -> Response:
    found = search(visit.ledger, visit.text("q")[:200])
    charge = charge_named(visit.ledger, visit.text("q")[:200])
    found_payers = payers.search(visit.ledger, visit.text("q")[:200])
    more = max(len(found), len(found_payers)) > MOST_FOUND
    return visit.page(
        "search.html", found=found[:MOST_FOUND], payers=found_payers[:MOST_FOUND], more=more, charge=charge
    )


@router.get("/account")
def account(visit: Anyone) -> Response:
    contract, as_of = visit.text("id"), visit.optional("as_of", cells.day) or clock.today()
    if payers.is_a_payer(visit.ledger, contract):  # A payment or a request names either.
        return RedirectResponse(link("/payer", id=contract), 303)
    known_at = visit.optional("known_at", cells.moment_in_japan)
    then = visit.attempt(lambda: views.account(visit.ledger, contract, as_of, known_at)) if known_at else None
    shown = then or views.account(visit.ledger, contract, as_of, None)
    title = tariff_title(visit.ledger.repository.reference(), shown.tariff, visit.words)
    return visit.page("account.html", account=shown, known_at=known_at if then else None, tariff_title=title)

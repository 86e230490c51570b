"""The list of payers, and each payer's own page."""

from itertools import islice

from fastapi import APIRouter, Response

from gasledger import clock
from gasledger.application.calls import correspondence
from gasledger.application.calls.notes import notes_of
from gasledger.application.calls.payer_view import PayerView, account_of, payer_view
from gasledger.application.calls.situation import payer_situation
from gasledger.application.calls.sums import Sums, payer_sums
from gasledger.application.ledger_application import LedgerApplication
from gasledger.application.payers import listing
from gasledger.domain.payer_account import PayerAccount
from gasledger.files import cells
from gasledger.web.guard import Anyone

router = APIRouter(include_in_schema=False)

_SHOWN = 50


@router.get("/payers")
def payers(visit: Anyone) -> Response:
    with visit.ledger.db.reading():
        rows = list(islice(listing.balances(visit.ledger, clock.today()), _SHOWN + 1))
    return visit.page("payers.html", rows=rows[:_SHOWN], more=len(rows) > _SHOWN)


@router.get("/payer")
def payer_page(visit: Anyone) -> Response:
    ledger, payer, today = visit.ledger, visit.text("id"), clock.today()
    known_at = visit.optional("known_at", cells.moment_in_japan)
    as_of = clock.business_day(visit.optional("as_of", cells.day), known_at)

    def figures_of(known: LedgerApplication, account: PayerAccount) -> tuple[PayerView, Sums]:
        return payer_view(known, payer, as_of, account), payer_sums(known.repository, account, as_of)

    def as_known_then() -> tuple[PayerView, Sums]:
        past = LedgerApplication.open(ledger.db.location, ledger.actor, in_step=False, known_at=known_at)
        with past as known, known.db.reading():
            return figures_of(known, account_of(known, payer, as_of))

    then = visit.attempt(as_known_then) if known_at else None
    with ledger.db.reading():
        account = account_of(ledger, payer, min(as_of, today))
        (view, sums), known_at = then or figures_of(ledger, account), known_at if then else None
        is_present = not known_at and as_of >= today
        page = {
            "situation": payer_situation(ledger, account) if is_present else None,
            "post": correspondence.of_payer(ledger, account, today) if is_present else None,
            "notes": notes_of(ledger, payer, known_at),
        }
    return visit.page("payer.html", view=view, sums=sums, today=today, known_at=known_at, **page)

"""The pages that find an account and show it, with its notes of calls."""

from collections.abc import Callable
from typing import Annotated, Any

from fastapi import APIRouter, Response
from fastapi.responses import RedirectResponse

from gasledger import clock
from gasledger.application.calls import correspondence
from gasledger.application.calls.notes import AddNote, WithdrawNote, note_text, notes_of
from gasledger.application.calls.situation import situation
from gasledger.application.calls.sums import Sums
from gasledger.application.contracts import account_view as views
from gasledger.application.contracts.search import MOST_FOUND, charge_named, only_match, search
from gasledger.application.payers import listing as payers
from gasledger.application.request import Request
from gasledger.files import cells
from gasledger.files.card_numbers import hidden
from gasledger.web.forms.fields import tariff_title
from gasledger.web.guard import Anyone, Visit, page_for
from gasledger.web.pages.payers import payer_page
from gasledger.web.rendering import link

router = APIRouter(include_in_schema=False)

NoteTaker = Annotated[Visit, page_for("operator", "dispute")]


@router.get("/search")
def search_page(visit: Anyone) -> Response:
    ledger, text = visit.ledger, visit.text("q")[:200]
    if (only := visit.optional("q", lambda _: only_match(ledger, text))) and not visit.text("all"):
        # A customer number may also be someone else's postcode, so the account links back to every match.
        return RedirectResponse(_page_of(visit, only, q=text if text.isdigit() and len(text) < 20 else None), 303)
    with ledger.db.reading():
        found, found_payers = search(ledger, text), payers.search(ledger, text, MOST_FOUND + 1)
    return visit.page(
        "search.html",
        found=found[:MOST_FOUND],
        payers=found_payers[:MOST_FOUND],
        more=max(len(found), len(found_payers)) > MOST_FOUND,
        charge=charge_named(ledger, text),
    )


@router.get("/account")
def account(visit: Anyone) -> Response:
    if payers.is_a_payer(visit.ledger, visit.text("id")):  # A payment or a request names either.
        return RedirectResponse(link("/payer", id=visit.text("id")), 303)
    return _account_page(visit)


@router.post("/account/note")
def add_note(visit: NoteTaker) -> Response:
    return _record(visit, lambda: AddNote(visit.text("id"), visit.required("note", note_text)))


@router.post("/account/note/withdraw")
def withdraw_note(visit: NoteTaker) -> Response:
    return _record(visit, lambda: WithdrawNote(visit.text("id"), visit.required("number", cells.whole(1, 10**9))))


def _record(visit: Visit, request: Callable[[], Request[Any]]) -> Response:
    def act() -> str:
        visit.ledger.execute(request())
        return _page_of(visit, visit.text("id"))

    def show_again(visit: Visit) -> Response:
        visit.values["note"] = hidden(visit.values.get("note", ""))
        return payer_page(visit) if payers.is_a_payer(visit.ledger, visit.text("id")) else _account_page(visit)

    return visit.record(act, show_again)


def _page_of(visit: Visit, owner: str, **query: object) -> str:
    return link("/payer" if payers.is_a_payer(visit.ledger, owner) else "/account", id=owner, **query)


def _account_page(visit: Visit) -> Response:
    ledger, contract, today = visit.ledger, visit.text("id"), clock.today()
    as_of, known_at = visit.optional("as_of", cells.day) or today, visit.optional("known_at", cells.moment_in_japan)
    with ledger.db.reading():
        then = visit.attempt(lambda: views.account(ledger, contract, as_of, known_at)) if known_at else None
        shown, known_at = then or views.account(ledger, contract, as_of, None), known_at if then else None
        # What is under way is known only of today, so a view of the past leaves it out.
        is_present = not known_at and as_of >= today
        page = {
            "situation": situation(ledger, contract) if is_present else None,
            "post": correspondence.of_contract(ledger, contract, today) if is_present else None,
            "sums": Sums.of(shown.statement),
            "notes": notes_of(ledger, contract, known_at),
            "tariff_title": tariff_title(ledger.repository.reference(), shown.tariff, visit.words),
        }
    return visit.page("account.html", account=shown, today=today, known_at=known_at, **page)

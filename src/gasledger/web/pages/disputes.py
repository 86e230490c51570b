"""A dispute, from opening to approval."""

from collections.abc import Callable
from datetime import date

from fastapi import APIRouter, Response

from gasledger.application.audit.replays import statement
from gasledger.application.contracts import account_view as views
from gasledger.application.disputes import workflow as disputes
from gasledger.application.ledger_application import Session
from gasledger.files import cells
from gasledger.web.guard import Anyone, Approver, DisputeStaff, Visit, link
from gasledger.web.pages.accounts import bill_page

router = APIRouter(include_in_schema=False)


@router.get("/disputes")
def queue(visit: Anyone) -> Response:
    return visit.page("disputes.html", disputes=disputes.unresolved(visit.session))


@router.get("/dispute")
def dispute(visit: Anyone) -> Response:
    return _page(visit)


def _page(visit: Visit) -> Response:
    session = visit.session
    found = disputes.find(session, visit.text("id"))
    effect = visit.attempt(lambda: disputes.effect(session, found)) if found.status == "proposed" else None
    received = [
        part for part in statement(session, found.contract, date(2199, 12, 31)).payments if part.kind != "write_off"
    ]
    payments = [(part.reference, f"{part.date} ¥{part.amount_yen:,}") for part in reversed(received)]
    return visit.page(
        "dispute.html",
        dispute=found,
        effect=effect,
        bill=views.bill(session, found.bill, visit.language),
        payments=payments,
    )


@router.post("/dispute/open")
def open_dispute(visit: DisputeStaff) -> Response:
    def act() -> str:
        opened = disputes.open_dispute(visit.session, visit.text("id"), visit.required("complaint", cells.free_text))
        return link("/dispute", id=opened, reading=visit.text("reading"), meter=visit.text("meter"))

    return visit.record(act, bill_page)


def _step(visit: Visit, act: Callable[[Session, str], object]) -> Response:
    def then_back() -> str:
        act(visit.session, visit.text("id"))
        return link("/dispute", id=visit.text("id"))

    return visit.record(then_back, _page)


@router.post("/dispute/note")
def note(visit: DisputeStaff) -> Response:
    return _step(visit, lambda session, name: disputes.note(session, name, visit.required("note", cells.free_text)))


@router.post("/dispute/propose")
def propose(visit: DisputeStaff) -> Response:
    reading, paid_on = visit.optional("reading", cells.volume), visit.optional("paid_on", cells.day)
    facts = visit.values | {"reading": "" if reading is None else str(reading), "paid_on": str(paid_on or "")}
    return _step(
        visit, lambda session, name: disputes.propose(session, name, facts, visit.required("grounds", cells.free_text))
    )


@router.post("/dispute/uphold")
def uphold(visit: DisputeStaff) -> Response:
    return _step(
        visit, lambda session, name: disputes.uphold(session, name, visit.required("finding", cells.free_text))
    )


@router.post("/dispute/approve")
def approve(visit: Approver) -> Response:
    return _step(visit, disputes.approve)


@router.post("/dispute/decline")
def decline(visit: Approver) -> Response:
    return _step(
        visit, lambda session, name: disputes.decline(session, name, visit.required("objection", cells.free_text))
    )

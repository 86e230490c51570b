"""The pages of a dispute, from opening to approval."""

from collections.abc import Callable
from datetime import date
from typing import Literal

from fastapi import APIRouter, Response

from gasledger import clock
from gasledger.application.arrears.crew import to_call_off
from gasledger.application.disputes import bill_view, dispute_view
from gasledger.application.disputes.own_differences import OtherDifferenceWaits
from gasledger.application.disputes.workflow import Answer, Approve, OpenDispute, Propose
from gasledger.application.money.statements import statement
from gasledger.files import cells
from gasledger.web.guard import Anyone, Approver, DisputeStaff, Visit
from gasledger.web.pages.bills import bill_page, other_usage_in, tried_in
from gasledger.web.rendering import link

router = APIRouter(include_in_schema=False)

_SHOWN = 50


@router.get("/disputes")
def queue(visit: Anyone) -> Response:
    ended, skipped = bool(visit.text("ended")), visit.optional("skip", cells.whole(0, 10**9)) or 0
    rows = dispute_view.listed(visit.ledger, ended=ended, part=slice(skipped, skipped + _SHOWN + 1))
    skip = skipped + _SHOWN if len(rows) > _SHOWN else None
    return visit.page("disputes.html", disputes=rows[:_SHOWN], ended=ended, skip=skip)


@router.get("/dispute")
def dispute_page(visit: Anyone) -> Response:
    ledger, approval = visit.ledger, None
    found, facts, result = dispute_view.find(ledger, visit.text("id"))
    if found.status == "proposed":
        approval = visit.attempt(lambda: ledger.preview(Approve(found.id, clock.today())))
    account = statement(ledger, found.contract, date(2199, 12, 31))
    received = [part for part in account.payments if part.kind not in ("write_off", "offset")]
    payments = [
        (part.reference, f"{visit.words.day(part.date)} {visit.words.yen(part.amount_yen)}")
        for part in reversed(received)
    ]
    return visit.page(
        "dispute.html",
        dispute=found,
        to_call_off=to_call_off(ledger.repository, [found.contract], clock.today()),
        approval=approval,
        waits_for_correct=isinstance(visit.failure, OtherDifferenceWaits),
        bill=bill_view.bill(ledger, found.bill),
        payments=payments,
        facts=facts,
        result=result,
    )


@router.post("/dispute/open")
def open_dispute(visit: DisputeStaff) -> Response:
    def act() -> str:
        opened = visit.ledger.execute(OpenDispute(visit.text("id"), visit.required("complaint", cells.free_text)))
        return link("/dispute", id=opened.result, **tried_in(visit))

    return visit.record(act, bill_page)


@router.post("/dispute/note")
def note(visit: DisputeStaff) -> Response:
    return _answer(visit, "note", "note")


@router.post("/dispute/propose")
def propose(visit: DisputeStaff) -> Response:
    reading, paid_on = visit.optional("reading", cells.volume), visit.optional("paid_on", cells.day)
    facts = visit.values | {"reading": "" if reading is None else str(reading), "paid_on": str(paid_on or "")}
    facts["due"] = str(visit.optional("due", cells.day) or "")
    facts |= other_usage_in(visit).as_facts()

    def act() -> None:
        proposal = Propose(visit.text("id"), facts, visit.required("grounds", cells.free_text))
        visit.ledger.execute(proposal, override=visit.optional("override", cells.free_text))

    return _step(visit, act)


@router.post("/dispute/uphold")
def uphold(visit: DisputeStaff) -> Response:
    return _answer(visit, "uphold", "finding")


@router.post("/dispute/approve")
def approve(visit: Approver) -> Response:
    return _step(visit, lambda: visit.ledger.execute(Approve(visit.text("id"), clock.today()), plan=visit.text("plan")))


@router.post("/dispute/decline")
def decline(visit: Approver) -> Response:
    return _answer(visit, "decline", "objection")


def _answer(visit: Visit, step: Literal["note", "decline", "uphold"], field: str) -> Response:
    return _step(
        visit, lambda: visit.ledger.execute(Answer(visit.text("id"), step, visit.required(field, cells.free_text)))
    )


def _step(visit: Visit, act: Callable[[], object]) -> Response:
    def then_back() -> str:
        act()
        return link("/dispute", id=visit.text("id"))

    return visit.record(then_back, dispute_page)

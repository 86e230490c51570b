"""The auditor's pages. None of them records anything."""

from functools import partial

from fastapi import APIRouter, Response

from gasledger.application.audit import verification
from gasledger.application.audit.history import log_page
from gasledger.domain.codec import TOPICS
from gasledger.domain.events import ContractEvent, DisputeEvent, Event, MeterEvent, MoneyEvent
from gasledger.files import cells
from gasledger.web.guard import Auditor
from gasledger.web.pages.operations import start

router = APIRouter(include_in_schema=False)
_EVENTS = sorted(kind.__name__ for kind in TOPICS.keys() - {Event, ContractEvent, MeterEvent, MoneyEvent, DisputeEvent})


@router.get("/log")
def event_log(visit: Auditor) -> Response:
    before, contract = visit.optional("before", cells.whole(1, 10**12)), visit.text("contract")
    found = visit.attempt(
        lambda: log_page(visit.ledger, before=before, contract=contract, event=visit.text("event"), by=visit.text("by"))
    )
    rows, older = found or ([], None)
    return visit.page("log.html", rows=rows, older=older, events=_EVENTS)


@router.get("/verify")
def verify_form(visit: Auditor) -> Response:
    digest, position = verification.seal(visit.ledger)
    return visit.page("verify.html", position=position, seal=digest)


@router.post("/verify")
def verify(visit: Auditor) -> Response:
    return start(visit, "verify", partial(verification.verify, seal_digest=visit.text("seal") or None))

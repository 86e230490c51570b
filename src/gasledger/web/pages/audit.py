"""The page of the event log."""

from fastapi import APIRouter, Response

from gasledger.application.audit.log_search import log_page
from gasledger.files import cells
from gasledger.web.forms.audit import SearchTheLog
from gasledger.web.forms.reading import read
from gasledger.web.guard import Auditor
from gasledger.web.pages.form_routes import boxes_of

router = APIRouter(include_in_schema=False)


@router.get("/log")
def event_log(visit: Auditor) -> Response:
    before = visit.optional("before", cells.whole(1, 10**12))
    form = read(visit, SearchTheLog)
    found = visit.attempt(lambda: log_page(visit.ledger, form.wanted(), before)) if form else None
    rows, older = found or ([], None)
    boxes = [box for box in boxes_of(visit, SearchTheLog) if box.name not in ("known_at", "format")]
    return visit.page("log.html", rows=rows, older=older, boxes=boxes, labels={box.name: box.label for box in boxes})

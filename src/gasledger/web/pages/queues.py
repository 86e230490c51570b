"""The hold and suspense queues."""

from fastapi import APIRouter, Response

from gasledger import clock
from gasledger.application.billing import holds as held_contracts
from gasledger.application.billing.run_report import Held
from gasledger.application.metering.held_readings import Release
from gasledger.application.money import suspense
from gasledger.files import cells
from gasledger.web.guard import Operator, Visit, link

router = APIRouter(include_in_schema=False)
_SHOWN = 200


def current_holds(visit: Visit) -> list[Held]:
    return visit.desk.until_the_log_grows(
        visit.ledger, ("holds", clock.today()), lambda: held_contracts.holds(visit.ledger)
    )


@router.get("/holds")
def holds(visit: Operator) -> Response:
    held = current_holds(visit)
    return visit.page("holds.html", held=held[:_SHOWN], total=len(held))


@router.post("/holds/release")
def release(visit: Operator) -> Response:
    def act() -> str:
        usage, period_end = visit.optional("usage", cells.volume), visit.required("period_end", cells.day)
        reason = visit.required("reason", cells.free_text)
        visit.ledger.execute(Release(visit.text("contract"), period_end, reason, usage))
        return link("/holds", done=1)

    return visit.record(act, holds)


@router.get("/suspense")
def unmatched(visit: Operator) -> Response:
    items = suspense.unmatched(visit.ledger)
    return visit.page("suspense.html", items=items[:_SHOWN], total=len(items))


@router.post("/suspense/assign")
def assign(visit: Operator) -> Response:
    def act() -> str:
        visit.ledger.execute(suspense.Assign(visit.text("reference"), visit.required("contract", cells.identifier)))
        return link("/suspense", done=1)

    return visit.record(act, unmatched)

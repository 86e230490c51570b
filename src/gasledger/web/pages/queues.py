"""The pages of what waits for someone: holds, money in suspense, and requests to a second person."""

from fastapi import APIRouter, Response

from gasledger.application.approvals import deciding
from gasledger.application.contracts.search import customers_of, only_meters
from gasledger.application.disputes import dispute_view
from gasledger.application.money import suspense
from gasledger.web.guard import Operator
from gasledger.web.pages.month import arrears_now

router = APIRouter(include_in_schema=False)

_SHOWN, _DECIDED_SHOWN = 200, 20


@router.get("/holds")
def holds(visit: Operator) -> Response:
    known = arrears_now(visit)
    held, visit.failure = known.value.held if known.value else [], known.failure
    shown = [each.contract for each in held[:_SHOWN]]
    names, meters = customers_of(visit.ledger, shown), only_meters(visit.ledger, shown)
    return visit.page("holds.html", known=known, held=held[:_SHOWN], total=len(held), names=names, meters=meters)


@router.get("/suspense")
def unmatched(visit: Operator) -> Response:
    items = suspense.unmatched(visit.ledger)
    return visit.page("suspense.html", items=items[:_SHOWN], total=len(items))


@router.get("/approvals")
def approvals(visit: Operator) -> Response:
    rows = deciding.listed(visit.ledger, _DECIDED_SHOWN)
    return visit.page(
        "approvals.html",
        rows=rows,
        proposals=dispute_view.proposed(visit.ledger),
        names=customers_of(visit.ledger, [row.about for row in rows if isinstance(row.about, str)]),
        limit_yen=visit.ledger.repository.reference().office.second_person_yen,
    )

"""The pages of what waits for someone: holds, money in suspense, the crew, and requests to a second person."""

from datetime import date
from functools import partial
from typing import cast

from fastapi import APIRouter, Response

from gasledger import clock
from gasledger.application.approvals import deciding
from gasledger.application.approvals.subjects import with_names
from gasledger.application.arrears.crew import crew_list
from gasledger.application.billing.holds import holds as held_contracts
from gasledger.application.billing.run_report import Held
from gasledger.application.contract_filter import ContractFilter
from gasledger.application.contracts.search import customers_of, only_meters
from gasledger.application.disputes import dispute_view
from gasledger.application.ledger_application import LedgerApplication
from gasledger.application.metering import recorded_readings
from gasledger.application.money import suspense
from gasledger.files import cells
from gasledger.messages import Message
from gasledger.web.forms.fields import route_title
from gasledger.web.guard import Operator
from gasledger.web.pages.book_figures import known
from gasledger.wording.printing.crew import Visit

router = APIRouter(include_in_schema=False)

_SHOWN, _DECIDED_SHOWN = 100, 20


@router.get("/holds")
def holds(visit: Operator) -> Response:
    route, contract = visit.optional("route", cells.identifier), visit.optional("contract", cells.identifier)
    work = partial(held_contracts, only=ContractFilter(route, contract))
    if contract:  # One contract's is worked out at once.
        found, is_current = visit.attempt(lambda: work(visit.ledger)), True
    else:
        figures = known(visit, visit.desk.slow_figures, ("holds", route), work)
        found, is_current, visit.failure = figures.value, figures.is_current, figures.failure
    held = found or []
    shown = [each.contract for each in held[:_SHOWN]]
    names, meters = customers_of(visit.ledger, shown), only_meters(visit.ledger, shown)
    days = {each.contract: day for each in held[:_SHOWN] if (day := _day_read(each))}
    return visit.page(
        "holds.html",
        is_current=is_current,
        has_figures=found is not None,
        contract=contract,
        route=route_title(route or "", visit.words),
        held=held[:_SHOWN],
        total=len(held),
        names=names,
        meters=meters,
        readings=recorded_readings.of_contracts(visit.ledger.repository, days),
    )


def _day_read(hold: Held) -> date | None:
    """Gives the day of the reading that a hold is about, if it is about one."""
    if hold.code == "beyond_the_dial" and isinstance(hold.reason, Message):
        return cast(date, hold.reason.values["day"])
    return hold.period_end


@router.get("/suspense")
def unmatched(visit: Operator) -> Response:
    items = suspense.unmatched(visit.ledger.db)
    return visit.page("suspense.html", items=items[:_SHOWN], total=len(items))


@router.get("/approvals")
def approvals(visit: Operator) -> Response:
    rows = deciding.listed(visit.ledger, _DECIDED_SHOWN)
    return visit.page(
        "approvals.html",
        rows=rows,
        proposals=dispute_view.proposed(visit.ledger),
        subjects=with_names(visit.ledger, [(row.batch_kind, row.about) for row in rows]),
        limit_yen=visit.ledger.repository.reference().office.second_person_yen,
    )


@router.get("/crew")
def crew(visit: Operator) -> Response:
    """Shows the crew's list only as it now stands. One that is a single payment behind could cut off its payer."""
    found = known(visit, visit.desk.quick_figures, "crew", partial(_crew_list, day=clock.today()))
    visit.failure = found.failure
    return visit.page("crew.html", visits=found.value if found.is_current else None, day=clock.today())


def _crew_list(ledger: LedgerApplication, day: date) -> list[Visit]:
    return crew_list(ledger.repository, day)

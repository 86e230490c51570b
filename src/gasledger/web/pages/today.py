"""The operator's home: what needs doing now, each task with the one thing to press."""

from datetime import date
from functools import partial
from typing import NamedTuple

from fastapi import APIRouter, Response

from gasledger import clock
from gasledger.application.contracts.search import customers_of
from gasledger.application.routes import overview
from gasledger.application.today.agenda import Agenda, agenda
from gasledger.application.today.tasks import Task
from gasledger.domain.collectors import Collectors, named
from gasledger.domain.office import has_slips
from gasledger.messages import N_
from gasledger.web.forms.fields import route_title
from gasledger.web.guard import Operator
from gasledger.web.pages.book_figures import known
from gasledger.web.rendering import link
from gasledger.wording.catalogue import Wording

router = APIRouter(include_in_schema=False)


class Step(NamedTuple):
    """How a task is done at the desk."""

    button: str
    form: str
    listing: str | None = None
    """The page whose list has what was counted."""


class Row(NamedTuple):
    title: str
    tasks: list[Task]
    route: overview.Route | None


@router.get("/today")
def today(visit: Operator) -> Response:
    day, figures = clock.today(), visit.desk.agendas
    found = known(visit, figures, "today", partial(agenda, day=day, earlier=figures.last("today")))
    with visit.ledger.db.reading():
        routes = {each.name: each for each in overview.routes(visit.ledger.repository, day)}
        reference = visit.ledger.repository.reference()
    visit.failure = found.failure
    shown: Agenda | None = found.value
    busy = shown.routes if shown else {}
    return visit.page(
        "today.html",
        day=day,
        agenda=shown,
        payers=customers_of(visit.ledger, [each.payer for each in shown.office if each.payer]) if shown else {},
        collectors=reference.collectors.by_id,
        has_several=len(reference.debit_collectors) > 1,
        collector_name=partial(_collector_name, reference.collectors, visit.words),
        takes_store_files=has_slips(reference.office.settings) or bool(reference.collectors.of_kind("store")),
        is_current=found.is_current,
        rows=[Row(route_title(name, visit.words), tasks, routes.get(name)) for name, tasks in busy.items() if name],
        idle=sorted((each for name, each in routes.items() if name not in busy), key=_next_day),
        step=partial(_step, day=day),
    )


def _collector_name(collectors: Collectors, words: Wording, name: str | None) -> str:
    if known := collectors.by_id.get(name or ""):
        return known.name or name or ""
    return words.word("method", "store") if name else words.of(named(None))


def _next_day(route: overview.Route) -> date:
    return route.next_round.reading_date if route.next_round else date.max


def _step(task: Task, day: date) -> Step | None:
    route = task.route
    request = {"route": route, "debit_date": task.day, "collector": task.collector}
    match task.kind:
        case "settings":
            return Step(N_("Settings"), "/settings")
        case "contracts":
            return Step(N_("Import contracts"), link("/import", kind="contracts"))
        case "tariff":
            return Step(N_("Add this tariff"), link("/tariff/copy", id=task.tariff), "/holds")
        case "prices":
            return Step(N_("Enter prices"), link("/prices", billing_month=task.month))
        case "approve":
            return Step(N_("See the requests"), "/approvals")
        case "correct":
            return Step(N_("Show the differences"), link("/correct", on=day))
        case "held_letters":
            return Step(N_("Show the differences"), link("/correct", on=day), link("/outbox", go=1))
        case "withdraw":
            return Step(N_("Withdraw reminders"), "/outbox/withdraw", link("/outbox", go=1))
        case "combine":
            return Step(N_("Make the statements"), link("/combine", on=day, payer=task.payer))
        case "suspense":
            return Step(N_("Assign it"), "/suspense")
        case "close":
            return Step(N_("Close the month"), link("/close", month=task.month), link("/month", month=task.month))
        case "vacant":
            return Step(N_("See the list"), link("/report/vacant", go=1))
        case "expiring":
            return Step(N_("See the list"), link("/report/expiring", month=task.month, go=1))
        case "read":
            unread = link("/report/unread", route=route, through=day, go=1)
            return Step(N_("Import readings"), link("/import", kind="readings"), unread)
        case "held":
            return Step(N_("See the holds"), link("/holds", route=route))
        case "bill":
            return Step(N_("Run the billing"), link("/run", route=route, through=day))
        case "post" | "statements":
            return Step(N_("Print"), link("/outbox/print", route=route, on=day), link("/outbox", route=route, go=1))
        case "request":
            return Step(N_("Request debits"), link("/debit", **request))
        case "again":
            return Step(N_("Request second debits"), link("/debit", **request, again="yes"))
        case "remake":
            return Step(N_("Make the request again"), link("/debit", **request))
        case "card_results":
            return Step(N_("Import the results"), link("/import", kind="results", collector=task.collector))
        case "confirmations":
            return Step(N_("Import a store file"), link("/import", kind="store", collector=task.collector))
        case "remittance":
            return Step(N_("Enter a remittance"), link("/remittance", collector=task.collector))
        case "missed":
            return None  # The next request takes them, and making it early would shut out the bills to come.
        case "schedule":
            return Step(N_("Extend the schedule"), link("/routes", route=route))
        case "results":
            return Step(N_("Import the results"), link("/import", kind="bank", debit_date=task.day))
        case "call_off" | "resume" | "check" | "stop":
            return Step(N_("See the crew's list"), "/crew")
        case "notify":
            return Step(
                N_("Issue the notices"),
                link("/notify", route=route, on=day),
                link("/report/arrears", route=route, go=1),
            )
        case "remind":
            overdue = link("/report/dunning", route=route, to_remind="yes", go=1)
            return Step(N_("Send reminders"), link("/remind", route=route, on=day), overdue)

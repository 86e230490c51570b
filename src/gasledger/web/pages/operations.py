"""The operator's month: the dashboard, uploads and runs."""

from collections.abc import Callable
from functools import partial
from hashlib import sha256
from pathlib import PurePosixPath
from typing import Any

from fastapi import APIRouter, HTTPException, Response
from fastapi.responses import RedirectResponse
from starlette.datastructures import UploadFile

from gasledger import clock
from gasledger.application.billing.runs import BillRun, Correct
from gasledger.application.books.overview import ageing_totals, latest_month, overview
from gasledger.application.imports import ImportFile, ImportOptions, ImportReport
from gasledger.application.ledger_application import LedgerApplication
from gasledger.application.plans import Plan, StalePlan
from gasledger.errors import LedgerError
from gasledger.files import cells
from gasledger.files.output import printable
from gasledger.files.source import Source
from gasledger.messages import Message
from gasledger.web.guard import AnyoneUnchecked, Operator, Visit, link
from gasledger.web.jobs import Job
from gasledger.web.pages.queues import current_holds

router = APIRouter(include_in_schema=False)


@router.get("/month")
def month(visit: Operator) -> Response:
    ledger, today = visit.ledger, clock.today()
    chosen = visit.optional("month", cells.month) or latest_month(ledger)
    ageing = visit.desk.until_the_log_grows(ledger, today, lambda: ageing_totals(ledger, today))
    return visit.page(
        "month.html",
        overview=overview(ledger, chosen),
        held=len(current_holds(visit)),
        ageing=ageing,
        today=today,
    )


@router.get("/import")
def upload_form(visit: Operator) -> Response:
    return _upload_page(visit)


def _upload_page(visit: Visit, preview: Plan[ImportReport] | None = None) -> Response:
    if isinstance(visit.failure, StalePlan):
        preview = visit.failure.plan
    return visit.page("import.html", preview=preview, kept=visit.desk.upload(visit.ledger.actor, visit.text("upload")))


@router.post("/import")
def preview(visit: Operator) -> Response:
    if isinstance(file := visit.form.get("file"), UploadFile) and file.filename:
        source = Source(printable(PurePosixPath(file.filename).name)[:200], file.file.read())
        visit.values["upload"] = visit.desk.keep_upload(visit.ledger.actor, source)
    return _upload_page(visit, visit.attempt(lambda: visit.ledger.preview(_import(visit))))


@router.post("/import/confirm")
def confirm(visit: Operator) -> Response:
    def act() -> str:
        report = visit.save_as_shown(_import(visit)).result
        return link("/import", recorded=report.recorded, revised=report.revised, skipped=report.skipped)

    return visit.record(act, _upload_page)


def _import(visit: Visit) -> ImportFile:
    if not (source := visit.desk.upload(visit.ledger.actor, visit.text("upload"))):
        raise LedgerError(Message("input.choose_a_file"))
    reason, override = visit.optional("reason", cells.free_text), visit.optional("override", cells.free_text)
    options = ImportOptions(
        bool(reason), reason, override, visit.optional("on", cells.day), bool(visit.text("supplier_delay"))
    )
    return ImportFile(visit.required("kind", str), source, options)


@router.get("/run")
def run_form(visit: Operator) -> Response:
    return visit.page("run.html", today=clock.today())


@router.post("/run")
def run(visit: Operator) -> Response:
    correcting = visit.text("kind") == "correct"
    if not (day := visit.attempt(lambda: visit.required("on" if correcting else "through", cells.day))):
        return run_form(visit)
    request = (
        Correct(day, bool(visit.text("waive")))
        if correcting
        else BillRun(day, fresh_deadlines=bool(visit.text("fresh_deadlines")))
    )
    override = visit.optional("override", cells.free_text)
    if visit.text("mode") == "issue":
        work = partial(LedgerApplication.execute, request=request, plan=visit.text("plan"), override=override)
    else:
        work = partial(LedgerApplication.preview, request=request, override=override)
    return start(visit, request.heading().kind, work)


def start(visit: Visit, kind: str, work: Callable[[LedgerApplication], Any]) -> Response:
    """A second click on the same form finds the job that the first one started."""
    name = sha256(repr((visit.ledger.actor, sorted(visit.values.items()))).encode(errors="replace")).hexdigest()[:32]
    options = {
        key: visit.text(key) for key in ("through", "on", "waive", "fresh_deadlines", "override", "mode", "seal")
    }
    visit.desk.jobs.get_or_make(
        (visit.ledger.actor, name), lambda: Job(kind, options, visit.desk.location, visit.ledger.actor, work)
    )
    return RedirectResponse(link("/job", id=name), 303)


@router.get("/job")
def job(visit: AnyoneUnchecked) -> Response:
    if not (found := visit.desk.jobs.get((visit.ledger.actor, visit.text("id")))):
        raise HTTPException(404)
    return visit.page("job.html", job=found, finished=found.finished)

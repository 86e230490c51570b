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
from gasledger.application.billing import runs
from gasledger.application.books.overview import ageing_totals, latest_month, overview
from gasledger.application.imports import ImportOptions, ImportReport, import_file
from gasledger.application.ledger_application import Session
from gasledger.errors import LedgerError
from gasledger.files import cells
from gasledger.files.output import printable
from gasledger.files.source import Source
from gasledger.web.guard import AnyoneUnchecked, Operator, Visit, link
from gasledger.web.jobs import Job
from gasledger.web.pages.queues import current_holds
from gasledger.words import Words

router = APIRouter(include_in_schema=False)


@router.get("/month")
def month(visit: Operator) -> Response:
    session, today = visit.session, clock.today()
    chosen = visit.optional("month", cells.month) or latest_month(session)
    ageing = visit.desk.until_the_log_grows(session, today, lambda: ageing_totals(session, today))
    return visit.page(
        "month.html",
        overview=overview(session, chosen),
        held=len(current_holds(visit)),
        ageing=ageing,
        today=today,
    )


@router.get("/import")
def upload_form(visit: Operator) -> Response:
    return _upload_page(visit)


def _upload_page(visit: Visit, preview: object = None) -> Response:
    return visit.page("import.html", preview=preview, kept=visit.desk.upload(visit.session.actor, visit.text("upload")))


@router.post("/import")
def preview(visit: Operator) -> Response:
    if isinstance(file := visit.form.get("file"), UploadFile) and file.filename:
        source = Source(printable(PurePosixPath(file.filename).name)[:200], file.file.read())
        visit.values["upload"] = visit.desk.keep_upload(visit.session.actor, source)
    return _upload_page(visit, visit.attempt(lambda: _import(visit, dry_run=True)))


@router.post("/import/confirm")
def confirm(visit: Operator) -> Response:
    def act() -> str:
        report = _import(visit, dry_run=False)
        return link("/import", recorded=report.recorded, revised=report.revised, skipped=report.skipped)

    return visit.record(act, _upload_page)


def _import(visit: Visit, *, dry_run: bool) -> ImportReport:
    if not (source := visit.desk.upload(visit.session.actor, visit.text("upload"))):
        raise LedgerError(Words("Choose a file.", "ファイルを選択してください。"))
    reason, override = visit.optional("reason", cells.free_text), visit.optional("override", cells.free_text)
    options = ImportOptions(
        dry_run, bool(reason), reason, override, visit.optional("on", cells.day), bool(visit.text("supplier_delay"))
    )
    return import_file(visit.session, visit.required("kind", str), source, options)


@router.get("/run")
def run_form(visit: Operator) -> Response:
    return visit.page("run.html", today=clock.today())


@router.post("/run")
def run(visit: Operator) -> Response:
    correcting, dry_run = visit.text("kind") == "correct", visit.text("mode") != "issue"
    if not (day := visit.attempt(lambda: visit.required("on" if correcting else "through", cells.day))):
        return run_form(visit)
    if correcting:
        return start(
            visit,
            "correct",
            partial(runs.correct, on=day, dry_run=dry_run, waive_undercharges=bool(visit.text("waive"))),
        )
    return start(visit, "bill", partial(runs.bill, through=day, dry_run=dry_run))


def start(visit: Visit, kind: str, work: Callable[[Session], Any]) -> Response:
    """A second click on the same form finds the job that the first one started."""
    name = sha256(repr((visit.session.actor, sorted(visit.values.items()))).encode(errors="replace")).hexdigest()[:32]
    options = {key: visit.text(key) for key in ("through", "on", "waive", "mode", "seal")}
    visit.desk.jobs.get_or_make(
        (visit.session.actor, name), lambda: Job(kind, options, visit.desk.location, visit.session.actor, work)
    )
    return RedirectResponse(link("/job", id=name), 303)


@router.get("/job")
def job(visit: AnyoneUnchecked) -> Response:
    if not (found := visit.desk.jobs.get((visit.session.actor, visit.text("id")))):
        raise HTTPException(404)
    return visit.page("job.html", job=found, finished=found.finished)

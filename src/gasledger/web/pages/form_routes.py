"""The pages of every form: empty, refused, under way as a job, and with its plan or its answer."""

import secrets
from contextlib import suppress
from functools import partial
from hashlib import sha256
from pathlib import Path
from typing import Annotated, Any, NamedTuple

from fastapi import APIRouter, HTTPException, Response
from fastapi.responses import FileResponse, RedirectResponse

from gasledger.application.contracts.search import customers_of
from gasledger.application.ledger_application import LedgerApplication
from gasledger.errors import LedgerError, NotFound
from gasledger.files import cells
from gasledger.messages import Message
from gasledger.web.desk import StartedJob
from gasledger.web.forms import menu
from gasledger.web.forms.actions import Action, Awaiting, Saved, Shown
from gasledger.web.forms.base import Answer, Form, FormContext
from gasledger.web.forms.fields import Field, Option
from gasledger.web.forms.reading import place_faults, read
from gasledger.web.guard import AnyoneUnchecked, Visit, page_for
from gasledger.web.rendering import attachment, link

router = APIRouter(include_in_schema=False)

# A job that ends this soon is shown at once, with no page of progress before it.
_BRIEF_SECONDS = 0.1


class Box(NamedTuple):
    name: str
    field: Field
    label: str
    options: list[Option]


def boxes_of(visit: Visit, form: type[Form]) -> list[Box]:
    fields = form.fields_in(visit.ledger, visit.values)
    reference = visit.ledger.repository.reference() if any(each.options for each in fields.values()) else None
    boxes = []
    for name, field in fields.items():
        options = field.options(reference, visit.words) if reference and field.options else []
        if field.names_in:
            # A route that a link names stays chosen even if it is unknown, or the form would run on the whole book.
            names = dict.fromkeys([*field.names_in(visit.ledger), visit.text(name)])
            if not (options := [Option(each, each) for each in names if each]):
                continue
        boxes.append(Box(name, field, field.label_in(name, visit.words), options))
    return boxes


def _open(visit: Visit, form: type[Form]) -> Response:
    visit.values.pop("plan", None)  # No link can record.
    if visit.text("go") == "xlsx":
        visit.values["format"] = "xlsx"
    visit.values = form.opening_values(visit.ledger, visit.values) | visit.values
    for name, field in form.fields_in(visit.ledger, visit.values).items():
        with suppress(LedgerError):
            if visit.text(name):
                visit.values[name] = field.as_shown(visit.text(name), visit.words)
    if form.starts_from_a_link and visit.values.pop("go", ""):
        return _submit(visit, form)
    return _page(visit, form)


def _submit(visit: Visit, form: type[Form]) -> Response:
    if "edit" in visit.values or not (filled := read(visit, form)):
        return _page(visit, form)
    job_id = _job_id(visit, form)
    work = partial(_carry_out, filled, visit.words.language, visit.desk.folder_of(job_id), visit.values.get("plan"))
    if visit.attempt(lambda: filled.takes_long(visit.ledger)):
        visit.desk.start(job_id, form.path, dict(visit.values), visit.user.name, work)
        return RedirectResponse(link("/job", id=job_id), 303)
    return _conclude(visit, form, None if visit.failure else visit.attempt(lambda: work(visit.ledger)))


def _carry_out(form: Form, language: str, folder: Path, plan: str | None, ledger: LedgerApplication) -> object:
    return form.carry_out(FormContext(ledger, language, folder, plan))


def _job_id(visit: Visit, form: type[Form]) -> str:
    """Derives a job's id from the form. Its key is new each time it is shown, so only a second click repeats it."""
    typed = sorted(visit.values.items()) if visit.text("key") else secrets.token_hex(16)
    return sha256(repr((visit.user.name, form.path, typed)).encode(errors="replace")).hexdigest()[:32]


def _conclude(visit: Visit, form: type[Form], outcome: object, job: StartedJob | None = None) -> Response:
    if isinstance(outcome, Saved):
        return RedirectResponse(link("/batch", id=outcome.batch, done=1) if outcome.batch else form.path, 303)
    if isinstance(outcome, Awaiting):
        return RedirectResponse(link("/approvals", asked=outcome.approval), 303)
    if isinstance(outcome, Shown):
        visit.failure = outcome.failure
        return _page(visit, form, shown=outcome, names=outcome.names)
    place_faults(visit, form)
    return _page(visit, form, answer=outcome, job=job)


def _page(visit: Visit, form: type[Form], **outcome: Any) -> Response:
    boxes = boxes_of(visit, form)
    page = visit.page(
        form.template,
        form=form,
        boxes=boxes,
        labels={box.name: box.label for box in boxes},
        beside=form.beside(visit.ledger, visit.values),
        upload=visit.desk.upload(visit.text("upload")),
        customer=_customer(visit, form),
        known_at=visit.optional("known_at", cells.moment_in_japan),
        **{"shown": None, "answer": None, "job": None} | outcome,
    )
    if issubclass(form, Action):
        # With `no-store`, the browser's Back button would lose what was typed. Logging out empties the cache.
        page.headers["Cache-Control"] = "private, no-cache"
    return page


def _customer(visit: Visit, form: type[Form]) -> str | None:
    contract = visit.text("contract")
    return customers_of(visit.ledger, [contract]).get(contract) if contract and form.needs_read_models else None


def _route(form: type[Form]) -> None:
    admitted = page_for(*form.roles, in_step=form.needs_read_models)

    @router.get(form.path)
    def open_form(visit: Annotated[Visit, admitted]) -> Response:
        return _open(visit, form)

    @router.post(form.path)
    def submit_form(visit: Annotated[Visit, admitted]) -> Response:
        return _submit(visit, form)


for _form in menu.FORMS.values():
    _route(_form)


@router.get("/menu")
def work_menu(visit: AnyoneUnchecked) -> Response:
    return visit.page("menu.html", title=visit.words.t("Other work"), menu=menu.WORK)


@router.get("/reports")
def report_menu(visit: AnyoneUnchecked) -> Response:
    return visit.page("menu.html", title=visit.words.t("Reports and audit"), menu=menu.REPORTS)


@router.get("/jobs")
def jobs(visit: AnyoneUnchecked) -> Response:
    return visit.page("jobs.html", jobs=[each for each in visit.desk.jobs() if _may_see(visit, each)], forms=menu.FORMS)


@router.get("/job")
def job(visit: AnyoneUnchecked) -> Response:
    started = _started(visit)
    form = menu.FORMS[started.path]
    if not started.job.is_finished(_BRIEF_SECONDS):
        return visit.page("job.html", started=started, form=form)
    visit.values, visit.failure = dict(started.typed), started.job.failure
    return _conclude(visit, form, started.job.result, started)


@router.get("/job/file")
def job_file(visit: AnyoneUnchecked) -> Response:
    started = _started(visit)
    if not isinstance(answer := started.job.result, Answer) or not answer.download:
        raise HTTPException(404)
    return FileResponse(visit.desk.folder_of(started.id) / answer.download, headers=attachment(answer.download))


def _started(visit: Visit) -> StartedJob:
    if not (started := visit.desk.job(visit.text("id"))) or started.path not in menu.FORMS:
        raise NotFound(Message("ledger.job_gone"))
    if not _may_see(visit, started):
        raise HTTPException(403)
    return started


def _may_see(visit: Visit, started: StartedJob) -> bool:
    return started.path in menu.FORMS and visit.user.may(*menu.FORMS[started.path].roles)

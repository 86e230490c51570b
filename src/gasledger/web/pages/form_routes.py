"""The pages of every form: empty, refused, and with its plan or its answer."""

import secrets
from contextlib import suppress
from functools import partial
from hashlib import sha256
from pathlib import Path
from typing import Annotated, Any, NamedTuple

from fastapi import APIRouter, Response
from fastapi.responses import RedirectResponse

from gasledger.application.contracts.search import customers_of
from gasledger.application.ledger_application import LedgerApplication
from gasledger.errors import LedgerError
from gasledger.files import cells
from gasledger.web.answers_given import Asked
from gasledger.web.forms import menu
from gasledger.web.forms.actions import Action, Awaiting, Saved, Shown
from gasledger.web.forms.base import Form, FormContext
from gasledger.web.forms.fields import Field, Option, route_title
from gasledger.web.forms.reading import place_faults, read
from gasledger.web.guard import Visit, page_for
from gasledger.web.job_shelf import JobRecord
from gasledger.web.rendering import link

router = APIRouter(include_in_schema=False)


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
            if not (options := [Option(each, route_title(each, visit.words)) for each in names if each]):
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
    job_id, desk, typed = _job_id(visit, form), visit.desk, dict(visit.values)
    work = partial(_carry_out, filled, visit.words.language, desk.jobs.files_of(job_id), typed.get("plan"))

    def carry_out() -> object:
        if filled.takes_long(visit.ledger):
            desk.jobs.start(visit.ledger, job_id, form.path, typed, work, desk.upload(visit.text("upload")))
            return RedirectResponse(link("/job", id=job_id), 303)
        if not issubclass(form, Action) and not form.starts_from_a_link:  # With no plan, nothing else stops a repeat.
            desk.answers.once(job_id, Asked(visit.user.name, form.path, typed), partial(work, visit.ledger))
            return RedirectResponse(link("/answer", id=job_id), 303)
        return work(visit.ledger)

    outcome = visit.attempt(carry_out)
    return outcome if isinstance(outcome, Response) else conclude(visit, form, outcome)


def _carry_out(form: Form, language: str, folder: Path, plan: str | None, ledger: LedgerApplication) -> object:
    return form.carry_out(FormContext(ledger, language, folder, plan))


def _job_id(visit: Visit, form: type[Form]) -> str:
    """Derives a job's id from the form. Its key is new each time it is shown, so only a second click repeats it."""
    typed = sorted(visit.values.items()) if visit.text("key") else secrets.token_hex(16)
    return sha256(repr((visit.user.name, form.path, typed)).encode(errors="replace")).hexdigest()[:32]


def conclude(visit: Visit, form: type[Form], outcome: object, job: JobRecord | None = None) -> Response:
    """Shows what came of a form: its batch, its plan, its answer, or the form again with the refusal."""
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

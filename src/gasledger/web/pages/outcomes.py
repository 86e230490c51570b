"""The pages where a form's outcome can be found again: its job with its file, or its answer."""

from fastapi import APIRouter, HTTPException, Response
from fastapi.responses import FileResponse

from gasledger.application.kept_results import batch_of_plan
from gasledger.errors import NotFound
from gasledger.messages import Message
from gasledger.web.forms.actions import Saved
from gasledger.web.forms.base import Answer
from gasledger.web.forms.menu import FORMS
from gasledger.web.guard import AnyoneUnchecked, Visit
from gasledger.web.job_shelf import KEPT_DAYS, JobRecord
from gasledger.web.pages.form_routes import conclude
from gasledger.web.rendering import attachment

router = APIRouter(include_in_schema=False)

# A job that ends this soon is shown at once, with no page of progress before it.
_BRIEF_SECONDS = 0.1


@router.get("/jobs")
def jobs(visit: AnyoneUnchecked) -> Response:
    records = [each for each in visit.desk.jobs.newest_first() if _may_see(visit, each)]
    return visit.page("jobs.html", jobs=records, forms=FORMS, days=KEPT_DAYS)


@router.get("/job")
def job(visit: AnyoneUnchecked) -> Response:
    record, shelf = _asked_for(visit), visit.desk.jobs
    form = FORMS[record.path]
    if record.state == "running":
        return visit.page("job.html", job=record, progress=shelf.progress(record), form=form)
    result, failure = shelf.outcome(record)
    # An outcome that is lost or cannot be read may have left a file, or a batch.
    if failure and record.download:
        result, failure = Answer("notes.html", [failure.text], record.download), None
    elif failure and (batch := batch_of_plan(visit.ledger, record.plan)):
        result, failure = Saved(batch), None
    visit.values, visit.failure = dict(record.typed), failure
    return conclude(visit, form, result, record)


@router.get("/job/file")
def job_file(visit: AnyoneUnchecked) -> Response:
    record = _asked_for(visit)
    if record.state == "erased":
        raise NotFound(Message("job.erased"))
    if not record.download:
        raise HTTPException(404)
    return FileResponse(visit.desk.jobs.files_of(record.id) / record.download, headers=attachment(record.download))


@router.get("/answer")
def answer(visit: AnyoneUnchecked) -> Response:
    if not (asked := visit.desk.answers.given(visit.text("id"), visit.user.name)):
        raise NotFound(Message("job.answer_gone"))
    visit.values = dict(asked.typed)
    return conclude(visit, FORMS[asked.path], asked.answer)


def _asked_for(visit: Visit) -> JobRecord:
    shelf, job_id = visit.desk.jobs, visit.text("id")
    shelf.wait_for(job_id, _BRIEF_SECONDS)
    if (record := shelf.record(job_id)) and record.state != "running":  # A rebuild locks what this reads.
        shelf.tidy(visit.ledger)
        record = shelf.record(job_id)
    if not record or record.path not in FORMS:
        raise NotFound(Message("job.gone"))
    if not _may_see(visit, record):
        raise HTTPException(403)
    return record


def _may_see(visit: Visit, record: JobRecord) -> bool:
    return record.path in FORMS and visit.user.may(*FORMS[record.path].roles)

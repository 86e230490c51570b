"""The routes of the API that record."""

import json
from functools import partial
from hashlib import sha256
from typing import Annotated, Any, Generic, Literal, TypeVar

from fastapi import APIRouter, Header, Request, Response
from pydantic import BaseModel, ConfigDict, Field, StrictInt

from gasledger import results
from gasledger.application.access.repeats import KeyReused, once
from gasledger.application.asking import AwaitsApproval
from gasledger.application.billing.runs import BillRun, Correct
from gasledger.application.imports import ImportOptions, ImportReport, ImportRows
from gasledger.application.ledger_application import LedgerApplication
from gasledger.errors import NotFound
from gasledger.files import cells
from gasledger.messages import Message
from gasledger.web.api.callers import Writer, as_json
from gasledger.web.desk import StartedJob
from gasledger.web.documented import documented
from gasledger.web.guard import desk_of, status_of
from gasledger.wording.documents import Document, document_of

router = APIRouter(prefix="/api")

T = TypeVar("T")

_BRIEF_SECONDS = 3
Key = Annotated[str, Header(alias="Idempotency-Key", min_length=1, max_length=200)]
# A JSON number with a fraction would pass through a float, so it must be sent as text.
Quantity = str | StrictInt


class _Input(BaseModel):
    model_config = ConfigDict(extra="forbid")


class Reading(_Input):
    meter: str
    date: str
    reading: Quantity | None = None
    kind: str | None = None
    new_meter: str | None = None
    new_reading: Quantity | None = None
    new_meter_digits: StrictInt | None = None
    supplier_delay: bool = False


class Payment(_Input):
    reference: str
    contract: str
    date: str
    amount: Quantity
    method: str | None = None
    supplier_delay: bool = False
    reverses: str | None = None


class Contract(_Input):
    """The columns of the contracts file."""

    model_config = ConfigDict(extra="allow")
    __pydantic_extra__: dict[str, Quantity | bool | None]

    contract: str
    tariff: str
    start_date: str
    meter: str
    start_reading: Quantity


class Change(_Input):
    contract: str
    date: str
    change: str
    value: Quantity | None = None
    notified: str | None = None
    withdrawn: bool = False


class Prices(_Input):
    billing_month: str
    lng: Quantity | None = None
    lpg: Quantity | None = None
    propane: Quantity | None = None
    butane: Quantity | None = None
    subsidy: Quantity | None = None


class Rows(_Input, Generic[T]):
    """All are recorded, or none."""

    rows: list[T] = Field(min_length=1, max_length=1000)
    revise_reason: str | None = Field(
        None, max_length=1000, description="Allows rows to supersede what they contradict"
    )
    override: str | None = Field(
        None, max_length=1000, repr=False, description="Why dates after today are meant, once a month is closed"
    )
    dry_run: bool = Field(False, repr=False, description="Records nothing, and gives the plan's digest")
    plan: str | None = Field(None, repr=False, description="Records only if it is still that plan")


class Run(_Input):
    kind: Literal["bill", "correct"]
    date: str = Field(description="The business day")
    fresh_deadlines: bool = Field(False, description="For bill")
    waive_undercharges: bool = Field(False, description="For correct")
    override: str | None = Field(None, max_length=1000)
    dry_run: bool = False
    plan: str | None = None


class RunState(BaseModel):
    id: str
    status: Literal["running", "done", "waiting", "refused"] = Field(description="`waiting` is for a second person")
    done: int
    total: int
    result: dict[str, Any] | None = Field(description="What `bill --json` prints, or the refusal")


@router.post("/readings", response_model=documented(ImportReport))
def post_readings(ledger: Writer, key: Key, body: Rows[Reading]) -> Response:
    """With the checks of `import readings`."""
    return _record(ledger, "readings", key, body)


@router.post("/payments", response_model=documented(ImportReport))
def post_payments(ledger: Writer, key: Key, body: Rows[Payment]) -> Response:
    """With the checks of `import payments`."""
    return _record(ledger, "payments", key, body)


@router.post("/contracts", response_model=documented(ImportReport))
def post_contracts(ledger: Writer, key: Key, body: Rows[Contract]) -> Response:
    """With the checks of `import contracts`."""
    return _record(ledger, "contracts", key, body)


@router.post("/changes", response_model=documented(ImportReport))
def post_changes(ledger: Writer, key: Key, body: Rows[Change]) -> Response:
    """With the checks of `import changes`."""
    return _record(ledger, "changes", key, body)


@router.post("/prices", response_model=documented(ImportReport))
def post_prices(ledger: Writer, key: Key, body: Rows[Prices]) -> Response:
    """With the checks of `import prices`."""
    return _record(ledger, "prices", key, body)


def _record(ledger: LedgerApplication, kind: str, key: str, body: Rows[Any]) -> Response:
    def act() -> str:
        rows = [{name: str(value) for name, value in row if value is not None} for row in body.rows]
        request = ImportRows(
            kind, rows, ImportOptions(body.revise_reason is not None, body.revise_reason, body.override)
        )
        plan = ledger.preview(request) if body.dry_run else ledger.execute(request, plan=body.plan)
        plan.result.notes += filter(None, [plan.date_warning])
        return json.dumps(results.plan_keys(plan) | document_of(plan.result))

    answer = act() if body.dry_run else once(ledger.db, ledger.actor, key, f"{kind} {body!a}".encode(), act)
    return Response(answer, media_type="application/json")


@router.post("/runs", response_model=RunState)
def post_run(request: Request, ledger: Writer, key: Key, body: Run) -> Response:
    """Starts `bill` or `correct`. If the answer is 202, it is still running: ask for it by its id."""
    cells.day(body.date)
    job_id, asked = sha256(f"{ledger.actor}\n{key}".encode(errors="replace")).hexdigest()[:32], {"run": ascii(body)}
    started = desk_of(request).start(job_id, request.url.path, asked, ledger.actor, partial(_run, body, key))
    if started.typed != asked:
        raise KeyReused(Message("access.key_reused"))
    started.job.is_finished(_BRIEF_SECONDS)
    return _state_of(started)


@router.get("/runs/{run_id}", response_model=RunState)
def get_run(request: Request, _: Writer, run_id: str) -> Response:
    """A restart forgets it. Repeat its POST then: that gives its first answer, or starts it again."""
    if not (started := desk_of(request).job(run_id)) or started.path != "/api/runs":
        raise NotFound(Message("ledger.job_gone"))
    return _state_of(started)


def _run(body: Run, key: str, ledger: LedgerApplication) -> Document:
    day = cells.day(body.date)
    run = (
        BillRun(day, fresh_deadlines=body.fresh_deadlines)
        if body.kind == "bill"
        else Correct(day, body.waive_undercharges)
    )
    if body.dry_run:
        return results.of_run(ledger.preview(run, override=body.override))

    def act() -> str:
        try:
            return json.dumps(results.of_run(ledger.execute(run, plan=body.plan, override=body.override)))
        except AwaitsApproval as awaits:
            return json.dumps(results.of_error(awaits))

    answer: Document = json.loads(once(ledger.db, ledger.actor, key, f"run {body!a}".encode(), act))
    return answer


def _state_of(started: StartedJob) -> Response:
    job = started.job
    state = {"id": started.id, "done": job.progress.done, "total": job.progress.total}
    if not job.is_finished():
        return as_json(state | {"status": "running", "result": None}, status=202)
    if job.failure:
        return as_json(
            state | {"status": "refused", "result": results.of_error(job.failure)}, status=status_of(job.failure)
        )
    return as_json(state | {"status": "waiting" if "approval" in (job.result or ()) else "done", "result": job.result})

"""The routes of the API that record."""

import json
from collections.abc import Iterator
from functools import partial
from hashlib import sha256
from typing import Annotated, Any, Generic, Literal, TypeVar

from fastapi import APIRouter, Header, Request, Response
from pydantic import BaseModel, ConfigDict, Field, StrictBool, StrictInt, create_model

from gasledger import results
from gasledger.application.access.idempotency import KeyReused, once, once_when_done
from gasledger.application.approval_requests import AwaitsApproval
from gasledger.application.billing.runs import BillRun, Correct
from gasledger.application.contract_filter import ContractFilter
from gasledger.application.contracts.move_out import MovedOut, MoveOut
from gasledger.application.imports import ImportOptions, ImportReport, ImportRows
from gasledger.application.ledger_application import LedgerApplication
from gasledger.domain.contracts.contacts import MAIL
from gasledger.domain.contracts.moving_out import THE_ONLY_METER
from gasledger.errors import NotFound
from gasledger.files import cells
from gasledger.files.columns import columns_of
from gasledger.files.dials import dials
from gasledger.files.kinds import INPUT_KINDS, KINDS
from gasledger.messages import Message
from gasledger.web.api.callers import Writer, as_json
from gasledger.web.documented import documented
from gasledger.web.guard import desk_of, status_of
from gasledger.web.job_shelf import JobShelf
from gasledger.wording.documents import Document, document_of

router = APIRouter(prefix="/api")

T = TypeVar("T")

_BRIEF_SECONDS = 3
Key = Annotated[str, Header(alias="Idempotency-Key", min_length=1, max_length=200)]
# A JSON number with a fraction would pass through a float, so it must be sent as text.
Cell = str | StrictInt


class Input(BaseModel):
    model_config = ConfigDict(extra="forbid")


def _row_of(title: str, kind: str) -> Any:
    """Builds the model of a row from its file's columns. The importer then parses each value as it would a cell."""
    fields: dict[str, Any] = {}
    for name, (column, is_required) in columns_of(KINDS[kind]).items():
        value: Any = Cell | StrictBool if column.parse in (cells.flag, cells.yes_or_no) else Cell
        if is_required and not column.alternative:
            fields[name] = value, Field(description=column.help)
        else:
            fields[name] = value | None, Field(None, description=column.help)
    return create_model(title, __base__=Input, **fields)


class Rows(Input, Generic[T]):
    """All are recorded, or none."""

    rows: list[T] = Field(min_length=1, max_length=1000)
    revise_reason: str | None = Field(
        None, max_length=1000, description="Allows rows to supersede what they contradict"
    )
    override: str | None = Field(
        None, max_length=1000, repr=False, description="The reason for going on with what would be refused"
    )
    dry_run: bool = Field(False, repr=False, description="Records nothing, and gives the plan's digest")
    plan: str | None = Field(None, repr=False, description="Records only if it is still that plan")


class Run(Input):
    kind: Literal["bill", "correct"]
    date: str = Field(description="The business day")
    fresh_deadlines: bool = Field(False, description="For bill")
    waive_undercharges: bool = Field(False, description="For correct")
    override: str | None = Field(None, max_length=1000)
    dry_run: bool = False
    plan: str | None = None
    route: str | None = Field(None, max_length=200, description="Only this route")
    contract: str | None = Field(None, max_length=200, description="Only this contract")

    def __repr_args__(self) -> Iterator[tuple[str | None, Any]]:
        """Leaves out a filter that is not given, since stored keys know a request by its `repr`."""
        return (each for each in super().__repr_args__() if each not in (("route", None), ("contract", None)))


class Leaving(Input):
    contract: str
    date: str = Field(description="The last day of supply")
    reading: Cell | dict[str, Cell] = Field(description="The final reading, or one for each meter by its id")
    phone: str | None = None
    mail_to: str | None = None
    mail_postcode: str | None = None
    mail_address: str | None = None
    billed_on: str | None = Field(None, description="The day of the invoice; by default `date`")
    revise_reason: str | None = Field(None, max_length=1000, description="Allows it to supersede what it contradicts")
    override: str | None = Field(None, max_length=1000, repr=False)
    dry_run: bool = Field(False, repr=False)
    plan: str | None = Field(None, repr=False)


class RunState(BaseModel):
    id: str
    status: Literal["running", "done", "waiting", "refused"] = Field(description="`waiting` is for a second person")
    done: int
    total: int
    result: dict[str, Any] | None = Field(description="What `bill --json` prints, or the refusal")


def _route(kind: str, title: str) -> None:
    def post_rows(ledger: Writer, key: Key, body: Rows[Any]) -> Response:
        return _record(ledger, kind, key, body)

    post_rows.__annotations__["body"] = Rows.__class_getitem__(_row_of(title, kind))
    router.post(
        f"/{kind}",
        name=f"post_{kind}",
        description=f"With the checks of `import {kind}`.",
        response_model=documented(ImportReport),
    )(post_rows)


for _name, _kind in INPUT_KINDS.items():
    if _kind.api_row:
        _route(_name, _kind.api_row)


def _record(ledger: LedgerApplication, kind: str, key: str, body: Rows[Any]) -> Response:
    def act() -> str:
        rows = [{name: str(value) for name, value in row if value is not None} for row in body.rows]
        options = ImportOptions(body.revise_reason is not None, body.revise_reason, body.override)
        request = ImportRows(kind, rows, options)
        plan = ledger.preview(request) if body.dry_run else ledger.execute(request, plan=body.plan)
        return json.dumps(results.plan_keys(plan) | document_of(plan.result))

    answer = act() if body.dry_run else once(ledger.db, ledger.actor, key, f"{kind} {body!a}".encode(), act)
    return Response(answer, media_type="application/json")


@router.post("/move-outs", response_model=documented(MovedOut))
def post_move_out(ledger: Writer, key: Key, body: Leaving) -> Response:
    """As `move-out`. If the final bill is held, the rest is recorded, `invoice` is null and `held` says why."""
    request = _move_out(body)

    def act() -> str:
        if body.dry_run:
            plan = ledger.preview(request, override=body.override)
        else:
            plan = ledger.execute(request, plan=body.plan, override=body.override)
        return json.dumps(results.plan_keys(plan) | document_of(plan.result))

    answer = act() if body.dry_run else once(ledger.db, ledger.actor, key, f"move-out {body!a}".encode(), act)
    return Response(answer, media_type="application/json")


def _move_out(body: Leaving) -> MoveOut:
    readings = body.reading if isinstance(body.reading, dict) else {THE_ONLY_METER: body.reading}
    columns = columns_of(KINDS["contacts"])
    parsed = {part: columns[part][0].parse(text) for part in ("phone", *MAIL) if (text := getattr(body, part))}
    return MoveOut(
        contract=cells.identifier(body.contract),
        on=cells.day(body.date),
        readings=dials(f"{meter}={dial}" for meter, dial in readings.items()),
        contact={part: str(value) for part, value in parsed.items() if value},
        billed_on=cells.day(body.billed_on) if body.billed_on else None,
        revision_reason=cells.free_text(body.revise_reason or "") or None,
    )


@router.post("/runs", response_model=RunState)
def post_run(request: Request, ledger: Writer, key: Key, body: Run) -> Response:
    """Starts `bill` or `correct`. If the answer is 202, it is still running: ask for it by its id."""
    cells.day(body.date)
    job_id, asked = sha256(f"{ledger.actor}\n{key}".encode(errors="replace")).hexdigest()[:32], {"run": ascii(body)}
    shelf = desk_of(request).jobs
    if shelf.start(ledger, job_id, request.url.path, asked, partial(_run, body, key)).typed != asked:
        raise KeyReused(Message("access.key_reused"))
    shelf.wait_for(job_id, _BRIEF_SECONDS)
    return _state_of(shelf, job_id)


@router.get("/runs/{run_id}", response_model=RunState)
def get_run(request: Request, _: Writer, run_id: str) -> Response:
    """If a restart stopped it, repeat its POST: that gives its first answer, or starts it again."""
    return _state_of(desk_of(request).jobs, run_id)


def _run(body: Run, key: str, ledger: LedgerApplication) -> Document:
    day = cells.day(body.date)
    route, contract = (None if text is None else cells.identifier(text) for text in (body.route, body.contract))
    run: BillRun | Correct
    if body.kind == "bill":
        run = BillRun(day, fresh_deadlines=body.fresh_deadlines, only=ContractFilter(route, contract))
    else:
        run = Correct(day, body.waive_undercharges, contract, route)
    if body.dry_run:
        return results.of_run(ledger.preview(run, override=body.override))

    def act() -> str:
        try:
            return json.dumps(results.of_run(ledger.execute(run, plan=body.plan, override=body.override)))
        except AwaitsApproval as awaits:
            return json.dumps(results.of_error(awaits))

    # A run that is bound to a plan is one transaction. Any other commits by pages, and lets other writers in.
    answered = once if body.plan else once_when_done
    answer: Document = json.loads(answered(ledger.db, ledger.actor, key, f"run {body!a}".encode(), act))
    return answer


def _state_of(shelf: JobShelf, run_id: str) -> Response:
    record = shelf.record(run_id)
    if not record or record.path != "/api/runs" or not (record.state == "running" or record.has_outcome):
        raise NotFound(Message("job.gone"))
    progress = shelf.progress(record)
    state = {"id": run_id, "done": progress.done, "total": progress.total}
    if record.state == "running":
        return as_json(state | {"status": "running", "result": None}, status=202)
    result, failure = shelf.outcome(record)
    if failure:
        return as_json(state | {"status": "refused", "result": results.of_error(failure)}, status=status_of(failure))
    return as_json(state | {"status": "waiting" if "approval" in result else "done", "result": result})

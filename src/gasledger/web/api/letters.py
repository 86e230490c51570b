"""The routes of the API for the outbox, as a mailing house or a customer portal would use it."""

import json
from itertools import islice

from fastapi import APIRouter, Response
from pydantic import BaseModel, Field

from gasledger import clock, results
from gasledger.application.access.idempotency import once
from gasledger.application.contract_filter import ContractFilter
from gasledger.application.printing import selection
from gasledger.application.printing.outbox import outbox
from gasledger.application.printing.posting import SendLetters
from gasledger.files import cells
from gasledger.messages import Language
from gasledger.web.api.callers import Follower, Limit, Page, Position, Text, Writer, as_json
from gasledger.web.api.recording import Input, Key
from gasledger.wording import documents

router = APIRouter(prefix="/api")


class Letter(BaseModel):
    letter: str = Field(description="Its id, which `GET /api/invoices/{id}/pdf` takes")
    contract: str = Field(description="The contract, or a statement's payer")
    kind: str = Field(
        description="invoice, statement, reminder, failed_debit, first_notice, last_notice or instalments"
    )
    state: str = Field(description="waiting or held")
    date: str
    amount_yen: int
    route: str | None
    customer: str | None
    reason: str | None = Field(description="Why it is held")


class Sending(Input):
    letters: list[str] = Field(min_length=1, max_length=1000)
    date: str = Field(description="The day of posting")
    override: str | None = Field(None, max_length=1000, repr=False)
    dry_run: bool = Field(False, repr=False)
    plan: str | None = Field(None, repr=False)


@router.get("/outbox", response_model=Page[Letter])
def list_outbox(
    ledger: Follower, route: Text = "", as_of: Text = "", after: Position = 0, limit: Limit = 100, lang: Language = "en"
) -> Response:
    """The letters that are waiting or held, by contract. Sending some moves the rest up, so then begin again."""
    with ledger.db.reading():
        rows = outbox(ledger.repository, cells.day(as_of) if as_of else clock.today(), ContractFilter(route or None))
        found = list(islice(rows, after, after + limit + 1))
    return as_json({"items": found[:limit], "next": str(after + limit) if len(found) > limit else None}, lang)


@router.post("/outbox/sent")
def post_sent(ledger: Writer, key: Key, body: Sending) -> Response:
    """Records letters as sent. Fetch their pages afterwards, since the day of posting can move their deadlines."""

    def act() -> str:
        with ledger.db.reading():
            request = SendLetters(cells.day(body.date), only=selection.all_named(ledger.repository, body.letters))
        if body.dry_run:
            plan = ledger.preview(request, override=body.override)
        else:
            plan = ledger.execute(request, plan=body.plan, override=body.override)
        outcome = {"sent": sum(plan.result.counts.values()), "left_out": plan.result.notes}
        return json.dumps(results.plan_keys(plan) | documents.document_of(outcome))

    answer = act() if body.dry_run else once(ledger.db, ledger.actor, key, f"sent {body!a}".encode(), act)
    return Response(answer, media_type="application/json")

"""Send `Authorization: Bearer TOKEN`, from `gasledger user token NAME`.

Yen are integers, and other quantities exact decimal text. A list gives `next`: pass it as `after` for the
following page. A POST needs an `Idempotency-Key`; repeating it returns the first answer and records nothing.
"""

import json
from typing import Annotated, Any, Generic, TypeVar

from fastapi import APIRouter, Depends, Header, Query, Request, Response
from fastapi.security import HTTPAuthorizationCredentials, HTTPBearer
from pydantic import BaseModel, ConfigDict, Field, StrictInt

from gasledger import clock
from gasledger.application.access import users as access
from gasledger.application.audit import replays
from gasledger.application.billing import invoices
from gasledger.application.books import exports as reports
from gasledger.application.contracts.search import MOST_FOUND, listings_after, search
from gasledger.application.imports import ImportOptions, ImportReport, ImportRows
from gasledger.application.ledger_application import LedgerApplication
from gasledger.application.money import statements
from gasledger.application.tariffs import quotes
from gasledger.files import cells
from gasledger.messages import Language
from gasledger.rules.customer import Customer
from gasledger.web.documented import documented
from gasledger.web.guard import EVERYONE, OpenLedger, admit
from gasledger.wording import documents
from gasledger_projections.receivables.statement import Statement

router = APIRouter(prefix="/api")
T = TypeVar("T")
_bearer = HTTPBearer(auto_error=False)


def _token_for(*roles: str) -> Any:
    def ledger_of(
        request: Request, ledger: OpenLedger, token: Annotated[HTTPAuthorizationCredentials | None, Depends(_bearer)]
    ) -> LedgerApplication:
        admit(request, ledger, access.holder_of(ledger.db, token.credentials, "token") if token else None, roles)
        return ledger

    return Depends(ledger_of)


Reader = Annotated[LedgerApplication, _token_for(*EVERYONE)]
Writer = Annotated[LedgerApplication, _token_for("operator")]
Limit = Annotated[int, Query(ge=1, le=1000)]
Key = Annotated[str, Header(alias="Idempotency-Key", min_length=1, max_length=200)]
Text = Annotated[str, Query(max_length=200, pattern=r"^[^\x00]*$")]
# A JSON number with a fraction would pass through a float, so it must be sent as text.
Quantity = str | StrictInt


class Page(BaseModel, Generic[T]):
    items: list[T]
    next: str | None


class Account(BaseModel):
    contract: str
    tariff: str = Field(description="The tariff that it opened on")
    start_date: str
    customer_number: str | None
    customer: str | None
    address: str | None


class Charge(BaseModel):
    id: str
    contract: str
    kind: str
    period_start: str
    period_end: str
    usage_m3: str | None
    amount_yen: int
    tax_yen: int
    obligation_date: str
    early_deadline: str | None
    due_date: str | None


class Invoice(BaseModel):
    invoice: str
    contract: str
    issued_on: str
    brought_forward_yen: int
    charges_yen: int
    tax_yen: int
    balance_yen: int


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


class Rows(_Input, Generic[T]):
    """All are recorded, or none."""

    rows: list[T] = Field(min_length=1, max_length=1000)
    revise_reason: str | None = Field(
        None, max_length=1000, description="Allows rows to supersede what they contradict"
    )
    override: str | None = Field(
        None, max_length=1000, repr=False, description="Why dates after today are meant, once a month is closed"
    )


def _json(document: object, language: str = "en") -> Response:
    return Response(json.dumps(documents.to_json(document, language)), media_type="application/json")


@router.get("/openapi.json", include_in_schema=False)
def openapi(request: Request, _: Reader) -> Response:
    return _json(request.app.openapi())


@router.get("/accounts")
def list_accounts(ledger: Reader, after: Text = "", limit: Limit = 100, q: Text = "") -> Page[Account]:
    """In order of contract. With `q`, up to 50 that match a name, address, meter or number."""
    found = search(ledger, q)[: min(limit, MOST_FOUND)] if q else listings_after(ledger, after, limit + 1)
    items = [Account(**listing._asdict()) for listing in found[:limit]]
    return Page(items=items, next=items[-1].contract if len(found) > limit else None)


@router.get("/accounts/{contract:path}", response_model=Statement)
def get_account(ledger: Reader, contract: str, as_of: Text = "", known_at: Text = "") -> Response:
    """The statement on a business day, by default today."""
    day, moment = cells.day(as_of) if as_of else clock.today(), cells.moment(known_at) if known_at else None
    return _json(statements.statement(ledger, cells.identifier(contract), day, moment))


@router.get("/charges")
def list_charges(
    ledger: Reader, contract: Text = "", after: Annotated[int, Query(ge=0, lt=2**62)] = 0, limit: Limit = 100
) -> Page[Charge]:
    """In the order of issue."""
    rows = reports.charges_after(ledger, contract, after, limit + 1)
    return Page(
        items=[Charge(**row._asdict()) for row in rows[:limit]],
        next=str(rows[limit - 1].position) if len(rows) > limit else None,
    )


@router.get("/charges/{charge_id:path}/replay", response_model=documented(replays.Replayed))
def replay(ledger: Reader, charge_id: str, lang: Language = "en") -> Response:
    """The charge derived again from what was known when it was issued."""
    return _json(replays.replay(ledger, charge_id), lang)


@router.get("/invoices")
def list_invoices(
    ledger: Reader, contract: Text = "", after: Annotated[int, Query(ge=0, lt=2**62)] = 0, limit: Limit = 100
) -> Page[Invoice]:
    """In the order of issue."""
    rows = reports.invoices_after(ledger, contract, after, limit + 1)
    return Page(
        items=[Invoice(**reports.ExportedInvoice.of(row)._asdict()) for row in rows[:limit]],
        next=str(rows[limit - 1].position) if len(rows) > limit else None,
    )


@router.get("/invoices/{invoice_id:path}", response_model=documented(invoices.InvoiceView))
def get_invoice(ledger: Reader, invoice_id: str) -> Response:
    """As issued, with its lines and its tax by rate. The id may be that of any charge on it."""
    with ledger.db.reading():
        return _json(invoices.view_of(invoices.find_invoice(ledger.repository, invoice_id).invoice))


@router.get("/quotes", response_model=documented(quotes.Quote))
def quote(
    ledger: Reader,
    tariff: Text,
    usage: Text,
    period_end: Text,
    appliances: Text = "",
    quantities: Text = "",
    lang: Language = "en",
) -> Response:
    """One full month of continuing supply."""
    reference, usage_m3, end = ledger.repository.reference(), cells.volume(usage), cells.day(period_end)
    customer = Customer(cells.word_list(appliances), quantities=cells.quantities(quantities))
    return _json(quotes.quote(reference, tariff, usage_m3, end, customer), lang)


@router.post("/readings", response_model=documented(ImportReport))
def post_readings(ledger: Writer, key: Key, body: Rows[Reading]) -> Response:
    """With the checks of `import readings`."""
    return _record(ledger, "readings", key, body)


@router.post("/payments", response_model=documented(ImportReport))
def post_payments(ledger: Writer, key: Key, body: Rows[Payment]) -> Response:
    """With the checks of `import payments`."""
    return _record(ledger, "payments", key, body)


def _record(ledger: LedgerApplication, kind: str, key: str, body: Rows[Any]) -> Response:
    def act() -> str:
        rows = [{name: str(value) for name, value in row if value is not None} for row in body.rows]
        options = ImportOptions(body.revise_reason is not None, body.revise_reason, body.override)
        plan = ledger.execute(ImportRows(kind, rows, options))
        plan.result.notes += filter(None, [plan.date_warning])
        return json.dumps(documents.document_of(plan.result))

    return Response(
        access.once(ledger.db, ledger.actor, key, f"{kind} {body!a}".encode(), act), media_type="application/json"
    )

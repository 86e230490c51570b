"""The routes of the API that only read."""

import json
from typing import Any, NamedTuple

from fastapi import APIRouter, Request, Response
from pydantic import BaseModel, Field

from gasledger import clock
from gasledger.application.audit import replays
from gasledger.application.billing import invoices
from gasledger.application.books import exports
from gasledger.application.contracts.contacts import contact_of
from gasledger.application.contracts.search import MOST_FOUND, Found, listings_after, search
from gasledger.application.money import ageing, statements
from gasledger.application.printing.print_jobs import print_one
from gasledger.application.tariffs import quotes
from gasledger.domain.contracts.contacts import Contact
from gasledger.files import cells
from gasledger.messages import Language
from gasledger.rules.customer import Customer
from gasledger.web.api.callers import Follower, Limit, Page, Position, Reader, Text, as_json
from gasledger.web.documented import documented
from gasledger_projections.receivables.statement import Statement

router = APIRouter(prefix="/api")


class Account(BaseModel):
    contract: str
    tariff: str = Field(description="The tariff that it opened on")
    start_date: str
    customer_number: str | None
    customer: str | None
    address: str | None
    end_date: str | None = Field(description="The last day of supply, if it has ended")
    annulled: bool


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


class AgeingPage(NamedTuple):
    items: list[ageing.Aged]
    next: str | None


class StoredEvent(BaseModel):
    position: int
    stream: str
    version: int
    topic: str
    event: dict[str, Any] = Field(description="As docs/storage.md describes it. It holds no names or addresses.")


class Feed(BaseModel):
    items: list[StoredEvent]
    next: str = Field(description="Pass it as `after`. With no new event it stays the same.")


@router.get("/openapi.json", include_in_schema=False)
def openapi(request: Request, _: Reader) -> Response:
    return as_json(request.app.openapi())


@router.get("/accounts")
def list_accounts(ledger: Reader, after: Text = "", limit: Limit = 100, q: Text = "") -> Page[Account]:
    """In order of contract. With `q`, up to 50 that the desk's search finds, current customers first."""
    found = search(ledger, q)[: min(limit, MOST_FOUND)] if q else listings_after(ledger, after, limit + 1)
    items = list(map(_account_of, found[:limit]))
    return Page(items=items, next=items[-1].contract if len(found) > limit else None)


def _account_of(found: Found) -> Account:
    end_date = str(found.end_date) if found.end_date and not found.is_annulled else None
    return Account(**found.listing._asdict(), end_date=end_date, annulled=found.is_annulled)


@router.get("/contacts/{contract:path}", response_model=documented(Contact))
def get_contact(ledger: Reader, contract: str, as_of: Text = "", known_at: Text = "") -> Response:
    """The contact and the supply address on a business day, by default today."""
    day, moment = cells.day(as_of) if as_of else None, cells.moment(known_at) if known_at else None
    return as_json(contact_of(ledger, cells.identifier(contract), clock.business_day(day, moment), moment))


@router.get("/accounts/{contract:path}", response_model=Statement)
def get_account(ledger: Reader, contract: str, as_of: Text = "", known_at: Text = "") -> Response:
    """The statement on a business day, by default today."""
    day, moment = cells.day(as_of) if as_of else clock.today(), cells.moment(known_at) if known_at else None
    return as_json(statements.statement(ledger, cells.identifier(contract), day, moment))


@router.get("/ageing", response_model=documented(AgeingPage))
def list_ageing(ledger: Follower, as_of: Text = "", after: Text = "", limit: Limit = 100) -> Response:
    """What each contract owes on a business day, by default today, by age. In order of contract."""
    rows = ageing.ageing_after(ledger, cells.day(as_of) if as_of else clock.today(), after, limit + 1)
    return as_json(AgeingPage(rows[:limit], rows[limit - 1].contract if len(rows) > limit else None))


@router.get("/charges")
def list_charges(ledger: Reader, contract: Text = "", after: Position = 0, limit: Limit = 100) -> Page[Charge]:
    """In the order of issue."""
    rows = exports.charges_after(ledger, contract, after, limit + 1)
    items = [Charge(**row._asdict()) for row in rows[:limit]]
    return Page(items=items, next=str(rows[limit - 1].position) if len(rows) > limit else None)


@router.get("/charges/{charge_id:path}/replay", response_model=documented(replays.Replayed))
def replay(ledger: Reader, charge_id: str, lang: Language = "en") -> Response:
    """The charge derived again from what was known when it was issued."""
    return as_json(replays.replay(ledger, charge_id), lang)


@router.get("/invoices")
def list_invoices(ledger: Reader, contract: Text = "", after: Position = 0, limit: Limit = 100) -> Page[Invoice]:
    """In the order of issue."""
    rows = exports.invoices_after(ledger, contract, after, limit + 1)
    items = [Invoice(**exports.ExportedInvoice.of(row)._asdict()) for row in rows[:limit]]
    return Page(items=items, next=str(rows[limit - 1].position) if len(rows) > limit else None)


@router.get("/invoices/{invoice_id:path}/pdf", response_class=Response)
def get_pdf(ledger: Reader, invoice_id: str, copy: bool = False) -> Response:
    """The page as it was sent or else issued, also of a payer's statement. A `copy` asks for what is owed."""
    return Response(
        print_one(ledger, invoice_id, copy_on=clock.today() if copy else None)[0], media_type="application/pdf"
    )


@router.get("/invoices/{invoice_id:path}", response_model=documented(invoices.InvoiceView))
def get_invoice(ledger: Reader, invoice_id: str) -> Response:
    """As issued, with its lines and its tax by rate. The id may be that of any charge on it."""
    with ledger.db.reading():
        return as_json(invoices.view_of(invoices.find_invoice(ledger.repository, invoice_id).invoice))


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
    return as_json(quotes.quote(reference, tariff, usage_m3, end, customer), lang)


@router.get("/prices", response_model=documented(quotes.MonthPrices))
def month_prices(ledger: Reader, tariff: Text, month: Text, lang: Language = "en") -> Response:
    """A month's adjusted price table, with its working."""
    return as_json(quotes.month_prices(ledger.repository.reference(), tariff, cells.month(month)), lang)


@router.get("/events")
def events(ledger: Follower, after: Position = 0, limit: Limit = 100) -> Feed:
    """The log from a position. Its order is that of commits, so a follower can never pass over an event."""
    found = ledger.recorder.select_notifications(after + 1, limit)
    items = [
        StoredEvent(
            position=each.id,
            stream=str(each.originator_id),
            version=each.originator_version,
            topic=each.topic,
            event=json.loads(each.state),
        )
        for each in found
    ]
    return Feed(items=items, next=str(found[-1].id if found else after))

"""The pages of batches, each of which is what was recorded together."""

from functools import partial
from itertools import islice

from fastapi import APIRouter, Response

from gasledger import clock
from gasledger.application import old_and_new
from gasledger.application.arrears.crew import listed_lately, to_call_off
from gasledger.application.audit.log_search import LogFilter, log_page
from gasledger.application.batch_kinds import BATCH_KINDS
from gasledger.application.books.closing import closed_months
from gasledger.application.contract_filter import ContractFilter
from gasledger.application.contracts.search import customers_of
from gasledger.application.contracts.vacancy import leaver_of
from gasledger.application.ledger_application import LedgerApplication
from gasledger.application.money.debit_scopes import request_made_in
from gasledger.application.money.receipts import payment_in
from gasledger.application.plans import EVENTS_SHOWN
from gasledger.application.tariffs.version_change import recorded_in
from gasledger.application.undoing import batch_list
from gasledger.application.undoing.batch_list import OpenedBatch, Totals
from gasledger.domain import events as ev
from gasledger.files import cells
from gasledger.web.forms.fields import route_title
from gasledger.web.guard import Bookkeeper, Visit

router = APIRouter(include_in_schema=False)

_SHOWN = 25
_NUMBER = cells.whole(1, 10**9)
_QUICKLY_ADDED_EVENTS = 2000


@router.get("/batches")
def batches(visit: Bookkeeper) -> Response:
    kind, by, before = visit.text("kind") or None, visit.text("by") or None, visit.optional("before", _NUMBER)
    found = list(islice(batch_list.opened_newest_first(visit.ledger.db, kind, by, before), _SHOWN + 1))
    return visit.page(
        "batches.html",
        batches=[(each, _totals(visit, each)) for each in found[:_SHOWN]],
        older=found[_SHOWN - 1].row.number if len(found) > _SHOWN else None,
        kinds=[(each, visit.words.word("batch", each)) for each in BATCH_KINDS],
    )


@router.get("/batch")
def batch(visit: Bookkeeper) -> Response:
    ledger, number = visit.ledger, _NUMBER(visit.text("id"))
    found = batch_list.opened_batch(ledger.db, batch_list.find_batch(ledger.db, str(number)))
    latest = log_page(ledger, LogFilter(batch=number)).history_entries
    entries = [each for each in reversed(latest) if not each.stream.startswith("batch:") or each.event == "BatchUndone"]
    first = batch_list.first_events_of(ledger.db, found.row, EVENTS_SHOWN)
    changed = old_and_new.of_batch(ledger.repository, found.row, first)
    versions = [each for each in first if isinstance(each, ev.TariffRevised)]
    contracts = {each.contract for each in entries if each.contract}
    closed = [each for each in closed_months(ledger) if each.month == f"{found.opened.on:%Y-%m}"]
    scope = ContractFilter.of(found.opened.scope)
    is_move_out = found.row.kind == "move-out" and not found.row.undone_by
    return visit.page(
        "batch.html",
        leaver=leaver_of(ledger.repository, found.opened) if is_move_out else None,
        batch=found,
        to_call_off=to_call_off(
            ledger.repository, {*contracts, *listed_lately(ledger.db, clock.today())}, clock.today()
        ),
        payment=payment_in(ledger.db, found.row),
        totals=_totals(visit, found),
        entries=entries,
        changed=changed,
        version=recorded_in(ledger.repository, found.row, versions[0]) if found.row.kind == "tariff" else None,
        is_partial=len(entries) > len(first) == EVENTS_SHOWN,
        names=customers_of(ledger, contracts | {each.contract for each in changed if each.contract}),
        only_contract=contracts.pop() if len(contracts) == 1 else None,
        has_invoices=batch_list.has_invoices(ledger.db, found.row),
        scope=scope._asdict(),
        route=route_title(scope.route or "", visit.words),
        requested=request_made_in(ledger.db, found.row) if found.row.kind == "debit-request" else None,
        closed=closed[0] if closed and found.row.kind == "close" else None,
    )


def _totals(visit: Visit, batch: OpenedBatch) -> Totals | None:
    row = batch.row
    figures, key = visit.desk.quick_figures, ("totals", row.number)
    mark = (batch.opened.at, row.is_whole or row.last)  # Those of a whole batch never change.
    if row.last - row.first <= _QUICKLY_ADDED_EVENTS:
        return figures.get_at_once(key, mark, partial(_add_up, row, visit.ledger))
    known = figures.get(key, mark, partial(_add_up, row))
    return known.value if known.is_current else None


def _add_up(row: batch_list.BatchRow, ledger: LedgerApplication) -> Totals:
    return batch_list.totals_of(ledger.db, row)

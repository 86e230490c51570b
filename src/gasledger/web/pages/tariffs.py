"""Tariff versions, their differences, and a month's prices."""

from itertools import pairwise

from fastapi import APIRouter, Response

from gasledger.application.audit.history import tariff_history
from gasledger.application.books.overview import latest_month
from gasledger.application.tariffs import quotes
from gasledger.application.tariffs.differences import settings_of, version_differences
from gasledger.files import cells
from gasledger.web.guard import Anyone
from gasledger.web.rendering import language_of
from gasledger.wording.catalogue import wording_for
from gasledger.wording.terms.printed import printed_terms

router = APIRouter(include_in_schema=False)


@router.get("/tariffs")
def tariffs(visit: Anyone) -> Response:
    return visit.page("tariffs.html", tariffs=sorted(visit.ledger.repository.reference().tariffs.items()))


@router.get("/tariff")
def tariff(visit: Anyone) -> Response:
    reference = visit.ledger.repository.reference()
    found = reference.tariff_named(visit.text("id"))
    month = visit.optional("month", cells.month) or latest_month(visit.ledger)
    prices = visit.attempt(lambda: quotes.month_prices(reference, found.id, month))
    # A month that cannot be priced is part of the answer, not a failed request.
    unpriced, visit.failure = visit.failure, None
    differences = [(after, version_differences(before, after)) for before, after in pairwise(found.versions)]
    settings, history = (
        settings_of(found.versions[-1]),
        tariff_history(visit.ledger, found.id),
    )
    return visit.page(
        "tariff.html",
        tariff=found,
        month=month,
        prices=prices,
        unpriced=unpriced,
        differences=differences[::-1],
        settings=settings,
        terms=printed_terms(found.with_standing_sections(found.versions[-1]), wording_for(language_of(visit.request))),
        history=history,
    )

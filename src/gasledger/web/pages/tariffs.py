"""The pages of tariff versions, their differences and a month's prices; and the templates of input files."""

import io
from itertools import pairwise

from fastapi import APIRouter, HTTPException, Response

from gasledger.application.audit.history import tariff_history
from gasledger.application.money.statements import reference_known_at
from gasledger.application.month.figures import current_month
from gasledger.application.tariffs import quotes
from gasledger.files import cells
from gasledger.files.kinds import KINDS
from gasledger.files.output import write_template
from gasledger.rules.months import last_day
from gasledger.web.guard import Anyone, Operator
from gasledger.web.rendering import attachment
from gasledger.wording.terms.printed import printed_terms
from gasledger.wording.terms.settings import changes_between

router = APIRouter(include_in_schema=False)

_WORKBOOK = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"


@router.get("/tariffs")
def tariffs(visit: Anyone) -> Response:
    return visit.page("tariffs.html", tariffs=sorted(visit.ledger.repository.reference().tariffs.items()))


@router.get("/tariff")
def tariff(visit: Anyone) -> Response:
    reference, known_at = visit.ledger.repository.reference(), visit.optional("known_at", cells.moment_in_japan)
    reference = reference_known_at(reference, known_at) if known_at else reference
    found = reference.tariff_named(visit.text("id"))
    month = visit.optional("month", cells.month) or current_month(visit.ledger)
    prices = visit.attempt(lambda: quotes.month_prices(reference, found.id, month))
    # A month that cannot be priced is part of the answer, not a failed request.
    unpriced, visit.failure = visit.failure, None
    differences = [(after, changes_between(before, after, visit.words)) for before, after in pairwise(found.versions)]
    return visit.page(
        "tariff.html",
        tariff=found,
        month=month,
        known_at=known_at,
        prices=prices,
        unpriced=unpriced,
        differences=differences[::-1],
        terms=printed_terms(found.with_inherited_sections(found.nearest(last_day(month))), visit.words),
        history=tariff_history(visit.ledger, found.id),
    )


@router.get("/import/template")
def template(visit: Operator) -> Response:
    if (kind := visit.text("kind")) not in KINDS:
        raise HTTPException(404)
    write_template(KINDS[kind], file := io.BytesIO(), visit.words.language)
    name = visit.words.word("batch", kind)
    return Response(file.getvalue(), media_type=_WORKBOOK, headers=attachment(f"{name}.xlsx"))

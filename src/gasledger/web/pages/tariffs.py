"""The pages of tariff versions, their differences and a month's prices; and the templates of input files."""

import io
from itertools import pairwise

from fastapi import APIRouter, HTTPException, Response

from gasledger.application.audit.history import tariff_history
from gasledger.application.money.statements import reference_known_at
from gasledger.application.month.figures import current_month
from gasledger.application.tariffs import quotes
from gasledger.application.tariffs.drafts import missing_general_tariffs
from gasledger.domain.reference_data import ReferenceData
from gasledger.errors import NotFound
from gasledger.files import cells
from gasledger.files.kinds import KINDS
from gasledger.files.output import write_template
from gasledger.files.tariff_writing import file_name_of, toml_of
from gasledger.rules.months import last_day
from gasledger.web.guard import Anyone, Operator, Visit
from gasledger.web.rendering import attachment
from gasledger.wording.terms.printed import terms_at_the_desk
from gasledger.wording.terms.settings import changes_between

router = APIRouter(include_in_schema=False)

_WORKBOOK = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"


@router.get("/tariffs")
def tariffs(visit: Anyone) -> Response:
    reference = visit.ledger.repository.reference()
    missing = missing_general_tariffs(reference)
    return visit.page("tariffs.html", tariffs=sorted(reference.tariffs.items()), missing=missing)


@router.get("/tariff")
def tariff(visit: Anyone) -> Response:
    reference, known_at = visit.ledger.repository.reference(), visit.optional("known_at", cells.moment_in_japan)
    reference = reference_known_at(reference, known_at) if known_at else reference
    if visit.text("id") not in reference.tariffs:
        return _missing(visit, reference)
    found = reference.tariffs[visit.text("id")]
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
        terms=terms_at_the_desk(found.whole_version_near(last_day(month)), visit.words),
        history=tariff_history(visit.ledger, found.id),
    )


def _missing(visit: Visit, reference: ReferenceData) -> Response:
    """Offers to add a tariff that the ledger lacks. Only one that no plan names either is not found."""
    if not (plan := missing_general_tariffs(reference).get(visit.text("id"))):
        visit.failure = NotFound(reference.unknown_tariff(visit.text("id")))
    return visit.page("tariff_missing.html", plan=plan)


@router.get("/tariff/file")
def tariff_file(visit: Anyone) -> Response:
    reference, known_at = visit.ledger.repository.reference(), visit.optional("known_at", cells.moment_in_japan)
    found = (reference_known_at(reference, known_at) if known_at else reference).tariff_named(visit.text("id"))
    version = found.version_effective(visit.required("effective", cells.day))
    return Response(toml_of(version), media_type="application/toml", headers=attachment(file_name_of(version)))


@router.get("/import/template")
def template(visit: Operator) -> Response:
    if (kind := visit.text("kind")) not in KINDS:
        raise HTTPException(404)
    write_template(KINDS[kind], file := io.BytesIO(), visit.words.language)
    name = visit.words.word("batch", kind)
    return Response(file.getvalue(), media_type=_WORKBOOK, headers=attachment(f"{name}.xlsx"))

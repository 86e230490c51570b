"""The page that explains a bill, and its downloads."""

from contextlib import suppress

from fastapi import APIRouter, Response

from gasledger import clock
from gasledger.application.disputes import bill_view, dispute_files, what_if
from gasledger.application.disputes.other_usage import FACTS, OtherUsage
from gasledger.errors import NotFound
from gasledger.files import cells
from gasledger.rules.months import month_of
from gasledger.web.forms.fields import Option, tariffs
from gasledger.web.guard import Anyone, Visit
from gasledger.web.rendering import attachment

router = APIRouter(include_in_schema=False)


def tried_in(visit: Visit) -> dict[str, str]:
    """Gives what was tried on a bill, for its dispute to start from."""
    return {name: text for name in ("reading", "meter", *FACTS) if (text := visit.text(name))}


def other_usage_in(visit: Visit) -> OtherUsage:
    return OtherUsage(
        visit.optional("agreed_usage", cells.volume),
        visit.optional("estimate", cells.volume),
        visit.optional("meter_error", cells.signed_percent),
        visit.optional("faulty_meter", cells.identifier),
        visit.optional("since", cells.day),
    )


@router.get("/bill")
def bill_page(visit: Anyone) -> Response:
    view, comparison = bill_view.bill(visit.ledger, visit.text("id")), None
    reading, paid_on = visit.optional("reading", cells.volume), visit.optional("paid_on", cells.day)
    tariff, _, effective = visit.text("tariff").partition(" ")
    usage = other_usage_in(visit)
    if not visit.errors and (reading is not None or paid_on or tariff or usage.is_given):
        comparison = visit.attempt(
            lambda: what_if.one_bill(
                visit.ledger,
                view.replayed.id,
                reading=reading,
                meter=visit.text("meter") or None,
                paid_on=paid_on,
                tariff=tariff or None,
                version=cells.day(effective) if effective else None,
                usage=usage,
            )
        )
    reference, options = visit.ledger.repository.reference(), []
    for option in tariffs(reference, visit.words):
        versions = reference.tariffs[option.value].versions
        options.append(option)
        for version in versions if len(versions) > 1 else ():
            day = version.effective
            options.append(Option(f"{option.value} {day}", f"{option.text} {visit.words.day(day)}"))
    titles = {option.value: option.text for option in options}
    tried = tried_in(visit)
    if comparison and comparison.if_recorded and (since := comparison.if_recorded.error_since):
        tried["since"] = str(since)
    return visit.page("bill.html", bill=view, comparison=comparison, tariffs=options, titles=titles, tried=tried)


def _named_file(visit: Visit, extension: str) -> dict[str, str]:
    """Names a download after its charge and month. A payer's statement is no charge, and has only its id."""
    name = visit.text("id")
    with suppress(NotFound):
        name += f"-{month_of(visit.ledger.repository.charge(name).issued.charge.period_end)}"
    return attachment(f"{name}.{extension}")


@router.get("/bill/pdf")
def pdf(visit: Anyone) -> Response:
    from gasledger.application.printing.print_jobs import print_one

    data, _ = print_one(visit.ledger, visit.text("id"), copy_on=clock.today() if visit.text("copy") else None)
    return Response(data, media_type="application/pdf", headers=_named_file(visit, "pdf"))


@router.get("/bill/file")
def dispute_file(visit: Anyone) -> Response:
    data = dispute_files.dispute_file(visit.ledger, visit.text("id"), visit.words.language)
    return Response(data, media_type="application/zip", headers=_named_file(visit, "zip"))

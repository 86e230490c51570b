"""The pages that find an account and explain its bills."""

from fastapi import APIRouter, Response
from fastapi.responses import RedirectResponse

from gasledger import clock
from gasledger.application.contracts import account_view as views
from gasledger.application.contracts.search import MOST_FOUND, charge_named, search
from gasledger.application.disputes import bill_view, dispute_files, what_if
from gasledger.application.disputes.other_usage import FACTS, OtherUsage
from gasledger.application.payers import listing as payers
from gasledger.files import cells
from gasledger.web.forms.fields import Option, tariff_title, tariffs
from gasledger.web.guard import Anyone, Visit
from gasledger.web.rendering import attachment, link

router = APIRouter(include_in_schema=False)


@router.get("/search")
def search_page(visit: Anyone) -> Response:
    found = search(visit.ledger, visit.text("q")[:200])
    charge = charge_named(visit.ledger, visit.text("q")[:200])
    found_payers = payers.search(visit.ledger, visit.text("q")[:200])
    more = max(len(found), len(found_payers)) > MOST_FOUND
    return visit.page(
        "search.html", found=found[:MOST_FOUND], payers=found_payers[:MOST_FOUND], more=more, charge=charge
    )


@router.get("/account")
def account(visit: Anyone) -> Response:
    contract, as_of = visit.text("id"), visit.optional("as_of", cells.day) or clock.today()
    if payers.is_a_payer(visit.ledger, contract):  # A payment or a request names either.
        return RedirectResponse(link("/payer", id=contract), 303)
    known_at = visit.optional("known_at", cells.moment_in_japan)
    then = visit.attempt(lambda: views.account(visit.ledger, contract, as_of, known_at)) if known_at else None
    shown = then or views.account(visit.ledger, contract, as_of, None)
    title = tariff_title(visit.ledger.repository.reference(), shown.tariff, visit.words)
    return visit.page("account.html", account=shown, known_at=known_at if then else None, tariff_title=title)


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
    return visit.page(
        "bill.html", bill=view, comparison=comparison, tariffs=options, titles=titles, tried=tried_in(visit)
    )


@router.get("/bill/pdf")
def pdf(visit: Anyone) -> Response:
    from gasledger.application.printing.print_jobs import print_one

    data, _ = print_one(visit.ledger, visit.text("id"), copy_on=clock.today() if visit.text("copy") else None)
    return Response(data, media_type="application/pdf", headers=attachment(f"{visit.text('id')}.pdf"))


@router.get("/bill/file")
def dispute_file(visit: Anyone) -> Response:
    data = dispute_files.dispute_file(visit.ledger, visit.text("id"), visit.words.language)
    return Response(data, media_type="application/zip", headers=attachment(f"{visit.text('id')}.zip"))

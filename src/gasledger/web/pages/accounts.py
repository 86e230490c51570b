"""Finding an account, and explaining its bills."""

from fastapi import APIRouter, Response

from gasledger import clock
from gasledger.application.contracts import account_view as views
from gasledger.application.contracts.search import MOST_FOUND, charge_named, search
from gasledger.application.disputes import bill_view, what_if
from gasledger.application.disputes import dispute_files as evidence
from gasledger.files import cells
from gasledger.web.forms.fields import Option, tariff_title, tariffs
from gasledger.web.guard import Anyone, Visit
from gasledger.web.rendering import attachment

router = APIRouter(include_in_schema=False)


@router.get("/search")
def search_page(visit: Anyone) -> Response:
    found = search(visit.ledger, visit.text("q")[:200])
    charge = charge_named(visit.ledger, visit.text("q")[:200])
    return visit.page("search.html", found=found[:MOST_FOUND], more=len(found) > MOST_FOUND, charge=charge)


@router.get("/account")
def account(visit: Anyone) -> Response:
    as_of, known_at = (
        visit.optional("as_of", cells.day) or clock.today(),
        visit.optional("known_at", cells.moment_in_japan),
    )

    def view(moment: bool) -> views.AccountView:
        return views.account(visit.ledger, visit.text("id"), as_of, known_at if moment else None)

    then = visit.attempt(lambda: view(True)) if known_at else None
    shown = then or view(False)
    title = tariff_title(visit.ledger.repository.reference(), shown.tariff, visit.words)
    return visit.page("account.html", account=shown, known_at=known_at if then else None, tariff_title=title)


@router.get("/bill")
def bill(visit: Anyone) -> Response:
    return bill_page(visit)


def bill_page(visit: Visit) -> Response:
    view, comparison = bill_view.bill(visit.ledger, visit.text("id")), None
    reading, paid_on = visit.optional("reading", cells.volume), visit.optional("paid_on", cells.day)
    tariff, _, effective = visit.text("tariff").partition(" ")
    if not visit.errors and (reading is not None or paid_on or tariff):
        comparison = visit.attempt(
            lambda: what_if.one_bill(
                visit.ledger,
                view.replayed.id,
                reading=reading,
                meter=visit.text("meter") or None,
                paid_on=paid_on,
                tariff=tariff or None,
                version=cells.day(effective) if effective else None,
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
    return visit.page("bill.html", bill=view, comparison=comparison, tariffs=options, titles=titles)


@router.get("/bill/pdf")
def pdf(visit: Anyone) -> Response:
    from gasledger.application.printing.print_jobs import print_one

    data, _ = print_one(visit.ledger, visit.text("id"), as_copy=bool(visit.text("copy")))
    return _download(data, f"{visit.text('id')}.pdf", "application/pdf")


@router.get("/bill/file")
def dispute_file(visit: Anyone) -> Response:
    return _download(
        evidence.dispute_file(visit.ledger, visit.text("id"), visit.words.language),
        f"{visit.text('id')}.zip",
        "application/zip",
    )


def _download(data: bytes, name: str, media_type: str) -> Response:
    return Response(data, media_type=media_type, headers=attachment(name))

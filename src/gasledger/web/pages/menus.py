"""The menus."""

from fastapi import APIRouter, Response

from gasledger.web.forms import menu
from gasledger.web.guard import AnyoneUnchecked

router = APIRouter(include_in_schema=False)


@router.get("/menu")
def work_menu(visit: AnyoneUnchecked) -> Response:
    return visit.page("menu.html", title=visit.words.t("Other work"), menu=menu.WORK)


@router.get("/reports")
def report_menu(visit: AnyoneUnchecked) -> Response:
    return visit.page("menu.html", title=visit.words.t("Reports and audit"), menu=menu.REPORTS)

"""The menus and the guide."""

from fastapi import APIRouter, HTTPException, Response
from fastapi.responses import FileResponse, RedirectResponse

from gasledger.web import guide
from gasledger.web.forms.menu import AREAS
from gasledger.web.guard import AnyoneUnchecked
from gasledger.web.navigation import groups_for

router = APIRouter(include_in_schema=False)


@router.get("/menu")
def menu(visit: AnyoneUnchecked) -> Response:
    """Lists one area's pages, or all of them."""
    chosen = next((area for area in AREAS if area.name == visit.text("area")), None)
    groups = [(area, groups_for(visit.user, area)) for area in ([chosen] if chosen else AREAS)]
    return visit.page("menu.html", chosen=chosen, areas=groups)


@router.get("/guide")
def guide_start(_: AnyoneUnchecked) -> Response:
    return RedirectResponse("/guide/basics.md", 303)


@router.get("/guide/{name}")
def guide_page(visit: AnyoneUnchecked, name: str) -> Response:
    chapters = guide.chapters()
    if name in chapters:
        return visit.page("guide.html", chapters=chapters.values(), chapter=chapters[name], as_html=guide.as_html)
    if name in {path.name for path in guide.FOLDER.glob("*.png")}:
        return FileResponse(guide.FOLDER / name)
    raise HTTPException(404)

"""Templates, and what every page needs: its language, its user and its form tokens."""

import hmac
import secrets
from collections.abc import Callable
from datetime import date, datetime
from decimal import Decimal
from functools import cache
from hashlib import sha256
from pathlib import Path
from typing import Any
from urllib.parse import quote, urlencode

from fastapi import Request, Response
from fastapi.responses import HTMLResponse
from jinja2 import Environment, PackageLoader, StrictUndefined, pass_context
from jinja2.runtime import Context

from gasledger.messages import Message
from gasledger.web import charts
from gasledger.wording import tables
from gasledger.wording.catalogue import Wording, wording_for
from gasledger.wording.explanation import explain_step, lender_of
from gasledger.wording.narrative import narrate

LOGIN_COOKIE, VISITOR_COOKIE, LANGUAGE_COOKIE = "gasledger_login", "gasledger_visitor", "gasledger_language"
STATIC_FILES = Path(__file__).parent / "static"
_A_YEAR = 365 * 86400


def link(path: str, /, **query: object) -> str:
    return f"{path}?{urlencode({name: value for name, value in query.items() if value not in (None, '')})}".rstrip("?")


@cache
def static(name: str) -> str:
    """Gives a static file an address that changes with its content, so that a browser may keep it."""
    return link(f"/static/{name}", v=sha256((STATIC_FILES / name).read_bytes()).hexdigest()[:12])


def attachment(name: str) -> dict[str, str]:
    return {"Content-Disposition": f"attachment; filename*=UTF-8''{quote(name, safe='')}"}


def language_of(request: Request) -> str:
    chosen = (
        request.query_params.get("lang")
        or request.cookies.get(LANGUAGE_COOKIE)
        or request.headers.get("accept-language", "ja")
    )
    return "en" if chosen.startswith("en") else "ja"


def words_for(request: Request) -> Wording:
    return wording_for(language_of(request), at_desk=True)


def form_token(browser_secret: str) -> str:
    """Derives the CSRF token from the browser's own cookie and not its log-in, so that a form outlives the log-in."""
    return hmac.new(browser_secret.encode(errors="replace"), b"form", "sha256").hexdigest()


def render(request: Request, template: str, status: int = 200, **context: Any) -> Response:
    words = context.get("words") or words_for(request)
    secret = request.cookies.get(VISITOR_COOKIE) or secrets.token_urlsafe(32)
    here = request.url if request.method == "GET" else request.url.replace(path="/", query="")
    other = here.include_query_params(lang="en" if words.language == "ja" else "ja")
    shared: dict[str, Any] = {
        "words": words,
        "language": words.language,
        "t": words.t,
        "tn": words.tn,
        "tc": words.tc,
        "word": words.word,
        "explain": lambda steps: [explain_step(step, words) for step in steps],
        "lenders": lambda steps: [lender_of(step, words) for step in steps],
        "user": getattr(request.state, "user", None),
        "csrf": form_token(secret),
        "path": request.url.path,
        "other_language": f"/{other.path.lstrip('/')}?{other.query}",
        "values": {},
        "errors": {},
        "labels": {},
        "names": {},
        "failure": None,
    }
    response = HTMLResponse(_templates.get_template(template).render(shared | context), status)
    if "lang" in request.query_params:
        set_cookie(request, response, LANGUAGE_COOKIE, words.language, _A_YEAR)
    if not request.cookies.get(VISITOR_COOKIE):
        set_cookie(request, response, VISITOR_COOKIE, secret, _A_YEAR)
    return response


def set_cookie(request: Request, response: Response, name: str, value: str, seconds: int | None = None) -> None:
    secure = request.app.state.desk.secure_cookies or request.url.scheme == "https"
    response.set_cookie(name, value, seconds, httponly=True, samesite="lax", secure=secure)


@pass_context
def _shown(page: Context, value: object) -> object:
    """Formats whatever a template prints, so that every day and message is in the reader's language."""
    if isinstance(value, Message | date | datetime):
        return page["words"].format_field(value, "")
    return "" if value is None else value


@pass_context
def _yen(page: Context, amount: int | None, signed: bool = False) -> str:
    return "" if amount is None else str(page["words"].yen(amount, signed=signed))


@pass_context
def _day(page: Context, day: date | str | None) -> str:
    return str(page["words"].format_field(day, "date")) if day else ""


@pass_context
def _month(page: Context, month: str) -> str:
    return str(page["words"].month(month))


@pass_context
def _word(page: Context, value: object, group: str) -> str:
    return str(page["words"].word(group, value))


@pass_context
def _cell(page: Context, value: object, column: str) -> str:
    return tables.as_text(column, value, page["words"])


def _figure(value: object) -> str:
    return f"{value:,}" if isinstance(value, int | Decimal) else "" if value is None else str(value)


_templates = Environment(
    loader=PackageLoader("gasledger.web"),
    autoescape=True,
    undefined=StrictUndefined,
    finalize=_shown,
    trim_blocks=True,
    lstrip_blocks=True,
    auto_reload=False,
)
_templates.filters.update(yen=_yen, day=_day, month=_month, word=_word, cell=_cell, figure=_figure)
_templates.filters["as_options"] = lambda names: [(name, name) for name in names]
_templates.globals.update(
    charts=charts, narrate=narrate, link=link, static=static, new_key=lambda: secrets.token_hex(16)
)


def prepare_templates(**functions: Callable[..., object]) -> None:
    """Gives templates the functions that know every page, and compiles them, so that nobody's first page waits."""
    _templates.globals.update(functions)
    for name in _templates.list_templates():
        _templates.get_template(name)

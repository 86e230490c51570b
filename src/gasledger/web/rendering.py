"""Templates, and what every page needs: its language, its user and its form tokens."""

import hmac
import secrets
from decimal import Decimal
from typing import Any

from fastapi import Request, Response
from fastapi.responses import HTMLResponse
from jinja2 import Environment, PackageLoader, StrictUndefined, pass_context
from jinja2.runtime import Context

from gasledger import clock
from gasledger.web import charts
from gasledger.wording.catalogue import wording_for
from gasledger.wording.explanation import explain
from gasledger.wording.narrative import narrate

LOGIN_COOKIE, VISITOR_COOKIE, LANGUAGE_COOKIE = "gasledger_login", "gasledger_visitor", "gasledger_language"


def _yen(amount: int | None, signed: bool = False) -> str:
    if amount is None:
        return ""
    return f"{'−' if amount < 0 else '+' * (signed and amount > 0)}¥{abs(amount):,}"


def _figure(value: object) -> str:
    return f"{value:,}" if isinstance(value, int | Decimal) else "" if value is None else str(value)


@pass_context
def _word(page: Context, value: object, group: str) -> str:
    return wording_for(page["language"]).word(group, value)


_templates = Environment(
    loader=PackageLoader("gasledger.web"),
    autoescape=True,
    undefined=StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
)
_templates.filters.update(
    yen=_yen, figure=_figure, moment=clock.shown, word=_word, as_options=lambda names: [(name, name) for name in names]
)
_templates.globals.update(charts=charts, narrate=narrate, new_key=lambda: secrets.token_hex(16))


def language_of(request: Request) -> str:
    chosen = (
        request.query_params.get("lang")
        or request.cookies.get(LANGUAGE_COOKIE)
        or request.headers.get("accept-language", "ja")
    )
    return "en" if chosen.startswith("en") else "ja"


def csrf_token(request: Request) -> str:
    """Derived from the browser's own secret: its log-in, or before that a cookie that the log-in page sets."""
    name = VISITOR_COOKIE if request.url.path == "/login" else LOGIN_COOKIE
    secret = getattr(request.state, "visitor", None) or request.cookies.get(name)
    return hmac.new(secret.encode(errors="replace"), b"form", "sha256").hexdigest() if secret else ""


def render(request: Request, template: str, status: int = 200, **context: Any) -> Response:
    language = language_of(request)
    words = wording_for(language)
    here = request.url if request.method == "GET" else request.url.replace(path="/", query="")
    other = here.include_query_params(lang="en" if language == "ja" else "ja")
    shared: dict[str, Any] = {
        "language": language,
        "t": words.t,
        "tn": words.tn,
        "tc": words.tc,
        "word": words.word,
        "local": words.of,
        "explain": lambda steps: explain(steps, language),
        "user": getattr(request.state, "user", None),
        "csrf": csrf_token(request),
        "path": request.url.path,
        "other_language": f"/{other.path.lstrip('/')}?{other.query}",
        "values": {},
        "errors": {},
        "failure": None,
    }
    response = HTMLResponse(_templates.get_template(template).render(shared | context), status)
    if "lang" in request.query_params:
        response.set_cookie(LANGUAGE_COOKIE, language, max_age=365 * 86400, samesite="lax", httponly=True)
    return response

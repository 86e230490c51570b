"""The pages for logging in and out, passwords and users, and the health check."""

import re
from typing import Annotated

import msgspec
from fastapi import APIRouter, Depends, Request, Response
from fastapi.responses import PlainTextResponse, RedirectResponse
from starlette.datastructures import FormData

from gasledger.application.access import users
from gasledger.application.access.authenticator import LOGIN_SECONDS
from gasledger.domain.decisions import Refused
from gasledger.errors import LedgerError
from gasledger.messages import Message
from gasledger.web.guard import Admin, AnyoneUnchecked, OpenLedger, Visit, checked_form
from gasledger.web.rendering import LOGIN_COOKIE, link, render, set_cookie

router = APIRouter(include_in_schema=False)

_HOMES = {"operator": "/today", "dispute": "/search", "auditor": "/log"}


@router.get("/health")
def health(_: OpenLedger) -> Response:
    return PlainTextResponse("ok")


@router.get("/")
def home(visit: AnyoneUnchecked) -> Response:
    path = next(path for role, path in _HOMES.items() if visit.user.may(role))
    return RedirectResponse(link(path, lang=visit.text("lang")), 303)


@router.get("/login")
def login_page(request: Request) -> Response:
    values = {name: request.query_params.get(name, "") for name in ("next", "changed")}
    return render(request, "login.html", values=values)


@router.post("/login")
def login(request: Request, form: Annotated[FormData, Depends(checked_form)], ledger: OpenLedger) -> Response:
    visit = Visit(request, ledger, form)
    password = visit.values.pop("password", "")
    authenticator = visit.desk.authenticator
    secret = visit.attempt(lambda: authenticator.log_in(ledger.db, visit.text("name"), password, visit.address))
    if not secret:
        visit.failure = visit.failure or LedgerError(Message("access.wrong_password"))
        return visit.page("login.html")
    is_on_this_site = re.fullmatch(r"/(?![/\\])[!-~]*", visit.text("next"))
    response: Response = RedirectResponse(visit.text("next") if is_on_this_site else "/", 303)
    if is_on_this_site and (kept := _kept_form(visit)) is not None:
        request.state.user = authenticator.holder_of(ledger.db, secret)
        response = render(request, "resend.html", action=visit.text("next"), kept=kept)
    set_cookie(request, response, LOGIN_COOKIE, secret, LOGIN_SECONDS)
    return response


def _kept_form(visit: Visit) -> dict[str, str] | None:
    """Returns the form that was being sent when the log-in expired, less its digest, so that a plan is shown again."""
    try:
        kept = msgspec.json.decode(visit.text("kept"), type=dict[str, str])
    except msgspec.DecodeError:
        return None
    return {name: value for name, value in kept.items() if name != "plan"}


@router.post("/logout")
def logout(visit: AnyoneUnchecked) -> Response:
    secret = visit.request.cookies[LOGIN_COOKIE]
    visit.desk.authenticator.log_out(visit.ledger.db, visit.user.name, secret, visit.address)
    response = RedirectResponse("/login", 303, {"Clear-Site-Data": '"cache"'})
    response.delete_cookie(LOGIN_COOKIE)
    return response


@router.get("/password")
def password_page(visit: AnyoneUnchecked) -> Response:
    return visit.page("password.html", least=users.SHORTEST_PASSWORD)


@router.post("/password")
def change_password(visit: AnyoneUnchecked) -> Response:
    old, new, repeated = (visit.values.pop(name, "") for name in ("password", "new_password", "repeated_password"))
    authenticator = visit.desk.authenticator
    if not visit.attempt(lambda: authenticator.check_password(visit.ledger.db, visit.user.name, old, visit.address)):
        visit.errors["password"] = Message("access.not_your_password")
    if new != repeated:
        visit.errors["repeated_password"] = Message("access.passwords_differ")
    if not visit.errors:
        visit.attempt(lambda: users.set_password(visit.ledger, visit.user.name, new))
    if isinstance(visit.failure, Refused):
        visit.errors["new_password"] = visit.failure.text
    return password_page(visit) if visit.errors or visit.failure else RedirectResponse(link("/login", changed=1), 303)


@router.get("/users")
def user_list(visit: Admin) -> Response:
    return visit.page("users.html", users=users.users(visit.ledger.db))

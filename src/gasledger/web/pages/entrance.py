"""Logging in and out, and the health check."""

import re
import secrets
from typing import Annotated

from fastapi import APIRouter, Depends, Request, Response
from fastapi.responses import PlainTextResponse, RedirectResponse
from starlette.datastructures import FormData

from gasledger.application.access import users as access
from gasledger.errors import LedgerError
from gasledger.messages import Message
from gasledger.web.guard import AnyoneUnchecked, OpenLedger, Visit, checked_form, desk_of
from gasledger.web.rendering import LOGIN_COOKIE, VISITOR_COOKIE, render

router = APIRouter(include_in_schema=False)
_HOMES = {"operator": "/month", "dispute": "/search", "auditor": "/log"}


@router.get("/health")
def health(_: OpenLedger) -> Response:
    return PlainTextResponse("ok")


@router.get("/")
def home(visit: AnyoneUnchecked) -> Response:
    return RedirectResponse(next(path for role, path in _HOMES.items() if visit.request.state.user.may(role)), 303)


@router.get("/login")
def login_page(request: Request) -> Response:
    request.state.visitor = request.cookies.get(VISITOR_COOKIE) or secrets.token_urlsafe(32)
    response = render(request, "login.html", values={"next": request.query_params.get("next", "")})
    response.set_cookie(
        VISITOR_COOKIE, request.state.visitor, httponly=True, samesite="lax", secure=desk_of(request).secure_cookies
    )
    return response


@router.post("/login")
def login(request: Request, ledger: OpenLedger, form: Annotated[FormData, Depends(checked_form)]) -> Response:
    visit, address = Visit(request, ledger, form), request.client.host if request.client else ""
    password = visit.values.pop("password", "")
    secret = visit.attempt(lambda: access.log_in(ledger.db, visit.text("name"), password, address))
    if not secret:
        visit.failure = visit.failure or LedgerError(Message("access.wrong_password"))
        return visit.page("login.html")
    on_this_site = re.fullmatch(r"/(?![/\\])[!-~]*", visit.text("next"))
    response = RedirectResponse(visit.text("next") if on_this_site else "/", 303)
    response.set_cookie(
        LOGIN_COOKIE, secret, access.LOGIN_SECONDS, httponly=True, samesite="lax", secure=visit.desk.secure_cookies
    )
    return response


@router.post("/logout")
def logout(visit: AnyoneUnchecked) -> Response:
    access.log_out(visit.ledger.db, visit.request.cookies[LOGIN_COOKIE])
    response = RedirectResponse("/login", 303)
    response.delete_cookie(LOGIN_COOKIE)
    return response

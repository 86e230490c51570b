"""Assembles the desk: its routes and its limits."""

import asyncio
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager, suppress
from pathlib import Path

from fastapi import FastAPI, Request, Response
from fastapi.exceptions import RequestValidationError
from fastapi.responses import PlainTextResponse
from fastapi.staticfiles import StaticFiles
from starlette.concurrency import run_in_threadpool
from starlette.datastructures import Headers, MutableHeaders
from starlette.exceptions import HTTPException
from starlette.types import ASGIApp, Receive, Scope, Send
from starlette.types import Message as Packet

from gasledger.errors import LedgerError
from gasledger.messages import Message
from gasledger.web import api
from gasledger.web.api import letters, reading, recording
from gasledger.web.desk import UPLOAD_BYTES, Desk
from gasledger.web.failures import answer_failure
from gasledger.web.forms.menu import FORMS
from gasledger.web.guide import section_for
from gasledger.web.navigation import pages_named, surroundings
from gasledger.web.pages import (
    accounts,
    audit,
    auth,
    batches,
    bills,
    disputes,
    form_routes,
    menus,
    month,
    outcomes,
    payers,
    queues,
    routes,
    tariffs,
    today,
)
from gasledger.web.rendering import STATIC_FILES, prepare_templates, words_for

_PAGES = (
    auth,
    today,
    month,
    accounts,
    bills,
    payers,
    disputes,
    queues,
    routes,
    batches,
    tariffs,
    audit,
    form_routes,
    menus,
    outcomes,
)
ROUTERS = [module.router for module in (*_PAGES, reading, recording, letters)]

_BODY_BYTES = 2**20
_SILENCE_SECONDS = 60
_TIDY_SECONDS = 60
_THIS_MACHINE = ("localhost", "127.0.0.1", "::1", "0.0.0.0", "::")
_TAKES_A_FILE = {path for path, form in FORMS.items() if "file" in form.fields()}
_HEADERS = {
    "Content-Security-Policy": (
        "default-src 'none'; style-src 'self'; img-src 'self'; script-src 'self'; connect-src 'self'; "
        "form-action 'self'; frame-ancestors 'none'; base-uri 'none'"
    ),
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "same-origin",
}


class Boundary:
    """Refuses plain HTTP from elsewhere, caps each body's size and pauses, and sets the security headers."""

    def __init__(self, app: ASGIApp, *, allows_plain_http: bool) -> None:
        self.app, self._allows_plain_http = app, allows_plain_http

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            return await self.app(scope, receive, send)
        allowance = limit = UPLOAD_BYTES if scope["path"] in _TAKES_A_FILE else _BODY_BYTES
        declared = Headers(scope=scope).get("content-length", "")
        awaits_body = True

        async def limited() -> Packet:
            nonlocal allowance, awaits_body
            if not awaits_body:
                return await receive()
            try:
                async with asyncio.timeout(_SILENCE_SECONDS):
                    message = await receive()
            except (TimeoutError, asyncio.CancelledError):  # The server cancels what is left when it stops.
                raise HTTPException(408) from None
            awaits_body = message.get("more_body", False)
            allowance -= len(message.get("body", b""))
            if allowance < 0 or (declared.isdigit() and int(declared) > limit):
                raise HTTPException(413)
            return message

        async def secured(message: Packet) -> None:
            if message["type"] == "http.response.start":
                headers = MutableHeaders(scope=message)
                headers.update(_HEADERS)
                is_static = scope["path"].startswith("/static/") and message["status"] == 200
                headers.setdefault("Cache-Control", "max-age=31536000, immutable" if is_static else "no-store")
            await send(message)

        request = Request(scope)
        if request.url.scheme == "https" or request.url.hostname in _THIS_MACHINE or self._allows_plain_http:
            return await self.app(scope, limited, secured)
        refusal = words_for(request).of(Message("access.needs_https"))
        return await PlainTextResponse(refusal, 403)(scope, receive, secured)


def create_app(location: str, jobs_folder: Path, *, secure_cookies: bool = False, plain_http: bool = False) -> FastAPI:
    """Builds the desk. `secure_cookies` vouches for a TLS proxy that does not say how it was reached."""
    app = FastAPI(title="gasledger", version="1", description=api.__doc__ or "", openapi_url=None, lifespan=_lifespan)
    prepare_templates(surroundings=surroundings, pages_named=pages_named, section_for=section_for)
    app.state.desk = Desk(location, jobs_folder, secure_cookies)
    app.add_middleware(Boundary, allows_plain_http=plain_http or secure_cookies)
    app.mount("/static", StaticFiles(directory=STATIC_FILES), "static")
    for router in ROUTERS:
        app.include_router(router)
    for kind in (LedgerError, HTTPException, RequestValidationError, Exception):
        app.add_exception_handler(kind, _failure)
    return app


@asynccontextmanager
async def _lifespan(app: FastAPI) -> AsyncIterator[None]:
    desk: Desk = app.state.desk
    async with desk.pool.ledger(may_write=False) as ledger:
        desk.jobs.load(ledger)
    tidying = asyncio.create_task(_keep_tidy(desk))
    yield
    tidying.cancel()
    desk.pool.close()


async def _keep_tidy(desk: Desk) -> None:
    """Clears the jobs' files even while nobody looks at them, since a command may erase someone's details."""
    while True:
        await asyncio.sleep(_TIDY_SECONDS)
        with suppress(LedgerError, OSError):  # The database or the disk may be away for a while.
            async with desk.pool.ledger(may_write=False) as ledger:
                await run_in_threadpool(desk.jobs.tidy, ledger)


async def _failure(request: Request, error: Exception) -> Response:
    response = await answer_failure(request, error)
    response.headers.update(_HEADERS)  # An unexpected error is answered outside the boundary.
    return response

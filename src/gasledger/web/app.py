"""Assembles the desk: its routes, its limits, and how failures are shown."""

import logging
from pathlib import Path
from urllib.parse import urlencode

from fastapi import FastAPI, Request, Response
from fastapi.exceptions import RequestValidationError
from fastapi.responses import JSONResponse, RedirectResponse
from fastapi.staticfiles import StaticFiles
from starlette.datastructures import Headers, MutableHeaders
from starlette.exceptions import HTTPException
from starlette.types import ASGIApp, Receive, Scope, Send
from starlette.types import Message as Packet

from gasledger.errors import LedgerError
from gasledger.messages import Message, Text
from gasledger.web import api
from gasledger.web.desk import UPLOAD_BYTES, Desk
from gasledger.web.guard import status_of
from gasledger.web.pages import accounts, audit, disputes, entrance, operations, queues, tariffs
from gasledger.web.rendering import render
from gasledger.wording.documents import to_json

ROUTERS = [module.router for module in (entrance, accounts, disputes, operations, queues, tariffs, audit, api)]
_BODY_BYTES = 2**20
_HEADERS = {
    "Content-Security-Policy": (
        "default-src 'none'; style-src 'self'; img-src 'self'; "
        "form-action 'self'; frame-ancestors 'none'; base-uri 'none'"
    ),
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "same-origin",
    "Cache-Control": "no-store",
}
_EXPLANATIONS = {
    403: Message("access.forbidden"),
    404: Message("access.no_such_page"),
    413: Message("access.too_large", megabytes=UPLOAD_BYTES // 2**20),
    500: Message("access.server_error"),
}


class Boundary:
    """Caps each request's body as it streams in, and sets the security headers on each response."""

    def __init__(self, app: ASGIApp) -> None:
        self.app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            return await self.app(scope, receive, send)
        allowance = limit = UPLOAD_BYTES if scope["path"] == "/import" else _BODY_BYTES
        declared = Headers(scope=scope).get("content-length", "")

        async def limited() -> Packet:
            nonlocal allowance
            message = await receive()
            if (declared.isdigit() and int(declared) > limit) or (
                allowance := allowance - len(message.get("body", b""))
            ) < 0:
                raise HTTPException(413)
            return message

        async def secured(message: Packet) -> None:
            if message["type"] == "http.response.start":
                MutableHeaders(scope=message).update(_HEADERS)
            await send(message)

        return await self.app(scope, limited, secured)


def create_app(location: str, *, secure_cookies: bool = False) -> FastAPI:
    app = FastAPI(title="gasledger", version="1", description=api.__doc__ or "", openapi_url=None)
    app.state.desk = Desk(location, secure_cookies)
    app.add_middleware(Boundary)
    app.mount("/static", StaticFiles(directory=Path(__file__).parent / "static"), "static")
    for router in ROUTERS:
        app.include_router(router)
    for kind in (LedgerError, HTTPException, RequestValidationError, Exception):
        app.add_exception_handler(kind, _failure)
    return app


def _failure(request: Request, error: Exception) -> Response:
    problems: object = []
    message: Text
    if isinstance(error, LedgerError):
        status, message, problems = status_of(error), error.text, error.faults
    elif isinstance(error, RequestValidationError):
        status, message = 422, Message("access.invalid_request")
        problems = [
            {"column": ".".join(map(str, detail["loc"])), "message": detail["msg"]} for detail in error.errors()
        ]
    else:
        status = error.status_code if isinstance(error, HTTPException) else 500
        message = _EXPLANATIONS.get(status) or str(getattr(error, "detail", ""))
        if status == 500:
            logging.getLogger("gasledger").error("%s %s failed", request.method, request.url.path)
    if request.url.path.startswith("/api/"):
        challenge = {"WWW-Authenticate": "Bearer"} if status == 401 else {}
        return JSONResponse(to_json({"error": message, "problems": problems}), status, _HEADERS | challenge)
    if status == 401:
        wanted = f"{request.url.path}?{request.url.query}".rstrip("?") if request.method == "GET" else "/"
        return RedirectResponse(f"/login?{urlencode({'next': wanted})}", 303)
    response = render(request, "error.html", status, message=message, code=status)
    response.headers.update(_HEADERS)
    return response

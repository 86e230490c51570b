"""How a request that could not be served is answered: as JSON, as a page, or with a way to send its form again."""

import json
import logging

from fastapi import Request, Response
from fastapi.exceptions import RequestValidationError
from fastapi.responses import JSONResponse, RedirectResponse
from starlette.exceptions import HTTPException

from gasledger.errors import Busy, LedgerError
from gasledger.messages import Message, Text
from gasledger.results import of_error
from gasledger.web.desk import UPLOAD_BYTES
from gasledger.web.guard import checked_form, status_of, typed_in
from gasledger.web.rendering import link, render
from gasledger.wording.documents import to_json

_MOST_BYTES_KEPT = 2**20
_NEVER_KEPT = ("csrf", "password", "new_password", "repeated_password")
_EXPLANATIONS = {
    403: Message("access.forbidden"),
    404: Message("access.no_such_page"),
    405: Message("access.no_such_page"),
    408: Message("access.stalled"),
    413: Message("access.too_large", megabytes=UPLOAD_BYTES // 2**20),
    500: Message("access.server_error"),
}


async def answer_failure(request: Request, error: Exception) -> Response:
    status, message = _status_and_message(error)
    if status == 500:
        logging.getLogger("gasledger").error("%s %s failed", request.method, request.url.path)
    if request.url.path.startswith("/api/"):
        return _for_a_program(error, status, message)
    kept = await _kept_form(request) if status == 401 or isinstance(error, Busy) else None
    if status == 401 and kept is None:
        wanted = f"{request.url.path}?{request.url.query}".rstrip("?") if request.method == "GET" else "/"
        return RedirectResponse(link("/login", next=wanted), 303)
    if status == 401:
        return render(request, "login.html", status, values={"next": request.url.path, "kept": json.dumps(kept)})
    if kept is not None:
        return render(request, "resend.html", status, failure=error, action=request.url.path, kept=kept)
    shown = message if isinstance(message, Message) else Message("access.invalid_request")
    return render(request, "error.html", status, message=shown, code=status)


def _status_and_message(error: Exception) -> tuple[int, Text]:
    if isinstance(error, LedgerError):
        return status_of(error), error.text
    if isinstance(error, RequestValidationError):
        return 422, Message("access.invalid_request")
    status = error.status_code if isinstance(error, HTTPException) else 500
    return status, _EXPLANATIONS.get(status) or str(getattr(error, "detail", ""))


def _for_a_program(error: Exception, status: int, message: Text) -> Response:
    document = of_error(error) if isinstance(error, LedgerError) else to_json({"error": message, "problems": []})
    if isinstance(error, RequestValidationError):
        document["problems"] = [
            {"column": ".".join(map(str, detail["loc"])), "message": detail["msg"]} for detail in error.errors()
        ]
    return JSONResponse(document, status, {"WWW-Authenticate": "Bearer"} if status == 401 else None)


async def _kept_form(request: Request) -> dict[str, str] | None:
    """Returns what was typed, if it came from one of our own pages. A stranger's large upload is not read."""
    length = request.headers.get("content-length", "")
    if request.method != "POST" or request.url.path == "/logout" or not length.isdigit():
        return None
    try:
        typed = typed_in(await checked_form(request)) if int(length) <= _MOST_BYTES_KEPT else None
    except HTTPException:
        return None
    return typed and {name: value for name, value in typed.items() if name not in _NEVER_KEPT}

"""Finds who is asking for a page, checks that they may, and reads what they typed."""

import hmac
from collections.abc import AsyncIterator, Callable
from typing import Annotated, Any, TypeVar

from fastapi import Depends, HTTPException, Request, Response
from fastapi.responses import RedirectResponse
from starlette.concurrency import run_in_threadpool
from starlette.datastructures import FormData, QueryParams

from gasledger.application.access.authenticator import Throttled
from gasledger.application.access.idempotency import KeyReused, once
from gasledger.application.access.users import User
from gasledger.application.ledger_application import LedgerApplication
from gasledger.application.names import LedgerNames
from gasledger.application.plans import AlreadySaved, StalePlan
from gasledger.errors import Busy, LedgerError, NotFound, Unavailable
from gasledger.files.cells import BadValue
from gasledger.messages import Message, Text
from gasledger.web.desk import Desk
from gasledger.web.rendering import LOGIN_COOKIE, VISITOR_COOKIE, form_token, render, words_for

T = TypeVar("T")

OPERATOR, AUDITOR, ADMIN = ("operator",), ("auditor",), ("admin",)
BOOKKEEPERS = ("operator", "auditor")
EVERYONE = ("operator", "dispute", "auditor")
_STATUSES = (
    (NotFound, 404),
    (Unavailable, 503),
    (Throttled, 429),
    (KeyReused, 409),
    (StalePlan, 409),
    (AlreadySaved, 409),
)


def status_of(error: LedgerError) -> int:
    return next((status for kind, status in _STATUSES if isinstance(error, kind)), 422)


def desk_of(request: Request) -> Desk:
    desk: Desk = request.app.state.desk
    return desk


async def open_ledger(request: Request) -> AsyncIterator[LedgerApplication]:
    may_write = request.method == "POST" and request.url.path not in ("/login", "/logout")
    async with desk_of(request).pool.ledger(may_write=may_write) as ledger:
        yield ledger


# Ask for it after whatever reads the request's body, so that a slow upload does not hold it.
# It goes back to the pool before the answer is sent, so that a slow download does not either.
OpenLedger = Annotated[LedgerApplication, Depends(open_ledger, scope="function")]


def admit(
    request: Request, ledger: LedgerApplication, user: User | None, roles: tuple[str, ...], *, in_step: bool = True
) -> User:
    if not user:
        raise HTTPException(401, "Send a valid token as `Authorization: Bearer TOKEN`.")
    request.state.user, ledger.actor = user, user.name
    if not user.may(*roles):
        raise HTTPException(403)
    if in_step:
        ledger.require_in_step()
    return user


async def checked_form(request: Request) -> FormData:
    """Reads a posted form, refusing it without the CSRF token that only a page served to this browser can know."""
    if request.method != "POST":
        return FormData()
    if not (secret := request.cookies.get(VISITOR_COOKIE)):
        raise HTTPException(403)
    form = await request.form(max_files=1, max_fields=1000)
    if not hmac.compare_digest(str(form.get("csrf", "")).encode(errors="replace"), form_token(secret).encode()):
        raise HTTPException(403)
    return form


def typed_in(form: FormData | QueryParams) -> dict[str, str]:
    """Returns the text of each box by its name. Boxes that share a name are joined by spaces."""
    texts = {name: [each for each in form.getlist(name) if isinstance(each, str)] for name in form}
    return {name: " ".join(each).replace("\0", "") for name, each in texts.items() if each}


class Visit:
    """One request for a page. `values` holds what was typed, so that a refused form shows it again."""

    def __init__(self, request: Request, ledger: LedgerApplication, form: FormData) -> None:
        self.request, self.ledger, self.form = request, ledger, form
        self.desk, self.words = desk_of(request), words_for(request).naming(LedgerNames(ledger))
        self.values = typed_in(request.query_params) | typed_in(form)
        self.errors: dict[str, Text] = {}
        self.failure: LedgerError | None = None

    @property
    def user(self) -> User:
        user: User = self.request.state.user
        return user

    @property
    def address(self) -> str:
        return self.request.client.host if self.request.client else ""

    def text(self, name: str) -> str:
        return self.values.get(name, "").strip()

    def optional(self, name: str, parse: Callable[[str], T]) -> T | None:
        try:
            return parse(self.text(name)) if self.text(name) else None
        except Unavailable:
            raise
        except LedgerError as error:
            self.errors[name] = error.text
            return None

    def required(self, name: str, parse: Callable[[str], T]) -> T:
        """Parses a field that must be filled in. It raises if this or any field read before it is wrong."""
        if (value := self.optional(name, parse)) is None:
            self.errors.setdefault(name, Message("input.fill_this_in"))
        if value is None or self.errors:
            raise BadValue(Message("input.check_fields"))
        return value

    def page(self, template: str, **context: Any) -> Response:
        status = status_of(self.failure) if self.failure else 422 if self.errors else 200
        shared = {"words": self.words, "values": self.values, "errors": self.errors, "failure": self.failure}
        return render(self.request, template, status, **shared, **context)

    def attempt(self, act: Callable[[], T]) -> T | None:
        try:
            return act()
        except LedgerError as error:
            if isinstance(error, Unavailable) and not isinstance(error, Busy):
                raise
            self.failure = error
            return None

    def record(self, act: Callable[[], str], show_again: Callable[["Visit"], Response]) -> Response:
        """Runs `act` and redirects to the address that it returns, or shows the form again if it is refused.

        The form's key makes a second click go to the same address, and record nothing.
        """
        if not self.text("key"):
            raise HTTPException(403)
        request = repr((self.request.url.path, sorted(self.values.items()))).encode(errors="replace")
        place = self.attempt(lambda: once(self.ledger.db, self.ledger.actor, self.text("key"), request, act))
        return RedirectResponse(place, 303) if place else show_again(self)


def page_for(*roles: str, in_step: bool = True) -> Any:
    """Makes the dependency of a page that needs one of these roles."""

    def admit_holder(request: Request, ledger: LedgerApplication) -> None:
        holder = desk_of(request).authenticator.holder_of(ledger.db, request.cookies.get(LOGIN_COOKIE, ""))
        admit(request, ledger, holder, roles, in_step=in_step)

    async def form_of_a_user(request: Request) -> FormData:
        if request.method == "POST":  # A stranger's upload is not read.
            async with desk_of(request).pool.ledger(may_write=False) as ledger:
                await run_in_threadpool(admit_holder, request, ledger)
        return await checked_form(request)

    def visit(request: Request, form: Annotated[FormData, Depends(form_of_a_user)], ledger: OpenLedger) -> Visit:
        admit_holder(request, ledger)
        return Visit(request, ledger, form)

    return Depends(visit)


Anyone = Annotated[Visit, page_for(*EVERYONE)]
Operator = Annotated[Visit, page_for(*OPERATOR)]
Bookkeeper = Annotated[Visit, page_for(*BOOKKEEPERS)]
DisputeStaff = Annotated[Visit, page_for("dispute")]
Approver = Annotated[Visit, page_for("dispute", "operator")]
Auditor = Annotated[Visit, page_for(*AUDITOR, in_step=False)]
Admin = Annotated[Visit, page_for(*ADMIN, in_step=False)]
AnyoneUnchecked = Annotated[Visit, page_for(*EVERYONE, in_step=False)]

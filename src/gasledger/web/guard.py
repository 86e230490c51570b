"""Who is asking, whether they may, and what they typed."""

import hmac
from collections.abc import Callable, Iterator
from typing import Annotated, Any, TypeVar
from urllib.parse import urlencode

from fastapi import Depends, HTTPException, Request, Response
from fastapi.responses import RedirectResponse
from starlette.datastructures import FormData

from gasledger.application.access import users as access
from gasledger.application.access.users import KeyReused, Throttled, User
from gasledger.application.ledger_application import LedgerApplication
from gasledger.application.plans import AlreadySaved, Plan, StalePlan
from gasledger.application.request import Request as LedgerRequest
from gasledger.errors import LedgerError, NotFound, Unavailable
from gasledger.files.cells import BadValue
from gasledger.messages import Message, Text
from gasledger.web.desk import Desk
from gasledger.web.rendering import LOGIN_COOKIE, csrf_token, language_of, render

T = TypeVar("T")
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


def open_ledger(request: Request) -> Iterator[LedgerApplication]:
    with LedgerApplication.open(desk_of(request).location, "desk", in_step=False) as ledger:
        yield ledger


OpenLedger = Annotated[LedgerApplication, Depends(open_ledger)]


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
    """Every form carries a token that only a page served to this browser can know."""
    if request.method != "POST":
        return FormData()
    form, expected = await request.form(max_files=1, max_fields=50), csrf_token(request)
    if not expected or not hmac.compare_digest(str(form.get("csrf", "")).encode(errors="replace"), expected.encode()):
        raise HTTPException(403)
    return form


class Visit:
    """One request for a page. `values` holds what was typed, so that a refused form shows it again."""

    def __init__(self, request: Request, ledger: LedgerApplication, form: FormData) -> None:
        self.request, self.ledger, self.form = request, ledger, form
        self.desk, self.language = desk_of(request), language_of(request)
        typed = {**request.query_params, **form}
        self.values = {name: value.replace("\0", "") for name, value in typed.items() if isinstance(value, str)}
        self.errors: dict[str, Text] = {}
        self.failure: LedgerError | None = None

    def text(self, name: str) -> str:
        return self.values.get(name, "").strip()

    def optional(self, name: str, parse: Callable[[str], T]) -> T | None:
        try:
            return parse(self.text(name)) if self.text(name) else None
        except BadValue as error:
            self.errors[name] = error.text
            return None

    def required(self, name: str, parse: Callable[[str], T]) -> T:
        """Raises if this or any field read before it is wrong."""
        if (value := self.optional(name, parse)) is None:
            self.errors.setdefault(name, Message("input.fill_this_in"))
        if value is None or self.errors:
            raise BadValue(Message("input.check_fields"))
        return value

    def page(self, template: str, **context: Any) -> Response:
        status = status_of(self.failure) if self.failure else 422 if self.errors else 200
        return render(
            self.request, template, status, values=self.values, errors=self.errors, failure=self.failure, **context
        )

    def attempt(self, act: Callable[[], T]) -> T | None:
        try:
            return act()
        except Unavailable:
            raise
        except LedgerError as error:
            self.failure = error
            return None

    def save_as_shown(self, request: LedgerRequest[T]) -> Plan[T]:
        """The form carries the digest of the plan that its page showed. One without it matches no plan."""
        return self.ledger.execute(request, plan=self.text("plan"))

    def record(self, act: Callable[[], str], show_again: Callable[["Visit"], Response]) -> Response:
        """`act` returns where to go next. A form's key makes a second click go there too, and record nothing."""
        if not self.text("key"):
            raise HTTPException(403)
        request = repr((self.request.url.path, sorted(self.values.items()))).encode(errors="replace")
        place = self.attempt(lambda: access.once(self.ledger.db, self.ledger.actor, self.text("key"), request, act))
        return RedirectResponse(place, 303) if place else show_again(self)


def link(path: str, **query: object) -> str:
    return f"{path}?{urlencode({name: value for name, value in query.items() if value not in (None, '')})}".rstrip("?")


def page_for(*roles: str, in_step: bool = True) -> Any:
    """The dependency of a page that needs one of these roles. The user is known before any upload is read."""

    def user(request: Request, ledger: OpenLedger) -> User:
        holder = access.holder_of(ledger.db, request.cookies.get(LOGIN_COOKIE, ""), "login")
        return admit(request, ledger, holder, roles, in_step=in_step)

    def visit(
        request: Request,
        ledger: OpenLedger,
        _: Annotated[User, Depends(user)],
        form: Annotated[FormData, Depends(checked_form)],
    ) -> Visit:
        return Visit(request, ledger, form)

    return Depends(visit)


Anyone = Annotated[Visit, page_for(*EVERYONE)]
Operator = Annotated[Visit, page_for("operator")]
DisputeStaff = Annotated[Visit, page_for("dispute")]
Approver = Annotated[Visit, page_for("dispute", "operator")]
Auditor = Annotated[Visit, page_for("auditor", in_step=False)]
AnyoneUnchecked = Annotated[Visit, page_for(*EVERYONE, in_step=False)]

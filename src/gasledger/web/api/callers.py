"""Who may call a route of the API, and what the routes share."""

import json
from typing import Annotated, Any, Generic, TypeVar

from fastapi import Depends, Query, Request, Response
from fastapi.security import HTTPAuthorizationCredentials, HTTPBearer
from pydantic import BaseModel

from gasledger.application.access import users
from gasledger.application.ledger_application import LedgerApplication
from gasledger.web.guard import BOOKKEEPERS, EVERYONE, OPERATOR, OpenLedger, admit
from gasledger.wording import documents

T = TypeVar("T")

_bearer = HTTPBearer(auto_error=False)


def _token_for(*roles: str) -> Any:
    def ledger_of(
        request: Request, ledger: OpenLedger, token: Annotated[HTTPAuthorizationCredentials | None, Depends(_bearer)]
    ) -> LedgerApplication:
        admit(request, ledger, users.holder_of(ledger.db, token.credentials, "token") if token else None, roles)
        return ledger

    return Depends(ledger_of)


Reader = Annotated[LedgerApplication, _token_for(*EVERYONE)]
Follower = Annotated[LedgerApplication, _token_for(*BOOKKEEPERS)]
Writer = Annotated[LedgerApplication, _token_for(*OPERATOR)]
Limit = Annotated[int, Query(ge=1, le=1000)]
Position = Annotated[int, Query(ge=0, lt=2**62)]
Text = Annotated[str, Query(max_length=200, pattern=r"^[^\x00]*$")]


class Page(BaseModel, Generic[T]):
    items: list[T]
    next: str | None


def as_json(document: object, language: str = "en", status: int = 200) -> Response:
    return Response(json.dumps(documents.to_json(document, language)), status, media_type="application/json")

"""People's details, kept beside the log so that they can be erased. An event holds only their salted digest."""

import json
import secrets
from collections.abc import Collection, Iterable, Iterator, Mapping
from hashlib import sha256

from gasledger.domain import events as ev
from gasledger.storage.database import Database, Row

Details = dict[str, str]


def digest_of(salt: str, body: str) -> str:
    return sha256(f"{salt}\n{body}".encode()).hexdigest()


def new_row(contract: str | None, details: Mapping[str, str]) -> Row:
    salt, body = secrets.token_hex(16), json.dumps(dict(details), ensure_ascii=False, sort_keys=True)
    return digest_of(salt, body), contract, salt, body


def read(db: Database, digests: Collection[str]) -> dict[str, Details]:
    """Erased details are left out, and so are any that no longer match their digest."""
    rows = db.query_in("SELECT digest, salt, body FROM personal WHERE digest {in}", digests) if digests else []
    return {digest: json.loads(body) for digest, salt, body in rows if digest == digest_of(salt, body)}


def digests_in(history: Iterable[ev.Recorded]) -> Iterator[str]:
    for _, _, _, event in history:
        if field := _DIGEST_FIELDS.get(type(event)):
            if digest := getattr(event, field):
                yield digest
        elif isinstance(event, ev.ContractChanged) and event.change == "succession" and event.value:
            yield event.value


_DIGEST_FIELDS: dict[type[ev.Event], str] = {
    ev.ContractOpened: "details",
    ev.ContractRevised: "details",
    ev.MandateRecorded: "account",
    ev.PaymentReceived: "payer",
    **dict.fromkeys(ev.DisputeEvent.__subclasses__(), "text"),
}

"""Events in plain words: a contract's, a tariff's, and pages of the whole log."""

from dataclasses import dataclass
from datetime import date, datetime
from typing import NamedTuple

from gasledger.application.ledger_application import LedgerApplication
from gasledger.domain import events as ev
from gasledger.domain.undoing import undone_in
from gasledger.messages import Message
from gasledger.storage import streams
from gasledger.wording.narrative import narrate

_STRETCH_FILTERED_BY_PERSON = 20_000


@dataclass
class Happening:
    position: int
    date: date
    event: str
    what: Message
    reason: Message | None
    recorded_at: datetime | None
    by: str
    source: str | None
    batch: int | None
    stream: str
    is_undone: bool = False


class LogPage(NamedTuple):
    happenings: list[Happening]
    older: int | None
    """The position to go on from."""


def happening(recorded: ev.Recorded) -> Happening:
    event, causes = recorded.event, list(recorded.event.why)
    if override := getattr(event, "override", None):
        causes.append(ev.cause("cause.override", reason=override))
    return Happening(
        position=recorded.position,
        date=event.on,
        event=type(event).__name__,
        what=narrate(event),
        reason=ev.text_of(causes),
        recorded_at=event.at,
        by=event.by,
        source=f"{event.file}:{event.row}" if event.file and event.row else event.file,
        batch=event.batch,
        stream=recorded.stream,
    )


def happenings(history: streams.History) -> list[Happening]:
    undone, found = undone_in(history), list(map(happening, history))
    for each in found:
        if each.batch in undone:
            each.is_undone, each.what = True, Message("event.since_undone", what=each.what)
    return found


def contract_history(ledger: LedgerApplication, contract: str) -> list[Happening]:
    return happenings(ledger.repository.history(contract))


def tariff_history(ledger: LedgerApplication, tariff: str) -> list[Happening]:
    return happenings([each for each in ledger.repository.reference().history if each.stream == f"tariff:{tariff}"])


def log_page(
    ledger: LedgerApplication,
    *,
    before: int | None = None,
    contract: str = "",
    event: str = "",
    by: str = "",
    limit: int = 50,
) -> LogPage:
    """Newest first. A filter looks at a bounded stretch of the log for each page."""
    if contract:
        history = ledger.repository.history(contract)
        candidates, more = [each for each in reversed(history) if not before or each.position < before], False
    else:
        stretch = _STRETCH_FILTERED_BY_PERSON if by else limit + 1
        candidates = streams.newest_before(ledger.db, before, f"gasledger:{event}" if event else None, stretch)
        more = len(candidates) == stretch
    found: list[Happening] = []
    for recorded in candidates:
        if event in ("", type(recorded.event).__name__) and by in ("", recorded.event.by):
            if len(found) == limit:
                return LogPage(found, found[-1].position)
            found.append(happening(recorded))
    return LogPage(found, candidates[-1].position if more else None)

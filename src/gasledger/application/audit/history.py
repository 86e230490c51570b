"""Pages of the event log."""

from gasledger.application.audit import replays as accounts
from gasledger.application.ledger_application import Session
from gasledger.storage import streams


def log_page(
    session: Session,
    language: str,
    *,
    before: int | None = None,
    contract: str = "",
    event: str = "",
    by: str = "",
    limit: int = 50,
) -> tuple[list[tuple[str, accounts.Happening]], int | None]:
    """Newest first, with the position to go on from. A filter looks at a bounded stretch of the log for each page."""
    db, found, topic = session.db, list[tuple[str, accounts.Happening]](), f"gasledger:{event}"
    before = before or 2**62
    with db.reading():
        if contract:
            candidates, more = [r for r in reversed(session.history(contract)) if r.position < before], False
        else:
            stretch = 20_000 if by else limit + 1
            sql = (
                f"{streams.select(db)} WHERE {db.position} < ?{' AND topic = ?' * bool(event)} "
                f"ORDER BY {db.position} DESC LIMIT ?"
            )
            candidates = streams.decoded(db.query(sql, [before, *[topic] * bool(event), stretch]))
            more = len(candidates) == stretch
    for recorded in candidates:
        if event in ("", type(recorded.event).__name__) and by in ("", recorded.event.by):
            if len(found) == limit:
                return found, found[-1][1].position
            found.append((recorded.stream, accounts.happening(recorded, language)))
    return found, candidates[-1].position if more else None


def tariff_history(session: Session, tariff: str, language: str = "en") -> list[accounts.Happening]:
    stream = f"tariff:{tariff}"
    return [
        accounts.happening(recorded, language) for recorded in session.reference().history if recorded.stream == stream
    ]

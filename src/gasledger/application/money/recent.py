"""What has lately gone out on a contract."""

from datetime import timedelta

from gasledger import clock
from gasledger.application.work import Work
from gasledger.domain.events import MoneyEvent
from gasledger.domain.undoing import standing

RECENT_DAYS = 30


def recent(work: Work, contract: str, kind: type[MoneyEvent]) -> list[MoneyEvent]:
    """By when it was recorded, since anyone can type another business date."""
    since = clock.now() - timedelta(days=RECENT_DAYS)
    events = (each.event for each in standing(work.repository.history(contract)))
    return [event for event in events if isinstance(event, kind) and event.at and event.at >= since]

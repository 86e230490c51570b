"""What has lately gone out on a contract."""

from collections.abc import Sequence
from datetime import date, timedelta

from gasledger import clock
from gasledger.application.work import Work
from gasledger.domain.events import MoneyEvent, Recorded
from gasledger.domain.undoing import standing

RECENT_DAYS = 30


def recent(work: Work, contract: str, kind: type[MoneyEvent]) -> list[MoneyEvent]:
    """By when it was recorded, since anyone can type another business date."""
    since = clock.now() - timedelta(days=RECENT_DAYS)
    events = (each.event for each in standing(work.repository.history(contract)))
    return [event for event in events if isinstance(event, kind) and event.at and event.at >= since]


def just_recorded(
    history: Sequence[Recorded], kind: type[MoneyEvent], on: date, amount_yen: int | None, reason: str | None
) -> MoneyEvent | None:
    """The contract's last movement of money, if this would repeat it, as a command does that is run again."""
    events = (each.event for each in reversed(standing(history)))
    last = next((event for event in events if isinstance(event, MoneyEvent)), None)
    if isinstance(last, kind) and (last.on, last.amount_yen, last.reason) == (on, amount_yen, reason):
        return last
    return None

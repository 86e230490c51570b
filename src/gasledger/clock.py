"""The one clock. Business days are Japan's, whatever the machine's time zone."""

from collections.abc import Iterator
from contextlib import contextmanager
from datetime import UTC, date, datetime, timedelta, timezone

JAPAN = timezone(timedelta(hours=9), "JST")
_stopped_at: datetime | None = None


def now() -> datetime:
    return _stopped_at or datetime.now(UTC)


def today() -> date:
    return now().astimezone(JAPAN).date()


def business_day(given: date | None, known_at: datetime | None) -> date:
    """Returns the day of a report: the one given, or else the day of `known_at`, or else today."""
    return given or (known_at or now()).astimezone(JAPAN).date()


def zoned(moment: datetime) -> datetime:
    """Takes a time with no offset to be Japan's."""
    return moment if moment.tzinfo else moment.replace(tzinfo=JAPAN)


def epoch_seconds() -> int:
    return int(now().timestamp())


@contextmanager
def stopped_at(moment: datetime) -> Iterator[None]:
    """Stops this process's clock at that moment, which must have a time zone. It is for tests."""
    global _stopped_at
    earlier, _stopped_at = _stopped_at, moment.astimezone(UTC)
    try:
        yield
    finally:
        _stopped_at = earlier

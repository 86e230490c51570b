"""The range of days that someone chose for a list or a certificate."""

from datetime import date
from typing import NamedTuple, Self

from gasledger.domain.decisions import refusal
from gasledger.rules.months import first_day, last_day


class Days(NamedTuple):
    first: date = date.min
    last: date = date.max

    @classmethod
    def chosen(cls, month: str | None, first: date | None, last: date | None) -> Self:
        """Takes a month, or a range that may be open at either end. Refuses both, or a range that runs backwards."""
        if month and (first or last):
            raise refusal("month", "takings.month_or_days")
        days = cls(first_day(month), last_day(month)) if month else cls(first or date.min, last or date.max)
        if days.last < days.first:
            raise refusal("last", "takings.backwards", first=days.first, last=days.last)
        return days

    @classmethod
    def up_to(cls, today: date, month: str | None, first: date | None, last: date | None) -> Self:
        """Does the same, but ends today unless told otherwise, and with no start is only its last day."""
        if month:
            return cls.chosen(month, first, last)
        return cls.chosen(None, first or last or today, last or today)

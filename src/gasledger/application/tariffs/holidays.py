"""Records the holidays that move deadlines."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from typing import NamedTuple

from gasledger.application.batch_work import BatchWork
from gasledger.application.plans import BatchHeader
from gasledger.application.request import Request
from gasledger.domain.reference_data import ReferenceData
from gasledger.errors import NotFound
from gasledger.messages import Message


class Holiday(NamedTuple):
    date: date
    name: str
    supplier: str | None


def holidays_in(reference: ReferenceData, year: int) -> list[Holiday]:
    found = [
        Holiday(day, name, supplier)
        for supplier, days in reference.holidays.by_supplier.items()
        for day, name in days.items()
        if day.year == year
    ]
    return sorted(found, key=lambda holiday: holiday.date)


def national_holidays(years: Sequence[int]) -> dict[date, str]:
    """Takes holidays from the `holidays` library. Once they are recorded, upgrading it cannot move a deadline."""
    import holidays

    return dict(sorted(holidays.country_holidays("JP", years=years, language="ja").items()))


@dataclass(frozen=True)
class ExtendHolidays(Request[list[int]]):
    """Makes every year between the recorded ones and that year complete. The result is the years that it adds."""

    year: int
    by_hand: bool = False

    def header(self) -> BatchHeader:
        return BatchHeader("holiday", date(self.year, 1, 1))

    def decide(self, work: BatchWork) -> list[int]:
        holidays = work.reference.holidays
        known = holidays.complete_years
        span = [self.year] if self.by_hand else range(min(self.year, *known), max(self.year, *known) + 1)
        if years := sorted(set(span) - known):
            work.record(holidays.complete(years, None if self.by_hand else national_holidays(years)))
        return years


@dataclass(frozen=True)
class SetHoliday(Request[None]):
    day: date
    name: str | None
    """The holiday's name. Without one, the day stops being a holiday."""
    supplier: str | None = None

    def header(self) -> BatchHeader:
        return BatchHeader("holiday", self.day)

    def decide(self, work: BatchWork) -> None:
        reference = work.reference
        if self.supplier and self.supplier not in reference.suppliers:
            raise NotFound(Message("tariff.unknown_supplier", supplier=self.supplier, suppliers=reference.suppliers))
        if self.name:
            work.accept(reference.holidays.add(self.day, self.name, self.supplier))
        else:
            work.record(reference.holidays.remove(self.day, self.supplier))

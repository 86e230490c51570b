"""The Holidays aggregate: the named days that move deadlines."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from typing import ClassVar

from gasledger.domain import events as ev
from gasledger.domain.aggregate import Aggregate, folds
from gasledger.domain.decisions import ALREADY_RECORDED, Decision, refusal
from gasledger.errors import NotFound
from gasledger.messages import Message
from gasledger.rules.deadlines import Calendar, bank_day

_LONGEST_CLOSURE = 14
"""More days than the banks are ever closed in a row."""


@dataclass
class Holidays(Aggregate):
    id: ClassVar[str] = "reference:holidays"
    version: int = 0
    by_supplier: dict[str | None, dict[date, str]] = field(default_factory=lambda: {None: {}})
    """The named days of each supplier. Those under None bind every supplier."""
    complete_years: set[int] = field(default_factory=set)

    # Commands

    def complete(self, years: Sequence[int], national: Mapping[date, str] | None) -> ev.HolidaysRecorded:
        """Completes the years with the national holidays, which must reach each; or with None, as added by hand."""
        if national is not None and (unknown := set(years) - {day.year for day in national}):
            raise refusal("year", "tariff.holidays_unknown", year=min(unknown))
        return ev.HolidaysRecorded(on=date(min(years), 1, 1), years=list(years), added=dict(national or {}))

    def add(self, day: date, name: str, supplier: str | None) -> Decision:
        if self.by_supplier.get(supplier, {}).get(day) == name:
            return ALREADY_RECORDED
        return Decision([ev.HolidaysRecorded(on=day, added={day: name}, supplier=supplier)])

    def remove(self, day: date, supplier: str | None) -> ev.HolidaysRecorded:
        if day in self.by_supplier.get(supplier, {}):
            return ev.HolidaysRecorded(on=day, removed=[day], supplier=supplier)
        if supplier:
            raise NotFound(Message("tariff.not_their_holiday", day=day, supplier=supplier))
        raise NotFound(Message("tariff.not_a_holiday", day=day))

    # State

    @folds(ev.HolidaysRecorded)
    def _recorded(self, event: ev.HolidaysRecorded) -> None:
        self.complete_years.update(event.years)
        days = self.by_supplier.setdefault(event.supplier, {})
        days.update(event.added)
        for day in event.removed:
            days.pop(day, None)

    def moves_to(self, entered: date, day: date) -> bool:
        """Tells whether a debit date that was entered falls on that bank day."""
        return 0 <= (day - entered).days < _LONGEST_CLOSURE and self.next_bank_day(entered) == day

    def next_bank_day(self, day: date) -> date:
        """Gives the first day from that one on which the banks are open."""
        return bank_day(day, Calendar(self.by_supplier[None], self.complete_years))

    def calendar(self, supplier: str) -> Calendar:
        shared, own = self.by_supplier[None], self.by_supplier.get(supplier)
        return Calendar(shared | own if own else shared, self.complete_years)

"""The Schedule aggregate: the days on which each route is read and debited."""

from bisect import bisect_left, bisect_right
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field
from datetime import date, timedelta
from operator import attrgetter
from typing import ClassVar, NamedTuple

from gasledger.domain import events as ev
from gasledger.domain.aggregate import Aggregate, folds
from gasledger.domain.decisions import ALREADY_RECORDED, Decision, Objection, objection, refusal

_MOST_READ_EARLY = timedelta(7)
_SAME_ROUND_WITHIN = timedelta(13)
_LATEST_DEBIT = timedelta(92)
_READING_DATE = attrgetter("reading_date")


class Round(NamedTuple):
    route: str
    reading_date: date
    debit_date: date | None = None
    second_debit_date: date | None = None

    @property
    def debit_dates(self) -> list[date]:
        """Lists its debit dates as they were entered. One that is no bank day moves to the next."""
        return [day for day in (self.debit_date, self.second_debit_date) if day]

    def require_sound(self) -> None:
        if self.second_debit_date and not self.debit_date:
            raise refusal("debit_date", "route.second_debit_alone")
        if self.debit_date and self.debit_date <= self.reading_date:
            raise refusal("debit_date", "route.debit_before_reading", day=self.reading_date)
        if self.debit_date and self.second_debit_date and self.second_debit_date <= self.debit_date:
            raise refusal("second_debit_date", "route.second_debit_too_soon", day=self.debit_date)
        for name, day in (("debit_date", self.debit_date), ("second_debit_date", self.second_debit_date)):
            if day and day > self.reading_date + _LATEST_DEBIT:
                raise refusal(name, "route.debit_too_late", day=self.reading_date)


@dataclass
class Schedule(Aggregate):
    id: ClassVar[str] = "reference:schedule"
    version: int = 0
    rounds: dict[str, list[Round]] = field(default_factory=dict)
    """The rounds of each route that has any, in order."""

    # Commands

    def add(self, new: Round, also_listed: Collection[date] = ()) -> Decision:
        """Schedules a round. Refuses debit dates that are out of order, or months away.

        A recorded round less than two weeks from it is the same round on another day, unless it is `also_listed`.
        """
        new.require_sound()
        if (known := self.round_on(new.route, new.reading_date)) == new:
            return ALREADY_RECORDED
        scheduled = ev.RoundScheduled(
            on=new.reading_date, route=new.route, debit_date=new.debit_date, second_debit_date=new.second_debit_date
        )
        if known:
            column = "debit_date" if known.debit_date != new.debit_date else "second_debit_date"
            other_dates = objection(column, "route.other_debit_dates", route=new.route, day=new.reading_date)
            return Decision([scheduled], other_dates)
        moved = [each for each in self.rounds_near(new.route, new.reading_date) if each.reading_date not in also_listed]
        return Decision([*map(_withdrawal, moved), scheduled], _on_record(moved[0]) if moved else None)

    def withdraw(self, route: str, day: date) -> Decision:
        known = self.round_on(route, day)
        return Decision([_withdrawal(known)], _on_record(known)) if known else ALREADY_RECORDED

    # State

    @folds(ev.RoundScheduled)
    def _scheduled(self, event: ev.RoundScheduled) -> None:
        new = Round(event.route, event.on, event.debit_date, event.second_debit_date)
        rounds = self.rounds.setdefault(event.route, [])
        if rounds and rounds[-1].reading_date >= event.on:
            rounds[:] = sorted([*(each for each in rounds if each.reading_date != event.on), new], key=_READING_DATE)
        else:
            rounds.append(new)

    @folds(ev.RoundWithdrawn)
    def _withdrawn(self, event: ev.RoundWithdrawn) -> None:
        if known := self.round_on(event.route, event.on):
            self.rounds[event.route].remove(known)
            if not self.rounds[event.route]:
                del self.rounds[event.route]

    def round_on(self, route: str, day: date) -> Round | None:
        last = self.last_round(route, day)
        return last if last and last.reading_date == day else None

    def rounds_near(self, route: str, day: date) -> list[Round]:
        """Lists the rounds that one on that day would be taken for."""
        return [each for each in self.rounds.get(route, ()) if abs(each.reading_date - day) <= _SAME_ROUND_WITHIN]

    def last_round(self, route: str | None, day: date) -> Round | None:
        """Finds the route's last round by that day."""
        rounds = self.rounds.get(route or "", [])
        passed = bisect_right(rounds, day, key=_READING_DATE)
        return rounds[passed - 1] if passed else None

    def rounds_after(self, route: str | None, day: date) -> Sequence[Round]:
        rounds = self.rounds.get(route or "", [])
        return rounds[bisect_right(rounds, day, key=_READING_DATE) :]

    def round_of(self, route: str | None, day: date) -> Round | None:
        """Finds the round that a reading or a bill of that day belongs to: the last, or one just about to come."""
        coming = self.rounds_after(route, day)
        return coming[0] if coming and self.first_day_of(coming[0]) <= day else self.last_round(route, day)

    def first_day_of(self, scheduled: Round) -> date:
        """Gives the first day whose reading counts for a round: a week early, unless the round before is nearer."""
        rounds, day = self.rounds[scheduled.route], scheduled.reading_date
        place = bisect_left(rounds, day, key=_READING_DATE)
        half_way = (day - rounds[place - 1].reading_date) // 2 if place else _MOST_READ_EARLY
        return day - min(half_way, _MOST_READ_EARLY)


def _withdrawal(known: Round) -> ev.RoundWithdrawn:
    return ev.RoundWithdrawn(on=known.reading_date, route=known.route)


def _on_record(known: Round) -> Objection:
    return objection("reading_date", "route.round_on_record", route=known.route, day=known.reading_date)

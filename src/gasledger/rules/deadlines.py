"""Early deadlines and due dates, over the recorded holidays."""

from collections.abc import Collection, Mapping
from datetime import date, timedelta
from typing import NamedTuple, get_args

from dateutil.relativedelta import relativedelta

from gasledger.messages import Message, Text
from gasledger.rules import holds
from gasledger.rules.months import DAY
from gasledger.rules.tariff import DueDay, Payment, Weekday
from gasledger.rules.trace import ASSUMPTION, GENERAL, Source, Trace

_WEEKDAYS = get_args(Weekday)
_BANKS_CLOSE_ON = ("12-31", "01-01", "01-02", "01-03")
SHORTEST_NOTICE = timedelta(7)
"""A bill issued this close to its first deadline, or after it, leaves the customer no fair time to pay."""


class Calendar(NamedTuple):
    """The named holidays that bind one supplier, and the years for which they are complete."""

    holidays: Mapping[date, str]
    years: Collection[int]


class Deadlines(NamedTuple):
    early: date | None
    due: date
    free_until: date | None
    """The last day on which paying costs nothing more; None if paying late never does."""


def deadlines(payment: Payment, calendar: Calendar, obligation: date, trace: Trace) -> Deadlines:
    early = None
    if surcharge := payment.surcharge:
        early = _day_number("early_deadline", obligation, surcharge.early_days, surcharge.source(), trace)
        if surcharge.extend_past_holidays:
            early = working_day(early, payment, calendar, surcharge.source(), trace)
    due = due_date(payment, calendar, obligation, trace)
    if payment.due and early and due < early:
        # Otherwise a customer who pays by the early deadline could be reminded first.
        trace.note("due_with_early_deadline", due := early, ASSUMPTION)
    return Deadlines(early, due, due + timedelta(payment.interest.grace_days) if payment.interest else early)


def due_date(payment: Payment, calendar: Calendar, obligation: date, trace: Trace) -> date:
    if payment.due:
        due = _day_of_a_later_month(payment.due, obligation, payment.source(), trace)
    else:
        due = _day_number("due_date", obligation, payment.due_days or 0, payment.source(), trace)
    return working_day(due, payment, calendar, GENERAL, trace) if payment.due_moves_past_holidays else due


def fewest_days_to(due: DueDay) -> int:
    """Counts the days to pay of a bill that is counted from a month's last day, in the month that leaves fewest."""
    last_days = (date(2025, month, 1) + relativedelta(day=31) for month in range(1, 13))
    return min((_later(day, due) - day).days for day in last_days)


def bank_day(day: date, calendar: Calendar) -> date:
    """The first day from then on which the banks are open, whatever days a supplier's own terms keep."""
    while day.weekday() >= 5 or day in calendar.holidays or day.isoformat()[5:] in _BANKS_CLOSE_ON:
        day += DAY
    if day.year not in calendar.years:
        raise holds.unknown_holidays(day)
    return day


def _day_number(key: str, obligation: date, number: int, source: Source, trace: Trace) -> date:
    """Day 1 is the day after the obligation arises."""
    day = obligation + timedelta(number)
    trace.note(key, day, source, obligation=obligation, number=number)
    return day


def _day_of_a_later_month(due: DueDay, obligation: date, source: Source, trace: Trace) -> date:
    day = _later(obligation, due)
    key = "due_at_months_end" if due.day == 31 or day.day < due.day else "due_on_a_fixed_day"
    trace.note(key, day, source, obligation=obligation, months=due.months, day=due.day)
    return day


def _later(day: date, due: DueDay) -> date:
    return day + relativedelta(months=due.months, day=due.day)


def working_day(day: date, payment: Payment, calendar: Calendar, source: Source, trace: Trace) -> date:
    while name := _holiday(day, payment, calendar):
        trace.note("holiday", day + DAY, source, day=day, name=name)
        day += DAY
    return day


def _holiday(day: date, payment: Payment, calendar: Calendar) -> Text | None:
    if day.year not in calendar.years:
        raise holds.unknown_holidays(day)
    if day in calendar.holidays:
        return calendar.holidays[day]
    if _WEEKDAYS[day.weekday()] in payment.weekly_holidays:
        return Message("step.weekday", day=_WEEKDAYS[day.weekday()])
    return Message("step.yearly_holiday") if day.isoformat()[5:] in payment.yearly_holidays else None

"""Billing months, written `YYYY-MM`."""

from datetime import date, timedelta

from dateutil.relativedelta import relativedelta

DAY = timedelta(days=1)


def month_of(day: date) -> str:
    return day.isoformat()[:7]


def first_day(month: str) -> date:
    return date.fromisoformat(f"{month}-01")


def last_day(month: str) -> date:
    return first_day(month) + relativedelta(day=31)


def months_later(day: date, count: int) -> date:
    return day + relativedelta(months=count)


def add_months(month: str, count: int) -> str:
    year, months = divmod(int(month[:4]) * 12 + int(month[5:]) - 1 + count, 12)
    return month_of(date(year, months + 1, 1))


def months_between(earlier: str, later: str) -> int:
    gap = relativedelta(first_day(later), first_day(earlier))
    return gap.years * 12 + gap.months

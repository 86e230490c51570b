"""A fault at a key, and the checks that many keys share."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from decimal import Decimal
from itertools import pairwise
from typing import NamedTuple

from gasledger.messages import Message
from gasledger.rules.customer import is_name
from gasledger.rules.rounding import plain

# These keep every product in the rules within the 28 digits that `Decimal` holds exactly.
LARGEST_NUMBER = 10**8
DECIMAL_PLACES = 6
RANGES = {
    "due_days": (1, 365),
    "day": (1, 31),
    "payment.due.months": (1, 12),
    "early_days": (1, 365),
    "grace_days": (0, 365),
    "month_days": (28, 31),
    "rollover_percent": (0, 50),
    "spike_periods": (1, 12),
    "percent": (0, 100),
    "percent_by_count": (0, 100),
    "percent_per_day": (0, 100),
    "rate_percent": (0, 100),
    "yen_per_100": (0, 100),
    "reentry_bar_months": (0, 120),
    "main_pipe_months": (0, 120),
    "peak_months": (1, 12),
    "months": (1, 120),
    "basic_percent": (0, 100),
    "first_bills": (1, 120),
    "bill_number": (1, 1200),
    "days": (1, 365),
    "final_long_days": (1, 365),
    "yen": (1, LARGEST_NUMBER),
    "gap_yen": (-LARGEST_NUMBER, LARGEST_NUMBER),
}
MONTH = r"(19[5-9]\d|2[01]\d\d)-(0[1-9]|1[0-2])"
_NAMED_BY_THE_USER = ("per_quantity", "quantities")


class Finding(NamedTuple):
    key: str
    """Such as `season[2].tables`, counting from 1."""
    message: Message


def steps_of(key: str) -> list[str]:
    """Splits `season[2].tables` into `season`, `[2]` and `tables`."""
    return re.findall(r"\[[^]]*]|[^.[]+", key) or [key]


def range_of(key: str) -> tuple[int, int]:
    return RANGES.get(key, (0, LARGEST_NUMBER))


def numbers(path: str, key: str, value: object) -> Iterator[Finding]:
    if isinstance(value, Mapping):
        for name, item in value.items():
            yield from numbers(f"{path}.{name}".lstrip("."), key if key in _NAMED_BY_THE_USER else name, item)
    elif isinstance(value, tuple):
        for number, item in enumerate(value, 1):
            yield from numbers(f"{path}[{number}]", key, item)
    elif isinstance(value, int | Decimal) and not isinstance(value, bool):
        low, high = RANGES.get(path) or range_of(key)
        if not low <= value <= high:
            yield Finding(path, Message("tariff.out_of_range", value=value, low=low, high=high))
        elif value != round(value, DECIMAL_PLACES):
            yield Finding(path, Message("tariff.too_many_places", places=DECIMAL_PLACES))


def months(key: str, texts: Iterable[str | None]) -> Iterator[Finding]:
    for text in texts:
        if text is not None and not re.fullmatch(MONTH, text, re.ASCII):
            yield Finding(key, Message("tariff.bad_month", text=text))


def names(key: str, texts: Iterable[str]) -> Iterator[Finding]:
    for text in texts:
        if not is_name(text):
            yield Finding(key, Message("tariff.bad_name", text=text))


def bands(key: str, bound_key: str, upper_bounds: Sequence[Decimal | None]) -> Iterator[Finding]:
    """Every figure must pick exactly one of them."""
    *bounded, last = upper_bounds
    if last is not None:
        yield Finding(key, Message("tariff.last_band_bounded", bound=last, key=bound_key))
    bounds = [bound for bound in bounded if bound is not None]
    if len(bounds) < len(bounded):
        yield Finding(key, Message("tariff.band_unbounded", key=bound_key))
    if any(lower >= upper for lower, upper in pairwise(bounds)):
        yield Finding(key, Message("tariff.bounds_unordered", bounds=[plain(each) for each in bounds], key=bound_key))


def looks_like_a_slipped_digit(was: Decimal, now: Decimal) -> bool:
    """Five times as much or a fifth, which a figure with a digit too many or too few is even after a real change."""
    return bool(was and now) and max(was, now) >= 5 * min(was, now)

"""What can be wrong with a tariff version whose keys and types are right."""

import re
from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import asdict
from decimal import Decimal
from itertools import pairwise
from typing import NamedTuple

from gasledger.messages import Message
from gasledger.rules.eligibility import CHOICE_FACTS, NUMBER_FACTS
from gasledger.rules.rounding import plain
from gasledger.rules.tariff import FUELS, Condition, Discount, Payment, Season, TariffVersion

# These keep every product in the rules within the 28 digits that `Decimal` holds exactly.
LARGEST_NUMBER = 10**8
DECIMAL_PLACES = 6
_RANGES = {
    "due_days": (1, 365),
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
}
_MONTH = re.compile(r"\d{4}-(0[1-9]|1[0-2])")
_DAY_OF_YEAR = re.compile(r"(0[1-9]|1[0-2])-(0[1-9]|[12]\d|3[01])")


class Finding(NamedTuple):
    key: str
    message: Message


def errors(version: TariffVersion) -> list[Finding]:
    found = list(_numbers("", "", asdict(version)))
    if found:
        return found
    found += [*_heading(version), *_fuel(version), *_months(version.season), *_payment(version.payment)]
    for number, season in enumerate(version.season, 1):
        found += _tables(f"season[{number}].tables", season)
    if version.discount:
        found += _discount(version.discount)
    for number, condition in enumerate(version.eligibility.conditions if version.eligibility else (), 1):
        found += _condition(f"eligibility.conditions[{number}]", condition)
    return found


def warnings(version: TariffVersion) -> list[Finding]:
    """Likely slips. Suppliers draw tables to meet at their bound, to within the sen to which unit prices are set."""
    found, fuel, surcharge = [], version.fuel, version.payment.surcharge
    if fuel and any(cap is not None and cap < fuel.base_price for cap in (fuel.cap, *fuel.cap_by_month.values())):
        found.append(Finding("fuel.cap", Message("tariff.cap_below_base")))
    if surcharge and surcharge.early_days > version.payment.due_days:
        found.append(Finding("payment.surcharge.early_days", Message("tariff.early_after_due")))
    for number, season in enumerate(version.season, 1):
        for lower, upper in pairwise(season.tables):
            bound = lower.up_to_m3 or Decimal(0)
            below, above = lower.basic + lower.unit * bound, upper.basic + upper.unit * bound
            if abs(above - below - (lower.gap_yen or 0)) > 1 + bound / 100:
                message = Message(
                    "tariff.tables_do_not_meet",
                    lower=lower.name,
                    upper=upper.name,
                    bound=plain(bound),
                    below=plain(below),
                    above=plain(above),
                    gap=plain(above - below),
                )
                found.append(Finding(f"season[{number}].tables", message))
    return found


def _numbers(path: str, key: str, value: object) -> Iterator[Finding]:
    if isinstance(value, Mapping):
        for name, item in value.items():
            yield from _numbers(f"{path}.{name}".lstrip("."), name, item)
    elif isinstance(value, tuple):
        for number, item in enumerate(value, 1):
            yield from _numbers(f"{path}[{number}]", key, item)
    elif isinstance(value, int | Decimal):
        low, high = _RANGES.get(key, (-LARGEST_NUMBER if key == "gap_yen" else 0, LARGEST_NUMBER))
        if not low <= value <= high:
            yield Finding(path, Message("tariff.out_of_range", value=value, low=low, high=high))
        elif value != round(value, DECIMAL_PLACES):
            yield Finding(path, Message("tariff.too_many_places", places=DECIMAL_PLACES))


def _heading(version: TariffVersion) -> Iterator[Finding]:
    if not re.fullmatch(r"\w[\w.-]{0,63}", version.id):
        yield Finding("id", Message("tariff.bad_id"))
    if not 1950 <= version.effective.year <= 2199:
        yield Finding("effective", Message("tariff.bad_effective"))
    if version.general_tariff == version.id:
        yield Finding("general_tariff", Message("tariff.own_general_tariff"))
    if version.usage_step_m3 not in (1, Decimal("0.1")):
        yield Finding("usage_step_m3", Message("tariff.bad_usage_step"))
    if (version.tax.prices == "included") != (version.tax.rate_percent is not None):
        yield Finding("tax.rate_percent", Message("tariff.rate_and_prices"))
    if transition := version.transition:
        if bool(transition.previous_through) == transition.split_by_days:
            yield Finding("transition", Message("tariff.transition_kind"))
        if transition.previous_through and not transition.applies_to:
            yield Finding("transition.applies_to", Message("tariff.transition_scope"))
        if transition.previous_through and transition.previous_through < version.effective:
            yield Finding("transition.previous_through", Message("tariff.transition_too_early"))
    if (version.loss or version.compensation) and not version.general_tariff:
        yield Finding("general_tariff", Message("tariff.needs_general_tariff"))
    if version.compensation and not version.compensation.peak_months:
        yield Finding("compensation.peak_months", Message("tariff.no_peak_months"))


def _fuel(version: TariffVersion) -> Iterator[Finding]:
    if not (fuel := version.fuel):
        return
    if not fuel.weights or not set(fuel.weights) <= set(FUELS) or not all(w <= 2 for w in fuel.weights.values()):
        yield Finding("fuel.weights", Message("tariff.bad_weights", given=str(list(fuel.weights)), fuels=FUELS))
    for month in fuel.cap_by_month:
        if not _MONTH.fullmatch(month):
            yield Finding("fuel.cap_by_month", Message("tariff.bad_month", text=month))


def _months(seasons: tuple[Season, ...]) -> Iterator[Finding]:
    named = Counter(month for season in seasons for month in season.months or ())
    catch_alls = sum(season.months is None for season in seasons)
    if strays := sorted(month for month in named if month > 12):
        yield Finding("season.months", Message("tariff.bad_season_months", months=strays))
    if twice := sorted(month for month, count in named.items() if count > 1):
        yield Finding("season.months", Message("tariff.months_twice", months=twice))
    if catch_alls > 1:
        yield Finding("season.months", Message("tariff.several_catch_alls"))
    if not catch_alls and (uncovered := sorted(set(range(1, 13)) - set(named))):
        yield Finding("season.months", Message("tariff.months_uncovered", months=uncovered))


def _tables(key: str, season: Season) -> Iterator[Finding]:
    if not season.tables:
        yield Finding(key, Message("tariff.no_tables"))
        return
    *bounded, last = season.tables
    if last.up_to_m3 is not None:
        yield Finding(key, Message("tariff.last_table_bounded", bound=last.up_to_m3))
    bounds = [table.up_to_m3 for table in bounded if table.up_to_m3 is not None]
    if len(bounds) < len(bounded):
        yield Finding(key, Message("tariff.table_unbounded"))
    if any(lower >= upper for lower, upper in pairwise(bounds)):
        yield Finding(key, Message("tariff.bounds_unordered", bounds=[plain(bound) for bound in bounds]))
    if len({table.name for table in season.tables}) < len(season.tables):
        yield Finding(key, Message("tariff.table_names"))


def _discount(discount: Discount) -> Iterator[Finding]:
    if (discount.percent is None) != bool(discount.appliances):
        yield Finding("discount", Message("tariff.discount_kind"))
    elif len(set(discount.appliances)) != len(discount.percent_by_count):
        yield Finding("discount.percent_by_count", Message("tariff.discount_counts"))


def _payment(payment: Payment) -> Iterator[Finding]:
    if payment.interest and payment.surcharge:
        yield Finding("payment", Message("tariff.interest_and_surcharge"))
    if len(set(payment.weekly_holidays)) == 7:
        yield Finding("payment.weekly_holidays", Message("tariff.no_working_day"))
    for day in payment.yearly_holidays:
        if not _DAY_OF_YEAR.fullmatch(day):
            yield Finding("payment.yearly_holidays", Message("tariff.bad_yearly_holiday", text=day))


def _condition(key: str, condition: Condition) -> Iterator[Finding]:
    bounded = any(bound is not None for bound in (condition.at_least, condition.at_most, condition.below))
    choices = dict(condition.when)
    if condition.fact in CHOICE_FACTS and condition.one_of and not bounded:
        choices[condition.fact] = condition.one_of
    elif condition.fact not in NUMBER_FACTS or condition.one_of or not bounded:
        yield Finding(key, Message("tariff.bad_condition", numbers=NUMBER_FACTS, choices=list(CHOICE_FACTS)))
    for fact, values in choices.items():
        if not set(values) <= set(CHOICE_FACTS.get(fact, ())):
            yield Finding(
                key, Message("tariff.bad_choice", fact=fact, values=values, choices=CHOICE_FACTS.get(fact, ()))
            )

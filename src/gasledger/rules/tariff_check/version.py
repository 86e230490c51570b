"""The errors and likely slips in a version."""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import asdict
from decimal import Decimal
from itertools import pairwise
from typing import NamedTuple

from gasledger.messages import Message
from gasledger.rules.deadlines import SHORTEST_NOTICE, fewest_days_to
from gasledger.rules.eligibility import CHOICE_FACTS, NUMBER_FACTS
from gasledger.rules.rounding import plain
from gasledger.rules.tariff import FUELS, Charging, Condition, Fee, Fuel, Payment, Season, TariffVersion
from gasledger.rules.tariff_check import discounts
from gasledger.rules.tariff_check.findings import Finding, bands, months, names, numbers

UNIT_STEPS = tuple(Decimal(1).scaleb(-places) for places in range(7))
_DAY_OF_YEAR = re.compile(r"(0[1-9]|1[0-2])-(0[1-9]|[12]\d|3[01])")


def errors(version: TariffVersion) -> list[Finding]:
    found = list(numbers("", "", asdict(version)))
    if found:
        return found
    found += [*_heading(version), *_months(version.season), *_payment(version.payment)]
    found += [*_charging(version.charge), *_fees(version.fees), *discounts.errors(version)]
    found += _fuel(version.fuel) if version.fuel else ()
    for number, season in enumerate(version.season, 1):
        found += _season(f"season[{number}]", season, version)
    for number, condition in enumerate(version.eligibility.conditions if version.eligibility else (), 1):
        found += _condition(f"eligibility.conditions[{number}]", condition)
    return found or list(discounts.excess(version))


def slips(version: TariffVersion) -> list[Finding]:
    """Returns the figures that look mistyped, and would misprice bills. The version must have no `errors`."""
    found = list(discounts.slips(version))
    tables = [table for season in version.season for table in season.tables]
    found += _low_caps(version.fuel) if version.fuel else ()
    if (fuel := version.fuel) and (finer := [table.unit for table in tables if table.unit % fuel.unit_step]):
        found.append(Finding("fuel.unit_step", Message("tariff.step_too_coarse", step=fuel.unit_step, price=finer[0])))
    found += _early_after_due(version.payment)
    return found + [gap.finding for gap in _gaps_in(version) if gap.is_wide]


def warnings(version: TariffVersion) -> list[Finding]:
    """Returns what is unusual, but that real terms have."""
    found = [*discounts.warnings(version), *(gap.finding for gap in _gaps_in(version) if not gap.is_wide)]
    if (due := version.payment.due) and (days := fewest_days_to(due)) <= SHORTEST_NOTICE.days:
        found.append(Finding("payment.due", Message("tariff.due_soon", count=days)))
    return found


def _early_after_due(payment: Payment) -> Iterator[Finding]:
    key, early_days = "payment.surcharge.early_days", payment.surcharge.early_days if payment.surcharge else 0
    if payment.due_days and early_days > payment.due_days:
        yield Finding(key, Message("tariff.early_after_due"))
    if payment.due and early_days > (days := fewest_days_to(payment.due)):
        yield Finding(key, Message("tariff.early_after_due_day", days=days))


class _Gap(NamedTuple):
    finding: Finding
    is_wide: bool
    """One table gives over a fifth more than the other, as a digit too many or too few would."""


def _gaps_in(version: TariffVersion) -> Iterator[_Gap]:
    for number, season in enumerate(version.season, 1) if not version.charge.table_by_load else ():
        yield from _gaps(f"season[{number}].tables", season)


def _low_caps(fuel: Fuel) -> Iterator[Finding]:
    if any(cap is not None and cap < fuel.base_price for cap in (fuel.cap, *fuel.cap_by_month.values())):
        yield Finding("fuel.cap", Message("tariff.cap_below_base"))
    if fuel.soft_cap and fuel.soft_cap.above < fuel.base_price:
        yield Finding("fuel.soft_cap.above", Message("tariff.cap_below_base"))


def _gaps(key: str, season: Season) -> Iterator[_Gap]:
    """Suppliers draw tables to meet at their bound, to within the sen to which unit prices are set."""
    for lower, upper in pairwise(season.tables):
        bound = lower.up_to_m3 or Decimal(0)
        below, above = lower.basic + lower.unit * bound, upper.basic + upper.unit * bound
        if lower.per_quantity == upper.per_quantity and abs(above - below - (lower.gap_yen or 0)) > 1 + bound / 100:
            message = Message(
                "tariff.tables_do_not_meet",
                lower=lower.name,
                upper=upper.name,
                bound=plain(bound),
                below=plain(below),
                above=plain(above),
                gap=plain(above - below),
            )
            yield _Gap(Finding(key, message), 5 * max(below, above) > 6 * min(below, above))


def _heading(version: TariffVersion) -> Iterator[Finding]:
    if not re.fullmatch(r"\w[\w.-]{0,63}", version.id):
        yield Finding("id", Message("tariff.bad_id"))
    if not version.name.strip():
        yield Finding("name", Message("tariff.blank"))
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
    long_days, short_days = version.proration.final_long_days, version.proration.opening_or_final_short_days
    if long_days and long_days <= short_days:
        yield Finding("proration.final_long_days", Message("tariff.long_is_short", days=short_days))


def _fuel(fuel: Fuel) -> Iterator[Finding]:
    if not fuel.weights or not set(fuel.weights) <= set(FUELS) or not all(w <= 2 for w in fuel.weights.values()):
        given = ", ".join(f"{name} = {weight}" for name, weight in fuel.weights.items()) or "{}"
        yield Finding("fuel.weights", Message("tariff.bad_weights", given=given, fuels=FUELS))
    yield from months("fuel.cap_by_month", fuel.cap_by_month)
    if fuel.unit_step not in UNIT_STEPS:
        yield Finding("fuel.unit_step", Message("tariff.bad_unit_step"))
    if soft := fuel.soft_cap:
        yield from months("fuel.soft_cap", (soft.from_month, soft.through_month))
        if soft.from_month and soft.through_month and soft.from_month > soft.through_month:
            yield Finding("fuel.soft_cap.through_month", Message("tariff.months_backward"))
        if fuel.cap is not None and soft.above >= fuel.cap:
            yield Finding("fuel.soft_cap.above", Message("tariff.soft_above_cap", cap=fuel.cap))


def _charging(charge: Charging) -> Iterator[Finding]:
    yield from names("charge.per_quantity", charge.per_quantity)
    if charge.table_by_load:
        yield from names("charge.table_by_load.quantity", [charge.table_by_load.quantity])
    if charge.by_meter_size:
        yield from bands("charge.by_meter_size", "up_to_m3h", [band.up_to_m3h for band in charge.by_meter_size])
        if charge.basic_per_meter:
            yield Finding("charge.basic_per_meter", Message("tariff.size_and_per_meter"))


def _fees(fees: tuple[Fee, ...]) -> Iterator[Finding]:
    for number, fee in enumerate(fees, 1):
        if not fee.name.strip():
            yield Finding(f"fees[{number}].name", Message("tariff.blank"))
        if any(earlier.when == fee.when for earlier in fees[: number - 1]):
            yield Finding(f"fees[{number}].when", Message("tariff.fee_twice", when=fee.when))


def _months(seasons: tuple[Season, ...]) -> Iterator[Finding]:
    named = Counter(month for season in seasons for month in season.months or ())
    catch_alls = sum(season.months is None for season in seasons)
    if strays := sorted(month for month in named if month > 12):
        yield Finding("season.months", Message("tariff.bad_season_months", months=strays))
    if twice := sorted(month for month, count in named.items() if count > 1):
        last = max(number for number, season in enumerate(seasons, 1) if set(season.months or ()) & set(twice))
        yield Finding(f"season[{last}].months", Message("tariff.months_twice", months=twice))
    if catch_alls > 1:
        yield Finding("season.months", Message("tariff.several_catch_alls"))
    if seasons and all(season.general for season in seasons):
        yield Finding("season", Message("tariff.always_general"))
    if not catch_alls and (uncovered := sorted(set(range(1, 13)) - set(named))):
        yield Finding("season.months", Message("tariff.months_uncovered", months=uncovered))


def _season(key: str, season: Season, version: TariffVersion) -> Iterator[Finding]:
    if season.general:
        if season.tables or season.basic_percent is not None:
            yield Finding(f"{key}.general", Message("tariff.general_with_prices"))
        if not version.general_tariff:
            yield Finding(f"{key}.general", Message("tariff.general_unnamed"))
    elif not season.tables:
        yield Finding(f"{key}.tables", Message("tariff.no_tables"))
    else:
        yield from bands(f"{key}.tables", "up_to_m3", [table.up_to_m3 for table in season.tables])
        if len({table.name for table in season.tables}) < len(season.tables):
            yield Finding(f"{key}.tables", Message("tariff.table_names"))
        for number, table in enumerate(season.tables, 1):
            yield from names(f"{key}.tables[{number}].per_quantity", table.per_quantity)


def _payment(payment: Payment) -> Iterator[Finding]:
    if payment.due and payment.due_days:
        yield Finding("payment.due", Message("tariff.due_twice"))
    if not payment.due and not payment.due_days:
        yield Finding("payment", Message("tariff.no_due_date"))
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

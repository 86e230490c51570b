"""A tariff's conditions, tested against what a customer has stated."""

from collections.abc import Collection, Mapping
from decimal import Decimal
from typing import NamedTuple

from gasledger.rules.tariff import Condition, Eligibility

VOLUME_FACTS = ("annual_volume_m3", "take_percent", "load_factor_percent")
NUMBER_FACTS = ("rated_kw", "meter_capacity_m3h", "hot_water_outlets", *VOLUME_FACTS)
CHOICE_FACTS = {
    "building": ("dwelling", "mixed_dwelling", "mixed_business", "business"),
    "device": ("gas_engine", "gas_turbine", "fuel_cell", "bathroom_heater", "hot_water_heater", "none"),
    "serves_living_space": ("yes", "no"),
    "inspection_consent": ("yes", "no"),
    "curtailment_consent": ("yes", "no"),
}


class Verdict(NamedTuple):
    broken: list[tuple[str, str]]
    """Each fact that breaks a condition, with a sentence that names the clause."""
    unverified: list[str]


def assess(eligibility: Eligibility | None, facts: Mapping[str, str], appliances: Collection[str]) -> Verdict:
    verdict = Verdict([], [])
    if not eligibility:
        return verdict
    for condition in eligibility.conditions:
        value = facts.get(condition.fact)
        exempt = any(fact in facts and facts[fact] not in values for fact, values in condition.when.items())
        if exempt or condition.unless_appliance in appliances or (value is not None and _holds(condition, value)):
            continue
        blank = [fact for fact in (condition.fact, *condition.when) if fact not in facts]
        # Volumes are agreed after the contract is opened, so they cannot be demanded with it.
        if blank and (eligibility.blank_facts == "accept" or condition.fact in VOLUME_FACTS):
            verdict.unverified.extend(fact for fact in blank if fact not in verdict.unverified)
        else:
            clause = condition.clause or eligibility.clause or "its conditions"
            found = f"{', '.join(blank)} is blank" if blank else f"it is {value}"
            verdict.broken.append((condition.fact, f"{clause} needs {_wanted(condition)}, and {found}"))
    return verdict


def _holds(condition: Condition, value: str) -> bool:
    if condition.one_of:
        return value in condition.one_of
    number = Decimal(value)
    return (
        (condition.at_least is None or number >= condition.at_least)
        and (condition.at_most is None or number <= condition.at_most)
        and (condition.below is None or number < condition.below)
    )


def _wanted(condition: Condition) -> str:
    bounds = {"at least": condition.at_least, "at most": condition.at_most, "below": condition.below}
    limits = " and ".join(f"{words} {bound}" for words, bound in bounds.items() if bound is not None)
    return f"{condition.fact} to be {limits or ' or '.join(condition.one_of)}"

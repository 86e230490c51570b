"""A tariff's conditions, tested against what a customer has stated."""

from collections.abc import Collection, Mapping
from decimal import Decimal
from typing import NamedTuple

from gasledger.messages import Message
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


class Breach(NamedTuple):
    fact: str
    condition: Message


class Verdict(NamedTuple):
    broken: list[Breach]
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
            clause = condition.clause or eligibility.clause
            verdict.broken.append(Breach(condition.fact, _breach(condition, clause, value, blank)))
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


def bounds_of(condition: Condition) -> list[Message]:
    bounds = []
    if condition.at_least is not None:
        bounds.append(Message("contract.at_least", bound=condition.at_least))
    if condition.at_most is not None:
        bounds.append(Message("contract.at_most", bound=condition.at_most))
    if condition.below is not None:
        bounds.append(Message("contract.below", bound=condition.below))
    return bounds


def _breach(condition: Condition, clause: str | None, value: str | None, blank: list[str]) -> Message:
    return Message(
        "contract.condition_broken",
        clause=clause or Message("contract.the_tariff"),
        fact=condition.fact,
        wanted=bounds_of(condition) or Message("contract.one_of", choices=condition.one_of),
        found=Message("contract.fact_blank", facts=blank) if blank else Message("contract.fact_is", value=value),
    )

"""What can be wrong with a change in a contract's life."""

from collections.abc import Iterator
from datetime import date

from msgspec.structs import replace

from gasledger.domain.contracts.rate_plans import NO_DEVICE, general_tariff_of, plan_for
from gasledger.domain.contracts.state import LOSSES, Change, ContractState
from gasledger.domain.decisions import Objection, Refused, objection
from gasledger.domain.reference_data import ReferenceData
from gasledger.rules.customer import quantities_in, quantities_text
from gasledger.rules.eligibility import assess
from gasledger.rules.months import DAY

_ONCE_TO_A_PLAN = ("device_removed", "terminated", "opening_inspection")
_ALSO_OF_AN_EMPTY_FLAT = ("route", "walk_order")


def unverified_facts(contract: ContractState, change: Change, reference: ReferenceData) -> list[str]:
    """Lists the facts of eligibility left blank. Refuses an unsound change, with everything that is wrong with it."""
    if change.change == "annulled":
        return []
    found = [*_against_dates(contract, change), *_against_terms(contract, change, reference)]
    unverified: list[str] = []
    if change.change == "tariff" and change.value not in reference.tariffs:
        found.append(Objection("value", reference.unknown_tariff(change.value)))
    elif change.change == "tariff":
        plan = change.value
        eligibility = reference.tariffs[plan].section_on(change.on, lambda version: version.eligibility)
        appliances = plan_for(contract, reference, change.on + DAY, change.on).appliances
        broken, unverified = assess(eligibility, contract.archive.opening.facts, appliances)
        found += [
            objection("value", "contract.not_eligible_to_move", contract=contract.id, tariff=plan, condition=unmet)
            for _, unmet in broken
        ]
    if found:
        raise Refused(found)
    return unverified


def same_fact_on_other_days(contract: ContractState, new: Change) -> list[Change]:
    """Lists the changes that the new one revises. Some things happen once to a plan, so another date revises one."""
    if new.change not in _ONCE_TO_A_PLAN:
        return []
    plans = [change.on for change in contract.changes if change.change == "tariff"] if new.change in LOSSES else []
    return [
        change
        for change in contract.changes
        if change.change == new.change
        and not any(min(change.on, new.on) <= day < max(change.on, new.on) for day in plans)
    ]


def contacts_taken_over(contract: ContractState, succession: date) -> list[Objection]:
    """Cautions over each recorded contact that a succession would make the successor's. It may be the predecessor's."""
    days = [each.on for each in contract.contacts if each.on >= succession]
    return [objection("date", "contact.taken_over", contract=contract.id, day=day) for day in days]


def with_quantities_of(known: Change, new: Change) -> Change:
    """Merges two changes of quantities. A day has only one, so the new keeps those that it does not name."""
    return replace(new, value=quantities_text(quantities_in(known.value) | quantities_in(new.value)))


def only_adds_quantities(known: Change, new: Change) -> bool:
    return new.change == "quantities" and quantities_in(known.value).items() < quantities_in(new.value).items()


def _against_dates(contract: ContractState, change: Change) -> Iterator[Objection]:
    name, day, kind = contract.id, change.on, change.change
    if day < contract.start_date and kind != "main_pipe_works":
        yield objection("date", "contract.before_start", contract=name, start=contract.start_date)
    if contract.end_date and day > contract.end_date and kind not in _ALSO_OF_AN_EMPTY_FLAT:
        yield objection("date", "contract.after_end", contract=name, end=contract.end_date)
    if change.notified < day and kind in LOSSES:
        yield objection("notified", "contract.told_before")
    if kind == "resumed":
        earlier = [each.change for each in contract.changes if each.on <= day and (each.on, each.change) != (day, kind)]
        if earlier.count("suspended") <= earlier.count("resumed"):
            if contract.stopped_since(day):
                yield objection("change", "contract.stopped_not_suspended", contract=name)
            else:
                yield objection("change", "contract.not_suspended", contract=name, day=day)
    if kind == "terminated" and contract.end_date not in (None, day):
        yield objection("date", "contract.final_reading_elsewhere", contract=name, end=contract.end_date)


def _against_terms(contract: ContractState, change: Change, reference: ReferenceData) -> Iterator[Objection]:
    tariff, kind = plan_for(contract, reference, change.on + DAY, change.on).tariff, change.change
    if kind in LOSSES and tariff in reference.tariffs and not general_tariff_of(reference, tariff, change.on):
        yield objection("change", "contract.no_general_tariff", contract=contract.id, tariff=tariff)
    names_appliances = kind in ("appliances", "opening_inspection") and change.value != NO_DEVICE
    appliances = change.value.split() if names_appliances else []
    if tariff in reference.tariffs and (message := reference.unknown_appliances(tariff, appliances)):
        yield Objection("value", message)
    if kind == "opening_inspection":
        terms = reference.tariffs[contract.tariff].section_on(contract.start_date, lambda version: version.eligibility)
        if not (terms and terms.opening_inspection_clause):
            yield objection("change", "contract.no_opening_inspection", tariff=contract.tariff)

"""Which tariff, appliances and circumstances apply to a period, given a contract's changes."""

from datetime import date
from typing import NamedTuple

from msgspec import Struct
from msgspec.structs import replace

from gasledger.domain.contracts.state import LOSSES, ContractState
from gasledger.domain.reference_data import ReferenceData
from gasledger.rules.months import DAY
from gasledger.rules.period import Span
from gasledger.rules.tariff import Loss

NO_DEVICE = "no_device"
_UNSTATED_LOSS = Loss(assumed=True)


class Lost(NamedTuple):
    on: date
    general_tariff: str
    terms: Loss


class RatePlan(Struct, frozen=True, gc=False):
    tariff: str
    appliances: tuple[str, ...]
    lost: Lost | None = None

    @property
    def current_tariff(self) -> str:
        return self.lost.general_tariff if self.lost else self.tariff


def general_tariff_of(reference: ReferenceData, tariff: str, day: date) -> str | None:
    return reference.tariffs[tariff].section_on(day, lambda version: version.general_tariff)


def plan_for(contract: ContractState, reference: ReferenceData, start: date, end: date) -> RatePlan:
    """Gives a period's plan. A change applies after the first reading from its date: to periods that start after it."""
    tariff, appliances = contract.tariff, contract.appliances
    if not contract.changes:
        return RatePlan(tariff, appliances)
    if inspection := contract.latest_change("opening_inspection"):
        if inspection.value == NO_DEVICE:
            tariff = general_tariff_of(reference, tariff, contract.start_date) or tariff
        else:
            appliances = tuple(inspection.value.split())
    chosen_on = date.min
    for change in contract.changes:
        if change.on < start and change.change == "tariff":
            tariff, chosen_on = change.value, change.on
        elif change.on < start and change.change == "appliances":
            appliances = tuple(change.value.split())
    return RatePlan(tariff, appliances, _lost(contract, reference, tariff, chosen_on, start, end))


def _lost(
    contract: ContractState, reference: ReferenceData, tariff: str, chosen_on: date, start: date, end: date
) -> Lost | None:
    for change in contract.changes:
        if change.change not in LOSSES or not chosen_on < change.on <= end or tariff not in reference.tariffs:
            continue
        if not (general := general_tariff_of(reference, tariff, change.on)):
            continue
        terms = reference.tariffs[tariff].section_on(change.on, lambda version: version.loss) or _UNSTATED_LOSS
        if terms.takes_effect == "that_day":
            return Lost(change.on, general, terms)
        if terms.takes_effect == "after_next_reading" and change.notified < start:
            return Lost(change.notified + DAY, general, terms)
    return None


def with_loss_on(plan: RatePlan, reference: ReferenceData, day: date | None, end: date) -> RatePlan:
    """Gives the plan of a period that ends then, had eligibility been lost on that day, or never."""
    general = day and day <= end and general_tariff_of(reference, plan.tariff, day)
    if not day or not general:
        return replace(plan, lost=None)
    terms = reference.tariffs[plan.tariff].section_on(day, lambda version: version.loss) or _UNSTATED_LOSS
    return replace(plan, lost=Lost(day, general, terms))


def with_circumstances(contract: ContractState, span: Span) -> Span:
    """Adds suspensions, counted in calendar days from the day after the stop through the day supply resumes."""
    if not contract.changes:
        return span
    days = {"supplier": 0, "customer": 0}
    resumptions = [change.on for change in contract.changes if change.change == "resumed"]
    counted_through = span.start - DAY
    for change in contract.changes:
        if change.change == "suspended":
            last = min([span.end, *(day for day in resumptions if day >= change.on)])
            days[change.value] += max((last - max(change.on, counted_through)).days, 0)
            counted_through = max(counted_through, last)
    termination = contract.latest_change("terminated")
    return replace(
        span,
        supplier_ended_it=bool((span.final or span.stopped) and termination and termination.value == "supplier"),
        days_suspended_by_supplier=days["supplier"],
        days_suspended_by_customer=days["customer"],
    )

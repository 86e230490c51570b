"""The commands that record a removed meter's error on each contract that it served, and withdraw that."""

from collections.abc import Iterator
from datetime import date
from decimal import Decimal

from gasledger.domain import events as ev
from gasledger.domain.contracts.adjustments import MeterError, told_upstream
from gasledger.domain.contracts.contract import Meters
from gasledger.domain.decisions import Decision, Objection, objection, refusal
from gasledger.rules.usage import LARGEST_ERROR_PERCENT, PERIODS_OF_AN_ERROR


def record(meter: str, percent: Decimal, since: date | None, meters: Meters) -> Decision:
    """Records the error. It supersedes an earlier finding whole, also on a contract that it does not reach.

    The meter's contracts must have all of their past.
    """
    require_credible(percent, "percent")
    removed_on = _removed_on(meter, meters)
    if since and since > removed_on:
        raise refusal("since", "usage.since_after_removal", meter=meter, day=removed_on)
    found = {each.contract: each for each in _findings(meter, removed_on, percent, since, meters)}
    events, superseded = [], None
    for contract in meters.served[meter]:
        known, event = contract.error_of(meter), found.get(contract.id)
        if known and not event and known.removed_on == removed_on:
            event = _withdrawal(known)
        if event and not (known and _says_the_same(known, event)):
            events += told_upstream([event], contract.meters.get(meter))
            superseded = known or superseded
    return Decision(events, _found_otherwise(superseded) if superseded else None)


def withdraw(meter: str, meters: Meters) -> Decision:
    """Withdraws the latest finding about the meter."""
    known = [(contract, error) for contract in meters.served[meter] if (error := contract.error_of(meter))]
    if not known:
        raise refusal("meter", "usage.no_error_recorded", meter=meter)
    latest, events = max((error for _, error in known), key=lambda error: error.removed_on), []
    for contract, error in known:
        if error.removed_on == latest.removed_on:
            events += told_upstream([_withdrawal(error)], contract.meters.get(meter))
    return Decision(events, _found_otherwise(latest))


def require_credible(percent: Decimal, field: str) -> None:
    if not percent:
        raise refusal(field, "usage.no_error")
    if abs(percent) > LARGEST_ERROR_PERCENT:
        raise refusal(field, "usage.error_too_large", most=LARGEST_ERROR_PERCENT)


def _removed_on(meter: str, meters: Meters) -> date:
    if not (placements := meters.placements(meter)):
        raise meters.not_in_place(meter, date.max)
    contract, placed = placements[-1]
    if not placed.removed_on:
        raise refusal("meter", "usage.meter_in_place", meter=meter, contract=contract.id)
    return placed.removed_on


def _findings(
    meter: str, removed_on: date, percent: Decimal, since: date | None, meters: Meters
) -> Iterator[ev.MeterErrorFound]:
    """Goes back through the meter's contracts, to the day that the error began or through its last periods."""
    periods = 0 if since else PERIODS_OF_AN_ERROR
    for contract, placed in reversed(meters.placements(meter)):
        if periods or (since and since <= (placed.removed_on or date.min)):
            yield ev.MeterErrorFound(
                on=removed_on, contract=contract.id, meter=meter, percent=percent, since=since, periods=periods
            )
        periods = max(periods - placed.periods_after(date.min), 0)


def _says_the_same(known: MeterError, event: ev.MeterErrorFound) -> bool:
    return (known.percent, known.since, known.periods) == (event.percent, event.since, event.periods)


def _withdrawal(known: MeterError) -> ev.MeterErrorFound:
    return ev.MeterErrorFound(on=known.removed_on, contract=known.contract, meter=known.meter)


def _found_otherwise(known: MeterError) -> Objection:
    return objection("percent", "usage.found_otherwise", meter=known.meter, error=known.described)

"""The final readings with which a contract ends, and what can be wrong with them."""

from collections.abc import Mapping
from datetime import date
from decimal import Decimal

from msgspec.structs import replace

from gasledger.domain.contracts.contract import Contract, Meters
from gasledger.domain.decisions import Decision, refusal
from gasledger.domain.meters import Meter, Read

Readings = Mapping[str, Decimal]
"""Each meter's dial, by the meter's id."""
THE_ONLY_METER = ""
"""Stands for the meter of a contract that has just one."""


def meters_in_place(contract: Contract) -> list[Meter]:
    """Lists the meter at the end of each supply line."""
    return [line[-1] for line in contract.lines()]


def dials_at_the_end(contract: Contract, on: date, readings: Readings) -> dict[str, Decimal]:
    """Gives every meter its reading. Refuses a day on which the contract cannot end, and any other set of meters."""
    contract.require_not_annulled()
    if contract.end_date and contract.end_date != on:
        raise refusal("on", "contact.already_ended", contract=contract.id, end=contract.end_date)
    if on < contract.start_date:
        raise refusal("on", "contract.before_start", contract=contract.id, start=contract.start_date)
    for meter in meters_in_place(contract):
        last_day = max(meter.last_read_on, meter.installed_on)
        if on < last_day:
            raise refusal("on", "contact.before_last_reading", meter=meter.id, day=last_day)
    return dial_of_each(contract, readings)


def dial_of_each(contract: Contract, readings: Readings) -> dict[str, Decimal]:
    """Gives every meter in place its reading. Refuses any other set of meters."""
    names = [meter.id for meter in meters_in_place(contract)]
    if len(names) == 1 and readings.keys() == {THE_ONLY_METER}:
        return {names[0]: readings[THE_ONLY_METER]}
    if readings.keys() != set(names):
        raise refusal("reading", "contact.read_every_meter", contract=contract.id, meters=names)
    return {name: readings[name] for name in names}


def final_reading(contract: Contract, meter: Meter, on: date, dial: Decimal, meters: Meters) -> Decision:
    """Records a meter's final reading. The round may have read the same figure that day, which contradicts nothing."""
    meter.require_on_the_dial(dial)
    known = contract.read_on(meter, on)
    read = Read(on, dial, "final", None, bool(known and known.supplier_delay))
    decision = contract.take_reading(meter, read, meters)
    if known and known.reading == dial and (not contract.is_billed_on(on) or meter.switch_on(on, "stop")):
        return replace(decision, supersedes=None)
    return decision

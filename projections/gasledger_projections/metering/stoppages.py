"""What a stop for arrears does to the periods around it."""

from datetime import date

from gasledger.domain.contracts.contract import Contract
from gasledger.domain.contracts.stopping import gas_passed, unreleased_gas
from gasledger.domain.meters import in_place_on
from gasledger.domain.stoppages import Stoppage, unread_at_resumption
from gasledger.errors import Hold
from gasledger.rules import holds
from gasledger.rules.months import DAY


def stoppage_from(contract: Contract, day: date) -> Stoppage | None:
    return next((each for each in contract.stoppages if each.stopped_on == day), None)


def hold_in(contract: Contract, stoppage: Stoppage) -> tuple[date, Hold] | None:
    """Finds what keeps the run from going past a stoppage, with the day on which that came to light."""
    if moved := unreleased_gas(contract, stoppage):
        meter, at_the_stop, reading, day = moved
        return day, holds.gas_while_stopped(contract.id, meter, stoppage.stopped_on, at_the_stop, day, reading)
    if stoppage.resumed_on and (line := unread_at_resumption(contract.lines(), stoppage)):
        day = stoppage.resumed_on
        return day, holds.missing_reading(in_place_on(line, day).id, day)
    return None


def sub_meters_count_from(contract: Contract, stoppage: Stoppage) -> date:
    """Gives the first day whose sub-meters' readings come off the period after a stoppage.

    If no gas passed, whatever they show since the stop was used after the resumption.
    """
    passed_until = stoppage.resumed_on if gas_passed(contract, stoppage) else None
    return (passed_until or stoppage.stopped_on) + DAY

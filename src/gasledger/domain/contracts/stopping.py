"""What can be wrong with a stop or a resumption, and with the readings of the days between."""

from collections.abc import Iterator
from datetime import date
from decimal import Decimal
from itertools import pairwise

from gasledger.domain.contracts.state import ContractState
from gasledger.domain.decisions import Objection, objection, refusal
from gasledger.domain.events import ZERO
from gasledger.domain.meters import Meter, Read
from gasledger.domain.stoppages import DialMoved, Stoppage, Switch, dials_moved, switches_of, unread_at_resumption


def require_in_turn(contract: ContractState, day: date, kind: str) -> None:
    """Refuses a resumption that no stop comes just before, and a stop that another does."""
    new, known = Switch(day, kind == "resume"), switches_of(contract.meters.values())
    before = max((each for each in known if each < new), default=None)
    if new.is_resumption and not before:
        raise refusal("kind", "stoppage.not_stopped", contract=contract.id, day=day)
    if not before or before.is_resumption != new.is_resumption:
        return
    if new.is_resumption:
        raise refusal("kind", "stoppage.already_resumed", contract=contract.id, day=before.on)
    if Switch(day, is_resumption=True) in known:
        raise refusal("date", "stoppage.stopped_on_resuming", contract=contract.id, day=day)
    raise refusal("kind", "stoppage.already_stopped", contract=contract.id, day=before.on)


def left_out_of_turn(contract: ContractState) -> Objection | None:
    """Finds a stop or resumption that has lost the one before it. Ask once a whole file is in, which may mend that."""
    for before, after in pairwise([Switch(date.min, is_resumption=True), *switches_of(contract.meters.values())]):
        if before.is_resumption and after.is_resumption:
            return objection("kind", "stoppage.leaves_a_resumption", contract=contract.id, day=after.on)
        if not before.is_resumption and not after.is_resumption:
            return objection("kind", "stoppage.leaves_two_stops", contract=contract.id, first=before.on, day=after.on)
    return None


def gas_passed(contract: ContractState, stoppage: Stoppage) -> list[DialMoved]:
    ends_in_it = stoppage.stopped_on == contract.ended_as_of_stop
    return list(dials_moved(contract.lines(), stoppage, ends_in_it=ends_in_it))


def measured_m3(moved: list[DialMoved]) -> Decimal:
    return Decimal(sum(each.whole_m3 for each in moved))


def unreleased_gas(contract: ContractState, stoppage: Stoppage) -> DialMoved | None:
    """Finds a dial that moved in a stoppage, unless an operator has said what to bill for just that much gas."""
    moved, release = gas_passed(contract, stoppage), contract.releases_while_stopped.get(stoppage.stopped_on)
    if release and release.measured_m3 == measured_m3(moved):
        return None
    return min(moved, key=lambda each: each.seen_on, default=None)


def released_m3(contract: ContractState, stoppage: Stoppage) -> Decimal:
    """Gives the gas of a stoppage that is billed with its stop. It lapses if the dials prove not to have moved."""
    release = contract.releases_while_stopped.get(stoppage.stopped_on)
    return release.usage_m3 if release and gas_passed(contract, stoppage) else ZERO


def days_in_doubt(contract: ContractState) -> Iterator[date]:
    """Yields the day on which each stoppage that is not yet billed past gives the run a reason to hold."""
    for each in contract.stoppages:
        if contract.is_billed_on(each.next_start or date.max):
            continue
        if moved := unreleased_gas(contract, each):
            yield moved.seen_on
        if each.resumed_on and unread_at_resumption(contract.lines(), each):
            yield each.resumed_on


def rounds_after_the_end(contract: ContractState, end: date) -> list[tuple[Meter, Read]]:
    """Lists the rounds' readings after the day on which a stopped contract is to end, if no dial has moved."""
    stoppage = contract.stoppage_on(end)
    if not stoppage or stoppage.resumed_on or contract.end_date or gas_passed(contract, stoppage):
        return []
    reads = ((meter, read) for meter in contract.meters.values() for read in meter.reads_and_switches())
    return [(meter, read) for meter, read in reads if read.on > end and read.kind in ("regular", "estimated")]

"""Readings belong to a meter. When it turns out to serve another contract, they go with it."""

from collections.abc import Callable, Iterator, Sequence
from datetime import date

from msgspec.structs import replace

from gasledger.domain import events as ev
from gasledger.domain.contracts.state import ContractState
from gasledger.domain.decisions import refusal
from gasledger.domain.effective import effective_events
from gasledger.domain.meters import Meter
from gasledger.rules.months import month_of

MeterHistories = Callable[[str], Sequence[ev.Recorded]]


def taken_over(contract: ContractState, installed: ev.MeterInstalled, histories: MeterHistories) -> list[ev.MeterEvent]:
    """Lists what other contracts recorded of the meter, and of those that replaced it, in this contract's days.

    The end of supply belongs to a contract and not to its meter, so a contract keeps its own.
    """
    last_day = contract.end_date or date.max
    for _, _, _, event in effective_events(histories(installed.meter)):
        if isinstance(event, ev.MeterInstalled) and event.replaces and installed.on < event.on <= last_day:
            raise refusal("meter", "meter.came_by_exchange", meter=event.replaces)
    events = list(_line_from(contract, installed, histories))
    readings = [event for event in events if isinstance(event, ev.Reading)]
    if readings and contract.end_date and (readings[-1].on, readings[-1].kind) != (contract.end_date, "final"):
        raise refusal(
            "meter", "meter.unread_at_the_end", contract=contract.id, meter=readings[-1].meter, day=contract.end_date
        )
    return events


def _line_from(
    contract: ContractState, installed: ev.MeterInstalled, histories: MeterHistories
) -> Iterator[ev.MeterEvent]:
    history = [recorded.event for recorded in effective_events(histories(installed.meter))]
    for reading in _standing_readings(history):
        day = reading.on
        kind = _kind_for(contract, reading, installed.on) if installed.on <= day <= (contract.end_date or day) else None
        if not kind:
            continue
        yield replace(ev.unrecorded(reading), contract=contract.id, kind=kind)
        if kind == "final":
            return
        if reading.new_meter:
            later = (recorded.event for recorded in reversed(effective_events(histories(reading.new_meter))))
            new = next(each for each in later if isinstance(each, ev.MeterInstalled) and each.replaces == reading.meter)
            new = replace(ev.unrecorded(new), contract=contract.id, upstream_contract=installed.upstream_contract)
            yield new
            yield from _line_from(contract, new, histories)
            return


def _standing_readings(history: Sequence[ev.Event]) -> list[ev.Reading]:
    """Lists the readings that nothing has superseded, in the order in which they were taken."""
    meter, events = Meter(""), {}
    for event in history:
        if isinstance(event, ev.Reading):
            meter.apply(event, 0)
            events[event.on, event.kind] = event
    return [events[read.on, read.kind] for read in meter.reads_and_switches()]


def _kind_for(contract: ContractState, reading: ev.Reading, since: date) -> ev.ReadingKind | None:
    """Gives a reading's kind on this contract, or None if it would not have been taken had the meter been here."""
    if reading.on == since and reading.kind == "final":
        return None
    if reading.on == contract.end_date and reading.kind == "regular":
        return "final"
    if reading.kind != "final" or reading.on == contract.end_date or not contract.is_opened:
        return reading.kind
    that_month = {end for end in contract.period_ends() if month_of(end) == month_of(reading.on)}
    return "regular" if that_month == {reading.on} else None

"""A contract's opening facts, and what can be wrong with them."""

from collections.abc import Iterator, Sequence
from datetime import date
from typing import Any

from msgspec import Struct

from gasledger.domain import events as ev
from gasledger.domain.contracts.meter_moves import MeterHistories, taken_over
from gasledger.domain.contracts.meter_register import MeterRegister
from gasledger.domain.contracts.state import ContractState
from gasledger.domain.decisions import Decision, Objection, Refused, Upstream, objection
from gasledger.domain.meters import Installation, Meter
from gasledger.domain.reference_data import ReferenceData
from gasledger.messages import Message
from gasledger.rules.eligibility import assess


class Opening(Struct, kw_only=True, gc=False):
    tariff: str
    start_date: date
    meters: Sequence[Installation]
    continuing: bool
    appliances: tuple[str, ...]
    quantities: str | None
    paper_bill: bool
    paperless: bool = False
    route: str | None = None
    walk_order: str | None = None
    payer: str | None = None
    use_class: str | None = None
    facts: dict[str, str]
    """The facts that a tariff's conditions are tested against."""
    customer_number: str | None
    premises: str | None
    details: str | None
    """The digest of the name, address and premises."""
    histories: MeterHistories
    """The history of any meter that it takes over from another contract."""


def unverified_facts(
    contract: ContractState, opening: Opening, reference: ReferenceData, register: MeterRegister[Any]
) -> list[str]:
    """Lists the facts of eligibility left blank. Refuses an unsound opening, with everything that is wrong with it."""
    found = [
        each._replace(meter=new.meter)
        for new in opening.meters
        for each in _against_meter(contract, new, new.since or opening.start_date, register)
    ]
    if opening.tariff not in reference.tariffs:
        raise Refused([*found, Objection("tariff", reference.unknown_tariff(opening.tariff))])
    if message := reference.unknown_appliances(opening.tariff, opening.appliances):
        found.append(Objection("appliances", message))
    eligibility = reference.tariffs[opening.tariff].section_on(opening.start_date, lambda version: version.eligibility)
    verdict = assess(eligibility, opening.facts, opening.appliances)
    found += [
        objection(fact, "contract.not_eligible", contract=contract.id, tariff=opening.tariff, condition=unmet)
        for fact, unmet in verdict.broken
    ]
    if found:
        raise Refused(found)
    return verdict.unverified


def opened(
    contract: ContractState, opening: Opening, register: MeterRegister[Any], override: str | None, unverified: list[str]
) -> Decision:
    """Gives the events of an opening, or of its revision if the contract is open already."""
    kind = ev.ContractRevised if contract.is_opened else ev.ContractOpened
    start = opening.start_date
    listed = {new.meter for new in opening.meters}
    events: list[ev.Event] = [
        meter.withdraw(contract.id) for line in contract.lines() if line[0].id not in listed for meter in line
    ]
    events += [
        kind(
            on=start,
            contract=contract.id,
            tariff=opening.tariff,
            meters=[new.meter for new in opening.meters],
            continuing=opening.continuing,
            appliances=opening.appliances,
            quantities=opening.quantities,
            paper_bill=opening.paper_bill,
            paperless=opening.paperless,
            route=opening.route,
            walk_order=opening.walk_order,
            payer=opening.payer,
            use_class=opening.use_class,
            facts=opening.facts,
            customer_number=opening.customer_number,
            details=opening.details,
            override=override,
        )
    ]
    above = {meter.upstream_contract for meter in contract.meters.values()}
    notes = []
    for new in opening.meters:
        day = new.since or start
        if (last := register.last_handed_back(new.meter, contract.id, day)) and last.reading != new.reading:
            notes.append(last.gap_to(new.meter, contract.id, new.reading))
        above.add(upstream := _upstream_contract(new, day, register))
        events.append(installed := Meter.install(new, contract.id, day, upstream))
        if new.meter not in contract.first_meters and (moved := _moved(contract, installed, opening.histories)):
            events += moved
            readings = sum(isinstance(event, ev.Reading) for event in moved)
            notes.append(Message("meter.readings_moved", count=readings, meter=new.meter, contract=contract.id))
        if new.since and new.meter not in contract.first_meters:
            notes.append(Message("meter.joins_later", meter=new.meter, contract=contract.id, day=day))
    since = min(start, contract.start_date) if contract.is_opened else start
    upstreams = [Upstream(name, contract.id, since) for name in sorted(filter(None, above))]
    return Decision(events, None, unverified, upstreams, notes)


def _moved(contract: ContractState, installed: ev.MeterInstalled, histories: MeterHistories) -> list[ev.MeterEvent]:
    try:
        return taken_over(contract, installed, histories)
    except Refused as refused:
        raise Refused([each._replace(meter=installed.meter) for each in refused.objections]) from None


def _against_meter(
    contract: ContractState, new: Installation, start: date, register: MeterRegister[Any]
) -> Iterator[Objection]:
    known = contract.meters.get(new.meter)
    until = (known and known.removed_on) or contract.end_date or new.until
    if user := register.other_user(new.meter, contract.id, start, until):
        yield objection("meter", "meter.in_use", contract=contract.id, other=user)
    if known and known.replaces:
        yield objection("meter", "meter.came_by_exchange", meter=known.replaces)
    elif known and (reads := contract.all_reads_of(known)) and reads[0].on < start:
        yield objection("start_date", "meter.read_before_start", meter=new.meter, day=reads[0].on)
    if (last := register.last_handed_back(new.meter, contract.id, start)) and last.overlaps(new.reading):
        yield objection(
            "start_reading",
            "meter.start_below_final",
            other=last.contract,
            final=last.reading,
            day=last.on,
            contract=contract.id,
            start=new.reading,
        )
    try:
        Meter.install(new, contract.id, start, None)
    except Refused as refused:
        yield from refused.objections
    if new.upstream_meter and _upstream_contract(new, start, register) in (None, contract.id):
        yield objection("upstream_meter", "meter.no_upstream", day=start)


def _upstream_contract(new: Installation, day: date, register: MeterRegister[Any]) -> str | None:
    placement = register.in_place(new.upstream_meter, day) if new.upstream_meter else None
    return placement[0].id if placement else None

"""Empty flats: the meters whose contract has ended, and that no other has taken over."""

from datetime import date
from decimal import Decimal
from typing import NamedTuple

from gasledger.application.contract_filter import ContractFilter
from gasledger.application.metering.standing_meters import StandingMeter, in_walking_order, standing
from gasledger.application.repository import LedgerRepository
from gasledger.domain.contracts.contract import Meters
from gasledger.domain.contracts.opening import Opening
from gasledger.domain.decisions import Decision, Objection, objection
from gasledger.domain.meters import Meter
from gasledger.messages import Message
from gasledger.rules.tariff import Metering
from gasledger.rules.usage import is_rollover
from gasledger.storage.database import Database
from gasledger.storage.read_models import meter_cards


class GasPassed(NamedTuple):
    route: str | None
    meter: str
    address: str | None
    last_contract: str
    end_date: date | None
    final_reading: Decimal
    last_date: date
    last_reading: Decimal
    usage_m3: Decimal


def gas_passed(repository: LedgerRepository, day: date, route: str | None = None) -> list[GasPassed]:
    """Lists the flats that are empty on that day, and whose meter has moved since the final reading."""
    db = repository.db
    ContractFilter(route).candidates(db, day)
    empty = (each for each in standing(db, meter_cards.read_while_vacant(db), day) if each.is_vacant)
    rows = map(_row_of, in_walking_order(each for each in empty if route in (None, each.route)))
    return [row for row in rows if row.usage_m3]


def passed_m3(left: Meter, reading: Decimal) -> Decimal:
    """Gives the gas since the meter's last reading under a contract. It is negative if one of the two is wrong."""
    _, final = left.last_actual
    has_rolled_over = reading < final and is_rollover(final, reading, left.digits, Metering())
    return reading - final + (Decimal(10) ** (left.digits or 0) if has_rolled_over else 0)


def doubts_on_moving_in(db: Database, meters: Meters, contract: str, opening: Opening) -> Decision:
    """Compares a new contract with the empty flat that it takes over. Call it before the opening is recorded."""
    start, notes, cautions = opening.start_date, list[Message](), list[Objection]()
    for new in opening.meters:
        if not (earlier := [each for each, placed in meters.placements(new.meter) if placed.installed_on <= start]):
            continue
        if not opening.route and (route := earlier[-1].route_on(start)):
            notes.append(Message("route.not_taken_over", contract=contract, meter=new.meter, route=route))
        readings = meter_cards.vacant_readings(db, [new.meter]).get(new.meter, {})
        last = max((day for day in readings if (earlier[-1].end_date or date.max) < day < start), default=None)
        if last and readings[last] > new.reading:
            cautions.append(
                objection(
                    "start_reading",
                    "meter.start_below_vacant",
                    meter=new.meter,
                    reading=readings[last],
                    day=last,
                    contract=contract,
                )
            )
        notes += [
            Message("meter.read_as_vacant", meter=new.meter, reading=reading, day=day, contract=contract)
            for day, reading in sorted(readings.items())
            if day > start
        ]
    return Decision(notes=notes, cautions=cautions)


def _row_of(flat: StandingMeter) -> GasPassed:
    return GasPassed(
        route=flat.route,
        meter=flat.meter,
        address=flat.address,
        last_contract=flat.last_contract.id,
        end_date=flat.last_contract.end_date,
        final_reading=flat.placed.last_actual[1],
        last_date=flat.last_date,
        last_reading=flat.last_reading,
        usage_m3=passed_m3(flat.placed, flat.last_reading),
    )

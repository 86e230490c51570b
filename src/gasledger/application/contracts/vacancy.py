"""What the next tenant's contract takes over from one that has ended."""

from datetime import date
from typing import NamedTuple

from gasledger import clock
from gasledger.application.contracts.move_out import final_invoice
from gasledger.application.ledger_application import LedgerApplication
from gasledger.application.metering.standing_meters import standing
from gasledger.application.personal import contact_on
from gasledger.application.repository import LedgerRepository
from gasledger.domain.contracts.contract import Contract, Meters
from gasledger.domain.contracts.moving_out import meters_in_place
from gasledger.domain.contracts.rate_plans import general_tariff_of, plan_for
from gasledger.domain.events import BatchOpened
from gasledger.domain.meters import Meter
from gasledger.domain.reference_data import ReferenceData
from gasledger.domain.stream_kinds import CONTRACT
from gasledger.errors import Hold
from gasledger.storage.read_models import contracts as directory
from gasledger.storage.read_models import meters as installed


class Leaver(NamedTuple):
    contract: str
    final_invoice: str | None
    is_held: bool
    has_free_meter: bool


def leaver_of(repository: LedgerRepository, move_out: BatchOpened) -> Leaver:
    """Gives what has become of the contract that this batch moved out."""
    contract = repository.contract(CONTRACT.key_in(move_out.scope or ""))
    return Leaver(contract.id, final_invoice(contract), not contract.is_closed, bool(free_meters(repository, contract)))


def free_meters(repository: LedgerRepository, contract: Contract) -> list[Meter]:
    """Lists the meters that an ended contract gave up, and that no other contract has had since."""
    if not (end := contract.end_date) or contract.is_annulled:
        return []
    given_up = [meter for meter in meters_in_place(contract) if meter.removed_on]
    served = installed.contracts_served(repository.db, [meter.id for meter in given_up])
    users, register = repository.snapshots({name for _, name in served}), Meters()
    for meter, name in served:
        register.served.setdefault(meter, []).append(users[name])
    return [meter for meter in given_up if not register.other_user(meter.id, contract.id, end, None)]


def next_tenants_row(ledger: LedgerApplication, leaver: str) -> dict[str, str]:
    """Gives the cells of a `contracts` row that follow from the premises and its first free meter, if it has one."""
    with ledger.db.reading():
        contract = ledger.repository.contract(leaver)
        if not (meters := free_meters(ledger.repository, contract)):
            return {}
        meter, place = meters[0], contact_on(ledger.db, contract, date.max)
        (listing,) = directory.named(ledger.db, [leaver])
        flat = next(standing(ledger.db, [meter.id], date.max), None)
        start = max(clock.today(), contract.end_date or date.min)
        tariff = _tariff_for_anyone(ledger.repository.reference(), contract, start)
    cells = {
        "tariff": tariff,
        "start_date": start,
        "meter": meter.id,
        # Gas that passed while the flat was empty is not the next tenant's.
        "start_reading": flat.last_reading if flat else meter.last_actual[1],
        "meter_digits": meter.digits,
        # An exchange does not record the new meter's size, so the line keeps that of its first.
        "meter_capacity_m3h": next(line[0].capacity_m3h for line in contract.lines() if line[-1] is meter),
        "upstream_meter": meter.upstream_meter,
        "address": place.address,
        "postcode": place.postcode,
        "premises": listing.premises,
        "route": listing.route,
        "walk_order": contract.walk_order_on(date.max),
        "use_class": contract.use_class_on(date.max),
    }
    return {name: str(value) for name, value in cells.items() if value is not None}


def _tariff_for_anyone(reference: ReferenceData, leaver: Contract, day: date) -> str | None:
    """Gives the leaver's last tariff, or its general tariff if it has conditions, which a newcomer may not meet."""
    try:
        tariff = plan_for(leaver, reference, day, day).current_tariff
    except Hold:
        return None
    if tariff not in reference.tariffs:
        return None
    eligibility = reference.tariffs[tariff].section_on(day, lambda version: version.eligibility)
    if not eligibility or not eligibility.conditions:
        return tariff
    general = general_tariff_of(reference, tariff, day)
    return general if general in reference.tariffs else None

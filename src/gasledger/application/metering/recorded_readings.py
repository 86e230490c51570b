"""A recorded reading beside the one before it, for whoever must judge or mend it."""

from collections.abc import Mapping
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from gasledger.application.repository import LedgerRepository
from gasledger.domain.contracts.contract import Contract
from gasledger.domain.meters import Meter
from gasledger.storage.read_models import meters as installed


class RecordedReading(NamedTuple):
    meter: str
    day: date
    reading: Decimal | None
    """The dial, or None for an estimate."""
    previous_day: date
    previous_reading: Decimal


def of_contracts(repository: LedgerRepository, days: Mapping[str, date]) -> dict[str, list[RecordedReading]]:
    """Gives each contract's readings of its day, one for each meter that was read."""

    def readings(contract: Contract) -> list[RecordedReading]:
        found = (_recorded(contract, meter, days[contract.id]) for meter in contract.meters.values())
        return [each for each in found if each]

    with repository.db.reading():
        contracts = repository.snapshots(days)
        return dict(zip(contracts, repository.for_each(contracts, readings), strict=True))


def of_meter(repository: LedgerRepository, meter: str, day: date) -> list[RecordedReading]:
    served = {name: day for _, name in installed.contracts_served(repository.db, [meter])}
    return [each for found in of_contracts(repository, served).values() for each in found if each.meter == meter]


def _recorded(contract: Contract, meter: Meter, day: date) -> RecordedReading | None:
    if not (read := meter.switch_on(day, "resume") or contract.read_ending(meter, day)):
        return None
    reads = contract.all_reads_of(meter)
    taken = [(each.on, each.reading) for each in reads if each.on < day and each.reading is not None]
    previous_day, previous = taken[-1] if taken else (meter.installed_on, meter.start_reading)
    return RecordedReading(meter.id, day, read.reading, previous_day, previous)

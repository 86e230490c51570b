"""Keeps a reading that was meant for one contract from reaching another, as the next tenant's."""

from datetime import date

from gasledger.application.repository import LedgerRepository
from gasledger.domain.decisions import refusal


def require_own_meter(repository: LedgerRepository, identifier: str, meter: str, day: date) -> None:
    """Refuses a meter that is not the contract's, and a day on which the contract was not supplied."""
    contract = repository.contract(identifier)
    if meter not in (each.id for line in contract.lines() for each in line):
        raise refusal("meter", "call.meter_of_another", contract=identifier, meter=meter)
    if not contract.start_date <= day <= (contract.end_date or date.max):
        raise refusal("date", "call.day_of_another", contract=identifier, day=day)

"""The monthly usage that a gas bill's page shows."""

from datetime import date
from decimal import Decimal

from gasledger.domain import events as ev
from gasledger.domain.contracts.contract import Contract
from gasledger.domain.contracts.usage_trail import MONTHS_SHOWN, month_number
from gasledger.rules.months import DAY

_MONTHS_UNTIL_OFF_THE_CHART = MONTHS_SHOWN + 12
"""After this long, no period that began before a succession is still shown. None lasts a year."""


def recent_usage(contract: Contract, bill: ev.Charge) -> dict[int, Decimal]:
    """Gives each month's usage by `month_number`, from the same month of last year through that of the bill."""
    last = month_number(bill.period_end)
    return {month: m3 for month, m3 in contract.usage_by_month().items() if last - MONTHS_SHOWN < month <= last}


def own_usage(bill: ev.Charge) -> dict[int, Decimal]:
    return {month_number(bill.period_end): bill.usage_m3 or ev.ZERO}


def holders_usage(contract: Contract, bill: ev.Charge, day: date) -> dict[int, Decimal]:
    """Gives the recent usage that whoever holds the contract on that day may see.

    A successor sees the bill's own, and that of the months in which no period had a day of the predecessor's.
    """
    usage, last = recent_usage(contract, bill), month_number(bill.period_end)
    succeeded_on = contract.succeeded_on(day)
    if not succeeded_on or last - month_number(succeeded_on) > _MONTHS_UNTIL_OFF_THE_CHART:
        return usage
    shared_until = next((end for end in contract.period_ends() if end >= succeeded_on - DAY), bill.period_end)
    own = {month: m3 for month, m3 in usage.items() if month > month_number(shared_until)}
    return own or own_usage(bill)

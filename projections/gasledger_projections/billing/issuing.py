"""Issues or waives differences in bills and their late charges.

Each function is a generator of events. The caller applies each event to the contract before asking for the next.
"""

from collections.abc import Iterator, Sequence
from datetime import date
from typing import NamedTuple

from gasledger.domain import events as ev
from gasledger.domain.billing.lateness import lateness_of
from gasledger.domain.contracts.contract import Contract
from gasledger.domain.money.receivables import OpenItem
from gasledger_projections.billing import waivers
from gasledger_projections.billing.differences import Repriced, late_difference
from gasledger_projections.tariffs.pricing import Pricer

_MOST_ROUNDS = 10


class Occasion(NamedTuple):
    on: date
    causes: Sequence[ev.Cause] = ()
    waive_undercharges: bool = False


def correction_of(repriced: Repriced, occasion: Occasion) -> Iterator[ev.Event]:
    yield from waivers.shrink_gas_waivers(repriced, occasion.on)
    if not (charge := repriced.correction(occasion.on)):
        return
    if occasion.waive_undercharges and charge.amount_yen > 0:
        for_usage_yen = waivers.part_for_usage(repriced, charge.amount_yen)
        yield repriced.contract.waive(charge, occasion.on, occasion.causes, for_usage_yen)
    else:
        yield repriced.contract.issue(charge, occasion.on, occasion.causes)


def late_differences(
    contract: Contract, pricer: Pricer, bills: Sequence[OpenItem], occasion: Occasion
) -> Iterator[ev.Event]:
    """Corrects these bills' late charges. Lowering one frees money for others, so it repeats until nothing moves."""
    for _ in range(_MOST_ROUNDS):
        issued = contract.charge_count
        for debt in bills:
            if debt.bill and debt.bill.late:
                yield from _late_difference(contract, pricer, debt, occasion)
        if contract.charge_count == issued:
            return


def _late_difference(contract: Contract, pricer: Pricer, debt: OpenItem, occasion: Occasion) -> Iterator[ev.Event]:
    yield from waivers.shrink_late_waivers(contract, pricer, debt, occasion.on)
    lateness, bill = lateness_of(contract, debt.number), contract.receivables.bill(debt.number)
    if charge := late_difference(contract, pricer, lateness, occasion.on):
        command = contract.waive if occasion.waive_undercharges and charge.amount_yen > 0 else contract.issue
        yield command(charge, occasion.on, occasion.causes)
    elif bill.late and lateness.allocation.open_yen and not bill.late_is_provisional:
        yield ev.LateChargeReopened(on=occasion.on, contract=contract.id, bill=debt.number)
    elif bill.late_is_provisional and not lateness.as_if_paid_on:
        yield ev.LateChargeClosed(on=occasion.on, contract=contract.id, bill=debt.number)

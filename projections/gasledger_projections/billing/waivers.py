"""A waiver belongs to one difference: it shrinks when that does, and absorbs no other cause.

A difference has two causes that can be told apart: its usage, and the prices that it is put through.
"""

from collections.abc import Iterator
from datetime import date

from gasledger.domain import events as ev
from gasledger.domain.billing.lateness import lateness_of
from gasledger.domain.contracts.contract import Contract
from gasledger.domain.money.receivables import OpenItem, Waiver
from gasledger_projections.billing.differences import Repriced
from gasledger_projections.billing.late_charges import cost_of
from gasledger_projections.tariffs.pricing import Pricer


def part_for_usage(repriced: Repriced, difference_yen: int) -> int:
    dealt_with_m3 = repriced.bill.usage_m3 + repriced.bill.waived_m3
    rise_yen = repriced.cost.amount_yen - repriced.cost_if(dealt_with_m3, repriced.lost_on).amount_yen
    return _between(0, rise_yen, difference_yen)


def shrink_gas_waivers(repriced: Repriced, on: date) -> Iterator[ev.WaiverLowered]:
    if not repriced.periods:
        return
    room_yen = repriced.cost.amount_yen
    for place, waiver in enumerate(repriced.bill.gas.waivers):
        if not waiver.yen:
            continue
        usage_yen, price_yen = _what_is_left(repriced, waiver)
        # Together they never waive more than the bill costs.
        usage_yen = min(usage_yen, room_yen)
        price_yen = min(price_yen, room_yen - usage_yen)
        room_yen -= usage_yen + price_yen
        if drop_yen := waiver.yen - usage_yen - price_yen:
            yield ev.WaiverLowered(
                on=on,
                contract=repriced.contract.id,
                bill=repriced.debt.number,
                waiver=place,
                amount_yen=drop_yen,
                for_usage_yen=waiver.usage_yen - usage_yen,
                usage_m3=repriced.usage_m3,
            )


def shrink_late_waivers(contract: Contract, pricer: Pricer, debt: OpenItem, on: date) -> Iterator[ev.WaiverLowered]:
    bill = contract.receivables.bill(debt.number)
    if not bill.late or not bill.late.waived_yen:
        return
    should_yen, _ = cost_of(pricer, lateness_of(contract, debt.number), bill)
    for place, waiver in enumerate(bill.late.waivers):
        if drop_yen := waiver.yen - _between(0, should_yen - waiver.base_yen, waiver.yen):
            yield ev.WaiverLowered(
                on=on, contract=contract.id, bill=debt.number, is_late=True, waiver=place, amount_yen=drop_yen
            )


def _what_is_left(repriced: Repriced, waiver: Waiver) -> tuple[int, int]:
    """Gives what is left of a waiver's part for usage, and of its part for prices."""
    lost_on = repriced.lost_on if waiver.is_for_the_loss else waiver.lost_on
    at_first_usage = repriced.cost_if(waiver.from_m3, lost_on).amount_yen
    usage_yen = repriced.cost_if(min(repriced.usage_m3, waiver.to_m3), lost_on).amount_yen - at_first_usage
    price_yen = at_first_usage - waiver.base_yen
    if repriced.usage_m3 < waiver.to_m3:
        # Less gas at the waived price. Rounded down, as the waiver's own amount was.
        price_yen = int(price_yen * repriced.usage_m3 // waiver.to_m3)
    return _between(0, usage_yen, waiver.usage_yen), _between(0, price_yen, waiver.price_yen)


def _between(least: int, value: int, most: int) -> int:
    return min(max(value, least), most)

"""What cancelled and undone bills will cost when their days are billed again."""

from collections.abc import Sequence
from contextlib import suppress
from datetime import date

from gasledger.domain import events as ev
from gasledger.domain.contracts.contract import Contract
from gasledger.errors import Hold
from gasledger_projections.billing.gas_bills import price_period
from gasledger_projections.metering.periods import periods_after
from gasledger_projections.tariffs.pricing import Pricer


def to_be_billed_again_yen(contract: Contract, history: Sequence[ev.Recorded], pricer: Pricer) -> int:
    """Prices cancelled bills' days from today's facts. Days that cannot be priced yet are taken as billed."""
    cancelled = _cancelled_bills(contract, history)
    if not cancelled or contract.is_closed:
        return 0
    yen, priced_through = 0, date.min
    with suppress(Hold):
        for period in periods_after(contract, pricer, contract.billed_through):
            if period.span.start <= cancelled[-1].period_end:
                yen += price_period(contract, pricer, period).amount_yen + _recurring_yen(contract, period.span.end)
                priced_through = date.max if period.span.final else period.span.end
    for bill in cancelled:
        if bill.period_start > priced_through:
            yen += bill.amount_yen + _recurring_yen(contract, bill.period_end)
            priced_through = bill.period_end
    return yen


def _recurring_yen(contract: Contract, read_on: date) -> int:
    return sum(item.yen_on(read_on) for item in contract.recurring)


def _cancelled_bills(contract: Contract, history: Sequence[ev.Recorded]) -> list[ev.Charge]:
    """Lists the cancelled and undone bills as they were last issued, in order of period."""
    charges = {issued.charge.number: issued.charge for _, issued in ev.issued_charges(history)}
    numbers = [
        each.about for each in charges.values() if each.reverses == "gas" and not contract.is_billed_on(each.period_end)
    ]
    if last := contract.receivables.cancelled_last_bill():
        numbers.append(last.number)
    by_end = {charges[number].period_end: charges[number] for number in sorted(filter(None, numbers))}
    return [by_end[end] for end in sorted(by_end)]

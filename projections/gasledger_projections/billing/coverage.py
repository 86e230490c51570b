"""Which gas bill answers for which period, once readings have been added, voided or moved in the billed past.

Each billed period has exactly one bill, so each m³ is charged once.
"""

from collections.abc import Iterator, Sequence
from datetime import date

from gasledger.domain.contracts.contract import Contract
from gasledger.domain.money.receivables import Bill
from gasledger.rules.period import Span
from gasledger_projections.metering.period import Period


def periods_of(contract: Contract, bill: Bill, periods: Sequence[Period]) -> Iterator[Period]:
    """Yields a bill's periods: those that end in its days, or a little later because its own reading has moved."""
    if bill.is_replaced:
        return
    after = bill.covers_after or date.min
    for period in periods:
        if period.span.start > bill.period_end:
            break
        day = period.span.end
        if day != bill.period_end and day > after:
            day = _end_as_billed(contract, period.span)
        if day <= bill.period_end and (period.hold or day > after):
            yield period


def has_moved_from(billed_end: date, span: Span) -> bool:
    """Tells whether it is the period billed to that day, read a little later: by under a third of its days."""
    return 0 < (span.end - billed_end).days * 3 < span.days


def _end_as_billed(contract: Contract, span: Span) -> date:
    if not contract.is_billed_on(span.end):
        return span.end  # The run will bill it.
    contract.require_whole()
    bills = [debt.bill for debt in contract.receivables.debts if debt.bill and not debt.bill.is_replaced]
    earlier = next((bill for bill in reversed(bills) if bill.period_end <= span.end), None)
    if earlier is None or not has_moved_from(earlier.period_end, span):
        return span.end
    # Once the next bill has taken over a cancelled one's gas, it is moved back only to keep a waiver or a write-off.
    is_effective = earlier.gas.yen or earlier.gas.waived_yen or earlier.gas.write_off_lowered_yen
    return earlier.period_end if is_effective else span.end

"""A bill that is issued in place of a cancelled one keeps what had been waived or written off on that one."""

from collections.abc import Iterator
from datetime import date

from gasledger.domain import events as ev
from gasledger.domain.contracts.contract import Contract
from gasledger.domain.money.receivables import OpenItem
from gasledger_projections.billing.coverage import has_moved_from
from gasledger_projections.billing.differences import Repriced
from gasledger_projections.billing.issuing import Occasion, correction_of
from gasledger_projections.metering.period import Period
from gasledger_projections.tariffs.pricing import Pricer

CARRIED_WAIVER = ev.cause("cause.carried_waiver")


def bill_replaced_by(contract: Contract, period: Period) -> OpenItem | None:
    """Finds the last bill, if `correct` cancelled it because its reading moved to the end of this unbilled period."""
    billed_through = contract.billed_through
    if not billed_through or period.span.start > billed_through or not has_moved_from(billed_through, period.span):
        return None
    return contract.receivables.cancelled_last_bill()


def replacement(
    contract: Contract, pricer: Pricer, period: Period, cancelled: OpenItem, number: int, on: date
) -> Iterator[ev.Event]:
    """Carries a cancelled bill's waivers and write-off over to its successor, just issued with that number."""
    successor = contract.receivables.debt(number)
    yield ev.BillReplaced(on=on, contract=contract.id, bill=cancelled.number, successor=successor.number)
    tally = contract.receivables.bill(successor.number).gas
    # The waiver comes first: a downward difference would lower the write-off instead of the bill.
    if tally.waived_yen:
        occasion = Occasion(on, [CARRIED_WAIVER])
        yield from correction_of(Repriced(contract, pricer, [period], successor), occasion)
    if tally.write_off_lowered_yen and successor.amount_yen:
        since = max(tally.written_off_on or on, successor.obligation_date)
        yield ev.WriteOffCarried(on=since, contract=contract.id, bill=successor.number)

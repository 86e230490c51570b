"""A tariff's fees for paper. A run records each as a one-off item, which the next gas bill then carries."""

from collections.abc import Iterator
from datetime import date

from gasledger.domain import events as ev
from gasledger.domain.allocation import invoiced_balance_yen
from gasledger.domain.codec import charge_id
from gasledger.domain.contract import Contract
from gasledger.domain.customers import takes_paper_bill
from gasledger.domain.items import Item
from gasledger.domain.office import MOST_YEN_ON_A_SLIP, has_slips
from gasledger_projections.tariffs.pricing import Pricer


def paper_bill_fees(contract: Contract, pricer: Pricer, bill: ev.Charge) -> Iterator[ev.Event]:
    if takes_paper_bill(contract, bill.period_end):
        yield from _fees(contract, pricer, bill, "paper_bill")


def slip_fees(contract: Contract, pricer: Pricer, last_bill: ev.Charge, issued_on: date) -> Iterator[ev.Event]:
    """Only for a slip that is printed, which is on the last invoice of a run, if no debit will pay it."""
    has_mandate = contract.pays_by_debit(issued_on) or any(day > issued_on for day in contract.debit_switches)
    if has_mandate or not has_slips(pricer.reference.office.settings):
        return
    if 0 < invoiced_balance_yen(contract.receivables, issued_on) <= MOST_YEN_ON_A_SLIP:
        yield from _fees(contract, pricer, last_bill, "payment_slip")


def _fees(contract: Contract, pricer: Pricer, bill: ev.Charge, when: str) -> Iterator[ev.Event]:
    for fee in pricer.version(bill.tariff, bill.version).fees:
        if fee.when == when:
            reference = f"{charge_id(contract.id, bill.number)}-{when}"
            item = Item(bill.period_end, reference, fee.yen, fee.name, True, bill.tariff, fee.clause)
            yield item.recorded_for(contract.id)

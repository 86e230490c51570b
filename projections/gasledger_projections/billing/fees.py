"""A tariff's fees for paper. A run records each as a one-off item, which the next gas bill then carries."""

from collections.abc import Iterator, Sequence
from datetime import date

from msgspec.structs import replace

from gasledger.domain import events as ev
from gasledger.domain.codec import charge_id
from gasledger.domain.contracts.contract import Contract
from gasledger.domain.contracts.customers import takes_paper_bill
from gasledger.domain.money.allocation import invoiced_balance_yen
from gasledger.domain.money.items import Item
from gasledger.domain.office import MOST_YEN_ON_A_SLIP, has_slips
from gasledger_projections.billing.items import item_charge
from gasledger_projections.tariffs.pricing import Pricer


def paper_bill_fees(contract: Contract, pricer: Pricer, bill: ev.Charge) -> Iterator[ev.Event]:
    if takes_paper_bill(contract, bill.period_end):
        yield from _fees(contract, pricer, bill, "paper_bill")


def slip_fees(contract: Contract, pricer: Pricer, last_bill: ev.Charge, issued_on: date) -> Iterator[ev.Event]:
    """Records the fee for a slip, which is printed only on the last invoice of a run, if no debit will pay it."""
    has_mandate = contract.pays_by_debit(issued_on) or any(day > issued_on for day in contract.debit_switches)
    has_no_slip = contract.is_paperless_on(issued_on) or contract.payer_on(issued_on)
    if has_mandate or has_no_slip or not has_slips(pricer.reference.office.settings):
        return
    # The slip leaves out money that is recorded but dated later.
    if 0 < min(invoiced_balance_yen(contract.receivables, day) for day in (issued_on, date.max)) <= MOST_YEN_ON_A_SLIP:
        yield from _fees(contract, pricer, last_bill, "payment_slip")


def fees_given_back(contract: Contract, pricer: Pricer, on: date, causes: Sequence[ev.Cause]) -> Iterator[ev.Event]:
    """Takes back each fee that a mandate or a choice of no paper, recorded late, would have spared. It raises none."""
    first = None
    for fee in list(_spared(contract)):
        if fee in contract.items:
            yield replace(fee, amount_yen=0).recorded_for(contract.id)
            continue
        yield (back := fee.given_back()).recorded_for(contract.id)
        yield (issued := contract.issue(item_charge(contract, pricer, back, first, on), on, causes))
        first = first or issued.charge.number


def _spared(contract: Contract) -> Iterator[Item]:
    items = contract.archive.items
    for debt in contract.receivables.bills_since(None):
        is_spared = {
            "payment_slip": contract.pays_by_debit(debt.invoice_date),
            "paper_bill": not takes_paper_bill(contract, debt.obligation_date),
        }
        for when in filter(is_spared.get, is_spared):
            fee = items.get(_reference(contract, debt.number, when))
            if fee and fee.fee_of and fee.amount_yen and fee.given_back().reference not in items:
                yield fee


def _reference(contract: Contract, bill: int, when: str) -> str:
    return f"{charge_id(contract.id, bill)}-{when}"


def _fees(contract: Contract, pricer: Pricer, bill: ev.Charge, when: str) -> Iterator[ev.Event]:
    for fee in pricer.version(bill.tariff, bill.version).fees:
        if fee.when == when:
            reference = _reference(contract, bill.number, when)
            item = Item(bill.period_end, reference, fee.yen, fee.name, True, bill.tariff, fee.clause)
            yield item.recorded_for(contract.id)

"""What a contract's facts make of its customer in one period."""

from datetime import date
from decimal import Decimal

from gasledger.domain import events as ev
from gasledger.domain.contracts.rate_plans import RatePlan
from gasledger.domain.contracts.state import ContractState
from gasledger.domain.meters import due_on
from gasledger.domain.reference_data import Asks, ReferenceData
from gasledger.rules.customer import Customer, Quantities, quantities_in, quantities_text
from gasledger.rules.period import Span
from gasledger.rules.tariff import METER_SIZE


def customer_in(contract: ContractState, plan: RatePlan, span: Span, meters: int, asks: Asks) -> Customer:
    return Customer(
        plan.appliances,
        meters,
        quantities_text(quantities_for(contract, span)) if asks.quantities else "",
        _bill_number(contract, plan.tariff, span.end, asks.first_bills) if asks.first_bills else None,
        asks.debit and contract.pays_by_debit(span.end) and not contract.debiting.is_by_card_on(span.end),
    )


def quantities_for(contract: ContractState, span: Span) -> Quantities:
    """Gives a period's quantities. A change applies to periods that start on or after it, and only to what it names."""
    size = size_of_meters(contract, span.end)
    quantities = {METER_SIZE: size} if size else {}
    quantities |= quantities_in(contract.quantities)
    for change in contract.changes:
        if change.change == "quantities" and change.on <= span.start:
            quantities |= quantities_in(change.value)
    return quantities


def size_of_meters(contract: ContractState, day: date) -> Decimal | None:
    """Sums the sizes of the meters in parallel. Gives None unless each has its size."""
    sizes = [line[0].capacity_m3h for line in due_on(contract.lines(), day)]
    return sum(filter(None, sizes), ev.ZERO) if sizes and all(sizes) else None


def takes_paper_bill(contract: ContractState, day: date) -> bool:
    choices = [change.value for change in contract.changes if change.change == "paper_bill" and change.on <= day]
    return (choices[-1] == "yes" if choices else contract.paper_bill) and not contract.is_paperless_on(day)


def doubt_over_debit(contract: ContractState, since: date, reference: ReferenceData) -> list[ev.Event]:
    """Doubts the bills that a debit may discount. It goes with whatever begins or ends a mandate from that day."""
    if not contract.is_billed_on(since) or not _asked_of(contract, reference).debit:
        return []
    return [ev.PricingDoubted(on=since, contract=contract.id, causes=(ev.cause("cause.mandate"),))]


def doubt_over_first_bills(contract: ContractState, reference: ReferenceData) -> list[ev.Event]:
    """Doubts the discounts on first bills. It goes with a period that another system turns out to have billed."""
    if not contract.billed_through or not _asked_of(contract, reference).first_bills:
        return []
    return [ev.PricingDoubted(on=contract.start_date, contract=contract.id, causes=(ev.cause("cause.carried_usage"),))]


def _asked_of(contract: ContractState, reference: ReferenceData) -> Asks:
    plans = (change.value for change in contract.changes if change.change == "tariff")
    return reference.asked_by(contract.tariff, *plans)


def _bill_number(contract: ContractState, tariff: str, end: date, most: int) -> int | None:
    """Numbers a bill among all under that tariff, so that coming back earns nothing. Gives None above `most`."""
    total = contract.periods_before(end) + 1
    current, since, number = contract.tariff, 0, 0
    for change in contract.changes:
        if change.change == "tariff" and change.on < end:
            until = contract.periods_before_plan(change.on) + 1
            if until < total:
                number += until - since if current == tariff else 0
                current, since = change.value, until
    # A what-if names a tariff that the contract is not on, and supposes that it always was.
    number = number + total - since if current == tariff else total
    if number <= most and contract.continuing and (tariff == contract.tariff or current != tariff):
        number += len(contract.earlier_m3())
    return number if number <= most else None

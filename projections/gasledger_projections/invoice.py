"""What goes on a printed bill, from the facts known when it was issued."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal

from gasledger.domain import events as ev
from gasledger.domain.codec import charge_id
from gasledger.domain.contract import Contract
from gasledger.rules.months import DAY, month_of
from gasledger.rules.rating import Rating
from gasledger_projections.bills import price_period
from gasledger_projections.late_charges import lateness_yen
from gasledger_projections.periods import Period, periods_after
from gasledger_projections.pricing import Pricer
from gasledger_projections.replay import issued_charges

CHART_PERIODS = 13


@dataclass
class Invoice:
    id: str
    contract: str
    issued_on: date
    charge: ev.Charge
    carried: list[ev.Charge] = field(default_factory=list)
    """Late charges billed with it, and differences issued since the bill before."""
    period: Period | None = None
    rating: Rating | None = None
    surcharge_yen: int = 0
    usage_by_period: list[tuple[date, Decimal]] = field(default_factory=list)
    customer: str | None = None
    address: str | None = None
    customer_number: str | None = None

    @property
    def total_yen(self) -> int:
        return sum(charge.amount_yen for charge in (self.charge, *self.carried))

    @property
    def by_tax_rate(self) -> dict[Decimal | None, tuple[int, int]]:
        """Amount and tax for each rate; None is untaxed."""
        totals: dict[Decimal | None, tuple[int, int]] = {}
        for charge in (self.charge, *self.carried):
            amount, tax = totals.get(charge.tax_percent, (0, 0))
            totals[charge.tax_percent] = amount + charge.amount_yen, tax + charge.tax_yen
        return totals


def printed_in(contract_id: str, history: Sequence[ev.Recorded], month: str) -> list[int]:
    """The positions of a month's gas bills, and of charges that no later gas bill will carry."""
    charges = issued_charges(history)
    last_bill = max((position for position, issued in charges if issued.charge.kind == "gas"), default=0)
    alone = [position for position, issued in charges if position > last_bill and not issued.charge.billed_with]
    if alone and not Contract.fold(contract_id, history).is_closed:
        alone = []
    return [
        p
        for p, issued in charges
        if month_of(issued.charge.obligation_date) == month and (issued.charge.kind == "gas" or p in alone)
    ]


def invoice_for(contract_id: str, history: Sequence[ev.Recorded], position: int, pricer: Pricer) -> Invoice:
    charges = dict(issued_charges(history))
    charge = charges[position].charge
    invoice = Invoice(charge_id(contract_id, charge.number), contract_id, charges[position].on, charge)
    if charge.kind != "gas":
        return invoice
    contract = Contract.fold(contract_id, (recorded for recorded in history if recorded.position < position))
    invoice.period = periods_after(contract, pricer, contract.billed_through)[0]
    invoice.rating = price_period(contract, pricer, invoice.period).rating
    earlier = [(debt.number, debt.bill) for debt in contract.receivables.debts if debt.bill]
    previous = earlier[-1][0] if earlier else 0
    invoice.carried = [
        other
        for other in (issued.charge for issued in charges.values())
        if other.billed_with == charge.number or (not other.billed_with and previous < other.number < charge.number)
    ]
    usages = [(bill.period_end, bill.usage_m3) for _, bill in earlier]
    invoice.usage_by_period = [*usages, (charge.period_end, invoice.period.usage_m3)][-CHART_PERIODS:]
    if charge.early_deadline:
        contract.apply(charges[position], 0)
        debt, bill = contract.receivables.debt(charge.number), contract.receivables.bill(charge.number)
        invoice.surcharge_yen = lateness_yen(pricer, debt, bill, [(charge.early_deadline + DAY, charge.amount_yen)])[0]
    return invoice

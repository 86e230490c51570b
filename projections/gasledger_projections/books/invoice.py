"""What goes on a printed bill, from the facts known when it was issued."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal

from gasledger.domain import events as ev
from gasledger.domain.codec import charge_id
from gasledger.domain.contract import Contract
from gasledger.domain.events import issued_charges
from gasledger.rules.months import DAY, month_of
from gasledger.rules.rating import Rating
from gasledger_projections.billing.late_charges import lateness_yen
from gasledger_projections.metering.periods import Period
from gasledger_projections.superseded import rulebook_of
from gasledger_projections.tariffs.pricing import Pricer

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
    def by_tax_rate(self) -> dict[tuple[Decimal | None, bool], tuple[int, int]]:
        """Amount and tax for each rate (None is untaxed), and for whether they amend earlier invoices.

        A qualified invoice rounds its tax once for each rate, so amendments are totalled apart from the supply.
        """
        totals: dict[tuple[Decimal | None, bool], tuple[int, int]] = {}
        for charge in (self.charge, *self.carried):
            key = charge.tax_percent, charge.about is not None
            amount, tax = totals.get(key, (0, 0))
            totals[key] = amount + charge.amount_yen, tax + charge.tax_yen
        return totals


def printed_in(contract_id: str, history: Sequence[ev.Recorded], month: str) -> list[int]:
    """The positions of a month's gas bills and compensations, and of what no later gas bill will carry."""
    charges = [(position, issued.charge) for position, issued in issued_charges(history)]
    last_bill = max((position for position, charge in charges if charge.kind == "gas"), default=0)
    uncarried = [position for position, charge in charges if position > last_bill and not charge.billed_with]
    alone = uncarried if uncarried and Contract.fold(contract_id, history).is_closed else []
    in_month = [(position, charge) for position, charge in charges if month_of(charge.obligation_date) == month]
    return [position for position, charge in in_month if not charge.about or position in alone]


def invoice_for(contract_id: str, history: Sequence[ev.Recorded], position: int, pricer: Pricer) -> Invoice:
    charges = dict(issued_charges(history))
    charge = charges[position].charge
    invoice = Invoice(charge_id(contract_id, charge.number), contract_id, charges[position].on, charge)
    if charge.kind != "gas":
        return invoice
    rules = rulebook_of(charges[position])
    contract = rules.contract_class.fold(
        contract_id, (recorded for recorded in history if recorded.position < position)
    )
    pricer = rules.own(pricer)
    invoice.period = rules.unbilled_periods(contract, pricer)[0]
    invoice.rating = rules.price(contract, pricer, invoice.period).rating
    earlier = [(debt.number, debt.bill) for debt in contract.receivables.debts if debt.bill]
    previous = earlier[-1][0] if earlier else 0
    invoice.carried = [
        other
        for other in (issued.charge for issued in charges.values())
        if other.billed_with == charge.number
        or (other.about and not other.billed_with and previous < other.number < charge.number)
    ]
    usages = [(bill.period_end, bill.usage_m3) for _, bill in earlier]
    invoice.usage_by_period = [*usages, (charge.period_end, invoice.period.usage_m3)][-CHART_PERIODS:]
    if charge.early_deadline:
        contract.apply(charges[position], 0)
        debt, bill = contract.receivables.debt(charge.number), contract.receivables.bill(charge.number)
        invoice.surcharge_yen = lateness_yen(pricer, debt, bill, [(charge.early_deadline + DAY, charge.amount_yen)])[0]
    return invoice

"""A gas bill's readings and working."""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal

from gasledger.domain import events as ev
from gasledger.domain.contract import Contract
from gasledger.rules.months import DAY, add_months, month_of
from gasledger.rules.rating import Rating
from gasledger_projections.audit.replay import PricersOverTime, Replayer
from gasledger_projections.billing.late_charges import lateness_yen
from gasledger_projections.metering.periods import Period
from gasledger_projections.superseded import rulebook_of

_MONTHS_SHOWN = 13


@dataclass
class Gas:
    charge: ev.Charge
    period: Period
    rating: Rating
    surcharge_yen: int
    """What paying after the early deadline would add."""
    usage_by_month: dict[str, Decimal]
    """From the same month of last year through this one."""

    @property
    def month(self) -> str:
        return month_of(self.charge.period_end)

    @property
    def last_year_m3(self) -> Decimal | None:
        return self.usage_by_month.get(add_months(self.month, -12))


def as_priced(
    history: Sequence[ev.Recorded], position: int, issued: ev.ChargeIssued, pricers: PricersOverTime
) -> tuple[Period, Rating]:
    rules = rulebook_of(issued)
    contract = Replayer(issued.contract, history).before(position, rules.contract_class)
    pricer = rules.own(pricers.before(position))
    period = rules.unbilled_periods(contract, pricer)[0]
    return period, rules.price(contract, pricer, period).rating


def gas_of(
    history: Sequence[ev.Recorded], position: int, issued: ev.ChargeIssued, pricers: PricersOverTime, after: Contract
) -> Gas:
    """`after` is the contract just after the bill's invoice."""
    charge, surcharge_yen = issued.charge, 0
    if charge.early_deadline:
        debt, bill = after.receivables.debt(charge.number), after.receivables.bill(charge.number)
        paid_late = [(charge.early_deadline + DAY, debt.amount_yen)]
        surcharge_yen, _ = lateness_yen(pricers.before(position), debt, bill, paid_late)
    period, rating = as_priced(history, position, issued, pricers)
    return Gas(charge, period, rating, surcharge_yen, _usage_by_month(after, month_of(charge.period_end)))


def _usage_by_month(contract: Contract, last: str) -> dict[str, Decimal]:
    """As corrected so far. A month with two bills has their sum."""
    first, usage = add_months(last, 1 - _MONTHS_SHOWN), dict[str, Decimal]()
    billed = [(debt.bill.period_end, debt.bill.usage_m3) for debt in contract.receivables.debts if debt.bill]
    for period_end, usage_m3 in [*sorted(contract.papers.carried_m3.items()), *billed]:
        if first <= (month := month_of(period_end)) <= last:
            usage[month] = usage.get(month, ev.ZERO) + usage_m3
    return usage

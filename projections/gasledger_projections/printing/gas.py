"""A gas bill's readings and working."""

from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from gasledger.domain import events as ev
from gasledger.domain.contracts.contract import Contract
from gasledger.domain.contracts.rounds import next_round
from gasledger.domain.contracts.usage_trail import month_number
from gasledger.rules.months import DAY, month_of
from gasledger.rules.rating import Rating
from gasledger_projections.audit.replay import PricersOverTime, Replayer
from gasledger_projections.billing.late_charges import lateness_yen
from gasledger_projections.metering.period import Period
from gasledger_projections.superseded import rulebook_of
from gasledger_projections.tariffs.pricing import Pricer


@dataclass
class Gas:
    charge: ev.Charge
    period: Period
    rating: Rating
    optional_yen: int | None
    """The price of the whole period under a plan that was lost during it."""
    surcharge_yen: int
    """What paying after the early deadline would add."""
    usage_by_month: dict[int, Decimal]
    """Each month's whole usage as corrected so far, by `month_number`, from the same month of last year on."""
    next_reading_on: date | None = None
    """The day of the next round, as the schedule was known at the invoice."""
    has_ended: bool = False
    """Whether the contract had ended by the invoice, which a stop's bill does not show by itself."""

    @property
    def month(self) -> str:
        return month_of(self.charge.period_end)

    @property
    def last_year_m3(self) -> Decimal | None:
        return self.usage_by_month.get(month_number(self.charge.period_end) - 12)


class AsPriced(NamedTuple):
    period: Period
    rating: Rating
    optional_yen: int | None


def as_priced(replayer: Replayer, position: int, issued: ev.ChargeIssued, pricers: PricersOverTime) -> AsPriced:
    rules = rulebook_of(issued)
    contract = replayer.before(position, rules.contract_class)
    pricer = rules.own(pricers.before(position))
    period = rules.unbilled_periods(contract, pricer)[0]
    priced = rules.price(contract, pricer, period)
    return AsPriced(period, priced.rating, priced.optional_yen)


def gas_of(issued: ev.ChargeIssued, priced: AsPriced, pricer: Pricer, after: Contract) -> Gas:
    """Gathers a gas bill's working. `after` is the contract just after the bill's invoice."""
    charge = issued.charge
    return Gas(
        charge,
        *priced,
        surcharge_if_late(charge, pricer, after),
        rulebook_of(issued).usage_shown(after, issued),
        _next_reading_on(charge, pricer, after),
        after.ended_as_of_stop == charge.period_end,
    )


def surcharge_if_late(charge: ev.Charge, pricer: Pricer, contract: Contract) -> int:
    """Gives what paying a bill after its early deadline would add, as the contract now has it."""
    if not charge.early_deadline:
        return 0
    debt, bill = contract.receivables.debt(charge.number), contract.receivables.bill(charge.number)
    surcharge_yen, _ = lateness_yen(pricer, debt, bill, [(charge.early_deadline + DAY, debt.amount_yen)])
    return surcharge_yen


def _next_reading_on(charge: ev.Charge, pricer: Pricer, after: Contract) -> date | None:
    """Finds the next round. A bill that is issued late passes over those that have gone by."""
    last_read, issued_on = charge.period_end, after.invoiced_on or charge.period_end
    while scheduled := next_round(after, pricer.reference.schedule, last_read):
        if (last_read := scheduled.reading_date) >= issued_on:
            return last_read
    return None

"""Ranks the plans that a customer could have, by what their last twelve months would have cost."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal

from gasledger.application.ledger_application import LedgerApplication
from gasledger.application.tariffs.comparisons import last_year, since_long_ago, under, with_quantities
from gasledger.domain.contracts.admission import grounds_against_plan
from gasledger.domain.contracts.contract import Contract
from gasledger.domain.contracts.customers import quantities_for
from gasledger.domain.contracts.rate_plans import plan_for
from gasledger.domain.reference_data import ReferenceData
from gasledger.domain.tariffs.tariff import Tariff
from gasledger.errors import Hold, LedgerError
from gasledger.messages import Message, Text
from gasledger.rules.compensation import load_factor
from gasledger.rules.eligibility import assess
from gasledger.rules.months import DAY
from gasledger.rules.rounding import plain
from gasledger.rules.tariff import METER_SIZE, Compensation
from gasledger.rules.trace import SILENT
from gasledger_projections.billing.gas_bills import price_period
from gasledger_projections.metering.period import Period
from gasledger_projections.tariffs.pricing import Pricer


@dataclass
class Offer:
    tariff: str
    name: str
    is_current: bool
    year_yen: int
    difference_yen: int
    remarks: list[Message]
    """Conditions that are unverified, and grounds on which the supplier may refuse."""
    rank: int = 0


@dataclass
class LeftOut:
    tariff: str
    is_eligible: bool
    why: Text


@dataclass
class Ranking:
    contract: str
    first_day: date
    last_day: date
    periods: int
    usage_m3: Decimal
    real_yen: int
    plans: list[Offer] = field(default_factory=list)
    """The plans on offer, cheapest first."""
    left_out: list[LeftOut] = field(default_factory=list)


def rank_plans(
    ledger: LedgerApplication, identifier: str, quantities: str = "", *, any_supplier: bool = False
) -> Ranking:
    with ledger.db.reading():
        contract, pricer = ledger.repository.contract(identifier), ledger.repository.pricer()
    if not (periods := last_year(contract, pricer)):
        raise LedgerError(Message("tariff.nothing_billed", contract=identifier))
    priced = [price_period(contract, pricer, period) for period in periods]
    ranking = Ranking(
        contract=identifier,
        first_day=periods[0].span.start,
        last_day=periods[-1].span.end,
        periods=len(periods),
        usage_m3=sum((period.usage_m3 for period in periods), Decimal(0)),
        real_yen=sum(each.amount_yen for each in priced),
    )
    applicant = _Applicant(with_quantities(contract, quantities), pricer.reference, periods)
    for _, tariff in sorted(pricer.reference.tariffs.items()):
        if any_supplier or tariff.versions[-1].supplier == priced[-1].rating.version.supplier:
            outcome = applicant.try_plan(tariff, ranking.real_yen)
            if isinstance(outcome, Offer):
                ranking.plans.append(outcome)
            else:
                ranking.left_out.append(outcome)
    ranking.plans.sort(key=lambda offer: (offer.year_yen, not offer.is_current))
    for offer in ranking.plans:
        offer.rank = 1 + sum(other.year_yen < offer.year_yen for other in ranking.plans)
    return ranking


class _Applicant:
    """The customer as they would apply on the day after their last bill."""

    def __init__(self, contract: Contract, reference: ReferenceData, periods: Sequence[Period]) -> None:
        self._contract, self._reference, self._periods = contract, reference, periods
        self._day = periods[-1].span.end + DAY
        self._plan = plan_for(contract, reference, self._day, date.max)

    def try_plan(self, tariff: Tariff, real_yen: int) -> Offer | LeftOut:
        is_current, remarks = tariff.id == self._plan.current_tariff, []
        if self._plan.lost and tariff.id == self._plan.tariff:
            return LeftOut(tariff.id, False, Message("tariff.lost_eligibility", day=self._plan.lost.on))
        if not is_current:
            terms = tariff.section_on(self._day, lambda version: version.eligibility)
            verdict = assess(terms, self._facts(tariff), self._plan.appliances)
            if verdict.broken:
                return LeftOut(tariff.id, False, verdict.broken[0].condition)
            remarks += [Message("tariff.unverified", facts=verdict.unverified)] if verdict.unverified else []
            grounds = grounds_against_plan(self._reference, self._contract, tariff.id, self._day)
            remarks += [ground.message for ground in grounds]
        reference, first = self._reference, tariff.versions[0]
        if first.effective > self._periods[0].span.end:
            remarks.append(Message("tariff.priced_before_its_time", effective=first.effective))
        pricer = Pricer(reference.suppose(first.id, since_long_ago(first)))
        try:
            year_yen = sum(
                price_period(self._contract, pricer, under(period, tariff.id)).amount_yen for period in self._periods
            )
        except Hold as hold:
            return LeftOut(tariff.id, True, hold.text)
        return Offer(tariff.id, tariff.nearest(self._day).name, is_current, year_yen, year_yen - real_yen, remarks)

    def _facts(self, tariff: Tariff) -> dict[str, str]:
        """Gathers the facts as stated and as since changed. A whole year's usage takes the place of agreed volumes."""
        facts = dict(self._contract.archive.opening.facts)
        if size := quantities_for(self._contract, self._periods[-1].span).get(METER_SIZE):
            facts[METER_SIZE] = plain(size)
        if self._plan.lost and self._contract.latest_change("device_removed"):
            facts["device"] = "none"
        used: dict[int, Decimal] = {}
        for period in self._periods:
            used[period.span.end.month] = used.get(period.span.end.month, Decimal(0)) + period.usage_m3
        if len(used) == 12:
            facts["annual_volume_m3"] = plain(sum(used.values(), Decimal(0)))
            terms = tariff.section_on(self._day, lambda version: version.compensation) or Compensation()
            if (factor := load_factor(terms, used, SILENT)) is not None:
                facts["load_factor_percent"] = str(factor)
        return facts

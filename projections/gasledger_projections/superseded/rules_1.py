"""Version 1 of the rules, in what it did otherwise than version 2.

- Money paid the oldest debt, whatever it was, and a write-off counted as money.
- A downward difference lowered the original, and left upward differences in place.
- One difference took in every cause, and a waiver absorbed any of them.
- A bill answered for the periods that ended in its days, even if its reading had moved a day later.
- Of several revisions in one period, only the last split it.
- A contract year was twelve calendar months, and was priced as if it had one meter.
"""

from collections.abc import Sequence
from datetime import date

from msgspec import field
from msgspec.structs import replace

from gasledger.domain import events as ev
from gasledger.domain.contracts.contract import Contract
from gasledger.domain.money.allocation import oldest_first
from gasledger.domain.money.receivables import Lowering, Receivables, Tally
from gasledger.rules.months import month_of
from gasledger.rules.period import InForce, Share, Span
from gasledger.rules.rating import Rating
from gasledger.rules.trace import ASSUMPTION, RECORD, Trace
from gasledger_projections.billing.compensations import ContractYear
from gasledger_projections.billing.differences import Repriced, dated
from gasledger_projections.billing.late_charges import about_bill, cost_of, late_charge, late_kind
from gasledger_projections.metering.period import Period
from gasledger_projections.superseded.rules_2 import Rules2, lateness_of_old
from gasledger_projections.tariffs.pricing import Pricer


class _Receivables(Receivables):
    def book(self, on: date, yen: int, *, recovered: bool) -> None:
        """Books nothing, so that a write-off stays plain money."""

    def lowered_by(self, charge: ev.Charge) -> list[Lowering]:
        late = [
            debt for debt in self.kept_debts if debt.about == charge.about and debt.kind == charge.kind in ev.LATE_KINDS
        ]
        large_enough = [debt for debt in late if debt.amount_yen >= -charge.amount_yen]
        lowered = (large_enough or late or [self.debt(charge.about)])[-1]
        return [Lowering(lowered, -charge.amount_yen, -charge.tax_yen)]


class _Contract(Contract):
    receivables: Receivables = field(default_factory=_Receivables)


class _Pricer(Pricer):
    def in_force(self, tariff: str, span: Span) -> InForce:
        versions = self.reference.tariffs[tariff].versions
        splitting = [
            v for v in versions if v.transition and v.transition.split_by_days and span.start < v.effective <= span.end
        ]
        if not splitting or splitting[-1] is versions[0] or splitting[-1] is not self.version(tariff, span.end):
            return super().in_force(tariff, span)
        last = splitting[-1]
        self.trace.note("version", last.effective, RECORD, tariff=tariff, name=last.name, day=span.end)
        return InForce(last, (Share(versions[versions.index(last) - 1], (last.effective - span.start).days),))


class _Repriced(Repriced):
    def _own_of(self, periods: Sequence[Period]) -> list[Period]:
        after = self.bill.covers_after or date.min
        return [
            each for each in periods if each.span.end <= self.bill.period_end and (each.hold or each.span.end > after)
        ]


class _CalendarYear(ContractYear):
    def _periods_of_the_year(self, everything: list[Period]) -> list[Period]:
        return [period for period in everything if self.start <= period.span.end <= self.end]

    def _month_of(self, period: Period) -> str:
        return month_of(period.span.end)

    def _closes_the_year(self, period: Period) -> bool:
        return month_of(period.span.end) == self.months[-1]

    def _ended_in_the_year(self, ended: date) -> bool:
        return self.start <= ended <= self.end

    def _rating(self, tariff: str, period: Period) -> Rating:
        return super()._rating(tariff, replace(period, meters=1))

    def _require_every_month(self, everything: list[Period]) -> None:
        pass


class Rules1(Rules2):
    contract_class = _Contract
    pricer_class = _Pricer
    repriced_class = _Repriced
    year_class = _CalendarYear

    def late_charge(self, contract: Contract, pricer: Pricer, charge: ev.Charge, on: date) -> ev.Charge | None:
        debt, bill = contract.receivables.debt(charge.about), contract.receivables.bill(charge.about)
        allocation = next(each for each in oldest_first(contract.receivables) if each.debt is debt)
        lateness = lateness_of_old(allocation)
        if bill.late is None:
            return late_charge(contract, pricer, lateness, charge.billed_with, on)
        amount, tax = _less_issued(*cost_of(pricer, lateness, bill), bill.late, pricer.trace)
        return dated(contract, pricer, about_bill(debt, bill, late_kind(bill), amount, tax, on)) if amount else None

    def difference(self, contract: Contract, pricer: Pricer, charge: ev.Charge, on: date) -> ev.Charge | None:
        repriced = self.repriced(contract, pricer, charge.about)
        bill, should = repriced.bill, repriced.cost
        amount, tax = _less_issued(should.amount_yen, should.tax_yen, bill.gas, pricer.trace)
        derived = repriced.charge(charge.kind, amount, tax, should, on)
        derived.usage_m3 = repriced.usage_m3 - bill.usage_m3 or None
        derived.subsidy_yen = should.subsidy_yen - bill.subsidy_yen
        return dated(contract, pricer, derived) if amount else None


def _less_issued(amount_yen: int, tax_yen: int, tally: Tally, trace: Trace) -> tuple[int, int]:
    yen, tax = amount_yen - tally.yen, tax_yen - tally.tax_yen
    waived = min(max(yen, 0), tally.waived_yen)
    if waived:
        yen, tax = yen - waived, tax - tally.waived_tax_yen
    trace.note("difference", yen, RECORD, should=amount_yen, issued=tally.yen, waived=waived)
    trace.note("tax_difference", tax, ASSUMPTION, should=tax_yen, issued=tax_yen - tax)
    return yen, tax

"""Today's rules, as the steps by which an issued charge is derived again.

`gasledger_projections.superseded` overrides those steps that an earlier version of the rules took otherwise.
"""

from collections.abc import Sequence
from datetime import date
from decimal import Decimal

from gasledger.domain import events as ev
from gasledger.domain.billing.lateness import Lateness
from gasledger.domain.contracts.contract import Contract
from gasledger.domain.money.allocation import allocation_of
from gasledger.rules.months import month_of
from gasledger_projections.billing.bill_run import require_billable
from gasledger_projections.billing.compensation_excess import excess
from gasledger_projections.billing.compensations import ContractYear
from gasledger_projections.billing.differences import Repriced, late_difference
from gasledger_projections.billing.gas_bills import gas_bill, price_period
from gasledger_projections.billing.invoicing import record_of
from gasledger_projections.billing.items import item_charge
from gasledger_projections.billing.late_charges import late_charge
from gasledger_projections.billing.payment_terms import PaymentTerms, payment_terms
from gasledger_projections.billing.recurring import derive_recurring
from gasledger_projections.metering.period import Period
from gasledger_projections.metering.periods import periods_after
from gasledger_projections.metering.usage_shown import holders_usage
from gasledger_projections.tariffs.pricing import Priced, Pricer


class Rulebook:
    contract_class: type[Contract] = Contract
    """How events are folded."""
    pricer_class: type[Pricer] = Pricer
    """How a usage is priced."""
    repriced_class: type[Repriced] = Repriced
    year_class: type[ContractYear] = ContractYear
    """How a commercial year is judged."""

    def own(self, pricer: Pricer) -> Pricer:
        """Gives a pricer of these rules, with the same reference data and trace."""
        return pricer if type(pricer) is self.pricer_class else self.pricer_class(pricer.reference, pricer.trace)

    def derive(self, contract: Contract, pricer: Pricer, issued: ev.ChargeIssued) -> ev.Charge | None:
        """Derives a charge from the contract just before it. Of the issued one it takes only which is meant."""
        charge = issued.charge
        if charge.kind == "gas":
            periods = self.unbilled_periods(contract, pricer)
            is_late = bool(charge.counted_from)
            return gas_bill(contract, pricer, periods[0], issued.on, is_late=is_late) if periods else None
        if charge.kind == "compensation":
            return self.compensation(contract, pricer, charge, issued.on)
        if charge.for_bill:
            return derive_recurring(contract, pricer, charge, issued.on)
        if charge.kind == "other":
            items = [item for item in contract.items if item.reference == charge.reference]
            return item_charge(contract, pricer, items[0], charge.billed_with, issued.on) if items else None
        if charge.kind in ev.LATE_KINDS:
            return self.late_charge(contract, pricer, charge, issued.on)
        return self.difference(contract, pricer, charge, issued.on)

    def unbilled_periods(self, contract: Contract, pricer: Pricer) -> list[Period]:
        return periods_after(contract, pricer, contract.billed_through)

    def price(self, contract: Contract, pricer: Pricer, period: Period) -> Priced:
        return price_period(contract, pricer, period)

    def compensation(self, contract: Contract, pricer: Pricer, charge: ev.Charge, on: date) -> ev.Charge | None:
        if charge.about:
            decided = [each for each in contract.archive.compensations if each.number == charge.about]
            return excess(contract, pricer, decided[0], on)
        year = self.year_class(contract, pricer, month_of(charge.period_end))
        return year.charge(charge.compensation or "", charge.amount_yen, on)

    def late_charge(self, contract: Contract, pricer: Pricer, charge: ev.Charge, on: date) -> ev.Charge | None:
        lateness = self.lateness(contract, charge)
        if contract.receivables.bill(charge.about).late is not None:
            return late_difference(contract, pricer, lateness, on)
        return late_charge(contract, pricer, lateness, charge.billed_with, on)

    def lateness(self, contract: Contract, charge: ev.Charge) -> Lateness:
        """Gives the lateness behind that late charge."""
        allocation, final = allocation_of(contract.receivables, charge.about), contract.final_bill
        if final and charge.as_if_paid_on:
            return Lateness.up_to(allocation, final.obligation_date)
        return Lateness.once_paid(allocation)

    def require_billable(self, contract: Contract, pricer: Pricer, bill: ev.Charge) -> None:
        """Raises the hold that would have kept the run from issuing that gas bill."""
        require_billable(contract, pricer, self.unbilled_periods(contract, pricer)[0])
        pricer.require_subsidy_stated(bill.tariff, bill.version, bill.period_end)

    def invoice_record(self, contract: Contract, lines: Sequence[ev.ChargeIssued]) -> ev.InvoiceRecord:
        return record_of(contract, lines)

    def terms_of_payment(self, contract: Contract, lines: Sequence[ev.ChargeIssued]) -> PaymentTerms:
        return payment_terms(contract, lines)

    def usage_shown(self, contract: Contract, issued: ev.ChargeIssued) -> dict[int, Decimal]:
        """Gives the monthly usage on a gas bill's page, from the contract just after its invoice."""
        return holders_usage(contract, issued.charge, issued.on)

    def repriced(self, contract: Contract, pricer: Pricer, bill: int | None) -> Repriced:
        periods = periods_after(contract, pricer, contract.receivables.bill(bill).covers_after)
        return self.repriced_class(contract, pricer, periods, contract.receivables.debt(bill))

    def difference(self, contract: Contract, pricer: Pricer, charge: ev.Charge, on: date) -> ev.Charge | None:
        repriced = self.repriced(contract, pricer, charge.about)
        if charge.kind == "settlement":
            return repriced.settlement(on)
        return repriced.overestimate(on) if charge.usage_only else repriced.correction(on)

"""The days of a notice of stopping, and what the letter of an instalment plan is about."""

from datetime import date
from typing import NamedTuple

from gasledger.application.issuer_settings import reminder_deadline
from gasledger.domain import events as ev
from gasledger.domain.billing.lateness import Lateness
from gasledger.domain.contracts import stop_notices
from gasledger.domain.contracts.contract import Contract
from gasledger.domain.contracts.letters import Unsent
from gasledger.domain.money.allocation import allocate
from gasledger.domain.reference_data import ReferenceData
from gasledger_projections.billing.late_charges import cost_of
from gasledger_projections.tariffs.pricing import Pricer


class PlanToPrint(NamedTuple):
    agreed: ev.InstalmentsAgreed
    contract: Contract
    sending: ev.LetterSent | None

    @property
    def to_payer(self) -> None:
        return None

    @property
    def day(self) -> date:
        return self.agreed.on


def accrued_yen(plan: PlanToPrint, pricer: Pricer) -> int:
    """Sums the late charges that a plan's bills had run up by its day, and that are still to be billed."""
    allocations = (
        each for each in allocate(plan.contract.receivables, plan.day) if each.debt.number in plan.agreed.debts
    )
    return sum(
        cost_of(pricer, Lateness.up_to(each, plan.day), bill)[0]
        for each in allocations
        if (bill := each.debt.bill) and not bill.late
    )


def stop_terms(contract: Contract, notice: Unsent, day: date, reference: ReferenceData) -> ev.StopTerms:
    """Works out the days that a notice of stopping gives, if it goes out on that day."""
    letters, office = contract.letters, reference.office
    reminded_until = letters.reminded_for_debit_on or date.min
    if letters.reminded_on:
        reminded_until = max(reminded_until, reminder_deadline(reference, office.settings, letters.reminded_on))
    return stop_notices.terms_of(contract, notice, max(day, notice.on), reminded_until, office.stop_rules)

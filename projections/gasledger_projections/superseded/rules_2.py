"""Version 2 of the rules, in what it did otherwise than version 3.

- Money paid the oldest debt, whatever a debit's request had named and whatever was extended or disputed.
- After a write-off, money recovered it before it paid a fee that was not yet billed.
- A credit counted as a payment, and a first debit after the deadline was late.
- A bill kept its deadlines however late it was issued, unless the run was told otherwise.
- A final bill carried only the late charges that were already fixed.
- A month with no stated subsidy was billed without one, and a first period had no limit of 1,000 m³.
- An invoice gave each debt's own deadline, also to a customer who paid by debit.
- A successor's invoice showed the predecessor's usage.
"""

from collections.abc import Sequence
from decimal import Decimal

from msgspec.structs import replace

from gasledger.domain import events as ev
from gasledger.domain.billing.lateness import Lateness
from gasledger.domain.contracts import debits
from gasledger.domain.contracts.contract import Contract
from gasledger.domain.money.allocated import Allocation
from gasledger.domain.money.allocation import allocate, allocation_of
from gasledger_projections.billing.bill_run import require_billable
from gasledger_projections.billing.invoicing import record_of
from gasledger_projections.billing.payment_terms import PaymentTerms, last_day_of
from gasledger_projections.billing.rulebook import Rulebook
from gasledger_projections.metering.usage_shown import recent_usage
from gasledger_projections.tariffs.pricing import Pricer


class Rules2(Rulebook):
    def lateness(self, contract: Contract, charge: ev.Charge) -> Lateness:
        return lateness_of_old(allocation_of(contract.receivables.undirected(), charge.about))

    def require_billable(self, contract: Contract, pricer: Pricer, bill: ev.Charge) -> None:
        period = self.unbilled_periods(contract, pricer)[0]
        require_billable(contract, pricer, period, most_on_an_unknown_meter=None)

    def invoice_record(self, contract: Contract, lines: Sequence[ev.ChargeIssued]) -> ev.InvoiceRecord:
        return record_of(_undirected(contract), lines)

    def usage_shown(self, contract: Contract, issued: ev.ChargeIssued) -> dict[int, Decimal]:
        return recent_usage(contract, issued.charge)

    def terms_of_payment(self, contract: Contract, lines: Sequence[ev.ChargeIssued]) -> PaymentTerms:
        contract, last_day = _undirected(contract), last_day_of(lines)
        collectibles = debits.collectibles(contract, allocate(contract.receivables, last_day), last_day)
        terms = PaymentTerms.at_the_bank(contract, collectibles, last_day)
        for collectible in collectibles:
            debt = collectible.allocation.debt
            terms.due[debt.due_date or lines[0].on] += collectible.free_yen
            if debt.bill and debt.bill.early_deadline and debt.bill.early_deadline >= lines[0].on:
                terms.early[debt.bill.early_deadline] += collectible.allocation.open_yen
        return terms


def lateness_of_old(allocation: Allocation) -> Lateness:
    """Gives the lateness of a bill when only the flag of a supplier's delay excused any."""
    bill = allocation.debt.bill
    if not bill or not bill.free_until or not allocation.settled_on:
        return Lateness(allocation, [])
    late = [(money, yen) for money, yen in allocation.parts if money.on > bill.free_until]
    return Lateness(
        allocation, [(m.on, yen) for m, yen in late if m.kind != "delayed_debit" or bill.supplier_delay_is_late]
    )


def _undirected(contract: Contract) -> Contract:
    return replace(contract, receivables=contract.receivables.undirected())

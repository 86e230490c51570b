"""One bill beside the same facts with some replaced. Nothing is recorded."""

from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from gasledger.application.disputes.other_usage import OtherUsage
from gasledger.application.ledger_application import LedgerApplication
from gasledger.application.tariffs.comparisons import only_version, under
from gasledger.application.tariffs.quotes import price_text
from gasledger.domain import events as ev
from gasledger.domain.codec import charge_id
from gasledger.domain.contracts.contract import Contract
from gasledger.domain.effective import require_effective
from gasledger.domain.money.allocated import Allocation
from gasledger.domain.money.allocation import allocation_of
from gasledger.errors import LedgerError
from gasledger.messages import Message
from gasledger.rules.trace import Step, Trace
from gasledger_projections.billing.gas_bills import gas_bill, price_period
from gasledger_projections.billing.late_charges import lateness_yen
from gasledger_projections.metering.periods import periods_after
from gasledger_projections.tariffs.pricing import Pricer

_AS_BILLED = OtherUsage()


@dataclass
class Side:
    tariff: str
    table: str
    usage_m3: Decimal
    unit_price: str
    discount_yen: int
    amount_yen: int
    tax_yen: int
    late_yen: int
    total_yen: int


@dataclass
class BillComparison:
    id: str
    real: Side
    what_if: Side
    difference_yen: int
    steps: list[Step]


def one_bill(
    ledger: LedgerApplication,
    identifier: str,
    *,
    reading: Decimal | None = None,
    meter: str | None = None,
    paid_on: date | None = None,
    tariff: str | None = None,
    version: date | None = None,
    usage: OtherUsage = _AS_BILLED,
) -> BillComparison:
    """Prices a bill as it was issued, and again with some of its facts replaced."""
    history, position, issued = ledger.repository.charge(identifier)
    charge, now = issued.charge, ledger.repository.reference()
    require_effective(issued, history, identifier)
    if charge.kind not in ("gas", "other") and charge.about:
        bill = charge_id(issued.contract, charge.about)
        raise LedgerError(Message("dispute.try_its_bill", charge=identifier, bill=bill))
    if charge.kind != "gas":
        raise LedgerError(Message("dispute.not_a_gas_bill", charge=identifier))
    known, reference = [recorded for recorded in history if recorded.position < position], now.before(position)
    receivables = Contract.fold(issued.contract, history).receivables
    paid = allocation_of(receivables, charge.number)
    real = _side(Contract.fold(issued.contract, known), issued, Pricer(reference), None, paid, None)
    late = receivables.bill(charge.number).late
    real.late_yen = late.yen if late else _late_yen(Pricer(now), charge, paid, paid.late_parts)
    real.total_yen = real.amount_yen + real.late_yen
    contract = Contract.fold(issued.contract, known)
    if reading is not None:
        for event in contract.amend_reading(charge.period_end, reading, meter).events:
            contract.apply(event, 0)
    usage.require_one(has_reading=reading is not None)
    for event in usage.tried(contract, Pricer(reference), charge.period_end, meter) if usage.is_given else ():
        if getattr(event, "contract", None) == contract.id:
            contract.apply(event, 0)
    if tariff or version:
        named = now.tariff_named(tariff := tariff or charge.tariff)
        reference = only_version(now, named.version_effective(version)) if version else now
    pricer = Pricer(reference, Trace())
    other = _side(contract, issued, pricer, tariff, paid, paid_on)
    if not paid_on and other.amount_yen == real.amount_yen:
        other.late_yen, other.total_yen = real.late_yen, real.total_yen
    return BillComparison(identifier, real, other, other.total_yen - real.total_yen, pricer.trace.steps)


def _side(
    contract: Contract,
    issued: ev.ChargeIssued,
    pricer: Pricer,
    tariff: str | None,
    paid: Allocation,
    paid_on: date | None,
) -> Side:
    period = periods_after(contract, pricer, contract.billed_through)[0]
    period = under(period, tariff) if tariff else period
    charge = gas_bill(contract, pricer, period, issued.on, is_late=bool(issued.charge.counted_from))
    rating = price_period(contract, Pricer(pricer.reference), period).rating
    day = paid_on or max((day for day, _ in paid.late_parts), default=None)
    late = _late_yen(pricer, charge, paid, [(day, charge.amount_yen)] if day else [])
    figures = price_text(rating.unit_price.billed), rating.discount_yen, charge.amount_yen, charge.tax_yen
    return Side(charge.tariff, rating.table.name, period.usage_m3, *figures, late, charge.amount_yen + late)


def _late_yen(pricer: Pricer, charge: ev.Charge, paid: Allocation, parts: list[tuple[date, int]]) -> int:
    """Gives the late charge of a bill that is paid in those parts, under any plan that the real one was."""
    receivables = Contract("").receivables
    tried = Allocation(receivables.add_bill(charge, None), [], charge.amount_yen, paid.plans)
    late_parts = [(day, yen) for day, yen in parts if yen and tried.is_late_on(day)]
    return lateness_yen(pricer, tried.debt, receivables.bill(charge.number), late_parts, 0, tried.days_spared)[0]

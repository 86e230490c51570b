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
from gasledger.domain.money.allocation import allocation_of
from gasledger.domain.reference_data import ReferenceData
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
    late_parts = allocation_of(receivables, charge.number).late_parts
    real = _side(Contract.fold(issued.contract, known), issued, Pricer(reference), None, [], None)
    real.late_yen = late.yen if (late := receivables.bill(charge.number).late) else _late_yen(now, charge, late_parts)
    real.total_yen += real.late_yen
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
    other = _side(contract, issued, pricer, tariff, late_parts, paid_on)
    if not paid_on and other.amount_yen == real.amount_yen:
        other.late_yen, other.total_yen = real.late_yen, real.total_yen
    return BillComparison(identifier, real, other, other.total_yen - real.total_yen, pricer.trace.steps)


def _side(
    contract: Contract,
    issued: ev.ChargeIssued,
    pricer: Pricer,
    tariff: str | None,
    late_parts: list[tuple[date, int]],
    paid_on: date | None,
) -> Side:
    period = periods_after(contract, pricer, contract.billed_through)[0]
    period = under(period, tariff) if tariff else period
    charge = gas_bill(contract, pricer, period, issued.on, is_late=bool(issued.charge.counted_from))
    rating = price_period(contract, Pricer(pricer.reference), period).rating
    day = paid_on or max((day for day, _ in late_parts), default=None)
    late = _late_yen(pricer.reference, charge, [(day, charge.amount_yen)] if day else [], pricer)
    figures = price_text(rating.unit_price.billed), rating.discount_yen, charge.amount_yen, charge.tax_yen
    return Side(charge.tariff, rating.table.name, period.usage_m3, *figures, late, charge.amount_yen + late)


def _late_yen(
    reference: ReferenceData, charge: ev.Charge, parts: list[tuple[date, int]], pricer: Pricer | None = None
) -> int:
    receivables = Contract("").receivables
    receivables.add_bill(charge, None)
    late_parts = [(day, yen) for day, yen in parts if charge.free_until and day > charge.free_until and yen]
    return lateness_yen(
        pricer or Pricer(reference), receivables.debt(charge.number), receivables.bill(charge.number), late_parts
    )[0]

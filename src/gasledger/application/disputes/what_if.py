"""One bill by today's facts, beside the same with some replaced. Nothing is recorded."""

from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from msgspec.structs import replace

from gasledger import clock
from gasledger.application.disputes.high_usage import high_usage_releases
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
from gasledger.domain.money.receivables import OpenItem
from gasledger.errors import LedgerError
from gasledger.messages import Message, Text
from gasledger.rules.trace import Step, Trace
from gasledger_projections.billing.bill_figures import BillFigures, Corrected
from gasledger_projections.billing.gas_bills import gas_bill
from gasledger_projections.billing.late_charges import lateness_yen
from gasledger_projections.billing.usage_changes import UsageWatch
from gasledger_projections.tariffs.pricing import Pricer

_AS_BILLED = OtherUsage()


@dataclass
class Side:
    """A bill under one set of facts. A held bill has only what it has been charged, and no table or price."""

    tariff: str
    table: str
    usage_m3: Decimal
    unit_price: str
    discount_yen: int
    amount_yen: int
    tax_yen: int
    late_yen: int
    total_yen: int
    waived_yen: int
    """What the supplier bears, which is not in the amount."""


class Moved(NamedTuple):
    """A difference that the facts would make, in a bill's gas, its late charge or something else."""

    bill: str
    period_end: date
    kind: str
    amount_yen: int


@dataclass
class IfRecorded:
    """What recording another reading or usage would lead to, over the whole account."""

    differences: list[Moved] = field(default_factory=list)
    change_yen: int = 0
    waiting_yen: int = 0
    """The differences that already wait for `correct`."""
    to_issue_yen: int = 0
    """All that would then be issued: these differences and those."""
    unbilled_m3: Decimal = ev.ZERO
    """What it adds to periods that are not billed yet. A reading or an estimate only moves gas between periods."""
    released: list[date] = field(default_factory=list)
    """The ends of the periods that would be so high as to need a release."""
    error_since: date | None = None
    """The day from which a meter's error was taken to run, if not for its last periods."""
    hold: Text | None = None
    """Why nothing could be issued. There are then no differences to show."""


@dataclass
class BillComparison:
    id: str
    issued_yen: int
    real: Side
    """The bill as it now stands, with every difference that is issued or waits to be."""
    what_if: Side
    difference_yen: int
    """The difference in this bill alone."""
    if_recorded: IfRecorded | None
    """None unless only a reading or a usage was tried."""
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
    """Prices a bill as it now stands, and again with some of its facts replaced."""
    with ledger.db.reading():
        (history, _, issued), pricer = ledger.repository.charge(identifier), ledger.repository.pricer()
    name, number, today = issued.contract, issued.charge.number, clock.today()
    require_effective(issued, history, identifier)
    _require_a_gas_bill(issued, identifier)
    real = Corrected(Contract.fold(name, history), history, pricer, today)
    if (standing := real.bill(number)).is_cancelled:
        raise LedgerError(Message("dispute.bill_cancelled", charge=identifier))

    copy = Contract.fold(name, history)
    if_recorded = _suppose(copy, pricer, standing.period_end, reading, meter, usage)
    tried = Corrected(copy, history, pricer, today)
    if hold := (figures := tried.bill(number)).hold:
        raise hold
    if tariff or version:
        named = pricer.reference.tariff_named(tariff := tariff or _side(tried, figures, pricer).tariff)
        reference = only_version(pricer.reference, named.version_effective(version)) if version else pricer.reference
        explaining = Pricer(reference, Trace())
        other = _side_under(tariff, tried, figures, issued, explaining, paid_on)
    else:
        explaining = Pricer(pricer.reference, Trace())
        tried.explain(number, explaining)
        _explain_deadlines(tried, issued, explaining)
        other = _side(tried, figures, explaining, paid_on)
    if tariff or paid_on:
        if_recorded = None
    elif if_recorded:
        _add_differences(if_recorded, real, tried)
    now = _side(real, standing, pricer)
    difference_yen, steps = other.total_yen - now.total_yen, explaining.trace.steps
    return BillComparison(identifier, issued.charge.amount_yen, now, other, difference_yen, if_recorded, steps)


def _require_a_gas_bill(issued: ev.ChargeIssued, identifier: str) -> None:
    charge = issued.charge
    if charge.kind not in ("gas", "other") and charge.about:
        bill = charge_id(issued.contract, charge.about)
        raise LedgerError(Message("dispute.try_its_bill", charge=identifier, bill=bill))
    if charge.kind != "gas":
        raise LedgerError(Message("dispute.not_a_gas_bill", charge=identifier))


def _suppose(
    copy: Contract, pricer: Pricer, period_end: date, reading: Decimal | None, meter: str | None, usage: OtherUsage
) -> IfRecorded | None:
    """Applies that reading or usage to the copy, as a dispute's approval would record it."""
    usage.require_one(has_reading=reading is not None)
    if reading is None and not usage.is_given:
        return None
    watch, found = UsageWatch(copy, pricer), IfRecorded()
    for event in copy.amend_reading(period_end, reading, meter).events if reading is not None else ():
        copy.apply(event, 0)
    for event in usage.tried(copy, pricer, period_end, meter) if usage.is_given else ():
        if getattr(event, "contract", None) == copy.id:
            copy.apply(event, 0)
        if isinstance(event, ev.MeterErrorFound):
            found.error_since = event.since
    changes = watch.changes()
    for event in high_usage_releases(copy, pricer, [period_end, *(change.period_end for change in changes)]):
        copy.apply(event, 0)
        found.released.append(event.on)
    found.unbilled_m3 = usage.unbilled_rise_m3(copy, changes)
    return found


def _add_differences(found: IfRecorded, real: Corrected, tried: Corrected) -> None:
    if tried.waiting.hold:
        found.hold, found.unbilled_m3 = tried.waiting.hold.text, ev.ZERO
        return
    before, after = real.waiting.yen, tried.waiting.yen
    charges = real.waiting.last_charges | tried.waiting.last_charges
    for subject, charge in sorted(charges.items()):
        if yen := after[subject] - before[subject]:
            bill = charge_id(real.contract.id, subject.number)
            found.differences.append(Moved(bill, charge.period_end, charge.kind, yen))
    found.waiting_yen, found.to_issue_yen = real.waiting.total_yen, tried.waiting.total_yen
    found.change_yen = found.to_issue_yen - found.waiting_yen


def _explain_deadlines(account: Corrected, issued: ev.ChargeIssued, explaining: Pricer) -> None:
    """Adds the working of the bill's deadlines, unless they have been moved since."""
    charge = issued.charge
    if not account.contract.receivables.debt(charge.number).is_extended:
        version = explaining.version(charge.tariff, charge.version)
        explaining.bill_deadlines(version, charge.counted_from or charge.period_end, issued.on)


def _side(account: Corrected, figures: BillFigures, pricer: Pricer, paid_on: date | None = None) -> Side:
    paid = allocation_of(account.contract.receivables, figures.charge.number)
    bill = account.contract.receivables.bill(figures.charge.number)
    if paid_on:
        late_yen = _late_yen_if_paid(pricer, paid.debt, paid, paid_on)
    elif bill.late:
        late_yen = bill.late.yen
    else:
        late_yen, _ = lateness_yen(pricer, paid.debt, bill, paid.late_parts, paid.cancelled_yen, paid.days_spared)
    return _side_of(figures, late_yen)


def _side_under(
    tariff: str, account: Corrected, real: BillFigures, issued: ev.ChargeIssued, pricer: Pricer, paid_on: date | None
) -> Side:
    """Prices the bill under another tariff, whose own deadlines and late charge it then has."""
    contract, periods = account.contract, [under(period, tariff) for period in real.periods]
    cost = account.repriced(real.charge.number, pricer).cost_of(periods, pricer)
    waived_yen = min(real.waived_yen, cost.amount_yen)
    now = real.now._replace(amount_yen=cost.amount_yen - waived_yen, tax_yen=cost.tax_yen)
    charge = gas_bill(contract, pricer.quiet(), periods[-1], issued.on, is_late=bool(real.charge.counted_from))
    pricer.bill_deadlines(
        pricer.version(charge.tariff, charge.version), charge.counted_from or charge.period_end, issued.on
    )
    debt = Contract("").receivables.add_bill(replace(charge, amount_yen=now.amount_yen, tax_yen=now.tax_yen), None)
    paid = allocation_of(contract.receivables, real.charge.number)
    day = paid_on or max((day for day, _ in paid.late_parts), default=None)
    figures = BillFigures(real.id, real.charge, real.charged, now, waived_yen, periods, cost.last)
    return _side_of(figures, _late_yen_if_paid(pricer, debt, paid, day) if day else 0)


def _side_of(figures: BillFigures, late_yen: int) -> Side:
    rating, now = figures.priced.rating if figures.priced else None, figures.now
    return Side(
        tariff=rating.version.id if rating else figures.charge.tariff,
        table=rating.table.name if rating else "",
        usage_m3=now.usage_m3,
        unit_price=price_text(rating.unit_price.billed) if rating else "",
        discount_yen=rating.discount_yen if rating else 0,
        amount_yen=now.amount_yen,
        tax_yen=now.tax_yen,
        late_yen=late_yen,
        total_yen=now.amount_yen + late_yen,
        waived_yen=figures.waived_yen,
    )


def _late_yen_if_paid(pricer: Pricer, debt: OpenItem, paid: Allocation, day: date) -> int:
    """Gives the late charge of a bill that is paid in full on that day, under any plan that the real one was."""
    assert debt.bill
    tried = Allocation(debt, [], debt.amount_yen, paid.plans)
    late_parts = [(day, debt.amount_yen)] if debt.amount_yen and tried.is_late_on(day) else []
    return lateness_yen(pricer, debt, debt.bill, late_parts, 0, tried.days_spared)[0]

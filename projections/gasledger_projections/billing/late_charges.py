"""Surcharges and interest on a gas bill."""

from datetime import date

from gasledger.domain.allocation import Paid
from gasledger.domain.contract import Contract
from gasledger.domain.events import Charge, ChargeKind
from gasledger.domain.receivables import Bill, Debt
from gasledger.rules import late
from gasledger.rules.trace import ASSUMPTION, GENERAL, RECORD
from gasledger_projections.tariffs.pricing import Pricer


def late_kind(bill: Bill) -> ChargeKind:
    return "surcharge" if bill.early_deadline else "interest"


def lateness_yen(pricer: Pricer, debt: Debt, bill: Bill, late_parts: list[tuple[date, int]]) -> tuple[int, int]:
    """The amount and tax that paying those parts late costs. The deadlines are the ones printed on the bill."""
    if not late_parts:
        return 0, 0
    version = pricer.version(bill.tariff, bill.version)
    payment, trace = version.payment, pricer.trace
    if bill.early_deadline and payment.surcharge:
        return late.surcharge(version, payment.surcharge, debt.amount_yen, debt.tax_yen, bill.tax_percent, trace)
    if not bill.early_deadline and payment.interest and debt.due_date:
        return late.interest(payment.interest, debt.amount_yen, debt.tax_yen, debt.due_date, late_parts, trace), 0
    return 0, 0


def fixed_lateness_yen(pricer: Pricer, paid: Paid, bill: Bill) -> tuple[int, int]:
    """A late charge is fixed only once its bill is paid in full."""
    if pricer.trace.explains:
        _explain_payments(pricer, paid, bill)
    return lateness_yen(pricer, paid.debt, bill, paid.late_parts if paid.settled_on else [])


def late_charge(contract: Contract, pricer: Pricer, paid: Paid, billed_with: int | None, on: date) -> Charge:
    """With the gas bill of that number, or alone on that business day."""
    bill = contract.receivables.bill(paid.debt.number)
    charge = about_bill(paid.debt, bill, late_kind(bill), *fixed_lateness_yen(pricer, paid, bill), on)
    if billed_with:
        carrier = contract.receivables.debt(billed_with)
        charge.billed_with, charge.obligation_date, charge.due_date = (
            billed_with,
            carrier.obligation_date,
            carrier.due_date,
        )
        pricer.trace.note("billed_with", carrier.due_date, RECORD, obligation=carrier.obligation_date)
    elif charge.amount_yen:
        charge.due_date = pricer.due_date(pricer.version(bill.tariff, bill.version), on)
    return charge


def about_bill(debt: Debt, bill: Bill, kind: ChargeKind, amount_yen: int, tax_yen: int, on: date) -> Charge:
    return Charge(
        kind=kind,
        period_start=bill.period_start,
        period_end=bill.period_end,
        amount_yen=amount_yen,
        tax_yen=tax_yen,
        tax_percent=None if kind == "interest" else bill.tax_percent,
        obligation_date=on,
        tariff=bill.tariff,
        version=bill.version,
        about=debt.number,
    )


def _explain_payments(pricer: Pricer, paid: Paid, bill: Bill) -> None:
    debt, trace = paid.debt, pricer.trace
    trace.note("late_bill", debt.amount_yen, RECORD, end=bill.period_end, tax=debt.tax_yen)
    if not bill.free_until:
        trace.note("lateness_waived", 0, RECORD)
        return
    version = pricer.version(bill.tariff, bill.version)
    mark = len(trace.steps)
    # Holidays or terms recorded since cannot move a deadline that the customer was given.
    if pricer.deadlines(version, debt.obligation_date).free_until != bill.free_until:
        del trace.steps[mark:]
    if bill.is_extended:
        trace.note("extended", debt.due_date, RECORD)
    terms = version.payment.surcharge or version.payment.interest
    trace.note("free_until", bill.free_until, terms.source() if terms else RECORD)
    for money, yen in paid.parts:
        late_part = (money.on, yen) in paid.late_parts
        excused = money.kind == "delayed_debit" and not late_part
        key = "paid_late" if late_part else "paid_excused" if excused else "paid_in_time"
        trace.note(key, yen, GENERAL if excused else ASSUMPTION, day=money.on, reference=money.reference)
    if not paid.settled_on:
        trace.note("not_paid_in_full", 0, RECORD)

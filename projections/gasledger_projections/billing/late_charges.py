"""Surcharges and interest on a gas bill."""

from collections.abc import Callable
from datetime import date

from gasledger.domain.billing.lateness import Lateness
from gasledger.domain.contracts.contract import Contract
from gasledger.domain.events import Charge, ChargeKind
from gasledger.domain.money.receivables import Bill, CreditItem, OpenItem
from gasledger.rules import late
from gasledger.rules.rating import contained_tax
from gasledger.rules.trace import ASSUMPTION, GENERAL, RECORD
from gasledger_projections.tariffs.pricing import Pricer


def late_kind(bill: Bill) -> ChargeKind:
    return "surcharge" if bill.early_deadline else "interest"


def lateness_yen(
    pricer: Pricer,
    debt: OpenItem,
    bill: Bill,
    late_parts: list[tuple[date, int]],
    cancelled_yen: int = 0,
    days_spared: Callable[[date], int] | None = None,
) -> tuple[int, int]:
    """Gives the amount and tax that paying those parts late costs. The deadlines are the ones printed on the bill."""
    if not late_parts:
        return 0, 0
    version = pricer.version(bill.tariff, bill.version)
    payment, trace, left_yen = version.payment, pricer.trace, debt.amount_yen - cancelled_yen
    if bill.early_deadline and payment.surcharge:
        tax_yen = debt.tax_yen
        if cancelled_yen:
            trace.note("less_credit", left_yen, ASSUMPTION, amount=debt.amount_yen, credit=cancelled_yen)
            tax_yen = contained_tax(left_yen, bill.tax_percent, ASSUMPTION, trace)
        return late.surcharge(version, payment.surcharge, left_yen, tax_yen, bill.tax_percent, trace)
    if not bill.early_deadline and payment.interest and debt.due_date:
        if payment.interest.instalments == "whole_charge":
            late_parts = [(max(day for day, _ in late_parts), left_yen)]
        return late.interest(
            payment.interest, debt.amount_yen, debt.tax_yen, debt.due_date, late_parts, trace, days_spared
        ), 0
    return 0, 0


def cost_of(pricer: Pricer, lateness: Lateness, bill: Bill) -> tuple[int, int]:
    """Gives the amount and tax of a bill's whole late charge."""
    if pricer.trace.explains:
        _explain_payments(pricer, lateness, bill)
    allocation = lateness.allocation
    return lateness_yen(
        pricer, allocation.debt, bill, lateness.late_parts, lateness.cancelled_yen, allocation.days_spared
    )


def late_charge(contract: Contract, pricer: Pricer, lateness: Lateness, billed_with: int | None, on: date) -> Charge:
    """Works out a bill's first late charge: with the gas bill of that number, or alone on that business day."""
    debt = lateness.allocation.debt
    bill = contract.receivables.bill(debt.number)
    charge = about_bill(debt, bill, late_kind(bill), *cost_of(pricer, lateness, bill), on)
    charge.as_if_paid_on = lateness.as_if_paid_on
    if billed_with:
        carrier = contract.receivables.debt(billed_with)
        charge.billed_with = billed_with
        charge.obligation_date, charge.due_date = carrier.obligation_date, carrier.due_date
        pricer.trace.note("billed_with", carrier.due_date, RECORD, obligation=carrier.obligation_date)
    elif charge.amount_yen:
        charge.due_date = pricer.due_date(pricer.version(bill.tariff, bill.version), on)
    return charge


def about_bill(debt: OpenItem, bill: Bill, kind: ChargeKind, amount_yen: int, tax_yen: int, on: date) -> Charge:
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


def _explain_payments(pricer: Pricer, lateness: Lateness, bill: Bill) -> None:
    allocation, debt, trace = lateness.allocation, lateness.allocation.debt, pricer.trace
    trace.note("late_bill", debt.amount_yen, RECORD, end=bill.period_end, tax=debt.tax_yen)
    if not bill.free_until:
        trace.note("lateness_waived", 0, RECORD)
        return
    version = pricer.version(bill.tariff, bill.version)
    mark = len(trace.steps)
    # Holidays or terms recorded since cannot move a deadline that the customer was given.
    if pricer.bill_deadlines(version, debt.obligation_date, debt.invoice_date).free_until != bill.free_until:
        del trace.steps[mark:]
    if debt.is_extended:
        trace.note("extended", debt.due_date, RECORD)
    terms = version.payment.surcharge or version.payment.interest
    trace.note("free_until", bill.free_until, terms.source() if terms else RECORD)
    for course in allocation.plans:
        trace.note("plan_agreed", course.plan.on, ASSUMPTION, parts=len(course.plan.parts))
        if course.last_day < (lateness.as_if_paid_on or allocation.settled_on or date.min):
            trace.note("plan_ended", course.missed_on, ASSUMPTION, day=course.last_day)
    last_day, open_yen = lateness.as_if_paid_on or date.max, debt.amount_yen
    for money, yen in allocation.parts:
        if money.on <= last_day or money.kind == "credit":
            key = _how_paid(lateness, money, yen, bill.free_until)
            source = GENERAL if key == "paid_excused" else ASSUMPTION
            trace.note(key, yen, source, day=money.on, reference=money.reference)
            open_yen -= yen
    if lateness.as_if_paid_on and open_yen:
        trace.note("open_at_the_end", open_yen, ASSUMPTION, day=last_day)
    elif not allocation.settled_on:
        trace.note("not_paid_in_full", 0, RECORD)


def _how_paid(lateness: Lateness, money: CreditItem, yen: int, free_until: date) -> str:
    """Gives the key of the step for one part."""
    if (money.on, yen) in lateness.late_parts:
        return "paid_late"
    if money.kind == "credit":
        return "credited"
    if money.on <= free_until:
        return "paid_in_time"
    if not lateness.allocation.is_late_on(money.on):
        return "paid_under_plan"
    if not lateness.allocation.debt.excuses(money):
        return "paid_late"
    return "paid_excused" if money.kind == "delayed_debit" else "paid_by_first_debit"

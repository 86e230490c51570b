"""An account on a business day."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date

from gasledger.domain import events as ev
from gasledger.domain.allocation import Paid, allocate, balance_yen
from gasledger.domain.codec import charge_id
from gasledger.domain.contract import Contract
from gasledger_projections.billing.late_charges import late_kind, lateness_yen
from gasledger_projections.tariffs.pricing import Pricer

AGES = ("not_due_yen", "days_1_30_yen", "days_31_60_yen", "days_61_90_yen", "over_90_days_yen")


@dataclass
class Part:
    reference: str
    date: date
    kind: str
    amount_yen: int


@dataclass
class Line:
    id: str
    kind: str
    period_end: date | None
    obligation_date: date
    early_deadline: date | None
    due_date: date | None
    amount_yen: int
    open_yen: int
    paid_by: list[Part]


@dataclass
class Accrual:
    """A late charge not yet billed: fixed, or what it would be if its bill were paid that day."""

    about: str
    kind: str
    amount_yen: int
    fixed: bool


@dataclass
class Statement:
    contract: str
    as_of: date
    charges: list[Line]
    payments: list[Part]
    accruing: list[Accrual]
    balance_yen: int
    credit_yen: int
    accruing_yen: int
    to_clear_yen: int


def statement(contract_id: str, history: Sequence[ev.Recorded], pricer: Pricer, as_of: date) -> Statement:
    """`open_yen` counts downward corrections, which stand as lines of their own with nothing open."""
    contract = Contract.fold(contract_id, history)
    allocation = allocate(contract.receivables, as_of)
    by_number = {paid.debt.number: paid for paid in allocation}
    lines = []
    for _, event in ev.issued_charges(history):
        if (charge := event.charge).obligation_date <= as_of:
            dates = charge.period_end, charge.obligation_date, charge.early_deadline, charge.due_date
            paid = by_number.get(charge.number)
            standing = (paid.open_yen, _parts(contract_id, paid)) if paid else (0, [])
            lines.append(Line(charge_id(contract_id, charge.number), charge.kind, *dates, charge.amount_yen, *standing))
    for paid in allocation:
        if (debt := paid.debt).kind == "refund":
            day = debt.obligation_date
            lines.append(
                Line("", "refund", None, day, None, day, debt.amount_yen, paid.open_yen, _parts(contract_id, paid))
            )
    lines.sort(key=lambda line: line.obligation_date)
    money = [m for m in contract.receivables.money if m.on <= as_of and m.kind != "credit"]
    billed_late = {paid.debt.about for paid in allocation if paid.debt.kind in ev.LATE_KINDS and paid.debt.amount_yen}
    accruing = [
        a for p in allocation if p.debt.number not in billed_late and (a := _accrual(contract, pricer, p, as_of))
    ]
    balance, accruing_yen = balance_yen(contract.receivables, as_of), sum(a.amount_yen for a in accruing)
    payments = [Part(m.reference, m.on, m.kind, m.amount_yen) for m in money]
    return Statement(
        contract_id,
        as_of,
        lines,
        payments,
        accruing,
        balance,
        max(-balance, 0),
        accruing_yen,
        max(balance + accruing_yen, 0),
    )


def ageing(contract: Contract, as_of: date) -> list[int]:
    """Open yen in each of `AGES`, by days past the due date."""
    buckets = [0] * len(AGES)
    for paid in allocate(contract.receivables, as_of):
        days = (as_of - (paid.debt.due_date or as_of)).days
        buckets[sum(days > bound for bound in (0, 30, 60, 90))] += paid.open_yen
    return buckets


def _parts(contract_id: str, paid: Paid) -> list[Part]:
    return [
        Part(charge_id(contract_id, int(m.reference)) if m.kind == "credit" else m.reference, m.on, m.kind, yen)
        for m, yen in paid.parts
    ]


def _accrual(contract: Contract, pricer: Pricer, paid: Paid, as_of: date) -> Accrual | None:
    bill = paid.debt.bill
    if not bill or not bill.free_until or any(money.kind == "write_off" for money, _ in paid.parts):
        return None
    parts = paid.late_parts + ([(as_of, paid.open_yen)] if paid.open_yen and as_of > bill.free_until else [])
    yen = lateness_yen(pricer, paid.debt, bill, parts)[0] - (bill.late.waived_yen if bill.late else 0)
    return (
        Accrual(charge_id(contract.id, paid.debt.number), late_kind(bill), yen, not paid.open_yen) if yen > 0 else None
    )

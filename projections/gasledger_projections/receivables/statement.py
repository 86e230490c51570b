"""An account on a business day."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import date

from gasledger.domain import events as ev
from gasledger.domain.codec import charge_id
from gasledger.domain.contracts.contract import Contract
from gasledger.domain.effective import undone_in
from gasledger.domain.money.allocated import Allocation
from gasledger.domain.money.allocation import allocate, balance_yen, write_off_effects
from gasledger.domain.money.receivables import CreditItem
from gasledger.domain.stream_kinds import CONTRACT
from gasledger_projections.billing.bill_figures import BillDifference
from gasledger_projections.receivables.payoff import Accrual, payoff
from gasledger_projections.tariffs.pricing import Pricer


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
    is_undone: bool = False
    description: str | None = None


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
    differences_yen: int
    """Settlements and corrections that revised facts call for, and that are not yet issued."""
    bill_differences: list[BillDifference]
    """Those of them that are in gas bills. They may well add up to nothing."""
    items_yen: int
    """One-off items that wait for the next bill."""
    offset_yen: int
    """What the next offset with its payer's other contracts will add to the balance."""
    final_bill_yen: int
    """What the run will add for supply that has ended, and is not yet billed."""
    is_final_bill_held: bool
    """Whether some of that cannot be priced yet, so that `to_clear_yen` is too low."""


@dataclass
class Foreseen:
    """Events that are not recorded yet, but will be whatever is paid."""

    offsets: list[ev.CreditOffset] = field(default_factory=list)
    last_run: list[ev.Event] = field(default_factory=list)
    is_held: bool = False

    def applied_to(self, contract: Contract, history: Sequence[ev.Recorded]) -> list[ev.Recorded]:
        """Applies them to the contract, and gives its history with them."""
        longer, stream = list(history), CONTRACT.named(contract.id)
        for event in (*self.offsets, *self.last_run):
            contract.apply(event, contract.version + 1)
            longer.append(ev.Recorded(longer[-1].position + 1, stream, contract.version, event))
        return longer


def statement(
    contract_id: str, history: Sequence[ev.Recorded], pricer: Pricer, as_of: date, foreseen: Foreseen | None = None
) -> Statement:
    """Draws up the account. `open_yen` allows for downward corrections, which have lines with nothing open."""
    contract, foreseen = Contract.fold(contract_id, history), foreseen or Foreseen()
    allocations = allocate(contract.receivables, as_of)
    by_number = {allocation.debt.number: allocation for allocation in allocations}
    lines, undone = [], undone_in(history)
    for _, event in ev.issued_charges(history):
        if (charge := event.charge).obligation_date <= as_of:
            allocation = by_number.get(charge.number)
            dates = charge.period_end, charge.obligation_date, *_deadlines(charge, allocation)
            paid = (allocation.open_yen, _parts(contract_id, allocation)) if allocation else (0, [])
            yen = charge.amount_yen - sum(part.amount_yen for part in charge.later_parts if part.on > as_of)
            name, is_undone = charge_id(contract_id, charge.number), event.batch in undone
            lines.append(Line(name, charge.kind, *dates, yen, *paid, is_undone, charge.description))
    for allocation in allocations:
        if not (debt := allocation.debt).number:
            day, paid = debt.obligation_date, (allocation.open_yen, _parts(contract_id, allocation))
            lines.append(Line("", debt.kind, None, day, None, debt.due_date, debt.amount_yen, *paid))
    payments = [
        Part(m.reference, m.on, m.kind, m.amount_yen)
        for m in contract.receivables.money
        if m.on <= as_of and m.kind in ("payment", "bank_fee", "delayed_debit", "carried", "offset")
    ]
    for money, yen in write_off_effects(contract.receivables, as_of):
        if money.kind != "write_off":
            kind = "write_off_lowered" if money.kind == "credit" else "recovered"
            lines.append(Line("", kind, None, money.on, None, None, yen, 0, [_part(contract_id, money, yen)]))
        elif yen:
            payments.append(_part(contract_id, money, yen))
    balance, to_come = balance_yen(contract.receivables, as_of), foreseen.applied_to(contract, history)
    paid_off, offset_yen = payoff(contract_id, to_come, pricer, as_of), -sum(e.amount_yen for e in foreseen.offsets)
    accruing_yen = sum(accrual.amount_yen for accrual in paid_off.accruing)
    return Statement(
        contract=contract_id,
        as_of=as_of,
        charges=sorted(lines, key=lambda line: line.obligation_date),
        payments=sorted(payments, key=lambda part: part.date),
        accruing=paid_off.accruing,
        balance_yen=balance,
        credit_yen=max(-balance, 0),
        accruing_yen=accruing_yen,
        to_clear_yen=max(paid_off.owed_yen, 0),
        differences_yen=paid_off.differences_yen,
        bill_differences=paid_off.bill_differences,
        items_yen=paid_off.items_yen,
        offset_yen=offset_yen,
        final_bill_yen=balance_yen(contract.receivables, as_of) - balance - offset_yen,
        is_final_bill_held=foreseen.is_held,
    )


def _deadlines(charge: ev.Charge, allocation: Allocation | None) -> tuple[date | None, date | None]:
    """Gives a charge's early deadline and due date, after any extension."""
    if not allocation:
        return charge.early_deadline, charge.due_date
    return allocation.debt.bill.early_deadline if allocation.debt.bill else None, allocation.debt.due_date


def _parts(contract_id: str, allocation: Allocation) -> list[Part]:
    return [_part(contract_id, money, yen) for money, yen in allocation.parts]


def _part(contract_id: str, money: CreditItem, yen: int) -> Part:
    is_a_charge = money.kind == "credit" and money.reference.isdigit()
    reference = charge_id(contract_id, int(money.reference)) if is_a_charge else money.reference
    return Part(reference, money.on, money.kind, yen)

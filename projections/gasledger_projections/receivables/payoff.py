"""What ends the matter: the balance, and all that the next run or `correct` would add once it is paid."""

from collections import Counter
from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from gasledger.domain import events as ev
from gasledger.domain.codec import charge_id
from gasledger.domain.contracts.contract import Contract
from gasledger.domain.money.allocation import allocate, balance_yen
from gasledger.errors import Hold
from gasledger_projections.billing.bill_figures import BillDifference
from gasledger_projections.billing.bill_run import late_charges_due
from gasledger_projections.billing.corrections import corrections
from gasledger_projections.billing.issuing import Occasion, late_differences
from gasledger_projections.billing.late_charges import late_kind
from gasledger_projections.billing.settlements import settlements
from gasledger_projections.tariffs.pricing import Pricer

_ENOUGH_YEN = 10**15


@dataclass
class Accrual:
    """A late charge not yet billed: fixed, or what it would be if its bill were paid that day."""

    about: str
    kind: str
    amount_yen: int
    fixed: bool


class Payoff(NamedTuple):
    accruing: list[Accrual]
    differences_yen: int
    bill_differences: list[BillDifference]
    items_yen: int
    """One-off items that are dated by then and still to be billed."""
    owed_yen: int
    """What pays the account off, which is negative for credit."""


def payoff(contract_id: str, history: Sequence[ev.Recorded], pricer: Pricer, as_of: date) -> Payoff:
    """Works out the payoff, by paying a copy of the contract in full and letting the run and `correct` work on it."""
    contract = Contract.fold(contract_id, history)
    receivables = contract.receivables
    receivables.money[:] = [money for money in receivables.money if money.on <= as_of]
    items = [item for item in contract.items if item.on <= as_of]
    for item in items:
        if item.amount_yen < 0:
            receivables.receive(item.on, "credit", -item.amount_yen, item.reference)
    bills = [allocation for allocation in allocate(receivables, as_of) if allocation.debt.bill]
    billed, other_yen, charged = _late_yen(contract, as_of), _other_yen(contract), _gas_bills(contract)
    enough = receivables.receive(as_of, "payment", _ENOUGH_YEN, "")
    if as_of >= (contract.billed_through or date.min):
        if contract.loss_to_settle and contract.loss_to_settle <= as_of:
            _apply(contract, settlements(contract, pricer, as_of))
        _apply(contract, corrections(contract, pricer, as_of))
        if contract.to_correct:  # It has left an overestimate to the run, which must count too.
            contract.to_correct = []
            _apply(contract, corrections(contract, pricer, as_of))
    _apply(contract, late_differences(contract, pricer, [allocation.debt for allocation in bills], Occasion(as_of)))
    _apply(contract, late_charges_due(contract, pricer, None, as_of))
    receivables.money.remove(enough)
    due, counted = _late_yen(contract, date.max), _late_yen(contract, as_of)
    accruing, billed_later_yen = [], 0
    for allocation in bills:
        number = allocation.debt.number
        billed_later_yen += due[number] - counted[number]
        if yen := due[number] - billed[number]:
            kind = late_kind(receivables.bill(number))
            accruing.append(Accrual(charge_id(contract_id, number), kind, yen, fixed=not allocation.open_yen))
    owed_yen = balance_yen(receivables, as_of) + billed_later_yen + sum(max(item.amount_yen, 0) for item in items)
    differences = [
        BillDifference(charge_id(contract_id, number), was.period_end, now.yen - was.yen, now.usage_m3 - was.usage_m3)
        for number, now in _gas_bills(contract).items()
        if (was := charged[number]) != now
    ]
    items_yen = sum(item.amount_yen for item in items)
    return Payoff(accruing, _other_yen(contract) - other_yen, differences, items_yen, owed_yen)


class _Charged(NamedTuple):
    period_end: date
    yen: int
    usage_m3: Decimal


def _gas_bills(contract: Contract) -> dict[int, _Charged]:
    bills = ((debt.number, debt.bill) for debt in contract.receivables.debts if debt.bill)
    return {number: _Charged(bill.period_end, bill.gas.yen, bill.usage_m3) for number, bill in bills}


def _apply(contract: Contract, events: Iterable[ev.Event]) -> None:
    """Applies the events. What a hold keeps the real run from issuing is left out here too."""
    with suppress(Hold):
        for event in events:
            contract.apply(event, contract.version + 1)


def _late_yen(contract: Contract, through: date) -> Counter[int | None]:
    """Sums the late charges up to that day, by the bill that they are on."""
    totals: Counter[int | None] = Counter()
    for debt in contract.receivables.debts:
        if debt.kind in ev.LATE_KINDS and debt.obligation_date <= through:
            totals[debt.about] += debt.amount_yen
    return totals


def _other_yen(contract: Contract) -> int:
    receivables = contract.receivables
    credit_yen = sum(money.amount_yen for money in receivables.money if money.kind == "credit")
    return sum(debt.amount_yen for debt in receivables.debts if debt.kind not in ev.LATE_KINDS) - credit_yen

"""When each part of an invoice's balance is to be paid, so that a customer who keeps to it is never late."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import date
from typing import NamedTuple

from gasledger.domain import events as ev
from gasledger.domain.contracts import debits
from gasledger.domain.contracts.contract import Contract
from gasledger.domain.contracts.debits import Collectible
from gasledger.domain.money.allocated import Allocation
from gasledger.domain.money.allocation import allocate
from gasledger.domain.money.directions import as_asked, in_turn
from gasledger.domain.money.receivables import CreditItem, OpenItem


@dataclass
class PaymentTerms:
    awaited: dict[date, int]
    """The part of the balance that the bank has been asked for, and has yet to answer, by debit date."""
    requested: dict[date, int]
    """What the bank will take on those dates, which is more if a bill has been lowered or paid since."""
    open_charges: set[int]
    due: Counter[date] = field(default_factory=Counter)
    """The open yen by due date, without what the bank has been asked for."""
    early: Counter[date] = field(default_factory=Counter)
    """The open yen by early deadline, of those still to come."""
    paid_ahead_yen: int = 0
    """The part of the balance that is paid by money which is recorded, but dated after the invoice."""
    former_payers_yen: int = 0
    """The part of the balance that a former payer is asked for instead."""
    free_until: date | None = None
    """The last day on which any open bill can be paid with no late charge."""
    is_behind_older_debts: bool = False
    """Whether money pays other debts before this invoice's gas bill."""
    clear_by: date | None = None
    """The day by which paying off a final invoice ends the late charges of earlier bills that are still open."""
    by_debit: "DebitTerms | None" = None
    """The terms that replace the deadlines for a customer with a mandate."""
    instalments: list[ev.Instalment] = field(default_factory=list)
    """What is left of each part of a plan that is being kept. It is in the balance, but in none of the deadlines."""

    @property
    def planned_yen(self) -> int:
        return sum(part.yen for part in self.instalments)

    def planned_after(self, debit_on: date | None) -> int:
        """Sums the parts that a debit of that day leaves."""
        return sum(part.yen for part in self.instalments if not debit_on or part.due > debit_on)

    def not_debited_on(self, day: date | None) -> dict[date, int]:
        """Gives the yen whose due dates were extended beyond that debit date, by due date."""
        extended = self.by_debit.extended if self.by_debit else {}
        return {due: yen for due, yen in sorted(extended.items()) if day and due > day and yen}

    @staticmethod
    def at_the_bank(contract: Contract, collectibles: Sequence[Collectible], day: date) -> "PaymentTerms":
        """Begins the terms with what unanswered requests will bring."""
        awaited: Counter[date] = Counter()
        for collectible in collectibles:
            if collectible.awaited_on:
                awaited[collectible.awaited_on] += collectible.awaited_yen
        requested = {request.on: request.amount_yen for request in debits.unanswered_requests(contract, day)}
        return PaymentTerms(awaited, requested, {collectible.allocation.debt.number for collectible in collectibles})


class DebitTerms(NamedTuple):
    overdue_yen: int
    """The yen that is past its due date, and not because it awaits its first debit."""
    extended: Counter[date]
    """The yen that is not debited until its new due date, by that date."""
    has_earlier_slip: bool
    """Whether it takes in a debt that was billed before the mandate."""
    disputed_yen: int
    has_late_bill: bool
    """Whether it takes in a bill that will bear a late charge even so, as after a failed debit."""


def last_day_of(lines: Sequence[ev.ChargeIssued]) -> date:
    """Gives the day by which all of an invoice's charges have arisen."""
    return max(lines[0].on, *(issued.charge.obligation_date for issued in lines))


def payment_terms(contract: Contract, lines: Sequence[ev.ChargeIssued]) -> PaymentTerms:
    """Works out the terms of the invoice with those lines. The contract must be as it was just after it."""
    receivables, issued_on, last_day = contract.receivables, lines[0].on, last_day_of(lines)
    receivables.require_complete_on(last_day)
    collectibles = debits.collectibles(contract, as_asked(allocate(receivables)), last_day)
    terms = terms_for(contract, collectibles, lines[0].charge.number, Asking(issued_on, last_day, lines[-1].debit_on))
    if receivables.money_after(last_day):
        open_then_yen = sum(allocation.open_yen for allocation in allocate(receivables, last_day))
        terms.paid_ahead_yen = open_then_yen - sum(collectible.allocation.open_yen for collectible in collectibles)
    return terms


class Asking(NamedTuple):
    """The days of a page that asks for money."""

    on: date
    arisen_by: date
    debit_on: date | None


def terms_for(contract: Contract, collectibles: Sequence[Collectible], invoice: int, asking: Asking) -> PaymentTerms:
    """Works out the terms on which the invoice of that number asks for these open debts."""
    terms = PaymentTerms.at_the_bank(contract, collectibles, asking.arisen_by)
    asked, plan, planned_yen = [], None, 0
    for collectible in collectibles:
        debt = collectible.allocation.debt
        if its_plan := collectible.allocation.plan_on(asking.arisen_by):
            plan, planned_yen = its_plan, planned_yen + collectible.free_yen + collectible.planned_yen
        elif contract.awaits_a_former_payer(debt, asking.on):
            terms.former_payers_yen += collectible.free_yen
        else:
            asked.append(Allocation(debt, [], collectible.free_yen))
    if plan:
        terms.instalments = plan.parts_left(planned_yen)
    if len(asked) > 1:
        asked = in_turn(asked, CreditItem(asking.arisen_by, 0, "payment", 0, ""))
    add_deadlines(terms, asked, asking.on)
    debts = [allocation.debt for allocation in asked if allocation.open_yen]
    terms.is_behind_older_debts = invoice in (debt.number for debt in debts[1:])
    terms.free_until = max((debt.bill.free_until or date.min for debt in debts if debt.bill), default=None)
    terms.clear_by = _clear_by(contract.final_bill, invoice, debts, asking.on)
    terms.by_debit = _debit_terms(contract, asked, asking.on, asking.debit_on or asking.on)
    return terms


def _clear_by(final: OpenItem | None, invoice: int, debts: Sequence[OpenItem], day: date) -> date | None:
    """Gives a final invoice's deadline, if paying everything by then is what keeps an earlier bill in time."""
    if final and final.number == invoice:
        return final.first_deadline if sum(debt.bill is not None for debt in debts) > 1 else None
    if final and final.number < invoice and day <= final.first_deadline:
        return final.first_deadline if any(_is_late_on(debt, day) for debt in debts) else None
    return None


def add_deadlines(terms: PaymentTerms, asked: Sequence[Allocation], issued_on: date) -> None:
    """Adds each debt's deadlines. It is due by that of any debt after it, or it would take that one's money."""
    due, early = date.max, None
    for allocation in reversed(asked):
        debt = allocation.debt
        if debt.due_date and debt.due_date < issued_on:  # Nothing else can be asked for by a day that is past.
            terms.due[debt.due_date] += allocation.open_yen
        else:
            due = min(due, debt.due_date or due)
            terms.due[issued_on if due == date.max else due] += allocation.open_yen
        if debt.bill and debt.bill.early_deadline and debt.bill.early_deadline >= issued_on and allocation.open_yen:
            early = min(debt.bill.early_deadline, early or date.max)
        if early:
            terms.early[early] += allocation.open_yen
    if len(terms.early) > 1:
        terms.early = Counter(dict(sorted(terms.early.items())))


def _debit_terms(contract: Contract, asked: Sequence[Allocation], issued_on: date, debit_on: date) -> DebitTerms:
    overdue_yen = 0
    extended: Counter[date] = Counter()
    for allocation in asked:
        debt = allocation.debt
        if debt.due_date and debt.due_date < issued_on and not debt.awaits_debit_on(issued_on):
            overdue_yen += allocation.open_yen
        elif debt.due_date and debt.is_extended:
            extended[debt.due_date] += allocation.open_yen
    billed_on = (each.debt.issued_on for each in asked if each.open_yen and each.debt.number)
    has_earlier_slip = any(day and day < issued_on and not contract.pays_by_debit(day) for day in billed_on)
    disputed_yen = sum(allocation.open_yen for allocation in asked if debits.is_disputed(contract, allocation.debt))
    has_late_bill = any(allocation.open_yen and _is_late_on(allocation.debt, debit_on) for allocation in asked)
    return DebitTerms(overdue_yen, extended, has_earlier_slip, disputed_yen, has_late_bill)


def _is_late_on(debt: OpenItem, day: date) -> bool:
    free_until = debt.bill and debt.bill.free_until
    return bool(free_until and free_until < day and not debt.awaits_debit_on(day))

"""What a contract brings from another system, and what is refused of it."""

from collections.abc import Sequence
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from msgspec.structs import replace

from gasledger.domain import events as ev
from gasledger.domain.contracts.customers import doubt_over_first_bills
from gasledger.domain.contracts.state import ContractState
from gasledger.domain.decisions import ALREADY_RECORDED, Decision, objection, refusal
from gasledger.domain.reference_data import ReferenceData


class Balance(NamedTuple):
    """One part of an opening balance. Debts that fall due on different days are parts of their own."""

    on: date
    amount_yen: int
    due_date: date | None

    def event(self, contract: str) -> ev.BalanceCarried:
        due_date = (self.due_date or self.on) if self.amount_yen > 0 else None
        reference = f"opening-{contract}-{self.on}" + (f"-{due_date}" if due_date else "")
        return ev.BalanceCarried(
            on=self.on, contract=contract, reference=reference, amount_yen=self.amount_yen, due_date=due_date
        )


def require_before_our_bills(contract: ContractState, part: Balance) -> None:
    """Refuses a balance from our start on, which may hold gas that we have billed too. A recorded day stays good."""
    is_known_day = any(each.on == part.on for each in contract.archive.carried_balances.values())
    if contract.billed_through and part.amount_yen and part.on >= contract.start_date and not is_known_day:
        raise refusal(
            "date",
            "moving.balance_overlaps",
            contract=contract.id,
            start=contract.start_date,
            end=contract.billed_through,
        )


def carry_balance(contract: ContractState, parts: Sequence[Balance], *, is_all: bool) -> Decision:
    """Records the parts in place of those on record. Unless they are meant as all, repeating some is no change."""
    recorded = contract.archive.carried_balances
    wanted = [part.event(contract.id) for part in parts if part.amount_yen]
    new = [event for event in wanted if _is_new(contract, event)]
    if wanted and not new and not is_all:
        return ALREADY_RECORDED
    kept = {event.reference for event in wanted if event not in new}
    withdrawn = [
        replace(ev.unrecorded(event), amount_yen=-event.amount_yen, withdrawn=True)
        for reference, event in recorded.items()
        if reference not in kept
    ]
    if not recorded or not (withdrawn or new):
        return Decision(new)
    yen, day = sum(event.amount_yen for event in recorded.values()), min(event.on for event in recorded.values())
    return Decision(
        [*withdrawn, *new], objection("amount", "moving.balance_differs", contract=contract.id, yen=yen, day=day)
    )


def carry_usage(contract: ContractState, period_end: date, usage_m3: Decimal, reference: ReferenceData) -> Decision:
    """Records the usage that another system billed. Refuses a period that reaches into the days that we bill."""
    known = contract.archive.carried_m3.get(period_end)
    if known == usage_m3:
        return ALREADY_RECORDED
    if period_end >= contract.start_date:
        raise refusal("period_end", "moving.usage_overlaps", contract=contract.id, start=contract.start_date)
    carried = ev.UsageCarried(on=period_end, contract=contract.id, usage_m3=usage_m3)
    if known is None:
        return Decision([carried, *doubt_over_first_bills(contract, reference)])
    return Decision(
        [carried], objection("usage", "moving.usage_differs", contract=contract.id, day=period_end, m3=known)
    )


def _is_new(contract: ContractState, event: ev.BalanceCarried) -> bool:
    known = contract.archive.carried_balances.get(event.reference)
    return not known or known.amount_yen != event.amount_yen

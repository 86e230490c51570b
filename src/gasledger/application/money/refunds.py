"""Pays credit back."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from typing import NamedTuple

from gasledger.application.money.recent import just_recorded, recent
from gasledger.application.plans import Heading
from gasledger.application.request import Request
from gasledger.application.work import Work
from gasledger.domain import events as ev
from gasledger.domain.allocation import balance_yen
from gasledger.domain.contract import Contract
from gasledger.domain.undoing import standing
from gasledger.messages import Message
from gasledger_projections.receivables.clearing import clearing


class Refunded(NamedTuple):
    contract: str
    amount_yen: int
    reference: str
    skipped: bool
    """Its reference was already recorded."""
    notes: Sequence[Message] = ()


@dataclass(frozen=True)
class Refund(Request[Refunded]):
    """All of the credit, unless an amount is given."""

    contract: str
    on: date
    amount_yen: int | None = None
    reason: str | None = None
    reference: str | None = None

    may_need_second_person = True

    def outgoing_yen(self, result: Refunded) -> int:
        return result.amount_yen

    def earlier_parts(self, work: Work) -> list[ev.MoneyEvent]:
        return recent(work, self.contract, ev.CreditRefunded)

    def heading(self) -> Heading:
        return Heading("refund", self.on, self.reason)

    def decide(self, work: Work) -> Refunded:
        contract, payments = work.contract(self.contract), work.payments([self.reference or ""])
        history = work.repository.history(contract.id)
        twin = just_recorded(history, ev.CreditRefunded, self.on, self.amount_yen, self.reason)
        if twin and not self.reference and twin.reference.startswith(f"refund-{contract.id}-"):
            return Refunded(contract.id, twin.amount_yen, twin.reference, True, [Message("money.another_refund")])
        last_day = max(
            self.on,
            *(
                each.event.on
                for each in standing(history)
                if isinstance(each.event, ev.ChargeIssued | ev.MoneyEvent | ev.ContractOpened | ev.ItemRecorded)
            ),
        )
        last_day = max(last_day, contract.loss_to_settle or last_day)
        to_come_yen = clearing(contract.id, history, work.repository.pricer(), last_day).owed_yen - balance_yen(
            contract.receivables
        )
        decision = contract.refund(self.amount_yen, self.on, self.reference, payments, max(to_come_yen, 0))
        is_new = work.accept(decision)
        made = (
            next((each for each in decision.events if isinstance(each, ev.MoneyEvent)), None)
            or payments.latest[self.reference or ""]
        )
        notes = [*decision.notes, *(_unbilled_again(contract, history) if is_new else ())]
        return Refunded(contract.id, made.amount_yen, made.reference, not is_new, notes)


def _unbilled_again(contract: Contract, history: Sequence[ev.Recorded]) -> list[Message]:
    """Credit from a cancelled or undone bill is usually needed for the bill that replaces it."""
    charges = (issued.charge for _, issued in ev.issued_charges(history))
    periods = [
        (charge.period_start, charge.period_end)
        for charge in charges
        if charge.reverses == "gas" and not contract.is_billed_on(charge.period_end)
    ]
    if cancelled := contract.receivables.cancelled_last_bill():
        bill = contract.receivables.bill(cancelled.number)
        periods.append((bill.period_start, bill.period_end))
    if not periods or contract.is_closed:
        return []
    start, end = min(periods)[0], max(periods)[1]
    return [Message("money.refund_before_rebilling", contract=contract.id, start=start, end=end)]

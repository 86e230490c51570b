"""Pays credit back."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from typing import NamedTuple

import msgspec

from gasledger.application import recent
from gasledger.application.batch_work import BatchWork
from gasledger.application.money.duplicates import payment_register
from gasledger.application.money.foreseen import foreseen
from gasledger.application.plans import BatchHeader
from gasledger.application.request import Request
from gasledger.domain import events as ev
from gasledger.domain.collectors import AT_THE_COUNTER
from gasledger.domain.contracts.contract import Contract
from gasledger.domain.decisions import refusal
from gasledger.domain.effective import effective_events
from gasledger.domain.money.allocation import balance_yen
from gasledger.domain.stream_kinds import APPROVAL
from gasledger.messages import Message
from gasledger.storage.read_models import approvals
from gasledger_projections.receivables.payoff import payoff
from gasledger_projections.receivables.rebilling import to_be_billed_again_yen

_BEARS_ON_THE_BALANCE = (ev.ChargeIssued, ev.MoneyEvent, ev.ContractOpened, ev.ItemRecorded)


class Refunded(NamedTuple):
    contract: str
    amount_yen: int
    reference: str
    skipped: bool
    """Whether its reference was already recorded."""
    notes: Sequence[Message] = ()


@dataclass(frozen=True)
class Refund(Request[Refunded]):
    """Pays back all of a contract's credit, unless an amount is given."""

    contract: str
    on: date
    amount_yen: int | None = None
    reason: str | None = None
    reference: str | None = None
    in_cash: bool = False
    """Whether it is paid at the counter, and not from our main bank account."""

    may_need_second_person = True

    def outgoing_yen(self, result: Refunded) -> int:
        return result.amount_yen

    def earlier_yen(self, work: BatchWork, result: Refunded) -> int:
        return recent.moved_yen(work, self.contract, ev.CreditRefunded)

    def header(self) -> BatchHeader:
        return BatchHeader("refund", self.on, self.reason)

    def decide(self, work: BatchWork) -> Refunded:
        contract, payments = work.contracts.whole(self.contract), payment_register(work, [self.reference or ""])
        history = work.repository.history(contract.id)
        duplicate = recent.just_recorded(history, ev.CreditRefunded, self.on, self.amount_yen, self.reason)
        if duplicate and not self.reference and duplicate.reference.startswith(f"refund-{contract.id}-"):
            notes = [Message("money.another_refund")]
            return Refunded(contract.id, duplicate.amount_yen, duplicate.reference, True, notes)
        days = (each.event.on for each in effective_events(history) if isinstance(each.event, _BEARS_ON_THE_BALANCE))
        last_day = max(self.on, *days, contract.loss_to_settle or self.on)
        pricer = work.repository.pricer()
        to_come_yen = payoff(contract.id, history, pricer, last_day).owed_yen - balance_yen(contract.receivables)
        to_come_yen += to_be_billed_again_yen(contract, history, pricer)
        if contract.end_date and not contract.is_closed:  # Its last run issues any such bill too.
            day = max(last_day, contract.end_date)
            to_come_yen = max(to_come_yen, _with_the_final_bill_yen(work, contract.id, history, day))
        kept_back = max(to_come_yen, 0), _unconfirmed_yen(work, history)
        decision = contract.refund(self.amount_yen, self.on, self.reference, payments, *kept_back)
        for event in decision.events:
            if isinstance(event, ev.CreditRefunded) and self.in_cash:
                event.channel = AT_THE_COUNTER
        if decision.events:
            self._require_no_other_waiting(work)
        is_new = work.accept(decision)
        new = next((each for each in decision.events if isinstance(each, ev.MoneyEvent)), None)
        made = new or payments.latest[self.reference or ""]
        return Refunded(contract.id, made.amount_yen, made.reference, not is_new)

    def _require_no_other_waiting(self, work: BatchWork) -> None:
        """Refuses a refund while another of the contract awaits approval, since both would be sent."""
        for number in approvals.waiting(work.db):
            asked = work.load(APPROVAL, number).asked
            other = msgspec.json.decode(asked.arguments, type=Refund) if asked.request == "Refund" else None
            if other and other.contract == self.contract and other != self:
                raise refusal("contract", "money.refund_awaits_approval", contract=self.contract, number=number)
            if other == self:
                return  # It is being approved, and an earlier release may have let others wait behind it.


def _with_the_final_bill_yen(work: BatchWork, name: str, history: Sequence[ev.Recorded], day: date) -> int:
    """Works out what is still to be issued to a contract that has ended, its final bill included."""
    contract, pricer = Contract.fold(name, history), work.repository.pricer()
    balance = balance_yen(contract.receivables)
    longer = foreseen(work.repository, Contract.fold(name, history), {}, pricer, day).applied_to(contract, history)
    return payoff(name, longer, pricer, day).owed_yen - balance


def _unconfirmed_yen(work: BatchWork, history: Sequence[ev.Recorded]) -> int:
    """Adds up the contract's money that a store has yet to confirm, with any that came from its payer's others."""
    yen = Counter[str]()
    for _, _, _, event in effective_events(history):
        if isinstance(event, ev.PaymentReceived) and event.provisional:
            yen[event.reference] += event.amount_yen
        elif isinstance(event, ev.CreditOffset):
            yen[event.source] += event.amount_yen
    receipts = filter(None, map(payment_register(work, yen).unreversed, yen))
    return sum(max(yen[receipt.reference], 0) for receipt in receipts if receipt.is_provisional)

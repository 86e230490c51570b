"""Records payments and their reversals. Money of a payer is divided among its contracts on the way."""

from collections import Counter
from collections.abc import Collection
from datetime import date

from gasledger.application.batch_work import BatchWork
from gasledger.application.payers.accounts import PayerAccounts
from gasledger.application.payers.offsetting import offset_credit, withdraw_offsets
from gasledger.domain import events as ev
from gasledger.domain.contracts.contract import Contract
from gasledger.domain.effective import effective_events
from gasledger.domain.money.payment_register import PaymentRegister, Receipt, method_of
from gasledger.domain.money.references import debit_day_of, is_from_the_bank
from gasledger.domain.payer_account import PayerAccount
from gasledger.messages import Message
from gasledger.rules.months import DAY
from gasledger.storage import streams
from gasledger.storage.database import Database
from gasledger.storage.read_models import payments
from gasledger.storage.read_models.batches import BatchRow


class Receipts:
    """Takes the events of a decision about money. The `contract` of a payment that it is given may be a payer."""

    def __init__(self, work: BatchWork, notes: list[Message]) -> None:
        self._work, self._notes = work, notes
        self._accounts = PayerAccounts(work.repository)

    def account(self, payer: str, day: date) -> PayerAccount:
        return self._accounts.to_change(self._work, payer, day)

    def can_take(self, owner: str, day: date) -> bool:
        """Tells whether money of that day has somewhere to go. A payer's has not, with no contract and no debt."""
        return bool(self._work.contracts.named([owner])) or self.account(owner, day).can_take_money(day)

    def record(self, event: ev.Event) -> None:
        if isinstance(event, ev.PaymentReversed) and event.contract:
            self._note_printed_receipt(event.contract, event.reverses)
        self._record(event)

    def _record(self, event: ev.Event) -> None:
        if isinstance(event, ev.PaymentReceived) and event.contract:
            self._receive(event, event.contract)
            return
        self._work.record(event)
        if isinstance(event, ev.PaymentReversed) and event.contract and self._work.contracts.get(event.contract).payers:
            withdraw_offsets(self._work, event.contract, event.reverses)

    def record_from_the_bank(self, event: ev.Event) -> None:
        """Lets the bank's own record take the place of the same money typed by hand, and notes that it does."""
        if isinstance(event, ev.PaymentReceived) and event.contract:
            for typed in self.earlier_duplicates(event.contract, event.reference, event.on, event.amount_yen):
                if not is_from_the_bank(typed.reference) and method_of(typed.method) in (None, event.method):
                    self._withdraw(typed, event.row)
                    break
        self.record(event)

    def earlier_duplicates(self, owner: str, reference: str, day: date, amount_yen: int) -> list[Receipt]:
        """Finds the effective payments of earlier batches that are like this one of that contract or payer."""
        contract, payer = self._contract_and_payer(owner, day)
        if payer:
            contracts = self.account(payer, day).contracts
            # Two contracts of one payer may well pay the same amount on one day, each for itself.
            owners = {owner, payer} if contract else {payer, *(each.id for each in contracts)}
        else:
            self._work.contracts.load_history([owner], lambda each: each.receivables.accepts_money_on(day))
            contracts, owners = [self._work.contracts.get(owner)], {owner}
        references = _references_of(contracts, day, amount_yen) - {reference}
        if not references:
            return []
        register = PaymentRegister(payments.movements(self._work.db, references, through=self._work.began_at))
        found = filter(None, map(register.unreversed, sorted(references)))
        return [receipt for receipt in found if amount_yen in map(receipt.shares.get, owners)]

    def _receive(self, payment: ev.PaymentReceived, owner: str) -> None:
        contract, payer = self._contract_and_payer(owner, payment.on)
        # A debit pays what its request named.
        if not payer or (contract and debit_day_of(payment.reference)):
            self._work.record(payment)
            return
        account = offset_credit(self._work, payer, payment.on, self._accounts)
        for part in account.divide(payment):
            self._work.record(part)
        # It may have freed later money that was recorded before it.
        offset_credit(self._work, payer, max(account.last_day, payment.on), self._accounts)

    def _contract_and_payer(self, owner: str, day: date) -> tuple[Contract | None, str | None]:
        contract = self._work.contracts.named([owner]).get(owner)
        return contract, contract.payer_on(day) if contract else owner

    def _withdraw(self, typed: Receipt, row: int | None) -> None:
        yen, day = typed.amount_yen, typed.on
        self._notes.append(
            Message("bank.replaces_typed", contract=typed.owner, yen=yen, day=day, typed=typed.reference)
        )
        for withdrawal in typed.withdrawals():
            withdrawal.row = row
            self._record(withdrawal)  # The same money takes its place, so any receipt for it is still right.

    def _note_printed_receipt(self, contract: str, reference: str) -> None:
        events = (each.event for each in effective_events(self._work.repository.history(contract)))
        if printed := [each for each in events if isinstance(each, ev.ReceiptPrinted) and each.reference == reference]:
            last = printed[-1]
            note = Message("receipt.no_longer_right", contract=last.owner, reference=reference, day=last.on)
            self._notes += [] if note in self._notes else [note]


def payment_in(db: Database, batch: BatchRow) -> ev.PaymentReceived | None:
    """Finds the payment that was typed or assigned in a batch, or the first part of it."""
    if batch.kind not in ("pay", "assign"):
        return None
    events = (each.event for each in streams.decoded(streams.of_batch(db, batch.number, batch.first, batch.last)))
    return next((event for event in events if isinstance(event, ev.PaymentReceived)), None)


def _references_of(contracts: Collection[Contract], day: date, amount_yen: int) -> set[str]:
    """Finds the money of that day that comes to that amount, on one of the contracts or over them all."""
    of_the_day = [money for each in contracts for money in each.receivables.money_after(day - DAY) if money.on == day]
    found = {money.reference for money in of_the_day if money.amount_yen == amount_yen}
    if len(of_the_day) > 1:
        totals: Counter[str] = Counter()
        for money in of_the_day:
            totals[money.reference] += money.amount_yen
        found |= {reference for reference, yen in totals.items() if yen == amount_yen}
    return found

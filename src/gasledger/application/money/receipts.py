"""Records payments and their reversals. Money of a payer is divided among its contracts on the way."""

from collections import Counter
from collections.abc import Collection
from datetime import date
from functools import cached_property

from msgspec.structs import replace

from gasledger.application.batch_work import BatchWork
from gasledger.application.payers.accounts import PayerAccounts
from gasledger.application.payers.offsetting import offset_credit, withdraw_offsets
from gasledger.domain import events as ev
from gasledger.domain.contracts import bank_fees
from gasledger.domain.contracts.contract import Contract
from gasledger.domain.contracts.debits import Collectible
from gasledger.domain.effective import effective_events
from gasledger.domain.money.allocation import balance_yen
from gasledger.domain.money.payment_register import PaymentRegister, Receipt, method_of
from gasledger.domain.money.references import bank_fee_reference, debit_day_of, is_from_the_bank
from gasledger.domain.payer_account import PayerAccount
from gasledger.messages import Message
from gasledger.rules.months import DAY
from gasledger.storage import streams
from gasledger.storage.database import Database
from gasledger.storage.read_models import batches, payments
from gasledger.storage.read_models.batches import BatchRow


class Receipts:
    """Takes the events of a decision about money. The `contract` of a payment that it is given may be a payer."""

    def __init__(self, work: BatchWork, notes: list[Message]) -> None:
        self._work, self._notes = work, notes
        self._accounts = PayerAccounts(work.repository)
        self._most_fee_yen = int(work.reference.office.settings.get("transfer_fee_yen") or 0)

    def account(self, payer: str, day: date) -> PayerAccount:
        return self._accounts.to_change(self._work, payer, day)

    def can_take(self, owner: str, day: date) -> bool:
        """Tells whether money of that day has somewhere to go. A payer's has not, with no contract and no debt."""
        return bool(self._work.contracts.named([owner])) or self.account(owner, day).can_take_money(day)

    def record(self, event: ev.Event) -> None:
        if isinstance(event, ev.PaymentReversed) and event.contract and self._has_printed_receipts:
            self._note_printed_receipt(event.contract, event.reverses)
        self._record(event)

    def _record(self, event: ev.Event) -> None:
        if isinstance(event, ev.PaymentReceived) and event.contract:
            self._receive(event, event.contract)
            return
        self._work.record(event)
        if isinstance(event, ev.PaymentReversed) and event.contract:
            self._withdraw_offsets(event.contract, event.reverses)
            if self._may_have_borne_fees and not (event.channel and event.channel.collector):
                self._withdraw_fees(event)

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
        if contract and (not payer or debit_day_of(payment.reference)):
            short_yen = self._shortfall_yen(payment, [contract])
            self._work.record(payment)
            if short_yen:
                self._work.record(bank_fees.fee_borne(replace(payment, amount_yen=short_yen)))
            return
        assert payer
        account = offset_credit(self._work, payer, payment.on, self._accounts)
        short_yen = self._shortfall_yen(payment, account.contracts, account)
        noticed = account.noticed_for(payment, payment.amount_yen + short_yen)
        for part in account.divide(payment, noticed):
            self._work.record(part)
        for part in account.divide(replace(payment, amount_yen=short_yen), noticed) if short_yen else ():
            self._work.record(bank_fees.fee_borne(part))
        # It may have freed later money that was recorded before it.
        offset_credit(self._work, payer, max(account.last_day, payment.on), self._accounts)

    def _shortfall_yen(
        self, payment: ev.PaymentReceived, contracts: Collection[Contract], account: PayerAccount | None = None
    ) -> int:
        """Gives what we bear of a transfer that is about to be recorded, and notes it. A part of one bears none."""
        day = payment.on
        if not self._most_fee_yen or method_of(payment.method) != "transfer" or payment.receipt_yen:
            return 0
        self._work.contracts.load_history([each.id for each in contracts], lambda each: bank_fees.can_tell(each, day))
        owed, noticed = list[Collectible](), list[int]()
        for contract in contracts:
            found = bank_fees.owed_on(contract, day)
            own = [each for each in found if not account or account.answers_for(contract, each.allocation.debt, day)]
            owed += own
            noticed += bank_fees.noticed_yen(contract, own, day)
        # Money that came later may have made up the shortfall, and must not be made credit.
        unpaid_yen = sum(max(balance_yen(each.receivables), 0) for each in contracts) - payment.amount_yen
        most_yen = min(self._most_fee_yen, unpaid_yen)
        if short_yen := bank_fees.shortfall_yen(payment.amount_yen, owed, noticed, day, most_yen):
            self._notes.append(Message("money.bank_fee_borne", contract=payment.contract, yen=short_yen))
        return short_yen

    @cached_property
    def _may_have_borne_fees(self) -> bool:
        events = (each.event for each in self._work.reference.history)
        return any(isinstance(each, ev.SettingsRecorded) and "transfer_fee_yen" in each.values for each in events)

    def _withdraw_fees(self, reversal: ev.PaymentReversed) -> None:
        """Takes back what we bore of a transfer that was never made. A payer's may be on any of its contracts."""
        reference = bank_fee_reference(reversal.reverses)
        self._work.write()
        borne = (each for each in payments.movements(self._work.db, [reference]) if each.kind == "bank_fee")
        for name in sorted({each.contract for each in borne if each.contract}):
            if fee := self._work.contracts.whole(name).archive.bank_fees.get(reversal.reverses):
                self._work.record(replace(bank_fees.withdrawal_of(fee), row=reversal.row))
                self._withdraw_offsets(name, reference)

    def _withdraw_offsets(self, contract: str, source: str) -> None:
        if self._work.contracts.get(contract).payers:
            withdraw_offsets(self._work, contract, source)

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

    @cached_property
    def _has_printed_receipts(self) -> bool:
        return bool(batches.openings_before(self._work.db, None, "receipt", 1))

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

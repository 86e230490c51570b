"""Records a collector's answer to a debit, once it is known whose it is. A bank's and a card company's are alike."""

from collections.abc import Collection
from datetime import date
from typing import Any

from gasledger.application.importing import Importer
from gasledger.application.money.bank_money import received, take, who
from gasledger.application.money.receipts import Receipts
from gasledger.domain import collectors
from gasledger.domain import events as ev
from gasledger.domain.contracts.customers import doubt_over_debit
from gasledger.domain.contracts.failed_debits import notice_of
from gasledger.domain.decisions import ALREADY_RECORDED, Decision, objection
from gasledger.domain.money.debiting import (
    ANOTHER_REASON,
    CARD_DECLINED,
    ENDS_THE_MANDATE,
    KNOWN_FAILURES,
    NAME_DIFFERS,
    YUCHO,
)
from gasledger.domain.money.first_debits import STOPPED_BY_US
from gasledger.domain.money.payment_register import PaymentRegister, Receipt
from gasledger.files.zengin import DebitResult
from gasledger.messages import Message
from gasledger.storage.read_models import debit_requests
from gasledger.storage.read_models.debit_requests import Requested

_NAMED = 10


class Answers:
    def __init__(self, importer: Importer[Any], collector: ev.Collector, bank: str | None = None) -> None:
        """Prepares for one collector's results. `bank` is our account, if its file names one."""
        self._importer, self._work, self._notes = importer, importer.work, importer.report.notes
        self._collector, self._channel = collector, collectors.channel_of(collector, bank)
        self._receipts = Receipts(importer.work, importer.report.notes)

    def take(
        self, item: DebitResult, owner: str | None, reference: str, register: PaymentRegister, asked_yen: int | None
    ) -> None:
        """Records a result. Its amount stands, whatever the request was for."""
        decision = self._decide(item, owner, reference, register) if item.amount_yen else ALREADY_RECORDED
        is_new = take(self._importer, self._receipts, item, reference, decision)
        if is_new and asked_yen and item.amount_yen != asked_yen:
            self._notes.append(Message("bank.other_amount", contract=owner, yen=item.amount_yen, asked=asked_yen))

    def refuse_as_anothers(self, row: int | None, day: date, request: Requested) -> None:
        fault = Message(
            "collector.anothers_request",
            contract=request.contract,
            yen=request.amount_yen,
            day=day,
            asked=collectors.named(request.collector),
            answering=collectors.named(self._collector.id),
        )
        self._importer.problems.add(row, None, None, fault)

    def note_unanswered(self, day: date, answered: Collection[str | None]) -> None:
        """Names the contracts that the same requests had, and that a file of their results has left out."""
        asked = list(debit_requests.in_force(self._work.db, day, self._collector.id))
        # Each request has a file of results of its own. One that answers none of them is short of them all.
        scopes = {each.scope for each in asked if each.contract in answered} or {each.scope for each in asked}
        if left := [each.contract for each in asked if each.scope in scopes and each.contract not in answered]:
            self._notes.append(Message("bank.no_result_for", count=len(left), day=day, contracts=left[:_NAMED]))

    def _received(self, item: DebitResult, reference: str, owner: str | None) -> ev.PaymentReceived:
        return received(self._importer, item, reference, owner, self._collector.kind, self._channel)

    def _decide(self, item: DebitResult, owner: str | None, reference: str, register: PaymentRegister) -> Decision:
        known, paid = register.latest.get(reference), register.unreversed(reference)
        if paid:
            return self._against_payment(item, paid)
        if known and (item.result or known.is_payment):
            return ALREADY_RECORDED  # It failed before too, or it was paid and has since been reversed by hand.
        if item.result:
            return Decision(self._failure(item, owner, reference))
        payment = self._received(item, reference, owner)
        if not known:
            return Decision([payment])
        contradiction = objection("result", "bank.recorded_as_failed", who=who(item, owner), day=item.on)
        return Decision([payment, *self._doubt(item, owner)], contradiction)

    def _against_payment(self, item: DebitResult, paid: Receipt) -> Decision:
        withdrawn, options = paid.withdrawals(), self._importer.options
        owner = next(iter(paid.parts)) if len(paid.parts) == 1 else None
        supersedes = objection("result", "bank.recorded_as_paid", who=who(item, owner), day=item.on)
        if item.result:
            return Decision([*withdrawn, *self._failure(item, owner, paid.reference)], supersedes)
        if options.supplier_delay and not paid.supplier_delay:
            if options.revise:
                delayed = (
                    self._received(item._replace(on=paid.on, amount_yen=yen), paid.reference, contract)
                    for contract, yen in paid.parts.items()
                )
                return Decision([*withdrawn, *delayed], supersedes)
            self._importer.note_once(Message("bank.delay_not_amended"))
        return ALREADY_RECORDED

    def _failure(self, item: DebitResult, owner: str | None, reference: str) -> list[ev.Event]:
        is_at_yucho = item.account[:1] in (("",), (YUCHO,))
        is_known = item.result in KNOWN_FAILURES or (item.result == NAME_DIFFERS and is_at_yucho)
        if item.result == CARD_DECLINED:
            failure = Message("bank.card_declined", yen=item.amount_yen, who=owner or item.name)
        elif is_known:
            failure = Message("bank.debit_failed", yen=item.amount_yen, who=who(item, owner), result=item.result)
        else:
            failure = Message("bank.unknown_result", yen=item.amount_yen, who=who(item, owner), result=item.result)
        self._notes.append(failure)
        if not owner:
            return []
        contract = self._work.contracts.named([owner])[owner]
        events: list[ev.Event] = [
            contract.note_failed_debit(reference, item.on, item.amount_yen, item.result, self._channel)
        ]
        if item.result != STOPPED_BY_US:
            events.append(notice_of(contract, item.on, item.amount_yen, item.result if is_known else ANOTHER_REASON))
        return [*events, *self._doubt(item, owner)] if item.result in ENDS_THE_MANDATE else events

    def _doubt(self, item: DebitResult, owner: str | None) -> list[ev.Event]:
        if not owner:
            return []
        return doubt_over_debit(self._work.contracts.named([owner])[owner], item.on, self._work.reference)

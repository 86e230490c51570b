"""Records a bank's transfer notices and their cancellations."""

from collections import Counter
from collections.abc import Sequence
from typing import Any, NamedTuple

from gasledger.application.importing import Importer
from gasledger.application.money.bank_money import Holders, load_owners, received, take
from gasledger.application.money.duplicates import payment_register
from gasledger.application.money.receipts import Receipts
from gasledger.domain import events as ev
from gasledger.domain.collectors import our_account
from gasledger.domain.decisions import ALREADY_RECORDED, Decision
from gasledger.domain.money.payment_register import Movement, PaymentRegister
from gasledger.domain.money.references import TransferReference
from gasledger.domain.stream_kinds import SUSPENSE
from gasledger.files.zengin import Transfer
from gasledger.memory import PackedList
from gasledger.messages import Message
from gasledger.storage.read_models import payers, payments


class _Notice(NamedTuple):
    item: Transfer
    reference: str
    """Our reference, which is the same each time that the bank reports this record."""
    former_reference: str
    """What format 1 called it, which left out the payer and the value date."""


class Transfers:
    def __init__(self, importer: Importer[Any]) -> None:
        self._importer, self._work = importer, importer.work
        self._receipts = Receipts(importer.work, importer.report.notes)

    def take(self, items: Sequence[Transfer]) -> None:
        notices = _numbered(items)
        for chunk in self._importer.chunks(notice for notice in notices if not notice.item.cancels):
            register = payment_register(self._work, [name for notice in chunk for name in notice[1:]])
            self._work.personal.load(register.latest[name].payer for _, _, name in chunk if name in register.latest)
            owners = self._owners([notice.item for notice in chunk])
            load_owners(self._work, ((owner, notice.item.on) for owner, notice in zip(owners, chunk, strict=True)))
            unowned = (notice for notice, owner in zip(chunk, owners, strict=True) if not owner)
            self._work.prefetch(SUSPENSE.named(notice.reference) for notice in unowned)
            for notice, owner in zip(chunk, owners, strict=True):
                decision = ALREADY_RECORDED
                if notice.item.amount_yen and not self._is_recorded(notice, register):
                    taker = owner if owner and self._receipts.can_take(owner, notice.item.on) else None
                    channel = ev.Channel(bank=our_account(*notice.item.our_account))
                    payment = received(self._importer, notice.item, notice.reference, taker, "transfer", channel)
                    decision = Decision([payment])
                take(self._importer, self._receipts, notice.item, notice.reference, decision)
        for notice in notices:
            if notice.item.cancels:
                self._cancel(notice)
                self._work.flush()

    def _owners(self, items: Sequence[Transfer]) -> list[str | None]:
        """Finds the contract or payer that each transfer is from, if its customer number leaves no doubt."""
        numbers = {item.customer_number for item in items}
        holders, payers_by_number = Holders(self._work, numbers), payers.by_number(self._work.db, numbers)

        def owner(item: Transfer) -> str | None:
            if not (payer := payers_by_number.get(item.customer_number)):
                return holders.owner(item.customer_number, item.on)
            return None if holders.has(item.customer_number) else payer

        return list(map(owner, items))

    def _is_recorded(self, notice: _Notice, register: PaymentRegister) -> bool:
        if notice.reference in register.latest:
            return True
        former = register.latest.get(notice.former_reference)
        if former and former.reverses and former.reverses in register.latest:
            former = register.latest[former.reverses]
        return former is not None and self._may_be_from(former, notice.item)

    def _may_be_from(self, former: Movement, item: Transfer) -> bool:
        """Tells whether a payment may be this payer's. Format 1 kept a payer's name only for money in suspense."""
        payer = self._work.personal.get(former.payer)
        return not payer or payer["payer"] == item.name

    def _cancel(self, notice: _Notice) -> None:
        """Reverses the notice that has the cancellation's own reference and day, and no other."""
        item = notice.item
        alike = payments.references_starting(self._work.db, f"transfer-{_payer_and_amount(item)}-")
        register = payment_register(self._work, [*notice[1:], *alike])
        self._work.personal.load(each.payer for each in register.latest.values())
        if self._is_recorded(notice, register):
            take(self._importer, self._receipts, item, notice.reference, ALREADY_RECORDED)
            return
        movements = (register.latest[name] for name in dict.fromkeys(alike))
        own = [each for each in movements if _has_reference_and_day(each, item)]
        # A bank may leave some of the record out of a cancellation. Its own reference is then enough, if it has one.
        marked = [each for each in own if TransferReference.of(each.reference).mark == item.mark]
        if not marked and len(own) == 1 and item.bank_reference.strip("0"):
            marked = own
        marked = marked or [each for each in own if _is_former(each) and self._may_be_from(each, item)]
        standing = filter(None, (register.unreversed(each.reference) for each in marked))
        if receipt := next((each for each in standing if not each.reversed_yen), None):
            reversals = receipt.reversals(notice.reference, max(item.on, receipt.on))
            take(self._importer, self._receipts, item, notice.reference, Decision(reversals))
            return
        if marked:
            fault = Message("bank.cancelled_before", reference=marked[0].reference)
        else:
            payer, theirs = item.customer_number or "0", item.bank_reference
            fault = Message("bank.cancels_no_notice", yen=item.amount_yen, payer=payer, reference=theirs, day=item.on)
        self._importer.problems.add(item.record, "cancellation", None, fault)


def _numbered(items: Sequence[Transfer]) -> Sequence[_Notice]:
    """Gives each row its references. Two like rows are two payments, and the same file again repeats their numbers."""
    seen: Counter[str] = Counter()
    notices = PackedList[_Notice]()
    for item in items:
        kind = "cancel" if item.cancels else "transfer"
        former = f"{kind}-{_payer_and_amount(item)}-{item.booked}-{item.bank_reference}"
        stem = f"{former}-{item.on:%Y%m%d}-{item.mark}"
        seen.update([former, stem])
        notices.append(_Notice(item, f"{stem}-{seen[stem]}", f"{former}-{seen[former]}"))
    return notices


def _payer_and_amount(item: Transfer) -> str:
    return f"{item.customer_number}-{item.amount_yen}-{''.join(item.our_account)}"


def _is_former(payment: Movement) -> bool:
    return TransferReference.of(payment.reference).day is None


def _has_reference_and_day(payment: Movement, item: Transfer) -> bool:
    known = TransferReference.of(payment.reference)
    same_day = payment.on == item.on if known.day is None else known.day == f"{item.on:%Y%m%d}"
    return payment.is_payment and known.bank_reference == item.bank_reference and same_day

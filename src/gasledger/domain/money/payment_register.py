"""Recorded money by its reference, across contracts. It keeps a payment from being taken twice."""

from collections.abc import Iterable
from datetime import date

from msgspec import Struct

from gasledger.domain import events as ev
from gasledger.domain.decisions import ALREADY_RECORDED, Decision, objection, refusal
from gasledger.domain.money.kinds import money_kind
from gasledger.messages import Message

_OWN_WORDS = {
    "debit": "口座振替 振替",
    "transfer": "振込 振り込み 銀行振込",
    "cash": "現金 窓口 集金",
    "card": "カード クレジット クレジットカード",
    "store": "slip コンビニ コンビニ収納 払込票",
}
_METHODS = {word: method for method, words in _OWN_WORDS.items() for word in words.split()}


def method_of(typed: str | None) -> str | None:
    """Gives our name for an office's own word for a method, and any method that we do not know as it is."""
    return _METHODS.get(typed or "", typed)


class Movement(Struct, gc=False):
    reference: str
    contract: str | None
    kind: str
    on: date
    amount_yen: int
    method: str | None = None
    supplier_delay: bool = False
    reverses: str | None = None
    payer: str | None = None
    is_effective: bool = True
    """Whether it is neither undone nor undoes another."""
    paid_under: str | None = None
    channel: ev.Channel | None = None
    is_provisional: bool = False
    position: int = 0
    """Its place in the log, once it is there."""

    @staticmethod
    def of(event: ev.MoneyEvent) -> "Movement":
        movement = Movement(event.reference, event.contract, money_kind(event).name, event.on, event.amount_yen)
        movement.channel = event.channel
        if isinstance(event, ev.PaymentReceived):
            movement.method, movement.supplier_delay, movement.payer = event.method, event.supplier_delay, event.payer
            movement.paid_under, movement.is_provisional = event.paid_under, event.provisional
        elif isinstance(event, ev.PaymentReversed):
            movement.reverses = event.reverses
        return movement

    @property
    def is_payment(self) -> bool:
        return self.kind in ("payment", "assigned")


class Receipt(Struct, gc=False):
    """One payment. It may be divided among several contracts, and some of it may be in suspense."""

    reference: str
    on: date
    method: str | None
    supplier_delay: bool
    channel: ev.Channel | None = None
    is_provisional: bool = False
    """Whether a store has yet to confirm it."""
    shares: dict[str | None, int] = {}
    """The yen by whom it was paid under or assigned to: a contract, a payer, or None for what is unassigned."""
    parts: dict[str | None, int] = {}
    """The yen that stands, by the contract that has it, or None for suspense."""
    reversed_yen: dict[str, int] = {}
    """The yen that went back, by the reference of each reversal."""

    @staticmethod
    def of(payment: Movement) -> "Receipt":
        receipt = Receipt(payment.reference, payment.on, payment.method, payment.supplier_delay)
        receipt.channel, receipt.is_provisional = payment.channel, payment.is_provisional
        receipt.add(payment)
        return receipt

    @property
    def amount_yen(self) -> int:
        return sum(self.parts.values())

    @property
    def owner(self) -> str | None:
        """Gives the contract or payer that all of it belongs to, if there is one."""
        return next(iter(self.shares)) if len(self.shares) == 1 else None

    def add(self, part: Movement) -> None:
        _add(self.shares, part.paid_under or part.contract, part.amount_yen)
        _add(self.parts, part.contract, part.amount_yen)
        if part.kind == "assigned":
            _add(self.shares, None, -part.amount_yen)
            _add(self.parts, None, -part.amount_yen)

    def take_back(self, reversal: Movement) -> None:
        _add(self.parts, reversal.contract, -reversal.amount_yen)
        if reversal.kind == "reversal":
            self.reversed_yen[reversal.reference] = self.reversed_yen.get(reversal.reference, 0) + reversal.amount_yen

    def reversals(self, reference: str, on: date, *, superseded: bool = False) -> list[ev.Event]:
        """Reverses every part that stands."""
        return [
            ev.PaymentReversed(
                on=on,
                contract=contract,
                reference=reference,
                amount_yen=yen,
                channel=self.channel,
                provisional=self.is_provisional,
                reverses=self.reference,
                paid_on=self.on,
                superseded=superseded,
            )
            for contract, yen in self.parts.items()
        ]

    def confirmations(self) -> list[ev.Event]:
        return [
            ev.PaymentConfirmed(
                on=self.on, contract=contract, reference=self.reference, amount_yen=yen, channel=self.channel
            )
            for contract, yen in self.parts.items()
        ]

    def withdrawals(self) -> list[ev.Event]:
        """Takes it back as our own mistake, for something else to take its place."""
        return self.reversals(self.reference, self.on, superseded=True)


def _add(totals: dict[str | None, int], key: str | None, yen: int) -> None:
    if (total := totals.get(key, 0) + yen) > 0:
        totals[key] = total
    else:
        totals.pop(key, None)


class PaymentRegister:
    """The movements of money by reference. It knows only the references that were loaded into it."""

    def __init__(self, movements: Iterable[Movement] = ()) -> None:
        self.latest: dict[str, Movement] = {}
        self.undone_refunds: dict[str, Movement] = {}
        """The refunds that were undone. Their references stay taken, since the money may have left all the same."""
        self._undone: set[str] = set()
        self._receipts: dict[str, Receipt] = {}
        for movement in movements:
            self.note(movement)

    def follow(self, event: ev.Event) -> None:
        if isinstance(event, ev.MoneyEvent) and not isinstance(event, ev.Remitted):
            self.note(Movement.of(event))

    def note(self, movement: Movement) -> None:
        if not movement.is_effective:
            self._undone.add(movement.reference)
            if movement.kind == "refund":
                self.undone_refunds[movement.reference] = movement
            return
        if movement.kind == "confirmation":
            self._receipts[movement.reference].is_provisional = False
            return
        self.latest[movement.reference] = movement
        receipt = self.unreversed(movement.reverses or movement.reference)
        if receipt and movement.reverses:
            receipt.take_back(movement)
        elif receipt and movement.is_payment:
            receipt.add(movement)
        elif movement.is_payment:
            self._receipts[movement.reference] = Receipt.of(movement)

    def was_used(self, reference: str) -> bool:
        """Tells whether any money has had that reference, though it may have been undone."""
        return reference in self.latest or reference in self._undone

    def receipt(self, reference: str) -> Receipt | None:
        """Finds the payment of that reference, reversed or not."""
        return self._receipts.get(reference)

    def unreversed(self, reference: str) -> Receipt | None:
        """Finds the payment of that reference, unless all of it has been reversed."""
        receipt = self._receipts.get(reference)
        return receipt if receipt and receipt.parts else None

    def receive(self, payment: ev.PaymentReceived) -> Decision:
        """Records a payment, superseding any of that reference. Refuses a reference that anything else has taken."""
        if not (latest := self.latest.get(payment.reference)):
            return Decision([payment])
        if not (known := self._receipts.get(payment.reference)):
            raise refusal("reference", "money.reference_taken")
        same_money = known.on == payment.on and known.shares == {payment.contract: payment.amount_yen}
        same_details = payment.method in (None, known.method) and payment.supplier_delay == known.supplier_delay
        if payment.channel and payment.channel.collector:
            same_details &= payment.channel.collector == (known.channel and known.channel.collector)
        # A bank's own notice may have taken its place.
        if same_money and (same_details or latest.kind == "superseded"):
            return ALREADY_RECORDED
        if not known.owner or not known.parts or known.reversed_yen:
            raise refusal("reference", "money.reference_taken")
        if not payment.channel and payment.method in (None, known.method):  # The money is still where it was.
            payment.channel, payment.provisional = known.channel, known.is_provisional
        contradiction = objection(
            "reference", "money.payment_differs", yen=known.amount_yen, contract=known.owner, day=known.on
        )
        return Decision([*known.withdrawals(), payment], contradiction)

    def reverse(self, owner: str, reference: str, reverses: str, on: date, amount_yen: int) -> Decision:
        """Reverses the whole of a payment of that contract or payer, no earlier than that. Refuses anything else."""
        payment = self._receipts.get(reverses)
        if known := self.latest.get(reference):
            is_theirs = payment and owner in payment.shares and payment.reversed_yen.get(reference) == amount_yen
            if is_theirs and known.on == on:
                return ALREADY_RECORDED
            raise refusal("reference", "money.reference_taken")
        if not payment or not self.latest[reverses].is_payment:
            raise refusal("reverses", "money.no_such_payment")
        if not payment.parts:
            raise refusal("reverses", "money.already_reversed", reversal=[*payment.reversed_yen][-1])
        if owner not in payment.shares:
            other = next(filter(None, payment.shares), None) or Message("money.suspense")
            raise refusal("contract", "money.others_payment", reference=reverses, owner=other)
        if payment.amount_yen != amount_yen:
            raise refusal("amount", "money.partial_reversal", reference=reverses, yen=payment.amount_yen)
        if on < payment.on:
            raise refusal("date", "money.reversal_too_early", reference=reverses, day=payment.on)
        return Decision(payment.reversals(reference, on))

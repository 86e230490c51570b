"""Recorded money by its reference, across contracts. It keeps a payment from being taken twice."""

from collections.abc import Iterable
from datetime import date

from msgspec import Struct

from gasledger.domain import events as ev
from gasledger.domain.money.kinds import money_kind

_METHODS = {"口座振替": "debit", "振替": "debit", "振込": "transfer", "振り込み": "transfer", "銀行振込": "transfer"}


def method_of(typed: str | None) -> str | None:
    """Gives `debit` or `transfer` for an office's own word for either, and any other method as it is."""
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

    @staticmethod
    def of(event: ev.MoneyEvent) -> "Movement":
        movement = Movement(event.reference, event.contract, money_kind(event).name, event.on, event.amount_yen)
        if isinstance(event, ev.PaymentReceived):
            movement.method, movement.supplier_delay, movement.payer = event.method, event.supplier_delay, event.payer
        elif isinstance(event, ev.PaymentReversed):
            movement.reverses = event.reverses
        return movement

    @property
    def is_payment(self) -> bool:
        return self.kind in ("payment", "assigned")

    def reversal(self, reference: str, on: date, *, superseded: bool = False) -> ev.PaymentReversed:
        return ev.PaymentReversed(
            on=on,
            contract=self.contract,
            reference=reference,
            amount_yen=self.amount_yen,
            reverses=self.reference,
            paid_on=self.on,
            superseded=superseded,
        )


class PaymentRegister:
    """The movements of money by reference. It knows only the references that were loaded into it."""

    def __init__(self, movements: Iterable[Movement] = ()) -> None:
        self.latest: dict[str, Movement] = {}
        self.reversed_by: dict[str, str] = {}
        self.undone_refunds: dict[str, Movement] = {}
        """The refunds that were undone. Their references stay taken, since the money may have left all the same."""
        for movement in movements:
            self.note(movement)

    def follow(self, event: ev.Event) -> None:
        if isinstance(event, ev.MoneyEvent):
            self.note(Movement.of(event))

    def note(self, movement: Movement) -> None:
        if not movement.is_effective:
            if movement.kind == "refund":
                self.undone_refunds[movement.reference] = movement
            return
        self.latest[movement.reference] = movement
        if movement.kind == "reversal" and movement.reverses:
            self.reversed_by[movement.reverses] = movement.reference

    def unreversed(self, reference: str) -> Movement | None:
        """Finds the payment of that reference, unless it has been reversed."""
        known = self.latest.get(reference)
        return known if known and known.is_payment and reference not in self.reversed_by else None

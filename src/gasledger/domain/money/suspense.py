"""The SuspenseItem aggregate: money from the bank that matched no contract."""

from dataclasses import dataclass
from datetime import date

from msgspec.structs import replace

from gasledger.domain import events as ev
from gasledger.domain.aggregate import Aggregate, folds
from gasledger.domain.decisions import refusal


@dataclass
class SuspenseItem(Aggregate):
    """Money in suspense. Its stream holds its arrival and what went back; assigning it is a contract's event."""

    id: str
    version: int = 0
    received: ev.PaymentReceived | None = None
    reversed: ev.PaymentReversed | None = None

    def assign(self, owner: str, amount_yen: int | None, waiting_yen: int) -> ev.PaymentReceived:
        """Assigns all that waits, or a part. It counts from the day it arrived, so our delay costs nothing."""
        payment, yen = ev.unrecorded(self._payment), waiting_yen if amount_yen is None else amount_yen
        if not 0 < yen <= waiting_yen:
            raise refusal("amount", "money.more_than_in_suspense", yen=waiting_yen)
        receipt_yen = None if yen == payment.amount_yen else payment.amount_yen
        return replace(payment, contract=owner, amount_yen=yen, receipt_yen=receipt_yen, from_suspense=True)

    def send_back(self, on: date, waiting_yen: int) -> ev.PaymentReversed:
        payment = self._payment
        return ev.PaymentReversed(
            on=max(on, payment.on),
            reference=f"return-{self.id}-{self.version + 1}" if self.reversed else f"return-{self.id}",
            amount_yen=waiting_yen,
            reverses=self.id,
            paid_on=payment.on,
        )

    @folds(ev.PaymentReceived)
    def _received(self, event: ev.PaymentReceived) -> None:
        self.received = event

    @folds(ev.PaymentConfirmed)
    def _confirmed(self, event: ev.PaymentConfirmed) -> None:
        """Changes nothing here. A receipt may be in several streams, so `PaymentRegister` knows how it stands."""

    @folds(ev.PaymentReversed)
    def _reversed(self, event: ev.PaymentReversed) -> None:
        self.reversed = event

    @property
    def _payment(self) -> ev.PaymentReceived:
        if self.received is None:
            raise LookupError(self.id)
        return self.received

"""The SuspenseItem aggregate: money from the bank that matched no contract."""

from dataclasses import dataclass
from datetime import date

from msgspec.structs import replace

from gasledger.domain import events as ev
from gasledger.domain.aggregate import Aggregate, folds


@dataclass
class SuspenseItem(Aggregate):
    """Money in suspense. Its stream holds its arrival and at most one reversal; assigning it is a contract's event."""

    id: str
    version: int = 0
    received: ev.PaymentReceived | None = None
    reversed: ev.PaymentReversed | None = None

    def assign(self, contract: str) -> ev.PaymentReceived:
        """Gives it to a contract from the day that it arrived, so the delay costs the customer nothing."""
        return replace(ev.unrecorded(self._payment), contract=contract, from_suspense=True)

    def send_back(self, on: date) -> ev.PaymentReversed:
        payment = self._payment
        return ev.PaymentReversed(
            on=max(on, payment.on),
            reference=f"return-{self.id}",
            amount_yen=payment.amount_yen,
            reverses=self.id,
            paid_on=payment.on,
        )

    @folds(ev.PaymentReceived)
    def _received(self, event: ev.PaymentReceived) -> None:
        self.received = event

    @folds(ev.PaymentReversed)
    def _reversed(self, event: ev.PaymentReversed) -> None:
        self.reversed = event

    @property
    def _payment(self) -> ev.PaymentReceived:
        if self.received is None:
            raise LookupError(self.id)
        return self.received

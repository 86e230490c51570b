"""One-off items: fees, works and goodwill."""

from datetime import date

from msgspec import Struct

from gasledger.domain import events as ev


class Item(Struct, array_like=True, gc=False, order=True):
    on: date
    reference: str
    amount_yen: int
    """With any tax. Negative for credit."""
    description: str
    is_taxed: bool
    fee_of: str | None = None
    clause: str | None = None

    @staticmethod
    def of(event: ev.ItemRecorded) -> "Item":
        return Item(
            event.on, event.reference, event.amount_yen, event.description, event.is_taxed, event.fee_of, event.clause
        )

    def recorded_for(self, contract: str) -> ev.ItemRecorded:
        return ev.ItemRecorded(
            on=self.on,
            contract=contract,
            reference=self.reference,
            amount_yen=self.amount_yen,
            description=self.description,
            is_taxed=self.is_taxed,
            fee_of=self.fee_of,
            clause=self.clause,
        )

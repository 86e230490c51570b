"""One-off items: fees, works and goodwill."""

from datetime import date

from msgspec import Struct
from msgspec.structs import replace

from gasledger.domain import events as ev


class Item(Struct, array_like=True, gc=False, order=True):
    on: date
    reference: str
    amount_yen: int
    """The amount with any tax. Negative for credit."""
    description: str
    is_taxed: bool
    fee_of: str | None = None
    clause: str | None = None

    @staticmethod
    def of(event: ev.ItemRecorded) -> "Item":
        return Item(
            event.on, event.reference, event.amount_yen, event.description, event.is_taxed, event.fee_of, event.clause
        )

    def given_back(self) -> "Item":
        """Gives the credit that cancels it, once it has been billed."""
        return replace(self, reference=f"{self.reference}-back", amount_yen=-self.amount_yen)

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


def outgoing_yen(was_yen: int, yen: int) -> int:
    """Gives the yen of credit given, of a fee withdrawn, or of credit taken back, when an item's amount changes."""
    return was_yen - yen if yen < was_yen else min(yen, 0) - min(was_yen, 0)

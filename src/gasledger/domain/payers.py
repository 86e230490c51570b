"""The Payer aggregate: someone who pays for several contracts, as a head office does for its shops.

Receivables stay with each contract, which also says from which day it has a payer.
"""

from dataclasses import dataclass

from gasledger.domain import events as ev
from gasledger.domain.aggregate import Aggregate, folds


@dataclass
class Payer(Aggregate):
    id: str
    version: int = 0
    details: str | None = None
    """The digest of its `name`, `kana`, `phone`, `postcode` and `address`. None unless the payer is on record."""
    customer_number: str | None = None

    @folds(ev.PayerRecorded)
    def _recorded(self, event: ev.PayerRecorded) -> None:
        self.details, self.customer_number = event.details, event.customer_number

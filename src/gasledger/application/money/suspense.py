"""Money that matched no contract."""

from dataclasses import dataclass
from datetime import date
from typing import NamedTuple

from gasledger import clock
from gasledger.application.ledger_application import LedgerApplication
from gasledger.application.plans import Heading
from gasledger.application.request import Request
from gasledger.application.work import Work
from gasledger.domain.codec import suspense_stream
from gasledger.domain.suspense import SuspenseItem
from gasledger.errors import NotFound
from gasledger.messages import Message
from gasledger.storage import vault
from gasledger.storage.read_models import payments


class Unmatched(NamedTuple):
    reference: str
    date: str
    amount_yen: int
    customer_number: str | None
    payer: str | None


def unmatched(ledger: LedgerApplication) -> list[Unmatched]:
    rows = payments.in_suspense(ledger.db)
    payers = vault.read(ledger.db, [row.payer for row in rows if row.payer])
    return [
        Unmatched(row.reference, row.date, row.amount_yen, row.payer_code, payers.get(row.payer or "", {}).get("payer"))
        for row in rows
    ]


@dataclass(frozen=True)
class Assign(Request[int]):
    """Credits it to a contract. The result is the amount."""

    reference: str
    contract: str

    def heading(self) -> Heading:
        return Heading("assign", clock.today())

    def decide(self, work: Work) -> int:
        received = _waiting(work, self.reference).assign(work.contract(self.contract).id)
        work.record(received)
        return received.amount_yen


@dataclass(frozen=True)
class SendBack(Request[int]):
    """Records that it was returned to the payer. The result is the amount."""

    reference: str
    on: date
    reason: str

    def heading(self) -> Heading:
        return Heading("return", self.on, self.reason)

    def decide(self, work: Work) -> int:
        returned = _waiting(work, self.reference).send_back(self.on)
        work.record(returned)
        return returned.amount_yen


def _waiting(work: Work, reference: str) -> SuspenseItem:
    standing = work.payments([reference]).standing(reference)
    if not standing or standing.contract:
        raise NotFound(Message("money.not_in_suspense", reference=reference))
    item: SuspenseItem = work.repository.get(suspense_stream(reference))
    return item

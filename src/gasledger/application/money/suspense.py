"""Money that matched no contract."""

from dataclasses import dataclass
from datetime import date
from typing import NamedTuple

from gasledger import clock
from gasledger.application.batch_work import BatchWork
from gasledger.application.ledger_application import LedgerApplication
from gasledger.application.money.duplicates import payment_register
from gasledger.application.money.receipts import Receipts
from gasledger.application.plans import BatchHeader
from gasledger.application.request import Request
from gasledger.domain.contracts.contract import Contract
from gasledger.domain.decisions import objection, refusal
from gasledger.domain.money.allocation import balance_yen
from gasledger.domain.money.payment_register import PaymentRegister, Receipt
from gasledger.domain.stream_kinds import SUSPENSE
from gasledger.errors import NotFound
from gasledger.messages import Message
from gasledger.storage import vault
from gasledger.storage.database import Database
from gasledger.storage.read_models import payers, payments


class Unmatched(NamedTuple):
    reference: str
    date: str
    amount_yen: int
    customer_number: str | None
    payer: str | None
    method: str | None


def unmatched(db: Database, only: str | None = None) -> list[Unmatched]:
    """Lists the money in suspense with its payers' names, or only that of one reference."""
    rows = [row for row in payments.in_suspense(db) if only in (None, row.reference)]
    payers = vault.read(db, [row.payer for row in rows if row.payer])
    return [
        Unmatched(
            row.reference,
            row.date,
            row.amount_yen,
            row.payer_code,
            payers.get(row.payer or "", {}).get("payer"),
            row.method,
        )
        for row in rows
    ]


def one_unmatched(ledger: LedgerApplication, reference: str) -> Unmatched:
    if not (found := unmatched(ledger.db, reference)):
        raise NotFound(Message("money.not_in_suspense", reference=reference))
    return found[0]


class Assigned(NamedTuple):
    amount_yen: int
    notes: list[Message]
    left_yen: int
    """What stays in suspense."""


@dataclass(frozen=True)
class Assign(Request[Assigned]):
    """Credits money in suspense to a contract or a payer: all of it, unless an amount is given."""

    reference: str
    contract: str
    amount_yen: int | None = None

    def header(self) -> BatchHeader:
        return BatchHeader("assign", clock.today())

    def decide(self, work: BatchWork) -> Assigned:
        if not payers.named(work.db, [self.contract]):
            work.contracts.whole(self.contract)
        register, notes = payment_register(work, [self.reference]), list[Message]()
        receipt = _waiting(register, self.reference)
        before = dict(receipt.parts)
        received = work.load(SUSPENSE, self.reference).assign(self.contract, self.amount_yen, before[None])
        Receipts(work, notes).record_from_the_bank(received)
        for name, yen in receipt.parts.items():
            if name and yen != before.get(name):
                notes += _overpaid(work, work.contracts.get(name))
        if left_yen := receipt.parts.get(None, 0):
            notes.append(Message("money.stays_in_suspense", yen=left_yen))
        return Assigned(received.amount_yen, notes, left_yen)


def _overpaid(work: BatchWork, contract: Contract) -> list[Message]:
    """Notes any credit that a contract is left with. If no bill will follow, that is a caution."""
    credit_yen, ended_on = -balance_yen(contract.receivables), contract.end_date
    if credit_yen > 0 and ended_on and contract.final_bill:
        work.caution(
            objection("contract", "caution.assigned_to_ended", contract=contract.id, day=ended_on, yen=credit_yen)
        )
    elif credit_yen > 0:
        return [Message("money.assigned_overpays", contract=contract.id, yen=credit_yen)]
    return []


@dataclass(frozen=True)
class SendBack(Request[int]):
    """Records that what is left of money in suspense was returned to the payer. The result is the amount."""

    reference: str
    on: date
    reason: str

    may_need_second_person = True

    def outgoing_yen(self, result: int) -> int:
        return result

    def header(self) -> BatchHeader:
        return BatchHeader("return", self.on, self.reason)

    def decide(self, work: BatchWork) -> int:
        receipt = _waiting(payment_register(work, [self.reference]), self.reference)
        if receipt.is_provisional:
            raise refusal("reference", "money.return_unconfirmed")
        returned = work.load(SUSPENSE, self.reference).send_back(self.on, receipt.parts[None])
        work.record(returned)
        return returned.amount_yen


def _waiting(register: PaymentRegister, reference: str) -> Receipt:
    receipt = register.unreversed(reference)
    if not receipt or None not in receipt.parts:
        raise NotFound(Message("money.not_in_suspense", reference=reference))
    return receipt

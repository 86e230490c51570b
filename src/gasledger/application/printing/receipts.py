"""Prints the receipt (領収書) of a payment, and records that, so that another print of it says so."""

from collections import Counter
from collections.abc import Sequence
from contextlib import AbstractContextManager
from dataclasses import dataclass
from datetime import date
from pathlib import Path

from msgspec.structs import replace

from gasledger.application.batch_work import BatchWork
from gasledger.application.issuer_settings import REQUIRED
from gasledger.application.plans import BatchHeader
from gasledger.application.printing.single_letters import Paper, holder_of, on_paper, payer_as_recipient
from gasledger.application.request import Request
from gasledger.domain import events as ev
from gasledger.domain.contracts.contract import Contract
from gasledger.domain.decisions import refusal
from gasledger.domain.money.payment_register import Movement, PaymentRegister, Receipt, method_of
from gasledger.domain.money.references import bank_fee_reference
from gasledger.files.saving import provisional_file, require_replaceable
from gasledger.messages import Message
from gasledger.storage import streams
from gasledger.storage.database import Database
from gasledger.storage.read_models import payments
from gasledger.wording.printing.receipt import receipt_letter
from gasledger_projections.printing.receipts import ReceiptFacts, debts_paid, last_printed
from gasledger_projections.receivables.payoff import payoff


@dataclass(frozen=True)
class PrintReceipt(Request[Paper]):
    """Writes a payment's receipt to a file. The print is recorded only once the file is safely on the disk."""

    reference: str
    output: Path
    on: date
    contract: str | None = None
    """Whose share it is for. Only money that was assigned from suspense to several customers needs it."""
    fonts: Sequence[Path] = ()

    def header(self) -> BatchHeader:
        return BatchHeader("receipt", self.on)

    def decide(self, work: BatchWork) -> Paper:
        office = work.reference.office
        office.require_settings(*REQUIRED)
        require_replaceable(self.output)
        payment, parts = _standing(work.db, self.reference)
        if payment.on > self.on:
            raise refusal("reference", "receipt.still_to_come", reference=self.reference, day=payment.on)
        owner = self._owner_among(parts)
        shares = _yen_by_contract(parts, owner)
        histories = streams.histories(work.db, shares)
        contracts = [Contract.fold(name, histories[name]) for name in sorted(shares)]
        printed = ev.ReceiptPrinted(
            on=self.on,
            contract=contracts[0].id,
            reference=self.reference,
            owner=owner,
            paid_on=payment.on,
            receipt_yen=shares.total(),
        )
        standing = {money.reference for contract in contracts for money in contract.receivables.money}
        fee, pricer = bank_fee_reference(self.reference), work.repository.pricer()
        facts = ReceiptFacts(
            reference=self.reference,
            paid_on=payment.on,
            amount_yen=shares.total(),
            borne_yen=sum(
                each.amount_yen for one in contracts for each in one.receivables.money if each.reference == fee
            ),
            whole_yen=payment.amount_yen + sum(payment.reversed_yen.values()),
            method=method_of(payment.method),
            paid=[debt for each in contracts for debt in debts_paid(each, histories[each.id], self.reference)],
            accruing_yen=sum(
                each.amount_yen for name in shares for each in payoff(name, histories[name], pricer, self.on).accruing
            ),
            earlier=last_printed((each for history in histories.values() for each in history), printed, standing),
        )
        holder = work.contracts.named([owner]).get(owner)
        to = holder_of(work.db, holder, payment.on, self.on) if holder else payer_as_recipient(work.db, owner)
        for name in sorted(shares):
            work.contracts.whole(name)
            work.record(replace(printed, contract=name, is_reissue=bool(facts.earlier)))
        paper = on_paper(receipt_letter(facts, to, office.settings, self.on), facts.amount_yen, self.fonts)
        paper.is_reissue = bool(facts.earlier)
        paper.warnings += [Message("receipt.needs_stamp")] * facts.needs_stamp
        return paper

    def delivered(self, result: Paper) -> AbstractContextManager[None]:
        return provisional_file(self.output, result.data)

    def _owner_among(self, parts: Sequence[Movement]) -> str:
        """Finds whom it was paid under. Naming one of a payer's contracts gives the payer's receipt."""
        owners = sorted(set(map(_owner_of, parts)))
        if self.contract in owners:
            return self.contract
        chosen = {_owner_of(part) for part in parts if self.contract in (None, part.contract)}
        if len(chosen) != 1:
            raise refusal("contract", "receipt.whose", reference=self.reference, owners=owners)
        return chosen.pop()


def _standing(db: Database, reference: str) -> tuple[Receipt, list[Movement]]:
    """Finds a payment and the parts of it that contracts have. Refuses one that no receipt can be given for."""
    known = payments.movements(db, [reference])
    movements = [each for each in known if each.is_effective and reference in (each.reference, each.reverses)]
    if not (payment := PaymentRegister(movements).unreversed(reference)):
        if any(each.is_payment for each in known if each.reference == reference):
            raise refusal("reference", "receipt.taken_back", reference=reference)
        raise refusal("reference", "receipt.no_such_payment", reference=reference)
    if payment.is_provisional:
        raise refusal("reference", "receipt.provisional", reference=reference)
    since = max((each.position for each in movements if each.kind == "superseded"), default=0)
    parts = [each for each in movements if each.is_payment and each.contract and each.position > since]
    if not parts:
        raise refusal("reference", "receipt.in_suspense", reference=reference)
    return payment, parts


def _owner_of(part: Movement) -> str:
    return part.paid_under or part.contract or ""


def _yen_by_contract(parts: Sequence[Movement], owner: str) -> Counter[str]:
    shares = Counter[str]()
    for part in parts:
        if part.contract and _owner_of(part) == owner:
            shares[part.contract] += part.amount_yen
    return shares

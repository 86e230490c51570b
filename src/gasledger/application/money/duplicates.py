"""Keeps a payment from being taken twice: under its own reference, or as another of one contract, day and amount."""

from collections.abc import Collection
from datetime import date

from gasledger.application.batch_work import BatchWork
from gasledger.domain import events as ev
from gasledger.domain.contracts.contract import Contract
from gasledger.domain.decisions import Decision
from gasledger.domain.money.payment_register import Movement, PaymentRegister, method_of
from gasledger.domain.money.references import is_from_the_bank
from gasledger.messages import Message
from gasledger.rules.months import DAY
from gasledger.storage.read_models import payments


def payment_register(work: BatchWork, references: Collection[str]) -> PaymentRegister:
    """Loads the money of these references. The register follows what is recorded, until the next `flush`."""
    work.write()
    register = PaymentRegister(payments.movements(work.db, references))
    work.followers.append(register.follow)
    return register


def earlier_duplicates(
    work: BatchWork, contract: Contract, reference: str, day: date, amount_yen: int
) -> list[Movement]:
    """Finds the effective payments of earlier batches that are like this one, which has just been recorded."""
    references = [
        money.reference
        for money in contract.receivables.money_after(day - DAY)
        if money.on == day and money.amount_yen == amount_yen and money.reference != reference
    ]
    if not references:
        return []
    register = PaymentRegister(payments.movements(work.db, references, through=work.began_at))
    return [each for each in map(register.unreversed, references) if each and each.contract == contract.id]


def replace_typed_duplicate(work: BatchWork, received: ev.PaymentReceived, row: int | None) -> list[Message]:
    """Lets the bank's own record take the place of the same money typed by hand. Returns a note if it does."""
    if not received.contract:
        return []
    contract = work.contracts.named([received.contract])[received.contract]
    for duplicate in earlier_duplicates(work, contract, received.reference, received.on, received.amount_yen):
        if not is_from_the_bank(duplicate.reference) and method_of(duplicate.method) in (None, received.method):
            work.accept(Decision([duplicate.reversal(duplicate.reference, duplicate.on, superseded=True)]), row)
            yen, typed = duplicate.amount_yen, duplicate.reference
            return [Message("bank.replaces_typed", contract=contract.id, yen=yen, day=duplicate.on, typed=typed)]
    return []

"""Loads a payer's contracts."""

from gasledger.application.unit_of_work import UnitOfWork
from gasledger.domain.payer_account import PayerAccount
from gasledger.storage.read_models import contracts as directory


def whole_account(work: UnitOfWork, payer: str) -> PayerAccount:
    """Loads every contract that has ever had the payer, with all of its past."""
    contracts = work.contracts.named(directory.possibly_paid_by(work.db, payer))
    theirs = [name for name, contract in contracts.items() if payer in contract.payers]
    return PayerAccount(payer, work.contracts.named(theirs, whole=True).values())

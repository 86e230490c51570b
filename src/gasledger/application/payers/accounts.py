"""Finds and loads each payer's contracts."""

from collections.abc import Sequence
from datetime import date
from functools import cached_property

from gasledger.application.repository import IsEnough, LedgerRepository
from gasledger.application.unit_of_work import UnitOfWork
from gasledger.domain.payer_account import PayerAccount
from gasledger.storage.read_models import contracts as directory


class PayerAccounts:
    """Loads payers' accounts with enough of their past for a day. Make another once a contract's payer changes."""

    def __init__(self, repository: LedgerRepository) -> None:
        self._repository = repository
        self._names: dict[str, list[str]] = {}

    def contracts_of(self, payer: str) -> list[str]:
        """Lists every contract that has ever had the payer."""
        self._find([payer])
        return self._names[payer]

    def to_read(self, payer: str, day: date) -> PayerAccount:
        return self.all_to_read([payer], day)[0]

    def all_to_read(self, payers: Sequence[str], day: date) -> list[PayerAccount]:
        """Loads several accounts with the queries of one."""
        self._find(payers)
        names = {name for payer in payers for name in self._names[payer]}
        contracts, is_enough = self._repository.snapshots(names), _reaches(day)
        if short := {name: each for name, each in contracts.items() if not is_enough(each)}:
            self._repository.load_history(short, is_enough)
        return [PayerAccount(payer, [contracts[name] for name in self._names[payer]]) for payer in payers]

    def to_change(self, work: UnitOfWork, payer: str, day: date) -> PayerAccount:
        """Loads an account that follows what the unit of work records."""
        contracts = work.contracts.named(self.contracts_of(payer))
        work.contracts.load_history(contracts, _reaches(day))
        return PayerAccount(payer, contracts.values())

    def whole(self, work: UnitOfWork, payer: str) -> PayerAccount:
        """Loads such an account with all of its past."""
        return PayerAccount(payer, work.contracts.named(self.contracts_of(payer), whole=True).values())

    def _find(self, payers: Sequence[str]) -> None:
        if new := [payer for payer in payers if payer not in self._names]:
            self._names |= {payer: list(self._left.get(payer, ())) for payer in new}
            for payer, name in directory.last_paid_by(self._repository.db, new):
                self._names[payer].append(name)

    @cached_property
    def _left(self) -> dict[str, list[str]]:
        return directory.by_former_payer(self._repository.db)


def whole_account(work: UnitOfWork, payer: str) -> PayerAccount:
    """Loads one payer's account with all of its past. For many payers, use one `PayerAccounts`."""
    return PayerAccounts(work.repository).whole(work, payer)


def _reaches(day: date) -> IsEnough:
    return lambda contract: contract.receivables.is_complete_on(day) and contract.receivables.accepts_money_on(day)

"""A payer's account: the contracts that it pays for, seen together. Receivables stay with each contract."""

from collections.abc import Iterable
from datetime import date

from gasledger.domain.contracts.contract import Contract
from gasledger.domain.money.allocation import Allocation, allocate, balance_yen
from gasledger.domain.money.receivables import OpenItem


class PayerAccount:
    def __init__(self, payer: str, contracts: Iterable[Contract]) -> None:
        """Keeps those of the contracts that have ever had the payer."""
        self.payer = payer
        self.contracts = sorted((each for each in contracts if payer in each.payers), key=lambda each: each.id)

    def answers_for(self, contract: Contract, debt: OpenItem, day: date) -> bool:
        """Tells whether a debt is the payer's on that day. A former contract's is, if issued to the payer."""
        issued_on = debt.issued_on or debt.obligation_date
        return self.payer in (contract.payer_on(day), contract.payer_on(issued_on))

    def open_debts(self, contract: Contract, day: date) -> list[Allocation]:
        """Lists what is open of the payer's debts on one contract, after all the money that is recorded."""
        allocations = allocate(contract.receivables)
        return [each for each in allocations if each.open_yen and self.answers_for(contract, each.debt, day)]

    def unsettled(self, day: date) -> list[str]:
        """Lists the contracts for which it may yet be billed or repaid, from that day on."""
        found = []
        for contract in self.contracts:
            days = [day, *(change.on for change in contract.changes if change.on > day)]
            is_ours = self.payer in map(contract.payer_on, days)
            is_settled = contract.is_closed and not balance_yen(contract.receivables)
            if (is_ours and not is_settled) or self.open_debts(contract, day):
                found.append(contract.id)
        return found

"""The figures that lead from a balance to what clears it, for one contract or for all of a payer's."""

from datetime import date
from typing import NamedTuple

from gasledger.application.billing.revisions import to_correct
from gasledger.application.money.statements import drawn_up
from gasledger.application.repository import LedgerRepository
from gasledger.domain.contracts.contract import Contract
from gasledger.domain.money.allocation import allocate
from gasledger.domain.payer_account import PayerAccount
from gasledger.storage import streams
from gasledger_projections.receivables.statement import Statement


class Sums(NamedTuple):
    """Its figures mean what those of a `Statement` do."""

    balance_yen: int
    offset_yen: int
    final_bill_yen: int
    accruing_yen: int
    differences_yen: int
    items_yen: int
    other_yen: int
    """What else those bring, such as a late charge that a correction removes."""
    is_final_bill_held: bool

    @classmethod
    def of(cls, it: Statement) -> "Sums":
        named = it.balance_yen, it.offset_yen, it.final_bill_yen, it.accruing_yen, it.differences_yen, it.items_yen
        return cls(*named, it.to_clear_yen - sum(named) if it.to_clear_yen else 0, it.is_final_bill_held)

    @property
    def to_come_yen(self) -> int:
        unissued_yen = self.final_bill_yen + self.accruing_yen + self.differences_yen + self.items_yen
        return self.offset_yen + unissued_yen + self.other_yen

    @property
    def to_clear_yen(self) -> int:
        return max(self.balance_yen + self.to_come_yen, 0)


def payer_sums(repository: LedgerRepository, account: PayerAccount, day: date) -> Sums:
    """Adds up its contracts' statements. Each needs a whole history, so one that can add nothing is passed over."""
    contracts, pricer = {each.id: each for each in account.contracts}, repository.pricer()
    offsetting = {name for each in account.offsets(day) for name in (each.giver.id, each.taker)}
    changing = offsetting | to_correct(repository.db, pricer.reference, among=contracts).keys()
    names = [each.id for each in account.contracts_on(day) if each.id in changing or _may_have_more(each, day)]
    parts = [
        Sums.of(
            drawn_up(repository, history, Contract.fold(name, history), contracts if name in offsetting else {}, day)
        )
        for name, history in streams.histories(repository.db, names).items()
    ]
    return Sums(
        balance_yen=account.balance_yen(day),
        offset_yen=0,  # One's offset is another's, the other way.
        final_bill_yen=sum(each.final_bill_yen for each in parts),
        accruing_yen=sum(each.accruing_yen for each in parts),
        differences_yen=sum(each.differences_yen for each in parts),
        items_yen=sum(each.items_yen for each in parts),
        other_yen=sum(each.other_yen for each in parts),
        is_final_bill_held=any(each.is_final_bill_held for each in parts),
    )


def _may_have_more(contract: Contract, day: date) -> bool:
    """Tells whether anything but a correction may be still to issue. Of an earlier day, its present cannot tell."""
    is_ending = contract.end_date and not contract.is_closed
    if contract.items or contract.loss_to_settle or is_ending or day < contract.receivables.last_day:
        return True
    return any(
        each.debt.bill and each.debt.first_deadline < day and (each.open_yen or each.awaits_late_charge)
        for each in allocate(contract.receivables)
    )

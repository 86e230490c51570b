"""Who owes what, by how long it is past due."""

from collections.abc import Iterator
from datetime import date
from typing import NamedTuple

from gasledger.application.ledger_application import LedgerApplication
from gasledger.application.money.debtors import debtor_pages
from gasledger_projections.receivables import statement


class Aged(NamedTuple):
    contract: str
    not_due_yen: int
    days_1_30_yen: int
    days_31_60_yen: int
    days_61_90_yen: int
    over_90_days_yen: int
    total_yen: int


def ageing(ledger: LedgerApplication, as_of: date) -> Iterator[Aged]:
    for page in debtor_pages(ledger.repository, as_of):
        for contract in page.values():
            ages = statement.ageing(contract, as_of)
            yield Aged._make([contract.id, *ages, sum(ages)])

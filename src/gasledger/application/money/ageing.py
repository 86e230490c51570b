"""Who owes what, by how long it is past due."""

from collections.abc import Iterator
from datetime import date
from typing import NamedTuple

from dateutil.relativedelta import relativedelta

from gasledger.application.ledger_application import LedgerApplication
from gasledger.application.money.debtors import debtor_pages, owing_among
from gasledger.domain.codec import charge_id
from gasledger.domain.contracts.contract import Contract
from gasledger.domain.money.allocation import allocate
from gasledger.domain.money.receivables import OpenItem
from gasledger.storage.read_models import accounts

_DAYS = (0, 30, 60, 90)
_YEARS = (1, 2, 5)


class Aged(NamedTuple):
    """What a contract owes. The ages in days add up to the total, and each in years is a part of the age before it."""

    contract: str
    not_due_yen: int
    days_1_30_yen: int
    days_31_60_yen: int
    days_61_90_yen: int
    over_90_days_yen: int
    total_yen: int
    over_1_year_yen: int
    over_2_years_yen: int
    over_5_years_yen: int
    over_5_years_debts: str | None
    """Each one's charge id, or its kind if it is no charge, such as `opening` for a balance that was carried over."""


AGES = tuple(name for name in Aged._fields if name.endswith("_yen") and name != "total_yen")


def ageing(ledger: LedgerApplication, as_of: date) -> Iterator[Aged]:
    for page in debtor_pages(ledger.repository, as_of):
        yield from (_aged(contract, as_of) for contract in page.values())


def ageing_after(ledger: LedgerApplication, as_of: date, after: str, count: int) -> list[Aged]:
    """Gives the first so many rows whose contracts come after that one."""
    found: list[Aged] = []
    with ledger.db.reading():
        for page in accounts.pages(ledger.db, count, after):
            found += [_aged(contract, as_of) for contract in owing_among(ledger.repository, page, as_of).values()]
            if len(found) >= count:
                break
    return found[:count]


def _aged(contract: Contract, as_of: date) -> Aged:
    by_days, by_years, oldest = [0] * (len(_DAYS) + 1), [0] * len(_YEARS), []
    for allocation in allocate(contract.receivables, as_of):
        debt, yen = allocation.debt, allocation.open_yen
        due = as_of if debt.is_unsent else debt.due_date or as_of
        days = (as_of - due).days
        by_days[sum(days > bound for bound in _DAYS)] += yen
        if yen and days > 365:
            passed = [as_of > due + relativedelta(years=years) for years in _YEARS]
            by_years = [so_far + yen * is_passed for so_far, is_passed in zip(by_years, passed, strict=True)]
            oldest += [_name_of(contract, debt)] * passed[-1]
    return Aged._make([contract.id, *by_days, sum(by_days), *by_years, " ".join(oldest) or None])


def _name_of(contract: Contract, debt: OpenItem) -> str:
    return charge_id(contract.id, debt.number) if debt.number else debt.kind

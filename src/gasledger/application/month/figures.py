"""A month's prices and totals. They read much of the book, so the desk works them out beside its pages."""

from collections.abc import Collection
from dataclasses import dataclass
from decimal import Decimal
from typing import NamedTuple

from gasledger import clock
from gasledger.application.ledger_application import LedgerApplication
from gasledger.application.repository import LedgerRepository
from gasledger.application.tariffs.quotes import month_prices
from gasledger.errors import Hold
from gasledger.messages import Text
from gasledger.rules.months import add_months, first_day, last_day, month_of
from gasledger.storage.read_models import accounts, charges, payments
from gasledger.storage.read_models import contracts as directory

_FEW_CONTRACTS = 100


class Sum(NamedTuple):
    number: int
    yen: int


@dataclass
class MonthFigures:
    fuel_prices: dict[str, Decimal]
    missing_prices: list[Text]
    bills: Sum
    bills_before: Sum
    collected_yen: int
    """The cash that is dated in the calendar month."""


def current_month(ledger: LedgerApplication) -> str:
    """Finds the last month that has a bill, or the next once that is closed."""
    closed = ledger.repository.reference().office.closed_through
    billed = charges.latest_period_end(ledger.db)
    month = billed[:7] if billed else month_of(accounts.latest_work(ledger.db) or clock.today())
    return add_months(closed, 1) if closed and closed >= month else month


def is_small(ledger: LedgerApplication) -> bool:
    """Tells whether these figures are quick enough for a page to wait for them."""
    return not accounts.has_more_than(ledger.db, _FEW_CONTRACTS)


def bills_in(ledger: LedgerApplication, month: str, among: Collection[str] | None = None) -> Sum:
    return Sum(*charges.gas_bills_in(ledger.db, month, among))


def month_figures(ledger: LedgerApplication, month: str) -> MonthFigures:
    with ledger.db.reading():
        return MonthFigures(
            fuel_prices=ledger.repository.reference().prices.yen_per_tonne(month),
            missing_prices=missing_prices(ledger.repository, month),
            bills=bills_in(ledger, month),
            bills_before=bills_in(ledger, add_months(month, -1)),
            collected_yen=payments.collected_yen(ledger.db, first_day(month), last_day(month)),
        )


def missing_prices(repository: LedgerRepository, month: str) -> list[Text]:
    """Says which fuel prices and subsidy the tariffs that are in use lack for a month."""
    missing = list[Text]()
    for tariff in directory.tariffs_in_use(repository.db, first_day(month), last_day(month)):
        try:
            missing += month_prices(repository.reference(), tariff, month).warnings
        except Hold as hold:
            if hold.code == "missing_price":
                missing.append(hold.text)
    return list(dict.fromkeys(missing))

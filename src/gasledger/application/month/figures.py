"""The figures of a month's work. They read every account, so the desk works them out beside its pages."""

from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from gasledger import clock
from gasledger.application.billing.holds import holds
from gasledger.application.billing.revisions import to_correct
from gasledger.application.billing.run_report import Held
from gasledger.application.ledger_application import LedgerApplication
from gasledger.application.metering.unread import unread_since
from gasledger.application.money.dunning import ageing
from gasledger.application.tariffs.quotes import month_prices
from gasledger.domain.reference_data import ReferenceData
from gasledger.errors import Hold
from gasledger.messages import Text
from gasledger.rules.months import add_months, first_day, last_day, month_of
from gasledger.storage import log
from gasledger.storage.database import Database
from gasledger.storage.read_models import accounts, charges, debit_requests, invoices, payments, reminders
from gasledger.storage.read_models import contracts as directory
from gasledger.storage.read_models.invoices import RunOfInvoices
from gasledger_projections.receivables.statement import AGES

_FEW_CONTRACTS = 100


class Sum(NamedTuple):
    number: int
    yen: int


class DebitDate(NamedTuple):
    day: date
    requested: Sum
    is_answered: bool


@dataclass
class MonthFigures:
    """A month's figures. Debits, payments and reminders are those recorded from its first invoice to the next's."""

    month: str
    contracts: int
    fuel_prices: dict[str, Decimal]
    missing_prices: list[Text]
    unread: int
    due: int
    """How many contracts the bill run has work for, held ones included."""
    bills: Sum
    bills_before: Sum
    to_correct: int
    runs: list[RunOfInvoices]
    takes_debits: bool
    debits: list[DebitDate]
    payments: Sum
    collected_yen: int
    """The cash that is dated in the calendar month."""
    suspense: Sum
    reminders: Sum


@dataclass
class Arrears:
    """The holds and the ageing as of today, whatever the month."""

    held: list[Held]
    ageing_yen: list[int]

    @property
    def overdue_yen(self) -> int:
        return sum(self.ageing_yen[1:])


def current_month(ledger: LedgerApplication) -> str:
    """Finds the last month that has a bill, or the next once that is closed."""
    closed = ledger.repository.reference().office.closed_through
    billed = charges.latest_period_end(ledger.db)
    month = billed[:7] if billed else month_of(accounts.latest_work(ledger.db) or clock.today())
    return add_months(closed, 1) if closed and closed >= month else month


def is_small(ledger: LedgerApplication) -> bool:
    """Tells whether these figures are quick enough for a page to wait for them."""
    return not accounts.has_more_than(ledger.db, _FEW_CONTRACTS)


def bills_in(ledger: LedgerApplication, month: str) -> Sum:
    return Sum(*charges.gas_bills_in(ledger.db, month))


def month_figures(ledger: LedgerApplication, month: str) -> MonthFigures:
    db, first, last = ledger.db, first_day(month), last_day(month)
    with db.reading():
        reference, runs = ledger.repository.reference(), invoices.runs_in(db, month)
        in_suspense = payments.in_suspense(db)
        since_billing = _until_the_next_month(db, month, runs)
        return MonthFigures(
            month=month,
            contracts=accounts.supplied(db, first, last),
            fuel_prices=reference.prices.yen_per_tonne(month),
            missing_prices=_missing_prices(reference, directory.tariffs_in_use(db, first, last), month),
            unread=sum(1 for _ in unread_since(ledger.repository, first, last)),
            due=accounts.due_count(db, last),
            bills=bills_in(ledger, month),
            bills_before=bills_in(ledger, add_months(month, -1)),
            to_correct=len(to_correct(db, reference)),
            runs=runs,
            takes_debits=bool(reference.office.settings.get("debit_client_code")),
            debits=[_debit_date(db, day) for day in debit_requests.dates_recorded_in(db, since_billing)],
            payments=Sum(*payments.recorded_in(db, since_billing)),
            collected_yen=payments.collected_yen(db, first, last),
            suspense=Sum(len(in_suspense), sum(row.amount_yen for row in in_suspense)),
            reminders=Sum(*reminders.recorded_in(db, since_billing)),
        )


def arrears(ledger: LedgerApplication, today: date) -> Arrears:
    totals = [0] * len(AGES)
    with ledger.db.reading():
        for aged in ageing(ledger, today):
            totals = [total + getattr(aged, age) for total, age in zip(totals, AGES, strict=True)]
        return Arrears(holds(ledger), totals)


def _until_the_next_month(db: Database, month: str, runs: list[RunOfInvoices]) -> range:
    if not runs:
        return range(0)
    later = (run.first for run in invoices.runs_in(db, add_months(month, 1)) if run.first > runs[0].first)
    return range(runs[0].first, min(later, default=log.head(db).position + 1))


def _missing_prices(reference: ReferenceData, tariffs: list[str], month: str) -> list[Text]:
    missing = []
    for tariff in tariffs:
        try:
            month_prices(reference, tariff, month)
        except Hold as hold:
            if hold.code == "missing_price" and hold.text not in missing:
                missing.append(hold.text)
    return missing


def _debit_date(db: Database, day: date) -> DebitDate:
    requested = [each.amount_yen for each in debit_requests.in_force(db, day)]
    return DebitDate(day, Sum(len(requested), sum(requested)), payments.has_debit_results(db, day))

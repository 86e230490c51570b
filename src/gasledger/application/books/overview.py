"""The month at a glance."""

from dataclasses import dataclass
from datetime import date

from gasledger import clock
from gasledger.application.ledger_application import LedgerApplication
from gasledger.application.money.dunning import ageing
from gasledger.rules.months import first_day, last_day, month_of
from gasledger.storage.read_models import accounts, charges, disputes, payments
from gasledger_projections.receivables.statement import AGES


@dataclass
class Overview:
    month: str
    contracts: int
    read: int
    unread: int
    bills: int
    billed_yen: int
    collected_yen: int
    suspense: int
    to_correct: int
    disputes: int


def latest_month(ledger: LedgerApplication) -> str:
    days = accounts.latest_billed(ledger.db), accounts.latest_work(ledger.db)
    return month_of(max(filter(None, days), default=clock.today()))


def overview(ledger: LedgerApplication, month: str) -> Overview:
    db, first, last = ledger.db, first_day(month), last_day(month)
    with db.reading():
        supplied, read = accounts.supplied_and_read(db, first, last)
        bills, billed_yen = charges.gas_bills_in(db, month)
        return Overview(
            month=month,
            contracts=supplied,
            read=read,
            unread=supplied - read,
            bills=bills,
            billed_yen=billed_yen,
            collected_yen=payments.collected_yen(db, first, last),
            suspense=len(payments.in_suspense(db)),
            to_correct=len(accounts.to_correct(db)),
            disputes=len(disputes.unresolved(db)),
        )


def ageing_totals(ledger: LedgerApplication, as_of: date) -> list[int]:
    totals = [0] * len(AGES)
    with ledger.db.reading():
        for aged in ageing(ledger, as_of):
            totals = [total + getattr(aged, age) for total, age in zip(totals, AGES, strict=True)]
    return totals

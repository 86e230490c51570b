"""The journal, a month of the books at a time. Consume it inside one `db.reading()`."""

import heapq
from collections.abc import Iterator
from functools import cache
from typing import Literal, NamedTuple

from gasledger.application.books.account_names import AccountNames
from gasledger.application.ledger_application import LedgerApplication
from gasledger.rules.months import add_months
from gasledger.storage.database import Database
from gasledger.storage.read_models import books
from gasledger_projections.books.closing import BookedMonth, Closings
from gasledger_projections.books.journal import Entry, charge_entry, payment_entries, summed

SumBy = Literal["day", "month"]


class Posting(NamedTuple):
    date: str
    entry: str
    account: str
    debit_yen: int
    credit_yen: int
    contract: str | None
    kind: str
    concerns: str
    account_code: str | None
    account_name: str
    tax_percent: str | None


def entries(ledger: LedgerApplication, month: str | None = None, sum_by: SumBy | None = None) -> Iterator[Entry]:
    """Yields the journal's entries by date. On one day, charges come before money."""
    reference = ledger.repository.reference()
    closings = Closings(reference.history)
    once_first_open = {add_months(closed, 1) for closed in closings.positions}
    for each in [month] if month else sorted(books.months_dated(ledger.db) | once_first_open):
        booked = closings.month(each)
        yield from _entries_in(ledger.db, booked, AccountNames(reference.settings_before(booked.closed_at)), sum_by)


def postings(
    ledger: LedgerApplication, month: str | None = None, sum_by: SumBy | None = None, *, todays_names: bool = False
) -> Iterator[Posting]:
    """Yields the journal's lines. A closed month keeps the account names that it closed with."""
    reference = ledger.repository.reference()
    closings = Closings(reference.history)

    @cache
    def names_in(month: str) -> AccountNames:
        return AccountNames(reference.settings_before(None if todays_names else closings.month(month).closed_at))

    for entry in entries(ledger, month, sum_by):
        names = names_in(entry.date[:7])
        for account, yen in entry.postings:
            code, name = names.of(account)
            yield Posting(
                date=entry.date,
                entry=entry.id,
                account=account,
                debit_yen=max(yen, 0),
                credit_yen=max(-yen, 0),
                contract=entry.contract,
                kind=entry.kind,
                concerns=entry.concerns,
                account_code=code,
                account_name=name,
                tax_percent=entry.tax_percent_of(account),
            )


def _entries_in(db: Database, month: BookedMonth, names: AccountNames, sum_by: SumBy | None) -> Iterator[Entry]:
    def placed(entry: Entry) -> Entry:
        return entry._replace(postings=[(names.booked_to(account), yen) for account, yen in entry.postings])

    charged = map(charge_entry, books.charges(db, month))
    paid = (placed(entry) for row in books.payments(db, month) for entry in payment_entries(row)[:1])
    returned = (placed(payment_entries(row)[1]) for row in books.reversals(db, month))
    dated = heapq.merge(charged, paid, returned, key=lambda entry: entry.date)
    booked = (entry if entry.date >= month.first else entry._replace(date=month.first) for entry in dated)
    if sum_by is None:
        return booked
    return summed(booked, lambda day: month.last if sum_by == "month" else day)

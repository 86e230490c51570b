"""The cash that customers paid or were paid back: one by one, and added up by method (入金日計表).

Consume the rows inside one `db.reading()`.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import astuple, dataclass, field, fields
from functools import cache
from typing import NamedTuple

from gasledger.application.books.account_names import AccountNames, Named
from gasledger.application.days import Days
from gasledger.application.ledger_application import LedgerApplication
from gasledger.domain.money.payment_register import method_of
from gasledger.files.output import Report
from gasledger.storage.read_models import cash
from gasledger_projections.books.closing import Closings
from gasledger_projections.books.journal import cash_account
from gasledger_projections.books.rows import PaymentRow

NONE = "-"
"""Stands for no method, or no collector, in a selection."""
REFUND = "refund"
"""The takings list a refund under this, unless it was in cash and so came out of the till."""
METHODS = ("cash", "transfer", "debit", "card", "store")


class Selection(NamedTuple):
    days: Days
    contract: str | None = None
    method: str | None = None
    collector: str | None = None


class ExportedPayment(NamedTuple):
    reference: str
    contract: str | None
    """None for what is in suspense, or went back from there."""
    date: str
    amount_yen: int
    """Negative for what went back."""
    kind: str
    method: str | None
    collector: str | None


@dataclass
class Figures:
    """What some movements come to. What went back is negative."""

    payments: int = 0
    received_yen: int = 0
    returns: int = 0
    returned_yen: int = 0
    net_yen: int = 0
    provisional_yen: int = 0
    suspense_yen: int = 0
    """These two are the parts of `net_yen` that a store has yet to confirm, and that no contract has."""

    def add(self, row: PaymentRow, *, is_another: bool) -> None:
        if row.credit_yen > 0:
            self.payments += is_another
            self.received_yen += row.credit_yen
        else:
            self.returns += is_another
            self.returned_yen += row.credit_yen
        self.net_yen += row.credit_yen
        self.provisional_yen += row.credit_yen if row.provisional else 0
        self.suspense_yen += 0 if row.contract else row.credit_yen


class Line(NamedTuple):
    date: str | None
    """None unless the takings are by day."""
    method: str | None
    collector: str | None


@dataclass
class Takings:
    days: Days
    lines: dict[Line, Figures] = field(default_factory=dict)
    total: Figures = field(default_factory=Figures)
    names: dict[str, str] = field(default_factory=dict)
    """Each collector's name."""
    by_account: Counter[Named] = field(default_factory=Counter)
    """What the net takings add to each account of the journal."""

    def report(self) -> Report:
        columns = [*Line._fields, *(each.name for each in fields(Figures))]
        return Report(columns, [(*line, *astuple(figures)) for line, figures in self.lines.items()])


def payments(ledger: LedgerApplication, only: Selection) -> Iterator[ExportedPayment]:
    """Lists each movement that stands, on the day that the cash moved. A divided payment has a row for each part."""
    if only.contract:
        ledger.repository.history(only.contract)  # It refuses an unknown one, which would seem to have paid nothing.
    rows = cash.movements(ledger.db, *only.days, only.contract)
    return map(_exported, _selected(rows, method_of(only.method), only.collector))


def takings(ledger: LedgerApplication, days: Days, *, by_day: bool = False) -> Takings:
    """Adds up the movements of those days. A divided payment counts once."""
    reference, found, lines = ledger.repository.reference(), Takings(days), defaultdict[Line, Figures](Figures)
    found.names = {name: each.name for name, each in reference.collectors.by_id.items()}
    closings, before = Closings(reference.history), None

    @cache
    def in_the_journal(account: str, month: str) -> Named:
        names = AccountNames(reference.settings_before(closings.month(month).closed_at))
        return names.of(names.booked_to(account))

    for row in cash.movements(ledger.db, *days):
        day = row.date if by_day or days.first == days.last else None
        for figures in (lines[Line(day, _heading_of(row), row.collector)], found.total):
            figures.add(row, is_another=(row.date, row.reference) != before)
        found.by_account[in_the_journal(cash_account(row), row.date[:7])] += row.credit_yen
        before = row.date, row.reference
    found.lines = {line: lines[line] for line in sorted(lines, key=_place)}
    return found


def _selected(rows: Iterable[PaymentRow], method: str | None, collector: str | None) -> Iterator[PaymentRow]:
    for row in rows:
        if method in (None, _heading_of(row) or NONE) and collector in (None, row.collector or NONE):
            yield row


def _exported(row: PaymentRow) -> ExportedPayment:
    kind = "payment" if row.kind == "assigned" else row.kind
    return ExportedPayment(row.reference, row.contract, row.date, row.credit_yen, kind, _method_of(row), row.collector)


def _heading_of(row: PaymentRow) -> str | None:
    return _method_of(row) or (REFUND if row.kind == "refund" else None)


def _method_of(row: PaymentRow) -> str | None:
    return "cash" if row.place == "counter" else method_of(row.method)


def _place(line: Line) -> tuple[object, ...]:
    """Orders our own methods first, then an office's, then money with none, and refunds last."""
    ours = METHODS.index(line.method) if line.method in METHODS else len(METHODS)
    return line.date or "", line.method == REFUND, not line.method, ours, line.method or "", line.collector or ""

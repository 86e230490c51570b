"""Closing the books, and the months that are closed."""

from dataclasses import dataclass, field
from datetime import datetime
from typing import NamedTuple, get_args

from gasledger import clock
from gasledger.application.batch_work import BatchWork
from gasledger.application.billing.revisions import to_correct
from gasledger.application.billing.run_report import Held
from gasledger.application.billing.runs import BillRun
from gasledger.application.collectors.transit import rows_against_the_log
from gasledger.application.ledger_application import LedgerApplication
from gasledger.application.metering.unread import unread_since
from gasledger.application.plans import BatchHeader
from gasledger.application.printing.outbox import unsent_through
from gasledger.application.request import Request
from gasledger.domain import events as ev
from gasledger.errors import LedgerError, NotFound
from gasledger.messages import Message
from gasledger.rules.months import first_day, last_day, month_of
from gasledger.storage import log
from gasledger.storage.database import Database
from gasledger.storage.read_models import books, collectors, payments
from gasledger_projections.books import transit
from gasledger_projections.books.closing import BookedMonth, Closings, rolled_forward

_NAMED = 10
NOTHING_BOOKED = ev.MonthFigures(0, {}, 0, {}, 0)


@dataclass
class Closed:
    months: dict[str, ev.MonthFigures] = field(default_factory=dict)
    held: list[Held] = field(default_factory=list)
    """The held contracts, whose bills will be booked in an open month."""
    notes: list[Message] = field(default_factory=list)


class ClosingRow(NamedTuple):
    month: str
    opening_yen: int
    charges_yen: int
    money_yen: int
    """Payments, refunds, write-offs and balances carried over."""
    closing_yen: int
    tax_yen: int
    subsidy_yen: int
    seal: str


@dataclass
class ClosedMonth:
    month: str
    figures: ev.MonthFigures
    closed_at: datetime | None
    closed_by: str
    seal: str
    """The seal of the history through its closing."""

    @property
    def row(self) -> ClosingRow:
        figures = self.figures
        charges_yen = sum(figures.movements.get(kind, 0) for kind in get_args(ev.ChargeKind))
        return ClosingRow(
            month=self.month,
            opening_yen=figures.opening_yen,
            charges_yen=charges_yen,
            money_yen=sum(figures.movements.values()) - charges_yen,
            closing_yen=figures.closing_yen,
            tax_yen=sum(taxed.tax_yen for taxed in figures.tax_by_rate.values()),
            subsidy_yen=figures.subsidy_yen,
            seal=self.seal,
        )


@dataclass(frozen=True)
class CloseBooks(Request[Closed]):
    """Closes a month and all before it. Refuses while the bill run has charges to issue in them."""

    month: str

    def header(self) -> BatchHeader:
        return BatchHeader("close", last_day(self.month))

    def decide(self, work: BatchWork) -> Closed:
        office, closings = work.reference.office, Closings(work.reference.history)
        last = office.closed_through
        months = office.months_to_close(self.month, None if last else books.first_month(work.db), clock.today())
        end = last_day(self.month)
        due = BillRun(end).outlook(work.repository)
        if due.issued:
            raise LedgerError(Message("books.work_due", day=end, through=str(end), count=due.issued, yen=due.total_yen))
        closed = Closed(held=due.held)
        if waiting := to_correct(work.db, work.reference, after=closings.positions.get(last or "", 0)):
            closed.notes.append(Message("books.differences_wait", count=len(waiting)))
        if missed := sorted(set(unread_since(work.repository, first_day(self.month), end))):
            closed.notes.append(
                Message("books.unread", count=len(missed), contracts=missed[:_NAMED], day=end, through=str(end))
            )
        if unsent := unsent_through(work.db, end):
            closed.notes.append(Message("books.unsent", count=unsent.total(), contracts=list(unsent)[:_NAMED], day=end))
        figures = office.closed[last] if last else NOTHING_BOOKED
        for month in months:
            closed.months[month] = figures = figures_of(work.db, closings.month(month), figures)
            work.record(office.close_month(month, figures))
        # The figures are for good, so they must not depend on a row that has been edited.
        if (owed_yen := payments.owed_yen(work.db, end)) != figures.closing_yen:
            raise LedgerError(Message("books.unbalanced", day=end, booked=figures.closing_yen, owed=owed_yen))
        for fault in rows_against_the_log(work.db, closings.positions.get(last or "", 0), work.began_at):
            raise LedgerError(fault)
        return closed


def figures_of(db: Database, month: BookedMonth, before: ev.MonthFigures) -> ev.MonthFigures:
    figures = rolled_forward(before.closing_yen, books.charge_sums(db, month), books.credits_yen(db, month))
    figures.collectors = transit.rolled_forward(before.collectors, collectors.booked_in(db, month))
    return figures


def closed_months(ledger: LedgerApplication) -> list[ClosedMonth]:
    return [
        ClosedMonth(month_of(event.on), event.figures, event.at, event.by, log.digest_at(ledger.db, position).hex())
        for position, _, _, event in ledger.repository.reference().history
        if type(event) is ev.MonthClosed
    ]


def closed_month(ledger: LedgerApplication, month: str) -> ClosedMonth:
    for closed in closed_months(ledger):
        if closed.month == month:
            return closed
    raise NotFound(Message("books.not_closed", month=month))

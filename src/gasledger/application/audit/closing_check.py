"""Adds each closed month up again, as the journal gives it today."""

from collections.abc import Collection, Iterator

from msgspec.structs import asdict

from gasledger.application.books.closing import NOTHING_BOOKED, figures_of
from gasledger.domain.codec import INCOHERENT
from gasledger.domain.events import MonthFigures
from gasledger.domain.reference_data import ReferenceData
from gasledger.messages import Message
from gasledger.storage.database import Database
from gasledger_projections.books.closing import Closings


def closed_month_faults(db: Database, reference: ReferenceData, months: Collection[str]) -> Iterator[Message]:
    """Yields a fault for each of these months that now adds up otherwise, from where the one before it closed."""
    closings, before = Closings(reference.history), NOTHING_BOOKED
    for month, figures in reference.office.closed.items():
        try:
            if month in months:
                yield from _faults(month, figures, figures_of(db, closings.month(month), before))
        except INCOHERENT:
            yield Message("audit.month_unbookable", month=month)
        before = figures


def _faults(month: str, as_closed: MonthFigures, as_now: MonthFigures) -> Iterator[Message]:
    closed, now = _named(as_closed), _named(as_now)
    faults = [
        Message("audit.closed_as", figure=name, closed=closed.get(name, 0), now=now.get(name, 0))
        for name in closed | now
        if closed.get(name) != now.get(name)
    ]
    if faults:
        yield Message("audit.closed_month_differs", month=month, faults=faults)


def _named(figures: MonthFigures) -> dict[str, int]:
    named = {"opening_yen": figures.opening_yen, **figures.movements, "closing_yen": figures.closing_yen}
    for percent, taxed in figures.tax_by_rate.items():
        named |= {f"amount_yen ({percent}%)": taxed.amount_yen, f"tax_yen ({percent}%)": taxed.tax_yen}
    for collector, held in figures.collectors.items():
        named |= {f"{name} ({collector})": yen for name, yen in asdict(held).items()}
    return named | {"subsidy_yen": figures.subsidy_yen}

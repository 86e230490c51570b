"""Money in transit: what each collector took, remitted and still holds, and the proof that those add up."""

from collections.abc import Iterator, Mapping
from datetime import date
from typing import NamedTuple

from gasledger.domain import events as ev
from gasledger.domain.codec import TOPICS
from gasledger.domain.collectors import UNNAMED_STORE_AGENT
from gasledger.domain.events import CollectorFigures
from gasledger.domain.reference_data import ReferenceData
from gasledger.messages import Message
from gasledger.rules.months import DAY, add_months, first_day
from gasledger.storage import streams
from gasledger.storage.database import Database
from gasledger.storage.read_models import collectors as collected
from gasledger_projections.books.closing import Closings
from gasledger_projections.books.transit import CollectorSums, rolled_forward

_MONEY = tuple(topic for event, topic in TOPICS.items() if issubclass(event, ev.MoneyEvent))
_NOTHING = CollectorFigures()


class CollectorRow(NamedTuple):
    collector: str
    in_transit_yen: int
    name: str
    kind: str
    opening_yen: int
    taken_yen: int
    returned_yen: int
    remitted_yen: int
    fees_yen: int
    provisional_yen: int
    """The part of what is in transit that stores have yet to confirm."""


def collector_rows(
    db: Database, reference: ReferenceData, as_of: date, first: date | None = None
) -> list[CollectorRow]:
    """Rolls each collector's money forward to a day: from another, or else from the first of that month."""
    first = min(first or as_of.replace(day=1), as_of)
    closed = reference.office.closed_through
    if closed and first == first_day(add_months(closed, 1)):  # What missed the closing is booked on that day.
        figures = _since_the_closing(db, reference, closed, as_of)
    else:
        figures = rolled_forward(standing_on(db, reference, first - DAY), collected.dated(db, first, as_of))
    rows = []
    for name in sorted({*reference.collectors.by_id, *figures}):
        collector, each = reference.collectors.by_id.get(name, UNNAMED_STORE_AGENT), figures.get(name, _NOTHING)
        movements = each.opening_yen, each.taken_yen, each.returned_yen, each.remitted_yen, each.fees_yen
        provisional_yen = min(each.provisional_yen, max(each.closing_yen, 0))  # An agent may remit before it confirms.
        rows.append(CollectorRow(name, each.closing_yen, collector.name, collector.kind, *movements, provisional_yen))
    return rows


def standing_on(db: Database, reference: ReferenceData, day: date) -> dict[str, CollectorFigures]:
    """Gives figures that close with what each collector held at the end of a day.

    They go on from the last closed month, and take off what is dated later. So a long history costs no more.
    """
    if last := reference.office.closed_through:
        now = _since_the_closing(db, reference, last, date.max)
    else:
        now = rolled_forward({}, collected.dated(db, date.min, date.max))
    later = collected.dated(db, day + DAY, date.max) if day < date.max else []
    return rolled_forward(now, (each._replace(amount_yen=-each.amount_yen) for each in later))


def _since_the_closing(db: Database, reference: ReferenceData, closed: str, day: date) -> dict[str, CollectorFigures]:
    open_days = Closings(reference.history).month(add_months(closed, 1))._replace(last=str(day))
    return rolled_forward(reference.office.closed[closed].collectors, collected.booked_in(db, open_days))


def since(db: Database, day: date) -> dict[str, CollectorFigures]:
    """Adds up the movements from a day on."""
    return rolled_forward({}, collected.dated(db, day, date.max))


def in_transit_yen(db: Database, reference: ReferenceData, day: date = date.max) -> dict[str, int]:
    return {name: each.closing_yen for name, each in standing_on(db, reference, day).items() if each.closing_yen}


def rows_against_the_log(db: Database, after: int, last: int) -> Iterator[Message]:
    """Adds up each collector's money between two log positions from the rows and from the events, and compares."""
    from_rows = rolled_forward({}, collected.recorded(db, after, last))
    from_events = rolled_forward({}, _sums_in_the_log(db, after, last))
    for name in sorted(from_rows.keys() | from_events.keys()):
        booked, recorded = from_rows.get(name, _NOTHING), from_events.get(name, _NOTHING)
        if booked != recorded:
            yield Message("collector.rows_differ", collector=name, booked=_told(booked), recorded=_told(recorded))


def journal_against_the_figures(db: Database, reference: ReferenceData, booked: Mapping[str, int]) -> Iterator[Message]:
    """Compares each collector's account in the whole journal with what the closed and open months say that it holds."""
    held = in_transit_yen(db, reference)
    for name in sorted(held.keys() | booked.keys()):
        if held.get(name, 0) != booked.get(name, 0):
            yield Message("collector.unbalanced", collector=name, booked=booked.get(name, 0), held=held.get(name, 0))


def _sums_in_the_log(db: Database, after: int, last: int) -> Iterator[CollectorSums]:
    for page in streams.pages_after(db, after, _MONEY, last):
        money = (each.event for each in page if isinstance(each.event, ev.MoneyEvent))
        yield from filter(None, map(CollectorSums.of, money))


def _told(figures: CollectorFigures) -> Message:
    taken_yen = figures.taken_yen - figures.returned_yen
    return Message("collector.figures", taken=taken_yen, remitted=figures.remitted_yen, fees=figures.fees_yen)

"""The meters that are due a reading and have none. The list is also the sheet on which they are read."""

from collections.abc import Iterable, Iterator
from datetime import date
from decimal import Decimal
from functools import lru_cache
from typing import NamedTuple

from gasledger.application.contract_filter import WHOLE_BOOK, ContractFilter
from gasledger.application.metering.standing_meters import StandingMeter, in_walking_order, standing
from gasledger.application.repository import LedgerRepository
from gasledger.domain.contracts.contract import Contract
from gasledger.domain.contracts.rounds import next_round
from gasledger.domain.meters import Meter
from gasledger.domain.schedule import Schedule
from gasledger.domain.stoppages import Stoppage
from gasledger.rules.months import DAY, months_later
from gasledger.storage.database import Database
from gasledger.storage.read_models import accounts
from gasledger.storage.read_models import contracts as directory

_PAGE = 2000
_months_later = lru_cache(maxsize=1024)(months_later)
Day = date  # `date` is a column's name below.


class Unread(NamedTuple):
    meter: str
    contract: str | None
    """None for an empty flat."""
    due_date: Day
    last_date: Day
    last_reading: Decimal
    """The last reading that was really taken, or the one at the start."""
    customer: str | None = None
    address: str | None = None
    route: str | None = None
    walk_order: str | None = None
    vacant: bool = False
    date: Day | None = None
    reading: None = None
    kind: str | None = None
    """With `meter`, these last three make a row of `import readings`, once the reading is filled in."""


class Due(NamedTuple):
    contract: Contract
    meter: Meter
    day: date
    is_fixed: bool
    """Whether no other day will do: supply ends then, or the meters beside it were read then."""


class EmptyFlat(NamedTuple):
    standing: StandingMeter
    day: date
    """The day on which it is next to be read."""


def unread(repository: LedgerRepository, through: date, only: ContractFilter = WHOLE_BOOK) -> Iterator[Unread]:
    """Yields those with no route by contract, then each route in walking order. Consume it in one `db.reading()`."""
    db, schedule = repository.db, repository.reference().schedule
    on_routes, ended = list[Unread](), dict[str, set[str]]()
    for page in only.pages(db, through, _PAGE):
        found = list(due_among(page.values(), schedule, through))
        listed = {row.contract: row for row in directory.named(db, {each.contract.id for each in found})}
        for each in found:
            row = _row_of(each, listed[each.contract.id], schedule, through)
            if row.route:
                on_routes.append(row)
            else:
                yield row
        note_left_behind(ended, page.values(), through)
    flats = (
        _row_of_flat(each, schedule, through)
        for each in empty_flats(db, ended, schedule, through)
        if each.day <= through
    )
    yield from in_walking_order([*on_routes, *flats])


def unread_since(repository: LedgerRepository, first: date, through: date) -> Iterator[str]:
    """Yields the contract of each unread meter quickly, looking only at those with no bill from the first day on."""
    schedule = repository.reference().schedule
    for page in accounts.pages_not_billed_since(repository.db, first, _PAGE):
        yield from (each.contract.id for each in due_among(page.values(), schedule, through))


def due_among(contracts: Iterable[Contract], schedule: Schedule, through: date) -> Iterator[Due]:
    """Yields the meters that are due: on their next reading day, or sooner with those beside them or as supply ends."""
    for contract in contracts:
        if not (lines := contract.lines_as_billed()):
            continue
        last_days = [_last_stop(line) for line in lines]
        latest = max(filter(None, last_days), default=None)
        if contract.end_date:
            usual = date.max
        elif latest and contract.stoppages and (stoppage := contract.stoppage_on(latest)):
            usual = _next_reading_day_after(stoppage, contract, schedule)
        else:
            usual = _next_reading_day(contract, schedule, latest)
        termination = None if contract.end_date else contract.latest_change("terminated")
        for line, last_day in zip(lines, last_days, strict=True):
            if latest and last_day != latest and line[0].installed_on < latest:
                day, is_fixed = latest, True
            elif termination and termination.on <= usual:
                day, is_fixed = termination.on, True
            else:
                day, is_fixed = usual, False
            if day <= through and day < date.max:
                yield Due(contract, contract.meters[line[-1].id], day, is_fixed)


def _next_reading_day(contract: Contract, schedule: Schedule, last_read: date | None) -> date:
    """Gives the day of the next round; or where the schedule has none, the day a month after the last reading."""
    if schedule.rounds and (scheduled := next_round(contract, schedule, last_read)):
        return scheduled.reading_date
    return _months_later(last_read or contract.start_date - DAY * contract.continuing, 1)


def _next_reading_day_after(stoppage: Stoppage, contract: Contract, schedule: Schedule) -> date:
    """Gives the first of its usual reading days after the resumption. A stop does not move them."""
    if not stoppage.resumed_on:
        return date.max
    day = max(filter(None, map(_last_stop, contract.lines_outside_stoppages())), default=None)
    while not day or day <= stoppage.resumed_on:
        day = _next_reading_day(contract, schedule, day)
    return day


def _row_of(due: Due, listed: directory.Listing, schedule: Schedule, through: date) -> Unread:
    contract, route = due.contract, due.contract.route_on(through)
    read_on = due.day if due.is_fixed else _sheet_day(schedule, route, due.day, through)
    termination = contract.latest_change("terminated")
    last_supplied = contract.end_date or (termination.on if termination else date.max)
    return Unread(
        due.meter.id,
        contract.id,
        due.day,
        *due.meter.last_actual,
        customer=listed.customer,
        address=listed.address,
        route=route,
        walk_order=contract.walk_order_on(through),
        date=min(read_on, last_supplied),
        kind="final" if last_supplied <= read_on else None,
    )


def note_left_behind(ended: dict[str, set[str]], contracts: Iterable[Contract], day: date) -> None:
    """Adds each ended contract that is on a route to `ended`, under each meter that it may have left there."""
    for contract in contracts:
        if contract.end_date and contract.route_on(day):
            for meter in contract.meters:
                ended.setdefault(meter, set()).add(contract.id)


def empty_flats(db: Database, ended: dict[str, set[str]], schedule: Schedule, day: date) -> Iterator[EmptyFlat]:
    """Yields the meters that those ended contracts left, and that nobody has taken by that day."""
    for flat in standing(db, ended, day):
        if flat.is_vacant and flat.last_contract.id in ended[flat.meter]:
            yield EmptyFlat(flat, _next_reading_day(flat.last_contract, schedule, flat.last_date))


def _row_of_flat(empty: EmptyFlat, schedule: Schedule, through: date) -> Unread:
    flat, due = empty
    return Unread(
        flat.meter,
        None,
        due,
        flat.last_date,
        flat.last_reading,
        address=flat.address,
        route=flat.route,
        walk_order=flat.walk_order,
        vacant=True,
        date=_sheet_day(schedule, flat.route, due, through),
    )


def _sheet_day(schedule: Schedule, route: str | None, due: date, through: date) -> date:
    """Gives the day of reading that the sheet offers: that of the route's round, or else the sheet's own."""
    last = schedule.last_round(route, through)
    return last.reading_date if last and last.reading_date >= due else through


def _last_stop(line: list[Meter]) -> date | None:
    return next(filter(None, (meter.last_period_end for meter in reversed(line))), None)

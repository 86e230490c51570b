"""What a contract's rows tell of it after its opening: changes of terms, exchanges of meters, and its end.

With these, a file can hold a contract as it now stands. They are recorded only with a new contract, and never revised.
"""

from collections.abc import Iterator, Mapping
from datetime import date

from msgspec.structs import replace

from gasledger.application.batch_work import BatchWork
from gasledger.application.contracts.changes import value_of
from gasledger.application.contracts.contract_rows import PERSONAL, Rows, recorded_rows
from gasledger.domain.contracts.contract import Contract, Meters
from gasledger.domain.contracts.state import Change
from gasledger.domain.decisions import Decision, Refused, objection, refusal
from gasledger.domain.events import ReadingKind
from gasledger.domain.meters import Installation, Meter, Read
from gasledger.files.cells import BadValue
from gasledger.files.rows.contracts import CHANGES_OF_TERMS, ContractRow, DatedChange, changes_in, changes_text
from gasledger.storage.read_models import payers
from gasledger.storage.vault import Details

_AS_OF_TODAY = ("customer", "customer_kana", "phone", "route", "walk_order", "payer")
"""The columns that an export fills as they now stand. They bear on no charge."""


def standing_rows(contract: Contract, details: Details, today: date) -> Rows:
    """Gives a row for each meter that a contract has had. `details` are those that stand today."""
    rows = []
    later = _todays(contract, details, today) | {"changes": changes_text(_changes_of(contract)) or None}
    opening = replace(
        recorded_rows(contract, {name: details[name] for name in PERSONAL if name in details})[0], **later
    )
    for meter in (each for line in contract.lines() for each in line):
        last = meter.last_read if meter.removed_on else None
        rows.append(
            replace(
                opening,
                meter=meter.id,
                start_date=meter.installed_on,
                start_reading=meter.start_reading,
                meter_digits=meter.digits,
                meter_capacity_m3h=meter.capacity_m3h,
                upstream_meter=meter.upstream_meter,
                out_date=meter.removed_on,
                out_reading=last.reading if last else None,
                replaced_by=meter.successor,
            )
        )
    return rows


def first_meters_of(rows: Rows) -> Rows:
    """Gives the rows of the meters that came by no exchange. Refuses rows that do not follow on from each other."""
    by_meter, successors = {row.meter: row for row in rows}, set[str]()
    for row in rows:
        if (row.out_date is None) != (row.out_reading is None) or (row.replaced_by and not row.out_date):
            raise Refused([objection("out_date", "listing.half_a_removal")._replace(meter=row.meter)])
        if row.out_date and row.out_date < row.start_date:
            raise Refused(
                [objection("out_date", "listing.out_before_in", day=row.start_date)._replace(meter=row.meter)]
            )
        if row.replaced_by:
            new = by_meter.get(row.replaced_by)
            if not new or new is row or new.start_date != row.out_date or new.meter in successors:
                raise Refused([objection("replaced_by", "listing.no_successor")._replace(meter=row.meter)])
            successors.add(new.meter)
    first = [row for row in rows if row.meter not in successors]
    if sum(1 for _ in _in_turn(rows, first)) != len(rows):
        raise refusal("replaced_by", "listing.no_successor")
    if len({row.out_date for row in rows if row.out_date and not row.replaced_by}) > 1:
        raise refusal("out_date", "listing.two_ends")
    return first


def decisions_after_opening(work: BatchWork, contract: Contract, rows: Rows, meters: Meters) -> Iterator[Decision]:
    """Decides the later facts of a contract that has just been opened. Record each before taking the next."""
    for change in _stated_changes(work, rows[0]):
        try:
            yield contract.record_change(change, work.reference, rows[0].override)
        except Refused as refused:
            raise Refused([each._replace(field="changes") for each in refused.objections]) from None
    by_meter = {row.meter: row for row in rows}
    # The exchanges come first, since nothing can follow the end.
    for row in sorted(_in_turn(rows, first_meters_of(rows)), key=lambda row: not row.replaced_by):
        if row.out_date:
            yield _removal(contract, row, by_meter.get(row.replaced_by or ""), meters)


def as_opened(work: BatchWork, contract: Contract, rows: Rows, *, is_listing: bool) -> Rows:
    """Turns the rows of a recorded contract into those of its opening. Refuses a later fact that is not on record.

    In a file that `is_listing`, as an export is, a name or a route is today's. It must not replace the opening's.
    """
    if not set(map(_dated, _stated_changes(work, rows[0]))) <= set(_changes_of(contract)):
        raise refusal("changes", "listing.only_when_new", contract=contract.id)
    for row in rows:
        if row.out_date and _stated_removal(row) != _recorded_removal(contract.meters.get(row.meter)):
            differs = objection("out_date", "listing.only_when_new", contract=contract.id)
            raise Refused([differs._replace(meter=row.meter)])
    at_first = _opening_values(work, contract, rows[0]) if is_listing else {}
    return [replace(row, **at_first) for row in first_meters_of(rows)]


def _opening_values(work: BatchWork, contract: Contract, row: ContractRow) -> dict[str, str | None]:
    """Gives the opening's value for each column that has changed since. Refuses a third value in such a column."""
    today = work.cautions.today
    now = _todays(contract, work.personal.standing(contract, today), today)
    opening = recorded_rows(contract, work.personal.get(contract.details) or {})[0]
    changed = {name: getattr(opening, name) for name in _AS_OF_TODAY if now[name] != getattr(opening, name)}
    for name, at_first in changed.items():
        if getattr(row, name) not in (now[name], at_first, None):
            raise refusal(name, "listing.changed_since", contract=contract.id)
    if opening.payer and not row.payer and not payers.named(work.db, [opening.payer]):
        changed["payer"] = opening.payer  # An export leaves out a payer who was forgotten.
    return changed


def _todays(contract: Contract, details: Mapping[str, str], today: date) -> dict[str, str | None]:
    filing = {
        "route": contract.route_on(today),
        "walk_order": contract.walk_order_on(today),
        "payer": contract.payer_on(today),
    }
    return {name: details.get(name) for name in _AS_OF_TODAY} | filing


def _changes_of(contract: Contract) -> list[DatedChange]:
    return [_dated(change) for change in contract.changes if change.change in CHANGES_OF_TERMS]


def _dated(change: Change) -> DatedChange:
    return DatedChange(change.on, change.change, change.value, change.notified)


def _stated_changes(work: BatchWork, row: ContractRow) -> list[Change]:
    stated = sorted(changes_in(row.changes or ""), key=lambda each: each.on)
    try:
        return [Change(on, kind, value_of(work.reference, kind, value), told) for on, kind, value, told in stated]
    except BadValue as error:
        raise refusal("changes", "listing.bad_value", why=error.text) from None


def _in_turn(rows: Rows, first: Rows) -> Iterator[ContractRow]:
    """Yields each of the first meters' rows, and after it those of the meters that replaced it."""
    by_meter = {row.meter: row for row in rows}
    for start in first:
        row: ContractRow | None = start
        while row:
            yield row
            row = by_meter.get(row.replaced_by or "")


def _stated_removal(row: ContractRow) -> Read | None:
    kind: ReadingKind = "exchange" if row.replaced_by else "final"
    return Read(row.out_date, row.out_reading, kind, row.replaced_by, False) if row.out_date else None


def _recorded_removal(meter: Meter | None) -> Read | None:
    return replace(meter.last_read, supplier_delay=False) if meter and meter.last_read else None


def _removal(contract: Contract, row: ContractRow, successor: ContractRow | None, meters: Meters) -> Decision:
    read, new = _stated_removal(row), None
    assert read
    if successor:
        new = Installation(successor.meter, successor.start_reading, successor.meter_digits, until=successor.out_date)
    try:
        return contract.take_reading(contract.meters[row.meter], read, meters, new)
    except Refused as refused:
        column = "replaced_by" if successor else "out_reading"
        raise Refused([each._replace(field=column, meter=row.meter) for each in refused.objections]) from None

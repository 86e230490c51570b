"""A contract as the rows of a file, one a meter, and what a revision's rows leave of those on record."""

from collections.abc import Collection, Mapping
from datetime import date
from decimal import Decimal
from typing import Any

from msgspec.structs import asdict, replace

from gasledger.domain.contracts.contacts import MENDABLE
from gasledger.domain.contracts.contract import Contract
from gasledger.domain.contracts.meter_moves import MeterHistories
from gasledger.domain.contracts.opening import Opening
from gasledger.domain.meters import Installation
from gasledger.files.rows.contracts import ContractRow
from gasledger.rules.eligibility import CHOICE_FACTS
from gasledger.rules.rounding import plain
from gasledger.storage.vault import Details

PER_METER = (
    "meter",
    "start_date",
    "start_reading",
    "meter_digits",
    "meter_capacity_m3h",
    "meter_expires",
    "upstream_meter",
    "out_date",
    "out_reading",
    "replaced_by",
    "withdrawn",
)
LATER = ("out_date", "out_reading", "replaced_by", "changes")
"""The columns that tell of what came after the opening."""
PERSONAL = (*MENDABLE, "premises")
SHARED = tuple(name for name in ContractRow.__struct_fields__ if name not in (*PER_METER, "row", "override"))
BLANK = (None, (), False)
_FACTS = ("rated_kw", "hot_water_outlets", *CHOICE_FACTS)
Rows = list[ContractRow]


def opening_of(rows: Rows, details: str | None, histories: MeterHistories) -> Opening:
    """Builds a contract's opening from its rows. It starts with its earliest meter."""
    first, start = rows[0], min(row.start_date for row in rows)
    stated = {name: value for name in _FACTS if (value := getattr(first, name)) is not None}
    if capacities := [row.meter_capacity_m3h for row in rows if row.meter_capacity_m3h]:
        stated["meter_capacity_m3h"] = sum(capacities)
    return Opening(
        tariff=first.tariff,
        start_date=start,
        meters=[_installation(row, start) for row in rows],
        continuing=first.continuing,
        appliances=first.appliances,
        quantities=first.quantities,
        paper_bill=first.paper_bill,
        paperless=first.paperless,
        route=first.route,
        walk_order=first.walk_order,
        payer=first.payer,
        use_class=first.use_class,
        facts={name: plain(value) if isinstance(value, Decimal) else str(value) for name, value in stated.items()},
        customer_number=first.customer_number,
        premises=first.premises,
        details=details,
        histories=histories,
    )


def recorded_rows(contract: Contract, details: Details) -> Rows:
    opening = contract.archive.opening
    shared: dict[str, Any] = {name: value for name, value in asdict(opening).items() if name in SHARED}
    for name, value in opening.facts.items():
        if name in _FACTS:
            shared[name] = value if name in CHOICE_FACTS else Decimal(value)
    shared.update(details)
    return [
        ContractRow(
            **shared,
            start_date=meter.installed_on,
            meter=meter.id,
            start_reading=meter.start_reading,
            meter_digits=meter.digits,
            meter_capacity_m3h=meter.capacity_m3h,
            upstream_meter=meter.upstream_meter,
        )
        for meter, *_ in contract.lines()
    ]


def as_typed(row: ContractRow) -> dict[str, str]:
    """Gives the cells from which this row would be read."""
    cells = {}
    for name, value in asdict(row).items():
        if value not in BLANK or (value == 0 and value is not False):
            cells[name] = "yes" if value is True else " ".join(value) if isinstance(value, tuple) else str(value)
    return cells


def leaving(contract: Contract, rows: Rows, by_meter: Mapping[str, Rows]) -> set[str]:
    """Finds the recorded meters that these rows take off the contract. `by_meter` has the file's rows by meter.

    One that is only left out stays, unless the file gives it to another contract, or it is unread and replaced.
    """
    listed = {row.meter for row in rows if not row.withdrawn}
    takes_another = any(row.meter not in contract.first_meters and not joins_later(contract, row) for row in rows)
    gone = set()
    for line in contract.lines():
        meter = line[0]
        is_given_away = any(
            not row.withdrawn
            and row.start_date < (contract.end_date or date.max)
            and (takes_another or row.start_date <= meter.installed_on)
            for each in line
            for row in by_meter.get(each.id, ())
            if row.contract != contract.id
        )
        is_withdrawn = any(row.meter == meter.id and row.withdrawn for row in rows)
        is_replaced = not meter.is_read and not listed <= set(contract.first_meters)
        if meter.id not in listed and (is_given_away or is_withdrawn or is_replaced):
            gone.add(meter.id)
    return gone


def joins_later(contract: Contract, row: ContractRow) -> bool:
    """Tells whether the row is of a meter in parallel that came after the contract's start."""
    if row.meter in contract.first_meters:
        return contract.meters[row.meter].installed_on > contract.start_date
    return row.start_date > contract.start_date and any(meter.is_read for meter in contract.meters.values())


def staying(contract: Contract, recorded: Rows, wanted: Rows, gone: Collection[str]) -> Rows:
    """Gives the rows of the other recorded meters. Those that came with the contract follow its start."""
    shared = {name: getattr(wanted[0], name) for name in SHARED} if wanted else {}
    start = min((row.start_date for row in wanted if not joins_later(contract, row)), default=contract.start_date)
    listed = {row.meter for row in wanted}
    return [
        replace(row, **shared, start_date=row.start_date if joins_later(contract, row) else start)
        for row in recorded
        if row.meter not in listed and row.meter not in gone
    ]


def _installation(row: ContractRow, start: date) -> Installation:
    since = row.start_date if row.start_date > start else None
    return Installation(
        row.meter, row.start_reading, row.meter_digits, row.meter_capacity_m3h, row.upstream_meter, since, row.out_date
    )

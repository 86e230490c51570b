"""Imports contracts, one row a meter."""

from collections.abc import Iterable
from decimal import Decimal
from typing import Any

from msgspec.structs import asdict, replace

from gasledger.application.contracts.neighbours import Applicant, Neighbourhood
from gasledger.application.importing import Importer
from gasledger.domain import events as ev
from gasledger.domain.contract import Contract, Meters
from gasledger.domain.decisions import Decision, Refused, objection
from gasledger.domain.meter import Installation
from gasledger.domain.opening import Opening
from gasledger.files.kinds import ContractRow
from gasledger.messages import Message
from gasledger.rules.eligibility import CHOICE_FACTS
from gasledger.rules.rounding import plain
from gasledger.storage.vault import Details

_PER_METER = ("meter", "start_reading", "meter_digits", "meter_capacity_m3h", "upstream_meter")
_PERSONAL = ("customer", "customer_kana", "address", "postcode")
_FACTS = ("rated_kw", "hot_water_outlets", *CHOICE_FACTS)
_SHARED = tuple(name for name in ContractRow.__struct_fields__ if name not in (*_PER_METER, "row", "override"))
Rows = list[ContractRow]


class Import(Importer[ContractRow]):
    def run(self) -> None:
        grouped: dict[str, Rows] = {}
        for row in self.table:
            grouped.setdefault(row.contract, []).append(row)
        groups = [rows for rows in map(self._merged, grouped.values()) if rows]
        for chunk in self.chunks(_upstream_first(groups), 1000):
            existing = self.work.contracts([rows[0].contract for rows in chunk], whole=True)
            self.work.personal.load(contract.papers.opening.details for contract in existing.values())
            named = {meter for rows in chunk for row in rows for meter in (row.meter, row.upstream_meter) if meter}
            meters = self.work.meters(named.union(*(contract.meters for contract in existing.values())))
            neighbourhood = Neighbourhood(self.work, meters, [_applicant(rows) for rows in chunk])
            for rows in chunk:
                try:
                    if contract := existing.get(rows[0].contract):
                        self._revise(contract, rows, meters)
                    else:
                        self._open(rows, meters, neighbourhood)
                except Refused as refused:
                    by_meter = {row.meter: row for row in rows}
                    for each in refused.objections:
                        self.refuse(by_meter.get(each.meter or "", rows[0]), each.field, each.message)

    def _merged(self, rows: Rows) -> Rows:
        """A contract's rows agree on all but the meter. A blank takes what another row says."""
        if len(rows) == 1:
            return rows
        shared: dict[str, Any] = {}
        by_meter: dict[str, ContractRow] = {}
        faults = len(self.problems.found)
        for row in rows:
            for name in (*_SHARED, "override"):
                if (value := getattr(row, name)) not in (None, (), False) and shared.setdefault(name, value) != value:
                    self.refuse(row, name, Message("input.contract_rows_differ", contract=row.contract))
            twin = by_meter.setdefault(row.meter, row)
            if any(getattr(twin, name) != getattr(row, name) for name in _PER_METER):
                self.refuse(row, "meter", Message("input.meter_rows_differ", row=twin.row))
        self.report.skipped += len(rows) - len(by_meter)
        return [replace(row, **shared) for row in by_meter.values()] if len(self.problems.found) == faults else []

    def _open(self, rows: Rows, meters: Meters, neighbourhood: Neighbourhood) -> None:
        applicant, contract = _applicant(rows), Contract(rows[0].contract)
        neighbours, note = neighbourhood.of(applicant)
        override = rows[0].override or self.options.override
        decision = contract.open(
            _opening(rows, self._details(rows[0], None)), self.work.reference, meters, neighbours, override
        )
        self.work.new_contract(contract.id)
        self._record(rows, decision)
        neighbourhood.admit(applicant)
        self.report.recorded += len(rows)
        if note:
            self.report.notes.append(note)

    def _revise(self, contract: Contract, rows: Rows, meters: Meters) -> None:
        """A column that the file lacks keeps its recorded value, and a meter that has readings stays."""
        known = contract.papers.opening.details
        details = self.work.personal.get(known)
        is_erased = bool(known) and details is None
        recorded = {row.meter: row for row in _recorded_rows(contract, details or {})}
        blank = replace(next(iter(recorded.values())), meter_digits=None, meter_capacity_m3h=None, upstream_meter=None)
        given = sorted(self.table.columns - {"override", *(_PERSONAL if is_erased else ())})
        wanted, differences = [], []
        for row in rows:
            before = recorded.get(row.meter, blank)
            wanted.append(replace(before, row=row.row, **{name: getattr(row, name) for name in given}))
            differences += [
                (row, name, getattr(before, name)) for name in given if getattr(row, name) != getattr(before, name)
            ]
        if not differences:
            self.report.skipped += len(rows)
            return
        row, column, value = differences[0]
        supersedes = objection(
            column, "contract.recorded_otherwise", contract=contract.id, column=column, value=_shown(value)
        )
        if not self.may_record(row, contract.id, Decision(supersedes=supersedes)):
            return
        wanted += _staying(contract, recorded.values(), wanted)
        opening = _opening(wanted, known if is_erased else self._details(wanted[0], known))
        decision = contract.revise(opening, self.work.reference, meters, rows[0].override)
        self._record(wanted, replace(decision, supersedes=supersedes))
        self.report.revised += 1
        self.note_corrections(contract)

    def _details(self, row: ContractRow, known: str | None) -> str | None:
        personal = {name: value for name in _PERSONAL if (value := getattr(row, name))}
        return self.work.personal.offer(row.contract, personal, known) if personal else None

    def _record(self, rows: Rows, decision: Decision) -> None:
        numbers = {row.meter: row.row for row in rows}
        for event in decision.events:
            if isinstance(event, ev.MeterEvent):
                event.row = numbers[event.meter]
        self.work.accept(decision, rows[0].row)
        self.report.notes += decision.notes
        if decision.unverified:
            self.report.unverified[rows[0].contract] = list(decision.unverified)


def _opening(rows: Rows, details: str | None) -> Opening:
    first = rows[0]
    stated = {name: value for name in _FACTS if (value := getattr(first, name)) is not None}
    if capacities := [row.meter_capacity_m3h for row in rows if row.meter_capacity_m3h]:
        stated["meter_capacity_m3h"] = sum(capacities)
    return Opening(
        tariff=first.tariff,
        start_date=first.start_date,
        meters=[
            Installation(row.meter, row.start_reading, row.meter_digits, row.meter_capacity_m3h, row.upstream_meter)
            for row in rows
        ],
        continuing=first.continuing,
        appliances=first.appliances,
        facts={name: plain(value) if isinstance(value, Decimal) else str(value) for name, value in stated.items()},
        customer_number=first.customer_number,
        premises=first.premises,
        details=details,
    )


def _staying(contract: Contract, recorded: Iterable[ContractRow], wanted: Rows) -> Rows:
    """The recorded meters that a revision leaves out. One goes only if it is unread and another takes its place."""
    listed = {row.meter for row in wanted}
    adds_a_meter = not listed <= set(contract.first_meters)
    shared = {name: getattr(wanted[0], name) for name in _SHARED}
    return [
        replace(row, **shared)
        for row in recorded
        if row.meter not in listed and (contract.meters[row.meter].reads or not adds_a_meter)
    ]


def _shown(value: object) -> object:
    if value in (None, (), ""):
        return Message("contract.blank")
    return " ".join(value) if isinstance(value, tuple) else value


def _upstream_first(groups: list[Rows]) -> list[Rows]:
    ordered: list[Rows] = []
    while groups:
        pending = {row.meter for rows in groups for row in rows}
        waiting = [rows for rows in groups if any(row.upstream_meter in pending for row in rows)]
        if len(waiting) == len(groups):
            return ordered + groups
        ordered += [rows for rows in groups if all(row.upstream_meter not in pending for row in rows)]
        groups = waiting
    return ordered


def _applicant(rows: Rows) -> Applicant:
    first = rows[0]
    return Applicant(
        contract=first.contract,
        customer=first.customer,
        customer_number=first.customer_number,
        premises=first.premises,
        address=first.address,
        start=first.start_date,
        meters=[row.meter for row in rows],
        is_sub_meter=any(row.upstream_meter for row in rows),
    )


def _recorded_rows(contract: Contract, details: Details) -> Rows:
    opening = contract.papers.opening
    shared: dict[str, Any] = {name: value for name, value in asdict(opening).items() if name in _SHARED}
    for name, value in opening.facts.items():
        if name in _FACTS:
            shared[name] = value if name in CHOICE_FACTS else Decimal(value)
    shared.update(details)
    return [
        ContractRow(
            **shared,
            start_date=opening.on,
            meter=meter.id,
            start_reading=meter.start_reading,
            meter_digits=meter.digits,
            meter_capacity_m3h=meter.capacity_m3h,
            upstream_meter=meter.upstream_meter,
        )
        for meter, *_ in contract.lines()
    ]

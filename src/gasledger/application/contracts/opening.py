"""Imports contracts, one row a meter."""

from decimal import Decimal
from typing import Any

from msgspec.structs import asdict, replace

from gasledger.application.contracts.neighbours import Admission, Applicant
from gasledger.application.importing import Importer
from gasledger.application.ledger_application import unknown_tariff
from gasledger.application.metering.meter_book import MeterBook
from gasledger.application.tariffs.quotes import unknown_appliances
from gasledger.domain import events as ev
from gasledger.domain.contract import Contract
from gasledger.files.kinds import ContractRow
from gasledger.rules.eligibility import CHOICE_FACTS, assess
from gasledger.rules.rounding import plain
from gasledger.storage import directory, streams, vault

_PER_METER = ("meter", "start_reading", "meter_digits", "meter_capacity_m3h", "upstream_meter")
_PERSONAL = ("customer", "customer_kana", "address")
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
            names = [rows[0].contract for rows in chunk]
            existing, histories = self.work.contracts(names, whole=True), streams.own_histories(self.work.db, names)
            details = vault.read(
                self.work.db, [d for h in histories.values() if (d := directory.opening_of(h).details)]
            )
            meters = {meter for rows in chunk for row in rows for meter in (row.meter, row.upstream_meter) if meter}
            book = MeterBook(self.work, meters.union(*(contract.meters for contract in existing.values())))
            admission = Admission(self.work, book, [_applicant(rows) for rows in chunk])
            for rows in chunk:
                if contract := existing.get(rows[0].contract):
                    opening = directory.opening_of(histories[contract.id])
                    self._revise(book, rows, contract, opening, details.get(opening.details or ""))
                elif self._is_sound(book, rows, None) and self._is_admitted(admission, rows):
                    self.report.recorded += len(rows)
                    self._record(book, rows, self.work.open_contract(rows[0].contract), ev.ContractOpened, None)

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
                    self.refuse(
                        row,
                        name,
                        f"Another row of {row.contract} says otherwise. A contract's rows differ only in the meter.",
                    )
            twin = by_meter.setdefault(row.meter, row)
            if any(getattr(twin, name) != getattr(row, name) for name in _PER_METER):
                self.refuse(row, "meter", f"Row {twin.row} gives this meter other figures. Keep one of them.")
        self.report.skipped += len(rows) - len(by_meter)
        return [replace(row, **shared) for row in by_meter.values()] if len(self.problems.found) == faults else []

    def _revise(
        self, book: MeterBook, rows: Rows, contract: Contract, opening: ev.ContractOpened, details: vault.Details | None
    ) -> None:
        """A column that the file lacks keeps its recorded value, and a meter that has readings stays."""
        recorded = {row.meter: row for row in _recorded_rows(contract, opening, details or {})}
        erased = _PERSONAL if opening.details and details is None else ()
        given = [name for name in self.table.columns if name not in (*erased, "override")]
        blank = replace(next(iter(recorded.values())), meter_digits=None, meter_capacity_m3h=None, upstream_meter=None)
        wanted = [
            replace(
                recorded.get(row.meter, blank),
                row=row.row,
                override=row.override,
                **{name: getattr(row, name) for name in given},
            )
            for row in rows
        ]
        differences = [
            (row, name, getattr(recorded.get(row.meter, blank), name))
            for row in wanted
            for name in sorted(given)
            if getattr(row, name) != getattr(recorded.get(row.meter, blank), name)
        ]
        if not differences:
            self.report.skipped += len(rows)
            return
        row, column, value = differences[0]
        shown = " ".join(value) if isinstance(value, tuple) else value
        if not self.accept(
            row,
            contract.id,
            column,
            f"{contract.id} is recorded with {column} {shown if shown not in (None, '') else 'blank'}.",
        ):
            return
        adds_a_meter, shared = (
            any(row.meter not in recorded for row in wanted),
            {name: getattr(wanted[0], name) for name in _SHARED},
        )
        for meter, row in recorded.items():
            if all(each.meter != meter for each in wanted) and (contract.meters[meter].reads or not adds_a_meter):
                wanted.append(replace(row, **shared))
        if self._is_sound(book, wanted, contract):
            unchanged = erased or all(getattr(wanted[0], name) == (details or {}).get(name) for name in _PERSONAL)
            self._record(
                book, wanted, contract, ev.ContractRevised, opening.details if unchanged else None, opening.override
            )
            self.note_corrections(contract)

    def _is_sound(self, book: MeterBook, rows: Rows, contract: Contract | None) -> bool:
        first, reference, faults = rows[0], self.work.reference, len(self.problems.found)
        for row in rows:
            self._check_meter(book, row, contract)
        if first.tariff not in reference.tariffs:
            self.refuse(first, "tariff", unknown_tariff(reference, first.tariff))
            return False
        if message := unknown_appliances(reference, first.tariff, first.appliances):
            self.refuse(first, "appliances", message)
        eligibility = reference.tariffs[first.tariff].standing(first.start_date, lambda version: version.eligibility)
        verdict = assess(eligibility, _facts(rows), first.appliances)
        for fact, sentence in verdict.broken:
            self.refuse(
                first,
                fact,
                f"{first.contract} is not eligible for {first.tariff}: "
                f"{sentence}. Check the fact, or choose another tariff.",
            )
        if verdict.unverified:
            self.report.unverified[first.contract] = verdict.unverified
        return len(self.problems.found) == faults

    def _check_meter(self, book: MeterBook, row: ContractRow, contract: Contract | None) -> None:
        known = contract.meters.get(row.meter) if contract else None
        until = known and (known.removed_on or (contract and contract.end_date))
        if user := book.other_user(row.meter, row.contract, row.start_date, until or None):
            advice = "Meters in parallel go on one contract; for a new occupant, import the final reading first."
            self.refuse(row, "meter", f"{row.contract} cannot have this meter while it serves {user}. {advice}")
        if known and known.replaces:
            self.refuse(
                row,
                "meter",
                f"This meter came by exchange for {known.replaces}. List the meters that the contract started with.",
            )
        elif known and known.reads and known.reads[0].on < row.start_date:
            self.refuse(
                row,
                "start_date",
                f"Meter {row.meter} has a reading before it, on {known.reads[0].on}. Void that first.",
            )
        if row.meter_digits and row.start_reading >= 10**row.meter_digits:
            self.refuse(row, "start_reading", f"The meter has only {row.meter_digits} digits. Check both.")
        if row.upstream_meter and _upstream(book, row) in (None, row.contract):
            self.refuse(
                row,
                "upstream_meter",
                f"No other contract has this meter on {row.start_date}. Import that contract too.",
            )

    def _is_admitted(self, admission: Admission, rows: Rows) -> bool:
        first, applicant = rows[0], _applicant(rows)
        grounds, notes = admission.examine(applicant)
        self.report.notes += notes
        first.override = (first.override or self.options.override) if grounds else None
        for column, ground in grounds if not first.override else ():
            self.refuse(
                first,
                column,
                f"{first.contract} is refused: {ground}. To accept it all the same, give --override REASON.",
            )
        if admitted := bool(first.override or not grounds):
            admission.admit(applicant)
        return admitted

    def _record(
        self,
        book: MeterBook,
        rows: Rows,
        contract: Contract,
        kind: type[ev.ContractOpened],
        details: str | None,
        override: str | None = None,
    ) -> None:
        first = rows[0]
        if not details and (personal := {name: value for name in _PERSONAL if (value := getattr(first, name))}):
            details = self.work.keep_personal(contract.id, personal)
        above = {meter.upstream_contract for meter in contract.meters.values()}
        earliest = min(first.start_date, contract.start_date if contract.version else first.start_date)
        opening = kind(
            on=first.start_date,
            row=first.row,
            contract=contract.id,
            tariff=first.tariff,
            meters=[row.meter for row in rows],
            continuing=first.continuing,
            appliances=first.appliances,
            facts=_facts(rows),
            customer_number=first.customer_number,
            premises=first.premises,
            details=details,
            override=first.override or override,
        )
        self.work.record(contract, opening)
        for row in rows:
            above.add(upstream := _upstream(book, row))
            installed = ev.MeterInstalled(
                on=row.start_date,
                row=row.row,
                meter=row.meter,
                contract=contract.id,
                reading=row.start_reading,
                digits=row.meter_digits,
                capacity_m3h=row.meter_capacity_m3h,
                upstream_meter=row.upstream_meter,
                upstream_contract=upstream,
            )
            book.record(contract, installed)
        for name in sorted(filter(None, above)):
            book.tell_upstream(contract, name, earliest)


def _upstream(book: MeterBook, row: ContractRow) -> str | None:
    placement = book.in_place(row.upstream_meter, row.start_date) if row.upstream_meter else None
    return placement[0].id if placement else None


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


def _facts(rows: Rows) -> dict[str, str]:
    stated = {name: value for name in _FACTS if (value := getattr(rows[0], name)) is not None}
    if capacities := [row.meter_capacity_m3h for row in rows if row.meter_capacity_m3h]:
        stated["meter_capacity_m3h"] = sum(capacities)
    return {name: plain(value) if isinstance(value, Decimal) else str(value) for name, value in stated.items()}


def _applicant(rows: Rows) -> Applicant:
    first = rows[0]
    who = first.customer, first.customer_number, first.premises, first.address
    return Applicant(
        first.contract,
        first.tariff,
        first.start_date,
        *who,
        [row.meter for row in rows],
        any(row.upstream_meter for row in rows),
    )


def _recorded_rows(contract: Contract, opening: ev.ContractOpened, details: vault.Details) -> Rows:
    facts: dict[str, Any] = {
        name: value if name in CHOICE_FACTS else Decimal(value)
        for name, value in opening.facts.items()
        if name in _FACTS
    }
    shared: dict[str, Any] = (
        {name: value for name, value in asdict(opening).items() if name in _SHARED} | facts | details
    )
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

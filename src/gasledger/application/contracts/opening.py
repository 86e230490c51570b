"""Imports contracts, one row a meter."""

from typing import Any

from msgspec.structs import replace

from gasledger.application.contracts import later_facts
from gasledger.application.contracts.contract_rows import (
    BLANK,
    LATER,
    PER_METER,
    PERSONAL,
    SHARED,
    Rows,
    joins_later,
    leaving,
    opening_of,
    recorded_rows,
    staying,
)
from gasledger.application.contracts.pricing_gaps import PricingGaps, cautions_over_opening
from gasledger.application.contracts.related_contracts import Applicant, RelatedContractFinder
from gasledger.application.importing import Importer
from gasledger.application.look_alikes import LookAlikes
from gasledger.application.metering import expiries, vacant
from gasledger.application.payers.naming import KnownPayers
from gasledger.application.routes.known_routes import KnownRoutes
from gasledger.application.tariffs.names import tariff_id
from gasledger.domain import events as ev
from gasledger.domain.contracts import contacts
from gasledger.domain.contracts.contract import Contract, Meters
from gasledger.domain.decisions import Decision, Refused, objection, refusal
from gasledger.domain.stream_kinds import CONTRACT
from gasledger.files.cells import BadValue
from gasledger.files.rows.contracts import ContractRow
from gasledger.messages import Message
from gasledger.rules.eligibility import CHOICE_FACTS
from gasledger.storage.read_models import meters as installed
from gasledger.storage.read_models.contracts import fold
from gasledger.storage.streams import History

_FILING = ("customer_number", "premises", "route", "walk_order", "payer", "use_class")
"""The columns that say where a contract is filed, and bear on no charge."""


class Import(Importer[ContractRow]):
    def run(self) -> None:
        self._grouped: dict[str, Rows] = {}
        self._rows_by_meter: dict[str, Rows] = {}
        self._below_moved_meters: set[str] = set()
        self._gaps = PricingGaps(self.work.reference)
        self._routes = KnownRoutes(self.work)
        for row in self.table:
            try:
                row.tariff = tariff_id(self.work.reference, row.tariff)
            except BadValue as error:
                self.refuse(row, "tariff", error.text)
                continue
            self._grouped.setdefault(row.contract, []).append(row)
            if self.options.revise:
                self._rows_by_meter.setdefault(row.meter, []).append(row)
        groups = [rows for rows in map(self._merged, self._grouped.values()) if rows]
        if groups and self._is_listing(groups[0]):
            # An export goes by id. A tenant must follow the one before, and an exception the contract that it is to.
            groups.sort(key=lambda rows: (bool(rows[0].override), min(row.start_date for row in rows)))
        for chunk in self.chunks(_upstream_first(groups), 1000):
            existing = self.work.contracts.named([rows[0].contract for rows in chunk], whole=True)
            self.work.personal.load(contract.details for contract in existing.values())
            named = {meter for rows in chunk for row in rows for meter in (row.meter, row.upstream_meter) if meter}
            meters = self.work.contracts.meters(named.union(*(contract.meters for contract in existing.values())))
            self._note_moves(meters)
            self._payers = KnownPayers(self.work.db, [rows[0] for rows in chunk])
            self._warn_of_look_alikes([row for rows in chunk for row in rows])
            expiries.prefetch(self.work, (row.meter for rows in chunk for row in rows if row.meter_expires))
            applicants = [_applicant(rows) for rows in chunk]
            finder = RelatedContractFinder(self.work, meters, applicants)
            for rows, applicant in zip(chunk, applicants, strict=True):
                try:
                    if contract := existing.get(rows[0].contract):
                        self._revise(contract, rows, meters)
                    else:
                        self._open(rows, applicant, meters, finder)
                except Refused as refused:
                    by_meter = {row.meter: row for row in rows}
                    for each in refused.objections:
                        self.refuse(by_meter.get(each.meter or "", rows[0]), each.field, each.message)
        for names in self.chunks(sorted(self._below_moved_meters), 1000):
            self._relink(names)
        self.report.notes += self._gaps.notes()

    def _is_listing(self, rows: Rows) -> bool:
        """Tells whether the rows give a contract as it now stands, as an export does, and not just as it opened."""
        return "changes" in self.table.columns_at(rows[0].row)

    def _warn_of_look_alikes(self, rows: Rows) -> None:
        for column in ("contract", "meter"):
            known = LookAlikes(installed.alike(self.work.db, column, [getattr(row, column) for row in rows]))
            for row in rows:
                self.report.notes += known.warnings(getattr(row, column), column, row.row)

    def _note_moves(self, meters: Meters) -> None:
        """Finds the meters that are, or were, taken off a contract, and reads their histories for the next."""
        for contracts in meters.served.values() if self.options.revise else ():
            for contract in (each for each in contracts if each.id in self._grouped):
                gone = leaving(contract, self._grouped[contract.id], self._rows_by_meter)
                meters.leaving |= {
                    (contract.id, each.id) for line in contract.lines() if line[0].id in gone for each in line
                }
        moved = [
            meter
            for meter, contracts in meters.served.items()
            if any(meter in each.former_meters or (each.id, meter) in meters.leaving for each in contracts)
        ]
        self._below_moved_meters.update(*(each.sub_contracts for meter in moved for each in meters.served[meter]))
        self._histories = dict.fromkeys(meters.served, History()) | self.work.repository.meter_histories(moved)

    def _relink(self, sub_contracts: list[str]) -> None:
        for contract in self.work.contracts.named(sub_contracts, whole=True).values():
            above = {meter.upstream_meter for meter in contract.meters.values() if meter.upstream_meter}
            if self.work.accept(contract.follow_upstream(self.work.contracts.meters(above))):
                self.report.notes.append(Message("meter.follows_upstream", contract=contract.id, meters=sorted(above)))

    def _history_of(self, meter: str) -> History:
        if meter not in self._histories:
            self._histories |= self.work.repository.meter_histories([meter])
        return self._histories[meter]

    def _merged(self, rows: Rows) -> Rows:
        """Merges a contract's rows, which must agree on all but the meter. A blank takes what another row says."""
        if len(rows) == 1:
            return rows
        shared: dict[str, Any] = {}
        by_meter: dict[str, ContractRow] = {}
        faults = len(self.problems.found)
        for row in rows:
            for name in (*SHARED, "override"):
                if (value := getattr(row, name)) not in BLANK and shared.setdefault(name, value) != value:
                    self.refuse(row, name, Message("input.contract_rows_differ", contract=row.contract))
            duplicate = by_meter.setdefault(row.meter, row)
            if any(getattr(duplicate, name) != getattr(row, name) for name in PER_METER):
                self.refuse(row, "meter", Message("input.meter_rows_differ", row=duplicate.row))
        self.report.skipped += len(rows) - len(by_meter)
        return [replace(row, **shared) for row in by_meter.values()] if len(self.problems.found) == faults else []

    def _open(self, rows: Rows, applicant: Applicant, meters: Meters, finder: RelatedContractFinder) -> None:
        if withdrawn := next((row for row in rows if row.withdrawn), None):
            self.refuse(withdrawn, "withdrawn", Message("input.no_such_contract", contract=withdrawn.contract))
            return
        self._payers.require_sound(rows[0])
        self._routes.require(rows[0].route, "route")
        contract = Contract(applicant.contract)
        related, note = finder.of(applicant)
        override = rows[0].override or self.options.override
        opening = opening_of(later_facts.first_meters_of(rows), self._details(rows[0], None), self._history_of)
        decision = contract.open(opening, self.work.reference, meters, related, override)
        contract = self.work.contracts.new(contract.id)
        (opened,) = (event for event in decision.events if isinstance(event, ev.ContractOpened))
        opened.follows_another = bool(contract.charge_count) and self._was_anothers(applicant)
        if self._is_listing(rows):  # Its grounds, such as arrears, may have stayed in the other ledger.
            opened.override = opened.override or rows[0].override
        if any(meters.served[row.meter] for row in rows):
            doubts = vacant.doubts_on_moving_in(self.work.db, meters, contract.id, opening)
            decision = replace(
                decision, notes=[*decision.notes, *doubts.notes], cautions=[*decision.cautions, *doubts.cautions]
            )
        self._record(contract, rows, decision)
        for later in later_facts.decisions_after_opening(self.work, contract, rows, meters):
            self.work.accept(later, rows[0].row, has_own_reason=bool(rows[0].override))
            self.report.notes += later.notes
        self._record_expiries(rows)
        finder.admit(applicant)
        self.report.recorded += len(rows)
        if note:
            self.report.notes.append(note)

    def _was_anothers(self, applicant: Applicant) -> bool:
        """Tells whether the id's last opening, since undone, had another name, or one that has been erased."""
        events = (each.event for each in self.work.repository.history(applicant.contract))
        *_, digest = (event.details for event in events if isinstance(event, ev.ContractOpened | ev.DetailsMended))
        self.work.personal.load([digest])
        details = self.work.personal.get(digest) if digest else {}
        return details is None or fold(details.get("customer", "")) != fold(applicant.customer or "")

    def _revise(self, contract: Contract, all_rows: Rows, meters: Meters) -> None:
        """Revises a recorded contract. A column that the file lacks keeps its recorded value."""
        if contract.is_annulled:
            self.report.skipped += len(all_rows)
            self.report.notes.append(Message("contract.annulled", contract=contract.id))
            return
        rows = later_facts.as_opened(self.work, contract, all_rows, is_listing=self._is_listing(all_rows))
        known = contract.details
        details = self.work.personal.get(known)
        is_erased = bool(known) and details is None
        recorded = {row.meter: row for row in recorded_rows(contract, details or {})}
        blank = replace(next(iter(recorded.values())), meter_digits=None, meter_capacity_m3h=None, upstream_meter=None)
        columns = set.intersection(*(self.table.columns_at(row.row) for row in rows))
        given = sorted(columns - {"override", "meter_expires", *LATER, *(PERSONAL if is_erased else ())})
        if all(joins_later(contract, row) for row in rows):
            given = [name for name in given if name in PER_METER or getattr(rows[0], name) not in BLANK]
        wanted, differences = [], list[tuple[ContractRow, str, object]]()
        for row in rows:
            before = recorded.get(row.meter, blank)
            if not row.withdrawn:
                wanted.append(replace(before, row=row.row, **{name: getattr(row, name) for name in given}))
                differences += [
                    (row, name, getattr(before, name)) for name in given if getattr(row, name) != getattr(before, name)
                ]
        gone = leaving(contract, rows, self._rows_by_meter)
        differences += [(rows[0], "meter", meter) for meter in sorted(gone)]
        with_new_expiry = self._record_expiries(all_rows)
        if not differences:
            self.work.skipped.note(CONTRACT.named(contract.id), "opening")
            self.report.recorded += with_new_expiry
            self.report.skipped += len(all_rows) - with_new_expiry
            return
        row, column, value = differences[0]
        supersedes = objection(
            column, "contract.recorded_otherwise", contract=contract.id, column=column, value=_shown(column, value)
        )
        if not self.may_record(row, contract.id, Decision(supersedes=supersedes)):
            return
        if all(name in contacts.MENDABLE for _, name, _ in differences):
            mended = contract.mend_details(self._revised_details(contract, wanted[0]))
            self.work.accept(Decision([mended]), row.row)
            self.report.revised += 1
            return
        self._payers.require_sound(rows[0], contract.first_payer)
        kept = staying(contract, list(recorded.values()), wanted, gone)
        if kept and any(row.meter not in recorded and not joins_later(contract, row) for row in wanted):
            raise refusal("meter", "meter.not_mentioned", meters=[row.meter for row in kept], contract=contract.id)
        if not (wanted := wanted + kept):
            raise refusal("withdrawn", "meter.last_one", contract=contract.id)
        if wanted[0].route not in contract.routes:
            self._routes.require(wanted[0].route, "route")
        opening = opening_of(
            wanted, known if is_erased else self._revised_details(contract, wanted[0]), self._history_of
        )
        decision = contract.revise(opening, self.work.reference, meters, rows[0].override)
        if all(name in (*contacts.MENDABLE, *_FILING) for _, name, _ in differences):
            decision = self._only_refiled(decision, differences)
        self._record(contract, wanted, replace(decision, supersedes=supersedes))
        self.report.revised += 1
        self.note_corrections(contract)

    def _only_refiled(self, revision: Decision, differences: list[tuple[ContractRow, str, object]]) -> Decision:
        """Cuts a revision that moves no charge down to its one event, and puts the old and new values in the plan."""
        changed = {name: (row, old) for row, name, old in differences if name in _FILING and name != "premises"}
        self.work.plan_builder.note_details(
            [
                contacts.DetailChange(row.contract, name, None if old is None else str(old), getattr(row, name))
                for name, (row, old) in changed.items()
            ]
        )
        (revised,) = (event for event in revision.events if isinstance(event, ev.ContractRevised))
        return Decision([replace(revised, moves_no_charge=True)])

    def _record_expiries(self, rows: Rows) -> int:
        """Records the rows' expiries, and counts the new ones. They are the meters' facts, and revise no bill."""
        return sum(expiries.record_beside(self, row, row.meter, "meter_expires") for row in rows if row.meter_expires)

    def _revised_details(self, contract: Contract, row: ContractRow) -> str | None:
        """Offers the details of a revision, and puts their old and new values in the plan."""
        digest = self._details(row, contract.details)
        old, new = (self.work.personal.get(each) or {} for each in (contract.details, digest))
        self.work.plan_builder.note_details(contacts.differences(contract.id, old, new))
        return digest

    def _details(self, row: ContractRow, known: str | None) -> str | None:
        personal = {name: value for name in PERSONAL if (value := getattr(row, name))}
        return self.work.personal.offer(row.contract, personal, known) if personal else None

    def _record(self, contract: Contract, rows: Rows, decision: Decision) -> None:
        numbers = {row.meter: row.row for row in rows}
        for event in decision.events:
            if isinstance(event, ev.MeterEvent):
                event.row = numbers.get(event.meter)
        has_own_reason = bool(rows[0].override)
        self.work.accept(decision, rows[0].row, has_own_reason=has_own_reason)
        self.report.notes += decision.notes
        self._gaps.look_at(contract, contract.start_date)
        for caution in cautions_over_opening(contract):
            self.work.caution(caution, rows[0].row, has_own_reason=has_own_reason)
        if decision.unverified:
            self.report.unverified[rows[0].contract] = list(decision.unverified)


def _shown(column: str, value: object) -> object:
    if isinstance(value, bool):
        return Message("stated.choices", names=["yes" if value else "no"])
    if value in (None, (), ""):
        return Message("contract.blank")
    if column == "tariff":
        return Message("stated.tariff", tariff=value)
    if column == "payer":
        return Message("stated.payer", payer=value)
    if column in CHOICE_FACTS or isinstance(value, tuple):
        return Message("stated.choices", names=value)
    return value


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
        start=min(row.start_date for row in rows),
        meters=[row.meter for row in rows],
        is_sub_meter=any(row.upstream_meter for row in rows),
    )

"""Imports meter readings."""

from collections.abc import Hashable, Sequence
from datetime import date
from typing import cast

from gasledger.application.importing import Importer
from gasledger.application.look_alikes import LookAlikes, with_hint
from gasledger.application.payers.offsetting import offset_before_the_final_bill
from gasledger.domain.contracts.contract import Contract, Meters
from gasledger.domain.decisions import Refused
from gasledger.domain.events import ReadingKind
from gasledger.domain.meters import Installation, Meter, Read
from gasledger.domain.stream_kinds import METER
from gasledger.files.kinds import ReadingRow
from gasledger.memory import HANDFUL, pages_of
from gasledger.storage.read_models import meters as installed


class Import(Importer[ReadingRow]):
    def run(self) -> None:
        # A row may depend on a later one, such as the exchange that installs its meter. It waits for the next pass.
        waiting = [row for chunk in self.chunks(self.table) for row in self._take_chunk(chunk, last_pass=False)]
        while waiting:
            waiting.sort(key=lambda row: (row.kind != "void", row.date))
            still = [row for chunk in self.chunks(waiting) for row in self._take_chunk(chunk, last_pass=False)]
            if len(still) == len(waiting):
                for chunk in self.chunks(still):
                    self._take_chunk(chunk, last_pass=True)
                return
            waiting = still

    def note_skipped(self, row: ReadingRow, fact: Hashable) -> None:
        _, meter = cast(tuple[Contract, Meter], self.work.contracts.meters([row.meter]).in_place(row.meter, row.date))
        key = "reading", row.meter, row.date
        self.work.skipped.note(METER.named(row.meter), key, meter.likely_version_of(row.date))

    def _take_chunk(self, rows: list[ReadingRow], *, last_pass: bool) -> list[ReadingRow]:
        """Takes a chunk of rows, and returns those that must wait."""
        self.work.contracts.prefetch({row.meter for row in rows})
        waiting = []
        for handful in pages_of(rows, HANDFUL):
            waiting += self._take_handful(handful, last_pass=last_pass)
            self.work.release()
        return waiting

    def _take_handful(self, rows: Sequence[ReadingRow], *, last_pass: bool) -> list[ReadingRow]:
        meters = self.work.contracts.meters(
            {row.meter for row in rows} | {row.new_meter for row in rows if row.new_meter}
        )
        self._load_the_past(rows, meters)
        waiting = []
        for row in rows:
            try:
                self._take_row(row, meters)
            except Refused as refused:
                if last_pass:
                    self._object_with_hint(row, refused, meters)
                else:
                    waiting.append(row)
        return waiting

    def _object_with_hint(self, row: ReadingRow, refused: Refused, meters: Meters) -> None:
        known = [] if meters.served[row.meter] else installed.alike(self.work.db, "meter", [row.meter])
        for each in refused.objections:
            self.refuse(row, each.field, with_hint(each.message, known if each.field == "meter" else []))

    def _take_row(self, row: ReadingRow, meters: Meters) -> None:
        read = Read(row.date, row.reading, cast(ReadingKind, row.kind), row.new_meter, row.supplier_delay)
        if row.kind != "regular" or row.reading is None or row.new_meter or row.new_reading is not None:
            read.require_complete(row.new_reading)
        if not (placement := meters.in_place(row.meter, row.date)):
            raise meters.not_in_place(row.meter, row.date)
        contract, meter = placement
        new = None
        if row.new_meter and row.new_reading is not None:
            new = Installation(row.new_meter, row.new_reading, row.new_meter_digits)
        if known := contract.read_on(meter, row.date):
            new = self._keep_unstated(read, known, contract, self.table.columns_at(row.row)) or new
        decision = contract.take_reading(meter, read, meters, new)
        if not self.take(row, (row.meter, row.date), decision):
            return
        if read.kind == "final":
            offset_before_the_final_bill(self.work, contract, row.date)
        if contract.to_correct and contract.is_billed_on(row.date):
            self.note_corrections(contract)
        if row.new_meter:
            known_meters = LookAlikes(installed.alike(self.work.db, "meter", [row.new_meter]))
            self.report.notes += known_meters.warnings(row.new_meter, "meter", row.row)

    def _keep_unstated(self, read: Read, known: Read, contract: Contract, columns: set[str]) -> Installation | None:
        """Keeps the values of columns that the file lacks: mending a final reading must not reopen the contract."""
        if "supplier_delay" not in columns:
            read.supplier_delay = known.supplier_delay
        if "kind" not in columns and known.kind in ("final", "exchange"):
            read.kind, read.new_meter = known.kind, known.new_meter
            if new := contract.meters.get(known.new_meter or ""):
                return Installation(new.id, new.start_reading, new.digits)
        return None

    def _load_the_past(self, rows: Sequence[ReadingRow], meters: Meters) -> None:
        """Loads the history that these rows reach into, in a few queries and not one for each."""
        reaching_back = [
            (contract, row)
            for row in rows
            for contract in meters.served[row.meter]
            if contract.billed_through and row.date <= contract.billed_through
        ]
        if not reaching_back:
            return
        first_days: dict[str, date] = {}
        for contract, row in reaching_back:
            first_days[contract.id] = min(row.date, first_days.get(contract.id, date.max))
        self.work.contracts.load_history(
            first_days, lambda each: (each.reads_dropped_before or date.min) <= first_days[each.id]
        )
        if self.options.revise:
            self.work.contracts.named(
                {each.id for each, row in reaching_back if not _mends_a_figure(row, each)}, whole=True
            )


def _mends_a_figure(row: ReadingRow, contract: Contract) -> bool:
    meter = contract.meters.get(row.meter)
    known = contract.read_on(meter, row.date) if meter and not meter.upstream_contract else None
    return known is not None and known.kind == row.kind == "regular"

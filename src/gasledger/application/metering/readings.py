"""Imports meter readings."""

from datetime import date
from typing import cast

from gasledger.application.importing import Importer
from gasledger.domain.contract import Contract, Meters
from gasledger.domain.decisions import Refused
from gasledger.domain.events import ReadingKind
from gasledger.domain.meter import Installation, Read
from gasledger.files.kinds import ReadingRow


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

    def _take_chunk(self, rows: list[ReadingRow], *, last_pass: bool) -> list[ReadingRow]:
        """Returns the rows that must wait."""
        meters = self.work.meters({row.meter for row in rows} | {row.new_meter for row in rows if row.new_meter})
        reaching_back = {
            contract.id
            for row in rows
            for contract in meters.served[row.meter]
            if self._reaches_back(contract, row.date)
        }
        self.work.contracts(reaching_back, whole=True)
        waiting = []
        for row in rows:
            try:
                self._take_row(row, meters)
            except Refused as refused:
                if last_pass:
                    self.object_to(row, refused)
                else:
                    waiting.append(row)
        return waiting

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
        if known := meter.read_on(row.date):
            new = self._keep_unstated(read, known, contract) or new
        decision = contract.take_reading(meter, read, meters, new)
        if self.take(row, (row.meter, row.date), decision) and contract.to_correct and contract.is_billed_on(row.date):
            self.note_corrections(contract)

    def _keep_unstated(self, read: Read, known: Read, contract: Contract) -> Installation | None:
        """A column that the file lacks keeps its value: mending a final reading must not reopen the contract."""
        if "supplier_delay" not in self.table.columns:
            read.supplier_delay = known.supplier_delay
        if "kind" not in self.table.columns and known.kind in ("final", "exchange"):
            read.kind, read.new_meter = known.kind, known.new_meter
            if new := contract.meters.get(known.new_meter or ""):
                return Installation(new.id, new.start_reading, new.digits)
        return None

    def _reaches_back(self, contract: Contract, day: date) -> bool:
        if self.options.revise:
            return contract.is_billed_on(day)
        return contract.reads_dropped_before is not None and day < contract.reads_dropped_before

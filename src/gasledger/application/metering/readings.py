"""Imports meter readings."""

from collections.abc import Hashable, Iterable, Iterator, Sequence
from datetime import date
from typing import cast

from msgspec.structs import replace

from gasledger.application.arrears.switching import against_a_resumption, against_a_stop
from gasledger.application.importing import Importer
from gasledger.application.look_alikes import LookAlikes, with_hint
from gasledger.application.metering import expiries, stated_estimates, stoppages, vacant
from gasledger.application.metering.lowering import count_in_an_import
from gasledger.application.payers.offsetting import offset_before_the_final_bill
from gasledger.domain.contracts.contract import Contract, Meters
from gasledger.domain.contracts.stopping import left_out_of_turn
from gasledger.domain.decisions import Refused, refusal
from gasledger.domain.events import SWITCHES, ReadingKind, VacantMeterRead
from gasledger.domain.meters import Installation, Meter, Read
from gasledger.domain.stream_kinds import METER, METER_CARD
from gasledger.files import reading_sheet
from gasledger.files.rows.metering import ReadingRow
from gasledger.memory import HANDFUL, pages_of
from gasledger.messages import Message
from gasledger.storage.read_models import meters as installed

_BLANKS_NAMED = 50


class Import(Importer[ReadingRow]):
    def run(self) -> None:
        self._switched: dict[str, ReadingRow] = {}
        """The last row that changed each contract's stops and resumptions."""
        self._take_rows()
        for names in self.chunks(self._switched) if self._switched else ():
            for contract in self.work.contracts.named(names).values():
                if fault := left_out_of_turn(contract):
                    self.refuse(self._switched[contract.id], fault.field, fault.message)

    def _take_rows(self) -> None:
        rows = self._filled_in(self.table) if reading_sheet.recognise(self.table.layout) else self.table
        # A row may depend on a later one, such as the exchange that installs its meter. It waits for the next pass.
        waiting = [row for chunk in self.chunks(rows) for row in self._take_chunk(chunk, last_pass=False)]
        while waiting:
            waiting.sort(key=lambda row: (row.kind != "void", row.date))
            still = [row for chunk in self.chunks(waiting) for row in self._take_chunk(chunk, last_pass=False)]
            if len(still) == len(waiting):
                for chunk in self.chunks(still):
                    self._take_chunk(chunk, last_pass=True)
                return
            waiting = still

    def note_skipped(self, row: ReadingRow, fact: Hashable) -> None:
        if placement := self.work.contracts.meters([row.meter]).in_place(row.meter, row.date):
            key = row.kind if row.kind in SWITCHES else "reading", row.meter, row.date
            self.work.skipped.note(METER.named(row.meter), key, placement[1].likely_version_of(row.date))
        else:
            self.work.skipped.note(METER_CARD.named(row.meter), (VacantMeterRead, row.date))

    def _filled_in(self, rows: Iterable[ReadingRow]) -> Iterator[ReadingRow]:
        """Passes over the rows of a reading sheet that were left blank, and names them. Their meters stay unread."""
        blank = []
        for row in rows:
            if row.reading is None and row.kind in ("regular", "final") and not row.new_meter:
                blank.append(row.meter)
            else:
                yield row
        if blank:
            self.report.notes.insert(0, Message("meter.left_blank", count=len(blank), meters=blank[:_BLANKS_NAMED]))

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
                # Until the last pass, another row may yet show that the flat was not empty.
                if last_pass and (left := meters.left_behind(row.meter, row.date)):
                    self._take_vacant_row(row, *left, meters)
                else:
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
        read = Read(row.date, row.reading, cast(ReadingKind, row.kind), row.new_meter, row.supplier_delay, row.usage)
        if (
            row.kind != "regular"
            or row.reading is None
            or row.new_meter
            or row.new_reading is not None
            or row.usage is not None
        ):
            read.require_complete(row.new_reading)
        if row.new_meter_expires and not row.new_meter:
            raise refusal("new_meter_expires", "meter.expiry_without_exchange")
        served = meters.served[row.meter]
        if len(served) == 1 and not self.options.revise and (event := served[0].take_next_reading(row.meter, read)):
            event.row = row.row
            self.work.record(event)
            self.report.recorded += 1
            return
        if not (placement := meters.in_place(row.meter, row.date)):
            raise meters.not_in_place(row.meter, row.date)
        contract, meter = placement
        if meter.switches:
            self._meet_the_switches(row, contract, meter, read)
        if read.kind == "final":
            self.report.notes += stoppages.leave_rounds_to_the_empty_flat(self.work, contract, row.date)
        if read.kind in SWITCHES:
            self._take_switch(row, contract, meter, read)
            return
        new = None
        if row.new_meter and row.new_reading is not None:
            new = Installation(row.new_meter, row.new_reading, row.new_meter_digits)
        if known := contract.read_on(meter, row.date):
            new = self._keep_unstated(read, known, contract, self.table.columns_at(row.row)) or new
        decision = contract.take_reading(meter, read, meters, new)
        lowering = stated_estimates.check(self.work, contract, read, known) if read.kind == "estimated" else None
        if row.new_meter and row.new_meter_expires:
            is_news = expiries.record_beside(self, row, row.new_meter, "new_meter_expires")
            if is_news and not decision.events:
                self.report.recorded += 1
                return
        if not self.take(row, (row.meter, row.date), decision):
            return
        if lowering:
            count_in_an_import(self, row, row.date, lowering)
        if read.kind == "final":
            offset_before_the_final_bill(self.work, contract, row.date)
        if contract.to_correct and contract.is_billed_on(row.date):
            self.note_corrections(contract)
        if row.new_meter:
            known_meters = LookAlikes(installed.alike(self.work.db, "meter", [row.new_meter]))
            self.report.notes += known_meters.warnings(row.new_meter, "meter", row.row)

    def _take_switch(self, row: ReadingRow, contract: Contract, meter: Meter, read: Read) -> None:
        """Records a stop or a resumption. Files, the desk and the API all come this way."""
        decision = contract.switch_supply(meter, read)
        if decision.events:
            against = against_a_stop if read.kind == "stop" else against_a_resumption
            decision = replace(decision, cautions=[*decision.cautions, *against(self.work, contract.id, row.date)])
        row.kind = read.kind
        if self.take(row, (row.meter, row.date, read.kind), decision):
            self._switched[contract.id] = row
            if contract.is_billed_on(row.date):
                self.note_corrections(contract)

    def _meet_the_switches(self, row: ReadingRow, contract: Contract, meter: Meter, read: Read) -> None:
        """Works out what a row means if supply was stopped or resumed on its day. It may change the reading's kind."""
        if not meter.switches_on(row.date):
            return
        columns = self.table.columns_at(row.row)
        if read.kind == "void":
            self._switched[contract.id] = row
        elif read.kind == "regular" and self.options.revise:
            known = contract.read_on(meter, row.date)
            read.kind = stoppages.kind_to_mend(meter, read, known, kind_is_stated="kind" in columns)
            if read.kind == "regular" and not known:
                self.report.notes.append(Message("stoppage.stays", meter=meter.id, day=row.date))
        if (same := meter.switch_on(row.date, read.kind)) and "supplier_delay" not in columns:
            read.supplier_delay = same.supplier_delay

    def _take_vacant_row(self, row: ReadingRow, ended: Contract, left: Meter, meters: Meters) -> None:
        """Keeps a reading in an empty flat on the meter's card, where it bills nobody."""
        if row.kind in ("final", "exchange", *SWITCHES):
            raise meters.not_in_place(row.meter, row.date)
        Read(row.date, row.reading, cast(ReadingKind, row.kind), row.new_meter, False).require_complete(row.new_reading)
        if row.kind == "estimated":
            self.report.notes.append(Message("meter.vacant_not_estimated", meter=row.meter, contract=ended.id))
            return
        reading = None if row.kind == "void" else row.reading
        decision = self.work.load(METER_CARD, row.meter).take_vacant_reading(row.date, reading)
        if self.take(row, (row.meter, row.date), decision) and reading is not None:
            usage_m3 = vacant.passed_m3(left, reading)
            self.report.notes.append(
                Message("meter.vacant_read", meter=row.meter, contract=ended.id, end=ended.end_date, usage=usage_m3)
            )

    def _keep_unstated(self, read: Read, known: Read, contract: Contract, columns: set[str]) -> Installation | None:
        """Keeps the values of columns that the file lacks: mending a final reading must not reopen the contract."""
        if "supplier_delay" not in columns:
            read.supplier_delay = known.supplier_delay
        if "usage" not in columns and read.kind == "estimated":
            read.usage_m3 = known.usage_m3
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
    return known is not None and known.kind == row.kind == "regular" and not contract.stoppage_on(row.date)

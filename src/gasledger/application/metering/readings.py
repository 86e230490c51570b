"""Imports meter readings."""

from datetime import date

from gasledger.application.importing import Importer
from gasledger.application.metering.meter_book import MeterBook
from gasledger.domain import events as ev
from gasledger.domain.contract import Contract
from gasledger.domain.meter import Meter, Read
from gasledger.files.kinds import ReadingRow
from gasledger.words import Words as W


class Import(Importer[ReadingRow]):
    def run(self) -> None:
        # A row may depend on a later one, such as the exchange that installs its meter. It waits for the next pass.
        waiting = [row for chunk in self.chunks(self.table) for row in self._take(chunk, last_pass=False)]
        while waiting:
            waiting.sort(key=lambda row: (row.kind != "void", row.date))
            still = [row for chunk in self.chunks(waiting) for row in self._take(chunk, last_pass=False)]
            if len(still) == len(waiting):
                for chunk in self.chunks(still):
                    self._take(chunk, last_pass=True)
                return
            waiting = still

    def _take(self, rows: list[ReadingRow], *, last_pass: bool) -> list[ReadingRow]:
        book = MeterBook(self.work, {row.meter for row in rows} | {row.new_meter for row in rows if row.new_meter})
        reaching_back = {
            contract.id
            for row in rows
            for contract in book.served.get(row.meter, ())
            if self._needs_history(contract, row.date)
        }
        self.work.contracts(reaching_back, whole=True)
        waiting = []
        for row in rows:
            if (
                row.kind != "regular" or row.reading is None or row.new_meter or row.new_reading is not None
            ) and not self._well_formed(row):
                continue
            placement = book.in_place(row.meter, row.date)
            if placement and (known := placement[1].read_on(row.date)):
                self._keep_unstated(row, known, placement[0])
            obstacle = self._obstacle(row, *placement) if placement else self._not_in_place(book, row)
            if obstacle and last_pass:
                self.refuse(row, *obstacle)
            elif obstacle or not placement:
                waiting.append(row)
            else:
                self._record(book, row, *placement)
        return waiting

    def _keep_unstated(self, row: ReadingRow, known: Read, contract: Contract) -> None:
        """A column that the file lacks keeps its value: mending a final reading must not reopen the contract."""
        if "supplier_delay" not in self.table.columns:
            row.supplier_delay = known.supplier_delay
        if "kind" not in self.table.columns and known.kind in ("final", "exchange"):
            row.kind = known.kind
            if new := contract.meters.get(known.new_meter or ""):
                row.new_meter, row.new_reading, row.new_meter_digits = new.id, new.start_reading, new.digits

    def _needs_history(self, contract: Contract, day: date) -> bool:
        if self.options.revise:
            return contract.is_billed_on(day)
        return contract.reads_dropped_before is not None and day < contract.reads_dropped_before

    def _well_formed(self, row: ReadingRow) -> bool:
        faults = len(self.problems.found)
        if row.kind == "estimated" and row.reading is not None:
            self.refuse(
                row,
                "reading",
                W(
                    "An estimated row has no reading. Leave it blank, or change the kind.",
                    "推定の行は指示数を空欄にしてください。",
                ),
            )
        if row.kind not in ("estimated", "void") and row.reading is None:
            self.refuse(
                row,
                "reading",
                W(
                    "It is empty. Give the reading, or set kind to estimated.",
                    "指示数を入力するか、区分を推定にしてください。",
                ),
            )
        for column in ("new_meter", "new_reading"):
            if (getattr(row, column) is None) == (row.kind == "exchange"):
                self.refuse(row, column, "An exchange needs new_meter and new_reading, and no other kind has them.")
        return len(self.problems.found) == faults

    def _not_in_place(self, book: MeterBook, row: ReadingRow) -> tuple[str, str]:
        if not (placements := book.placements(row.meter)):
            return "meter", W(
                "This meter is unknown. Check it, or import its contract or exchange first.", "未登録のメーターです。"
            )
        contract, meter = next(
            (each for each in reversed(placements) if each[1].installed_on <= row.date), placements[0]
        )
        when = (
            f"from {meter.installed_on}"
            if row.date < meter.installed_on
            else f"until {meter.removed_on or contract.end_date}"
        )
        return "date", W(
            f"Meter {row.meter} serves {contract.id} only {when}. Check the date.",
            f"メーター {row.meter} の使用期間外です。",
        )

    def _obstacle(self, row: ReadingRow, contract: Contract, meter: Meter) -> tuple[str, str] | None:
        if meter.digits and row.reading is not None and row.reading >= 10**meter.digits:
            return "reading", W(
                f"Meter {meter.id} has only {meter.digits} digits. Check the reading.",
                f"メーターは{meter.digits}桁です。",
            )
        if row.kind in ("exchange", "final"):
            meters = contract.meters.values() if row.kind == "final" else [meter]
            if (last := max((each.reads[-1].on for each in meters if each.reads), default=row.date)) > row.date:
                return (
                    "kind",
                    f"Meter {meter.id} or its contract has a later reading, on {last}. "
                    "Check the date, or void that one.",
                )
        successor = meter.successor
        if (
            successor
            and meter.removed_on == row.date
            and row.new_meter != successor
            and self.options.revise
            and contract.meters[successor].reads
        ):
            return "kind", f"Meter {successor}, which replaced it that day, has readings. Void those first."
        return None

    def _record(self, book: MeterBook, row: ReadingRow, contract: Contract, meter: Meter) -> None:
        key, known = (row.meter, row.date), meter.read_on(row.date)
        kind: ev.ReadingKind = row.kind  # type: ignore[assignment]
        event = ev.Reading(
            on=row.date,
            row=row.row,
            meter=row.meter,
            contract=contract.id,
            reading=row.reading,
            kind=kind,
            new_meter=row.new_meter,
            supplier_delay=row.supplier_delay,
        )
        if (known is None and kind == "void") or (
            known and known == Read.of(event) and self._same_new_meter(row, contract)
        ):
            self.skip(row, key)
            return
        if row.new_meter and not self._may_install(book, row, row.new_meter, contract, known):
            return
        was = known and (known.kind if known.reading is None else f"{known.reading} ({known.kind})")
        contradiction = f"Meter {row.meter} on {row.date} is recorded as {was}." if known else None
        if not self.accept(row, key, "reading", contradiction):
            return
        upstream = meter.upstream_contract
        # An actual reading can change what the estimates before it used.
        reaches = (
            min([row.date, *(read.on for read in meter.reads if read.kind == "estimated")]) if upstream else row.date
        )
        book.record(contract, event)
        if row.new_meter and row.new_reading is not None:
            installed = ev.MeterInstalled(
                on=row.date,
                row=row.row,
                meter=row.new_meter,
                contract=contract.id,
                reading=row.new_reading,
                digits=row.new_meter_digits,
                replaces=row.meter,
                upstream_contract=upstream,
            )
            book.record(contract, installed)
        if upstream:
            book.tell_upstream(contract, upstream, reaches)
        if contract.to_correct and contract.is_billed_on(row.date):
            self.note_corrections(contract)

    def _same_new_meter(self, row: ReadingRow, contract: Contract) -> bool:
        new = contract.meters.get(row.new_meter or "")
        return not new or (new.start_reading, new.digits) == (row.new_reading, row.new_meter_digits)

    def _may_install(
        self, book: MeterBook, row: ReadingRow, new_meter: str, contract: Contract, known: Read | None
    ) -> bool:
        again = known and known.new_meter == new_meter
        user = book.other_user(new_meter, contract.id, row.date, contract.end_date)
        if user or (not again and any(each is contract for each, _ in book.placements(new_meter))):
            self.refuse(row, "new_meter", f"This meter already serves {user or contract.id}. Check the identifier.")
            return False
        return True

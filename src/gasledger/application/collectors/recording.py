"""Imports collectors."""

from collections.abc import Hashable
from typing import Any

from msgspec.structs import asdict

from gasledger import clock
from gasledger.application.importing import Importer
from gasledger.application.look_alikes import LookAlikes, warning
from gasledger.domain import events as ev
from gasledger.domain.collectors import collector_in, has_same_header
from gasledger.domain.decisions import refusal
from gasledger.files.cells import BadValue
from gasledger.files.rows.collectors import CollectorRow
from gasledger.files.zengin_request import bank_name


class Import(Importer[CollectorRow]):
    def run(self) -> None:
        reference = self.work.reference
        names = LookAlikes(reference.collectors.by_id)
        for row in self.table:
            if alike := names.add(row.collector):
                self.report.notes.append(warning(row.collector, alike[0], "collector", row.row))
            with self.checking(row):
                collector, usual = self._collector_in(row), collector_in(reference.office.settings)
                decision = reference.collectors.record(collector, clock.today())
                if decision.events and collector.kind == "debit" and has_same_header(collector, usual):
                    raise refusal("client_code", "collector.header_of_the_settings")
                self.take(row, ("collector", row.collector), decision)

    def note_skipped(self, row: CollectorRow, fact: Hashable) -> None:
        self.work.skipped.note_reference_data(fact)

    def _collector_in(self, row: CollectorRow) -> ev.Collector:
        """Reads a collector. A column that the file lacks keeps its recorded value."""
        known = self.work.reference.collectors.by_id.get(row.collector)
        typed: dict[str, Any] = asdict(row) | row.for_debits()._asdict()
        given = self.table.columns_at(row.row) | {name for name, value in typed.items() if value}
        values = asdict(known or ev.Collector(row.collector, "debit"))
        values |= {name: "" if typed[name] is None else typed[name] for name in values.keys() & given}
        for name in ("client_name", "bank_name", "branch_name"):
            try:
                values[name] = bank_name(
                    values[name], self.work.reference.office.settings.get("debit_name_symbols", "")
                )
            except BadValue as error:
                raise refusal(name, "bank.name_refused", name=values[name], why=error.text) from None
        values["remits"] &= row.kind == "debit"  # The other kinds always do.
        return ev.Collector(**values)

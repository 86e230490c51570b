"""Imports opening balances. A contract's rows together are its balance."""

from collections.abc import Hashable

from gasledger.application.importing import Importer
from gasledger.domain import migration
from gasledger.domain.contracts.contract import Contract
from gasledger.domain.migration import Balance
from gasledger.files.rows.migration import OpeningRow
from gasledger.messages import Message


class Import(Importer[OpeningRow]):
    def run(self) -> None:
        grouped: dict[str, list[OpeningRow]] = {}
        for row in self.table:
            grouped.setdefault(row.contract, []).append(row)
        for names in self.chunks(grouped, 1000):
            contracts = self.work.contracts.named(names, whole=True)
            for name in names:
                if contract := self.contract_of(grouped[name][0], contracts):
                    self._take_rows(contract, grouped[name])

    def note_skipped(self, row: OpeningRow, fact: Hashable) -> None:
        self.work.skipped.note_money(_part(row).event(row.contract).reference)

    def _take_rows(self, contract: Contract, rows: list[OpeningRow]) -> None:
        faults, by_reference = len(self.problems.found), dict[str, OpeningRow]()
        for row in rows:
            first = by_reference.setdefault(_part(row).event(contract.id).reference, row)
            if first is not row:
                self.refuse(row, "due_date", Message("moving.same_due_date", row=first.row))
            with self.checking(row):
                migration.require_before_our_bills(contract, _part(row))
        if len(self.problems.found) > faults:
            return
        decision = migration.carry_balance(contract, list(map(_part, rows)), is_all=self.options.revise)
        for event in decision.events:
            event.row = by_reference.get(getattr(event, "reference", ""), rows[0]).row
        for row in rows if contract.archive.carried_balances else ():  # Only the new parts are recorded.
            self.note_skipped(row, contract.id)
        if not self.take(rows[0], contract.id, decision):
            self.report.skipped += len(rows) - 1
        elif not decision.supersedes:
            self.report.recorded += len(rows) - 1
        self.note_corrections(contract)


def _part(row: OpeningRow) -> Balance:
    return Balance(row.date, row.amount, row.due_date)

"""Imports the usage of periods that another system billed."""

from gasledger.application.importing import ContractFact, Importer
from gasledger.domain import events as ev
from gasledger.domain import migration
from gasledger.domain.contracts.contract import Contract
from gasledger.files.rows.migration import UsageRow


class Import(Importer[UsageRow]):
    def run(self) -> None:
        # A file by month would otherwise have each contract loaded once for every month.
        self.take_each(sorted(self.table, key=lambda row: row.contract), self._take_row)

    def _take_row(self, row: UsageRow, contract: Contract) -> None:
        decision = migration.carry_usage(contract, row.period_end, row.usage, self.work.reference)
        self.take(row, ContractFact(contract.id, (ev.UsageCarried, row.period_end)), decision)
        self.note_corrections(contract)

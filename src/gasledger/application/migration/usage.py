"""Imports the usage of periods that another system billed."""

from collections.abc import Hashable

from gasledger.application.importing import Importer
from gasledger.domain import events as ev
from gasledger.domain import migration
from gasledger.domain.decisions import Refused
from gasledger.domain.stream_kinds import CONTRACT
from gasledger.files.kinds import UsageRow


class Import(Importer[UsageRow]):
    def run(self) -> None:
        # A file by month would otherwise have each contract loaded once for every month.
        for chunk in self.chunks(sorted(self.table, key=lambda row: row.contract)):
            contracts = self.work.contracts.named({row.contract for row in chunk}, whole=True)
            for row in chunk:
                if contract := self.contract_of(row, row.contract, contracts):
                    try:
                        decision = migration.carry_usage(contract, row.period_end, row.usage, self.work.reference)
                    except Refused as refused:
                        self.object_to(row, refused)
                    else:
                        self.take(row, (contract.id, row.period_end), decision)
                        self.note_corrections(contract)

    def note_skipped(self, row: UsageRow, fact: Hashable) -> None:
        self.work.skipped.note(CONTRACT.named(row.contract), (ev.UsageCarried, row.period_end))

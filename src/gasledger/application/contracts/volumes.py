"""Imports a commercial contract's agreed volumes."""

from gasledger.application.importing import ContractFact, Importer
from gasledger.domain import events as ev
from gasledger.domain.contracts.contract import Contract
from gasledger.files.rows.contracts import VolumesRow
from gasledger.rules.months import first_day


class Import(Importer[VolumesRow]):
    def run(self) -> None:
        self.take_each(self.table, self._take_row, 500)

    def _take_row(self, row: VolumesRow, contract: Contract) -> None:
        agreed = contract.agree_volumes(row.first_month, row.take_m3, row.monthly_m3, self.work.reference)
        self.take(row, ContractFact(contract.id, (ev.VolumesAgreed, first_day(row.first_month))), agreed)

"""Imports a commercial contract's agreed volumes."""

from gasledger.application.importing import Importer
from gasledger.domain.decisions import Refused
from gasledger.files.kinds import VolumesRow


class Import(Importer[VolumesRow]):
    def run(self) -> None:
        for chunk in self.chunks(self.table, 500):
            contracts = self.work.contracts({row.contract for row in chunk})
            self.work.repository.add_papers(contracts.values())
            for row in chunk:
                if not (contract := self.contract_of(row, row.contract, contracts)):
                    continue
                try:
                    agreed = contract.agree_volumes(row.first_month, row.take_m3, row.monthly_m3, self.work.reference)
                    self.take(row, (contract.id, row.first_month), agreed)
                except Refused as refused:
                    self.object_to(row, refused)

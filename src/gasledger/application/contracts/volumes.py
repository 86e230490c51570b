"""Imports a commercial contract's agreed volumes."""

from collections.abc import Hashable

from gasledger.application.importing import Importer
from gasledger.domain import events as ev
from gasledger.domain.decisions import Refused
from gasledger.domain.stream_kinds import CONTRACT
from gasledger.files.kinds import VolumesRow
from gasledger.rules.months import first_day


class Import(Importer[VolumesRow]):
    def run(self) -> None:
        for chunk in self.chunks(self.table, 500):
            contracts = self.work.contracts.named({row.contract for row in chunk}, whole=True)
            for row in chunk:
                if not (contract := self.contract_of(row, row.contract, contracts)):
                    continue
                try:
                    agreed = contract.agree_volumes(row.first_month, row.take_m3, row.monthly_m3, self.work.reference)
                    self.take(row, (contract.id, row.first_month), agreed)
                except Refused as refused:
                    self.object_to(row, refused)

    def note_skipped(self, row: VolumesRow, fact: Hashable) -> None:
        self.work.skipped.note(CONTRACT.named(row.contract), (ev.VolumesAgreed, first_day(row.first_month)))

"""Imports a bank's file: debit results, or transfer notices."""

from gasledger import clock
from gasledger.application.importing import Importer, ImportOptions
from gasledger.application.money.debit_results import DebitResults
from gasledger.application.money.transfers import Transfers
from gasledger.application.work import Work
from gasledger.files.source import Source
from gasledger.files.table import InputRow, Table
from gasledger.files.zengin import DebitResult, Transfer, read_bank_file


class Import(Importer[InputRow]):
    def __init__(self, work: Work, source: Source, options: ImportOptions) -> None:
        super().__init__(work, Table.of(InputRow), options)
        self.problems.file = source.name
        self._near = options.on or clock.today()
        self._items = read_bank_file(source, self._near)

    def run(self) -> None:
        DebitResults(self, self._near).take([item for item in self._items if isinstance(item, DebitResult)])
        Transfers(self).take([item for item in self._items if isinstance(item, Transfer)])

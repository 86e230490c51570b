"""Imports a bank's file: debit results, or transfer notices."""

from collections.abc import Hashable
from datetime import date, timedelta

from gasledger import clock
from gasledger.application.batch_work import BatchWork
from gasledger.application.importing import Importer, ImportOptions
from gasledger.application.money.debit_results import DebitResults
from gasledger.application.money.transfers import Transfers
from gasledger.files.columns import InputRow
from gasledger.files.source import Source
from gasledger.files.table import Table
from gasledger.files.zengin import DebitResult, Transfer, read_bank_file
from gasledger.messages import Message

_REIWA, _YEARS_AGO = date(2019, 5, 1), timedelta(2 * 365)


class Import(Importer[InputRow]):
    def __init__(self, work: BatchWork, source: Source, options: ImportOptions) -> None:
        super().__init__(work, Table.of(InputRow), options)
        self.problems.file = source.name
        self._near = options.on or clock.today()
        self._file = read_bank_file(source, self._near)

    def run(self) -> None:
        debits = []
        first_of_day: dict[date, DebitResult | Transfer] = {}
        for header, items in self._file.debits.items():
            results = DebitResults(self, self._near, header)
            debits.append((results, day := results.true_day(header.on, items), items))
            first_of_day.setdefault(day, items[0]._replace(on=day))
        for transfer in self._file.transfers:
            first_of_day.setdefault(transfer.on, transfer)
        self._check_dates(list(first_of_day.values()))
        for results, day, items in debits:
            results.take(day, items)
        Transfers(self).take(self._file.transfers)

    def note_skipped(self, row: InputRow, fact: Hashable) -> None:
        self.work.skipped.note_money(str(fact))

    def _check_dates(self, items: list[DebitResult | Transfer]) -> None:
        """Shows the dates, and refuses any far from the day in hand, since the file gives no year or no era."""
        for item in items:
            # A debit's year is the nearest, or is on record.
            # With no day given, only a Heisei date is in doubt: 230301 is more likely 2023, mistyped, than 2011.
            is_in_doubt = isinstance(item, Transfer) and (self.options.on or item.on < _REIWA)
            if item.on > self._near:
                self.problems.add(
                    item.record, "date", None, Message("bank.still_to_come", day=item.on, near=self._near)
                )
            elif is_in_doubt and self._near - item.on >= _YEARS_AGO:
                self.problems.add(item.record, "date", None, Message("bank.years_ago", day=item.on, near=self._near))
        self.problems.refuse()
        if days := sorted({item.on for item in items}):
            span = Message("bank.days", first=days[0], last=days[-1]) if days[1:] else days[0]
            self.report.notes.append(Message("bank.dated", days=span))

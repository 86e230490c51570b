"""Imports remittances, which move money from a collector to our bank."""

from collections.abc import Hashable
from datetime import date

from gasledger.application.collectors.transit import in_transit_yen, since
from gasledger.application.importing import Importer
from gasledger.domain.collectors import our_account
from gasledger.domain.decisions import objection, refusal
from gasledger.domain.money.remittances import CollectorAccount, Remittance
from gasledger.domain.stream_kinds import COLLECTOR
from gasledger.files.rows.collectors import RemittanceRow
from gasledger.rules.months import DAY


class Import(Importer[RemittanceRow]):
    def run(self) -> None:
        for row in sorted(self.table, key=lambda row: row.date):
            with self.checking(row):
                self._take_row(row)

    def note_skipped(self, row: RemittanceRow, fact: Hashable) -> None:
        self.work.skipped.note(COLLECTOR.named(row.collector), ("money", row.reference))

    def _take_row(self, row: RemittanceRow) -> None:
        collector = self.work.reference.collectors.get(row.collector)
        account = self.work.load(COLLECTOR, row.collector)
        new = Remittance(
            row.date, row.amount, row.fee, our_account(collector.bank, collector.branch, collector.account)
        )
        held_yen = 0 if account.has(row.reference, new) else self._held_yen(row, account)
        if not held_yen and not collector.holds_money and row.reference not in account.remittances:
            raise refusal("collector", "collector.holds_nothing", collector=row.collector, yen=new.gross_yen)
        twin = account.like(new) if row.reference not in account.remittances else None
        if self.take(row, (row.collector, row.reference), account.remit(row.reference, new, held_yen)) and twin:
            self.work.caution(objection("reference", "caution.remitted_twice", twin=twin), row.row)

    def _held_yen(self, row: RemittanceRow, account: CollectorAccount) -> int:
        """Gives what the collector holds from that day on, but for the remittance that the row would supersede.

        What it gave back later, as after a chargeback, was still there to be remitted.
        """
        self.work.write()
        db, known = self.work.db, account.remittances.get(row.reference)
        on_the_day, in_the_end = (
            in_transit_yen(db, self.work.reference, day).get(row.collector, 0)
            + (known.gross_yen if known and known.on <= day else 0)
            for day in (row.date, date.max)
        )
        later = since(db, row.date + DAY).get(row.collector)
        return min(on_the_day, in_the_end + (later.returned_yen if later else 0))

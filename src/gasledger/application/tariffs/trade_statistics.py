"""Imports the trade statistics behind fuel prices."""

from collections.abc import Hashable

from gasledger.application.importing import AFFECTS_BILLS, Importer
from gasledger.application.tariffs.price_checks import look_for_jumps, subsidy_warnings
from gasledger.domain.decisions import Decision
from gasledger.files.rows.prices import TradeRow
from gasledger.rules.months import add_months, first_day

_MONTHS_TO_BILLING = (3, 4, 5)


class Import(Importer[TradeRow]):
    def run(self) -> None:
        prices, taken = self.work.reference.prices, []
        for row in self.table:
            with self.checking(row):
                decision = prices.record_imports(row.month, row.fuel, row.tonnes, row.thousand_yen)
                if self.take(row, (row.month, row.fuel), decision):
                    taken.append(row)
        if self.options.revise:
            self.note_once(AFFECTS_BILLS)
        # Only now are all three months of a price in.
        affected = {(add_months(row.month, lag), row.fuel): row for row in taken for lag in _MONTHS_TO_BILLING}
        for (month, fuel), row in affected.items():
            if not self.options.revise:
                self.may_record(row, (month, fuel), Decision(supersedes=prices.disagreement(month, fuel)))
        look_for_jumps(self, {price: row.row for price, row in affected.items()})
        self.report.notes += subsidy_warnings(prices, (month for month, fuel in affected if prices.traded(month, fuel)))

    def note_skipped(self, row: TradeRow, fact: Hashable) -> None:
        self.work.skipped.note_reference_data(("trade", row.fuel, first_day(row.month)))

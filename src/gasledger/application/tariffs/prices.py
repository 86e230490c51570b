"""Imports fuel prices and subsidies."""

from collections.abc import Hashable

from gasledger.application.importing import AFFECTS_BILLS, Importer
from gasledger.application.tariffs.price_checks import compare_with_published, look_for_jumps, subsidy_warnings
from gasledger.files.rows.prices import PriceRow
from gasledger.messages import Message
from gasledger.rules.months import first_day
from gasledger.rules.tariff import FUELS
from gasledger.storage.read_models import charges


class Import(Importer[PriceRow]):
    def run(self) -> None:
        self._new: dict[tuple[str, str], int | None] = {}
        for row in self.table:
            with self.checking(row):
                self._take_row(row)
        look_for_jumps(self, self._new)
        self.report.notes += subsidy_warnings(self.work.reference.prices, (month for month, _ in self._new))

    def note_skipped(self, row: PriceRow, fact: Hashable) -> None:
        for name in (*FUELS, "subsidy"):
            if getattr(row, name) is not None:
                self.work.skipped.note_reference_data((name, first_day(row.billing_month)))

    def _take_row(self, row: PriceRow) -> None:
        prices, month = self.work.reference.prices, row.billing_month
        fuels = {fuel: price for fuel in FUELS if (price := getattr(row, fuel)) is not None}
        is_billed = charges.any_overlaps(self.work.db, month)
        decision = prices.record_month(month, fuels, row.subsidy, is_billed=is_billed)
        subsidy = prices.subsidies.get(month)
        if self.options.revise and subsidy and row.subsidy is None and "subsidy" in self.table.columns_at(row.row):
            self.refuse(row, "subsidy", Message("input.blank_subsidy", yen=subsidy))
        elif self.take(row, (month, *fuels), decision):
            self.note_skipped(row, month)  # Only its new figures were recorded.
            self._new |= {(month, fuel): row.row for fuel in fuels}
            if row.subsidy and row.subsidy != subsidy:
                compare_with_published(self, month, row.subsidy)
            if decision.supersedes and is_billed:
                self.note_once(AFFECTS_BILLS)

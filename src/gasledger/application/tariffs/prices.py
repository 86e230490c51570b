"""Imports fuel prices and subsidies."""

from gasledger.application.books.exports import month_bounds
from gasledger.application.importing import AFFECTS_BILLS, Importer
from gasledger.domain import events as ev
from gasledger.files.kinds import PriceRow
from gasledger.rules.months import first_day
from gasledger.rules.rounding import HALF_UP_10_YEN
from gasledger.rules.tariff import FUELS


class Import(Importer[PriceRow]):
    def run(self) -> None:
        for row in self.table:
            self._take(row)

    def _take(self, row: PriceRow) -> None:
        reference, month = self.work.reference, row.billing_month
        known = {fuel: HALF_UP_10_YEN(price.per_tonne) for fuel, price in reference.fuel_prices(month).items()}
        given = {fuel: price for fuel in FUELS if (price := getattr(row, fuel)) is not None}
        fuels = {fuel: price for fuel, price in given.items() if known.get(fuel) != HALF_UP_10_YEN(price)}
        recorded = reference.subsidies.get(month)
        subsidy = None if row.subsidy == (recorded or 0) else row.subsidy
        if not given and row.subsidy is None:
            self.refuse(row, "billing_month", "The row has no price and no subsidy. Fill it in or remove it.")
        elif self.options.revise and recorded and row.subsidy is None and "subsidy" in self.table.columns:
            self.refuse(
                row,
                "subsidy",
                f"It is blank, and {recorded} is recorded. Write {recorded} to keep it, or 0 to remove it.",
            )
        elif not fuels and subsidy is None:
            self.skip(row, (month, *given))
        else:
            column, contradiction = next(
                ((f, f"{f} for {month} is recorded as {known[f]}.") for f in fuels if f in known), ("subsidy", None)
            )
            billed = self.work.db.value(
                "SELECT 1 FROM charges WHERE period_end >= ? AND period_start <= ? LIMIT 1", month_bounds(month)
            )
            if not contradiction and subsidy is not None and (recorded is not None or billed):
                contradiction = (
                    f"The subsidy for {month} {'was billed' if billed else 'is recorded'} as {recorded or 0}."
                )
            if self.accept(row, (month, *given), column, contradiction):
                self.work.record_reference(
                    ev.PricesRecorded(on=first_day(month), row=row.row, fuels=fuels, subsidy=subsidy)
                )
                if contradiction and billed:
                    self.note_once(AFFECTS_BILLS)

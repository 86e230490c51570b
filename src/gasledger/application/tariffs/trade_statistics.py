"""Imports the trade statistics behind fuel prices."""

from gasledger.application.importing import AFFECTS_BILLS, Importer
from gasledger.domain import events as ev
from gasledger.files.kinds import TradeRow
from gasledger.rules.fuel import FuelPrice
from gasledger.rules.months import add_months, first_day
from gasledger.rules.rounding import HALF_UP_10_YEN


class Import(Importer[TradeRow]):
    def run(self) -> None:
        reference, taken = self.work.reference, []
        for row in self.table:
            key, known = (row.month, row.fuel), reference.trade.get((row.month, row.fuel))
            figures = FuelPrice(row.thousand_yen * 1000, row.tonnes)
            if known and known.price == figures:
                self.skip(row, key)
            elif not 1000 <= figures.per_tonne <= 10**7:
                self.refuse(
                    row,
                    "thousand_yen",
                    f"That is {HALF_UP_10_YEN(figures.per_tonne):,} yen a tonne. Give the value in thousands of yen.",
                )
            elif self.accept(
                row, key, "thousand_yen", known and f"{row.fuel} for {row.month} is recorded with other figures."
            ):
                event = ev.TradeStatisticRecorded(
                    on=first_day(row.month),
                    row=row.row,
                    fuel=row.fuel,
                    tonnes=row.tonnes,
                    thousand_yen=row.thousand_yen,
                )
                self.work.record_reference(event)
                taken.append(row)
        if self.options.revise:
            self.note_once(AFFECTS_BILLS)
        else:
            self._check_published(taken)

    def _check_published(self, rows: list[TradeRow]) -> None:
        reference = self.work.reference
        for (month, fuel), row in {(add_months(r.month, lag), r.fuel): r for r in rows for lag in (3, 4, 5)}.items():
            published, traded = reference.published.get((month, fuel)), reference.traded(month, fuel)
            if (
                published
                and traded
                and (price := HALF_UP_10_YEN(traded.price.per_tonne)) != HALF_UP_10_YEN(published.price.yen)
            ):
                message = f"These figures give {price} for {month}, which is recorded as {published.price.yen}."
                self.refuse(row, "thousand_yen", f"{message} Check them; to supersede it, give --revise --reason TEXT.")

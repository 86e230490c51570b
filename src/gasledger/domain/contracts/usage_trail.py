"""The monthly usage of the bills that compaction has dropped, for the chart on the next invoice."""

from datetime import date
from decimal import Decimal

from msgspec import Struct

MONTHS_SHOWN = 13


def month_number(day: date) -> int:
    return day.year * 12 + day.month - 1


class UsageTrail(Struct, array_like=True, gc=False):
    last_month: int = 0
    figures: str = ""
    """Each month's m³ through that one, between commas. As one text it costs a run almost nothing to load."""

    def add(self, period_end: date, usage_m3: Decimal) -> None:
        """Adds a bill's usage. A month with two bills has their sum."""
        month = month_number(period_end)
        if month == self.last_month + 1:
            figures = f"{self.figures},{usage_m3}"
        else:
            usage = self.by_month()
            usage[month] = usage.get(month, 0) + usage_m3
            figures = ",".join(str(usage.get(each, "")) for each in range(min(usage), max(usage) + 1))
        if (too_many := figures.count(",") + 1 - MONTHS_SHOWN) > 0:
            figures = figures.split(",", too_many)[-1].lstrip(",")
        self.last_month, self.figures = max(month, self.last_month), figures

    def by_month(self) -> dict[int, Decimal]:
        """Gives the usage by `month_number`."""
        figures = self.figures.split(",")
        first = self.last_month + 1 - len(figures)
        return {month: Decimal(figure) for month, figure in enumerate(figures, first) if figure}

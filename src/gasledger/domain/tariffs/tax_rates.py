"""The TaxRates aggregate: consumption tax, by the day from which each rate holds."""

from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from typing import ClassVar

from gasledger.domain import events as ev
from gasledger.domain.aggregate import Aggregate, folds
from gasledger.domain.decisions import ALREADY_RECORDED, Decision, objection, refusal


@dataclass
class TaxRates(Aggregate):
    id: ClassVar[str] = "reference:tax"
    version: int = 0
    rates: list[tuple[date, Decimal]] = field(default_factory=list)

    def add_rate(self, start: date, percent: Decimal) -> Decision:
        if percent > 100:
            raise refusal("percent", "tariff.not_a_tax_rate", percent=percent)
        known = dict(self.rates).get(start)
        if known == percent:
            return ALREADY_RECORDED
        recorded = ev.TaxRateRecorded(on=start, percent=percent)
        if known is None:
            return Decision([recorded])
        return Decision([recorded], objection("percent", "tariff.tax_rate_differs", start=start, percent=known))

    @folds(ev.TaxRateRecorded)
    def _recorded(self, event: ev.TaxRateRecorded) -> None:
        self.rates = sorted((dict(self.rates) | {event.on: event.percent}).items())

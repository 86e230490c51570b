"""What a new fact does to each period's usage and charge, billed yet or not."""

from datetime import date
from decimal import Decimal
from math import ceil
from typing import NamedTuple

from gasledger.domain.contracts.contract import Contract
from gasledger.errors import Hold
from gasledger_projections.billing.gas_bills import price_period
from gasledger_projections.metering.period import Period
from gasledger_projections.metering.periods import periods_after
from gasledger_projections.tariffs.pricing import Pricer


class UsageChange(NamedTuple):
    """One period before and after. A usage is None while it cannot be measured, and yen while it cannot be priced."""

    contract: str
    period_end: date
    old_m3: Decimal | None
    new_m3: Decimal | None
    old_yen: int | None
    new_yen: int | None
    forgone_yen: int

    @property
    def rise_m3(self) -> Decimal:
        return Decimal(0) if self.old_m3 is None or self.new_m3 is None else self.new_m3 - self.old_m3

    @property
    def change_yen(self) -> int | None:
        return None if self.old_yen is None or self.new_yen is None else self.new_yen - self.old_yen


class UsageWatch:
    """A contract's periods as they are now, to be compared once events have been applied to it."""

    def __init__(self, contract: Contract, pricer: Pricer) -> None:
        self.contract, self._pricer = contract, pricer
        self.periods = periods_after(contract, pricer, None)

    def changes(self) -> list[UsageChange]:
        before = {(period.span.start, period.span.end): period for period in self.periods}
        pairs = (
            (before.get((each.span.start, each.span.end)), each)
            for each in periods_after(self.contract, self._pricer, None)
        )
        return [self._change(old, new) for old, new in pairs if old and _usage_of(old) != _usage_of(new)]

    def _change(self, old: Period, new: Period) -> UsageChange:
        old_m3, new_m3, old_yen, new_yen = _usage_of(old), _usage_of(new), self._yen(old), self._yen(new)
        if old_yen is not None and new_yen is not None:
            forgone_yen = old_yen - new_yen
        elif old_m3 is not None and new_m3 is not None:
            forgone_yen = rough_yen(self._pricer, new.plan.current_tariff, new.span.end, old_m3 - new_m3)
        else:
            forgone_yen = 0
        return UsageChange(self.contract.id, new.span.end, old_m3, new_m3, old_yen, new_yen, max(forgone_yen, 0))

    def _yen(self, period: Period) -> int | None:
        try:
            return price_period(self.contract, self._pricer, period).amount_yen
        except Hold:
            return None


def rough_yen(pricer: Pricer, tariff: str, day: date, usage_m3: Decimal) -> int:
    """Values gas that cannot be priced yet at its tariff's highest base unit price, rounded up."""
    if tariff not in pricer.reference.tariffs:
        return 0
    seasons = pricer.version(tariff, day).season
    return ceil(usage_m3 * max((table.unit for season in seasons for table in season.tables), default=0))


def _usage_of(period: Period) -> Decimal | None:
    return period.found_m3 if period.hold else period.usage_m3

"""The Prices aggregate: fuel prices, the trade statistics behind them, and subsidies."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from decimal import Decimal
from typing import ClassVar, NamedTuple

from gasledger.domain import events as ev
from gasledger.domain.aggregate import Aggregate, folds
from gasledger.domain.decisions import ALREADY_RECORDED, Decision, Objection, Refused, objection, refusal
from gasledger.errors import Hold
from gasledger.messages import Message
from gasledger.published import published
from gasledger.rules import holds
from gasledger.rules.fuel import FuelPrice, trade_months
from gasledger.rules.months import add_months, first_day, month_of
from gasledger.rules.rounding import HALF_UP_10_YEN
from gasledger.rules.tariff import FUELS

_LEAST_YEN_A_TONNE, _MOST_YEN_A_TONNE = 10_000, 500_000
_MOST_USUAL_SUBSIDY_YEN = 50


class Known(NamedTuple):
    version: int
    price: FuelPrice


class Jump(NamedTuple):
    """A fuel's price that is far from the month before's."""

    fuel: str
    month: str
    before: Decimal
    yen: Decimal

    @property
    def is_implausible(self) -> bool:
        return max(self.before, self.yen) > 3 * min(self.before, self.yen)

    @property
    def message(self) -> Message:
        if self.is_implausible:
            return Message("caution.price_jump", fuel=self.fuel, month=self.month, yen=self.yen, before=self.before)
        return Message("tariff.price_jump", fuel=self.fuel, month=self.month, yen=self.yen, before=self.before)


@dataclass
class Prices(Aggregate):
    id: ClassVar[str] = "reference:prices"
    version: int = 0
    published: dict[tuple[str, str], Known] = field(default_factory=dict)
    """The published prices, by billing month and fuel."""
    trade: dict[tuple[str, str], Known] = field(default_factory=dict)
    """The trade statistics, by month of import and fuel."""
    subsidies: dict[str, Decimal] = field(default_factory=dict)

    # Commands

    def record_month(
        self, month: str, fuels: Mapping[str, Decimal], subsidy: Decimal | None, *, is_billed: bool
    ) -> Decision:
        """Records a month's fuel prices and subsidy. Refuses no figures, and an impossible price.

        A subsidy for a month that was billed without one supersedes the record. A subsidy of 0 is recorded too: it
        says that the month has none, where a blank says nothing.
        """
        if not fuels and subsidy is None:
            raise refusal("billing_month", "tariff.no_figures")
        known = self.yen_per_tonne(month)
        new_fuels = {fuel: price for fuel, price in fuels.items() if known.get(fuel) != HALF_UP_10_YEN(price)}
        recorded_subsidy = self.subsidies.get(month)
        new_subsidy = None if subsidy == recorded_subsidy else subsidy
        moves_subsidy = new_subsidy not in (None, recorded_subsidy or 0)
        if not new_fuels and new_subsidy is None:
            return ALREADY_RECORDED
        least, most = _LEAST_YEN_A_TONNE, _MOST_YEN_A_TONNE
        if impossible := [
            objection(fuel, "tariff.price_impossible", yen=yen, least=least, most=most)
            for fuel, yen in new_fuels.items()
            if not least <= yen <= most
        ]:
            raise Refused(impossible)
        supersedes = None
        if fuel := next((fuel for fuel in new_fuels if fuel in known), None):
            supersedes = objection(fuel, "tariff.price_differs", fuel=fuel, month=month, yen=known[fuel])
        elif moves_subsidy and is_billed:
            supersedes = objection("subsidy", "tariff.subsidy_billed", month=month, yen=recorded_subsidy or 0)
        elif moves_subsidy and recorded_subsidy:
            supersedes = objection("subsidy", "tariff.subsidy_differs", month=month, yen=recorded_subsidy)
        recorded, cautions = ev.PricesRecorded(on=first_day(month), fuels=new_fuels, subsidy=new_subsidy), []
        if new_subsidy and new_subsidy > (most := _MOST_USUAL_SUBSIDY_YEN):
            cautions.append(objection("subsidy", "caution.large_subsidy", month=month, yen=new_subsidy, most=most))
        return Decision([recorded], supersedes, cautions=cautions)

    def record_imports(self, month: str, fuel: str, tonnes: Decimal, thousand_yen: Decimal) -> Decision:
        """Records a month's trade statistics. Refuses a value that cannot be in thousands of yen."""
        known, figures = self.trade.get((month, fuel)), FuelPrice(thousand_yen * 1000, tonnes)
        if known and known.price == figures:
            return ALREADY_RECORDED
        if not _LEAST_YEN_A_TONNE <= figures.per_tonne <= _MOST_YEN_A_TONNE:
            raise refusal("thousand_yen", "tariff.trade_implausible", yen=HALF_UP_10_YEN(figures.per_tonne))
        recorded = ev.TradeStatisticRecorded(on=first_day(month), fuel=fuel, tonnes=tonnes, thousand_yen=thousand_yen)
        if not known:
            return Decision([recorded])
        return Decision([recorded], objection("thousand_yen", "tariff.trade_differs", fuel=fuel, month=month))

    def disagreement(self, month: str, fuel: str) -> Objection | None:
        """Finds any conflict between a billing month's published price and the one that its trade statistics give."""
        published, traded = self.published.get((month, fuel)), self.traded(month, fuel)
        if not published or not traded:
            return None
        derived = HALF_UP_10_YEN(traded.price.per_tonne)
        if derived == HALF_UP_10_YEN(published.price.yen):
            return None
        return objection(
            "thousand_yen", "tariff.trade_disagrees", derived=derived, month=month, published=published.price.yen
        )

    def jumps(self, month: str, fuel: str) -> list[Jump]:
        """Lists where that price is a third away from the month before's, or the next month's is from it."""
        found = []
        for later in (month, add_months(month, 1)):
            was, yen = (self.yen_per_tonne(each).get(fuel) for each in (add_months(later, -1), later))
            if was is not None and yen is not None and abs(yen - was) * 3 >= was:
                found.append(Jump(fuel, later, was, yen))
        return found

    # State

    @folds(ev.PricesRecorded)
    def _prices_recorded(self, event: ev.PricesRecorded) -> None:
        month = month_of(event.on)
        for fuel, yen in event.fuels.items():
            self.published[month, fuel] = Known(self.version, FuelPrice(yen))
        if event.subsidy is not None:
            self.subsidies[month] = event.subsidy

    @folds(ev.TradeStatisticRecorded)
    def _statistic_recorded(self, event: ev.TradeStatisticRecorded) -> None:
        price = FuelPrice(event.thousand_yen * 1000, event.tonnes)
        self.trade[month_of(event.on), event.fuel] = Known(self.version, price)

    def missing_subsidy(self, month: str) -> Hold | None:
        """Gives the hold for a month that states no subsidy, though there is reason to think that it has one."""
        if month in self.subsidies:
            return None
        if yen := published().subsidies.get(month):
            return holds.unstated_subsidy(month, yen)
        if yen := self.subsidies.get(add_months(month, -1)):
            return holds.subsidy_may_go_on(month, yen)
        return None

    def traded(self, month: str, fuel: str) -> Known | None:
        """Works out the price that trade statistics give a billing month, once all three of its months are in."""
        figures = [self.trade[key] for m in trade_months(month) if (key := (m, fuel)) in self.trade]
        if len(figures) < 3:
            return None
        yen = sum(Decimal(str(known.price.yen)) for known in figures)
        tonnes = sum(Decimal(str(known.price.tonnes)) for known in figures)
        return Known(max(known.version for known in figures), FuelPrice(yen, tonnes)) if tonnes else None

    def fuel_prices(self, month: str) -> dict[str, FuelPrice]:
        """Gives a month's fuel prices. Of a published price and trade statistics, the later record supersedes."""
        prices = {}
        for fuel in FUELS:
            known = [k for k in (self.published.get((month, fuel)), self.trade and self.traded(month, fuel)) if k]
            if known:
                prices[fuel] = max(known, key=lambda k: k.version).price
        return prices

    def yen_per_tonne(self, month: str) -> dict[str, Decimal]:
        """Gives a month's price of each fuel, rounded as a bill uses it."""
        return {fuel: HALF_UP_10_YEN(price.per_tonne) for fuel, price in self.fuel_prices(month).items()}

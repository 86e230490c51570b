"""Reference data: tariffs, prices, tax rates, holidays and settings, as known at one log position."""

from collections.abc import Iterable
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from gasledger.domain import events as ev
from gasledger.domain.tariff import Tariff
from gasledger.rules.deadlines import Calendar
from gasledger.rules.fuel import FuelPrice, trade_months
from gasledger.rules.months import month_of
from gasledger.rules.tariff import FUELS

STREAM_PREFIXES = ("reference:", "tariff:")


class Known(NamedTuple):
    position: int
    price: FuelPrice


def stream_of(event: ev.Event) -> str:
    match event:
        case ev.TariffRevised():
            return f"tariff:{event.version.id}"
        case ev.TariffVersionWithdrawn():
            return f"tariff:{event.tariff}"
        case ev.PricesRecorded() | ev.TradeStatisticRecorded():
            return "reference:prices"
        case ev.TaxRateRecorded():
            return "reference:tax"
        case ev.HolidaysRecorded():
            return "reference:holidays"
    return "reference:ledger"


class Reference:
    def __init__(self, history: Iterable[ev.Recorded] = ()) -> None:
        self.history: list[ev.Recorded] = []
        self.stream_versions: dict[str, int] = {}
        self.tariffs: dict[str, Tariff] = {}
        self.published: dict[tuple[str, str], Known] = {}
        self.trade: dict[tuple[str, str], Known] = {}
        self.subsidies: dict[str, Decimal] = {}
        self.tax_rates: list[tuple[date, Decimal]] = []
        self.holidays: dict[str | None, dict[date, str]] = {None: {}}
        self.holiday_years: set[int] = set()
        self.settings: dict[str, str] = {}
        self.corrected_through = 0
        for recorded in history:
            self.apply(recorded)

    @property
    def position(self) -> int:
        return self.history[-1].position if self.history else 0

    def before(self, position: int) -> "Reference":
        return Reference(recorded for recorded in self.history if recorded.position < position)

    def suppose(self, *events: ev.Event) -> "Reference":
        """A copy that also knows these, for what-ifs."""
        copy = Reference(self.history)
        for event in events:
            copy.apply(ev.Recorded(copy.position + 1, stream_of(event), 0, event))
        return copy

    def apply(self, recorded: ev.Recorded) -> None:
        self.history.append(recorded)
        self.stream_versions[recorded.stream] = recorded.version
        match event := recorded.event:
            case ev.TariffRevised() | ev.TariffVersionWithdrawn():
                name = recorded.stream.removeprefix("tariff:")
                self.tariffs.setdefault(name, Tariff(name)).apply(event, recorded.version)
            case ev.PricesRecorded():
                month = month_of(event.on)
                for fuel, yen in event.fuels.items():
                    self.published[month, fuel] = Known(recorded.position, FuelPrice(yen))
                if event.subsidy is not None:
                    self.subsidies[month] = event.subsidy
            case ev.TradeStatisticRecorded():
                imports = FuelPrice(event.thousand_yen * 1000, event.tonnes)
                self.trade[month_of(event.on), event.fuel] = Known(recorded.position, imports)
            case ev.TaxRateRecorded():
                self.tax_rates = sorted((dict(self.tax_rates) | {event.on: event.percent}).items())
            case ev.HolidaysRecorded():
                self.holiday_years.update(event.years)
                days = self.holidays.setdefault(event.supplier, {})
                days.update(event.added)
                for day in event.removed:
                    days.pop(day, None)
            case ev.SettingsRecorded():
                self.settings.update(event.values)
            case ev.RevisionsCorrected():
                self.corrected_through = event.through_position

    def traded(self, month: str, fuel: str) -> Known | None:
        """The price that trade statistics give a billing month, once all three of its months are in."""
        figures = [self.trade[key] for m in trade_months(month) if (key := (m, fuel)) in self.trade]
        if len(figures) < 3:
            return None
        yen = sum(Decimal(str(known.price.yen)) for known in figures)
        tonnes = sum(Decimal(str(known.price.tonnes)) for known in figures)
        return Known(max(known.position for known in figures), FuelPrice(yen, tonnes)) if tonnes else None

    def fuel_prices(self, month: str) -> dict[str, FuelPrice]:
        """Where a published price and trade statistics both give one, the later record supersedes."""
        prices = {}
        for fuel in FUELS:
            known = [k for k in (self.published.get((month, fuel)), self.trade and self.traded(month, fuel)) if k]
            if known:
                prices[fuel] = max(known, key=lambda k: k.position).price
        return prices

    def calendar(self, supplier: str) -> Calendar:
        own = self.holidays.get(supplier)
        return Calendar(self.holidays[None] | own if own else self.holidays[None], self.holiday_years)

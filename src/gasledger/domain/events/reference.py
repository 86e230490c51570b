"""The events of reference data: tariffs, prices, holidays, the schedule, settings and closed months."""

from datetime import date
from decimal import Decimal

from msgspec import Struct

from gasledger.domain.events.base import Event
from gasledger.rules.tariff import TariffVersion


class ReferenceUndone(Event, kw_only=True):
    stream: str


class TariffRevised(Event, kw_only=True):
    version: TariffVersion


class TariffVersionWithdrawn(Event, kw_only=True):
    """The version effective `on` was entered with the wrong date."""

    tariff: str


class PricesRecorded(Event, kw_only=True):
    """Prices for the billing month that starts `on`. What is left out stays as it was."""

    fuels: dict[str, Decimal] = {}
    subsidy: Decimal | None = None


class TradeStatisticRecorded(Event, kw_only=True):
    fuel: str
    tonnes: Decimal
    thousand_yen: Decimal


class TaxRateRecorded(Event, kw_only=True):
    percent: Decimal


class HolidaysRecorded(Event, kw_only=True):
    """A change in the holidays. `years` become complete. With `supplier`, the days bind only its tariffs."""

    years: list[int] = []
    added: dict[date, str] = {}
    removed: list[date] = []
    supplier: str | None = None


class RoundScheduled(Event, kw_only=True):
    """A route is to be read `on` that day. It supersedes any earlier round of that route and day."""

    route: str
    debit_date: date | None = None
    second_debit_date: date | None = None


class RoundWithdrawn(Event, kw_only=True):
    route: str


class SettingsRecorded(Event, kw_only=True):
    values: dict[str, str]


class RevisionsCorrected(Event, kw_only=True):
    """`correct` has dealt with all reference data up to this log position."""

    through_position: int
    rules: int = 1


class TaxedYen(Struct, gc=False):
    amount_yen: int
    """The amount with its tax."""
    tax_yen: int


class CollectorFigures(Struct, gc=False):
    """What a collector holds for us, rolled forward over some time."""

    opening_yen: int = 0
    taken_yen: int = 0
    returned_yen: int = 0
    """Payments that were cancelled or charged back."""
    remitted_yen: int = 0
    fees_yen: int = 0
    provisional_yen: int = 0
    """What stores have yet to confirm at the end of that time."""

    @property
    def closing_yen(self) -> int:
        return self.opening_yen + self.taken_yen - self.returned_yen - self.remitted_yen - self.fees_yen


class MonthFigures(Struct, gc=False):
    """Receivables rolled forward over one month of the journal."""

    opening_yen: int
    movements: dict[str, int]
    closing_yen: int
    tax_by_rate: dict[str, TaxedYen]
    subsidy_yen: int
    collectors: dict[str, CollectorFigures] = {}


class MonthClosed(Event, kw_only=True):
    """The close of the month that ends `on`. Whatever comes later in the log is booked after it."""

    figures: MonthFigures

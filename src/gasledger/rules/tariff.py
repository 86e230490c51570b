"""One version of a tariff: the model of a tariff file, and what `TariffRevised` stores.

Every default is written out in the event, so changing one here cannot change a recorded version. A new
field's default must keep the old behaviour, because older events lack it. What each key means is in
`wording.messages.key`, from which the JSON Schema and `tariff show` take their words.
"""

from dataclasses import dataclass, field, fields
from datetime import date
from decimal import Decimal
from typing import ClassVar, Literal

from gasledger.rules.trace import Basis, Source

FUELS = ("lng", "lpg", "propane", "butane")
METER_SIZE = "meter_capacity_m3h"
"""The one quantity that a contract has without stating it, from its meters."""
Weekday = Literal["mon", "tue", "wed", "thu", "fri", "sat", "sun"]


class _Strict:
    __pydantic_config__: ClassVar[dict[str, str]] = {"extra": "forbid"}


@dataclass(frozen=True, kw_only=True)
class Section(_Strict):
    clause: str | None = None
    assumed: bool = False

    def source(self, uncited: Basis = "terms") -> Source:
        return Source("assumption" if self.assumed else "terms" if self.clause else uncited, self.clause)


@dataclass(frozen=True, kw_only=True)
class Transition(Section):
    previous_through: date | None = None
    applies_to: Literal["all", "continuing"] | None = None
    split_by_days: bool = False


@dataclass(frozen=True, kw_only=True)
class Tax(Section):
    prices: Literal["included", "excluded"]
    rate_percent: Decimal | None = None
    first_bill_keeps_old_rate: bool = True


@dataclass(frozen=True, kw_only=True)
class SoftCap(Section):
    above: Decimal
    percent: Decimal
    from_month: str | None = None
    through_month: str | None = None


@dataclass(frozen=True, kw_only=True)
class Fuel(Section):
    base_price: Decimal
    weights: dict[str, Decimal]
    yen_per_100: Decimal
    cap: Decimal | None = None
    cap_by_month: dict[str, Decimal] = field(default_factory=dict)
    cap_by_month_clause: str | None = None
    soft_cap: SoftCap | None = None
    change_rounding: Literal["down", "half_up"] = "down"
    unit_step: Decimal = Decimal("0.01")


@dataclass(frozen=True, kw_only=True)
class Table(_Strict):
    name: str
    up_to_m3: Decimal | None = None
    basic: Decimal
    unit: Decimal
    per_quantity: dict[str, Decimal] = field(default_factory=dict)
    gap_yen: Decimal | None = None
    clause: str | None = None


@dataclass(frozen=True, kw_only=True)
class Season(Section):
    name: str | None = None
    months: tuple[int, ...] | None = None
    tables: tuple[Table, ...] = ()
    general: bool = False
    basic_percent: Decimal | None = None
    free_at_zero_usage: bool = False

    @property
    def free_at_zero(self) -> Source | None:
        return self.source() if self.free_at_zero_usage else None


@dataclass(frozen=True, kw_only=True)
class MeterSize(_Strict):
    up_to_m3h: Decimal | None = None
    basic: Decimal


@dataclass(frozen=True, kw_only=True)
class Load(Section):
    quantity: str
    rounding: Literal["none", "down"] = "none"


@dataclass(frozen=True, kw_only=True)
class Charging(Section):
    subsidy: bool = True
    basic_per_meter: bool = False
    per_quantity: dict[str, Decimal] = field(default_factory=dict)
    by_meter_size: tuple[MeterSize, ...] = ()
    table_by_load: Load | None = None
    floor_parts: bool = False


@dataclass(frozen=True, kw_only=True)
class ApplianceSet(_Strict):
    has: tuple[str, ...]
    percent: Decimal


@dataclass(frozen=True, kw_only=True)
class UsageBand(_Strict):
    up_to_m3: Decimal | None = None
    percent: Decimal


@dataclass(frozen=True, kw_only=True)
class Discount(Section):
    name: str | None = None
    percent: Decimal | None = None
    appliances: tuple[str, ...] = ()
    percent_by_count: tuple[Decimal, ...] = ()
    by_appliances: tuple[ApplianceSet, ...] = ()
    by_usage: tuple[UsageBand, ...] = ()
    yen: int | None = None
    of: Literal["charge", "before_fuel", "volumetric", "remainder"] = "charge"
    rounding: Literal["down", "up"] | None = None
    cap: int | None = None
    prorate_cap: bool = False
    first_bills: int | None = None
    direct_debit: bool = False
    at_zero_usage: bool = False

    @property
    def appliances_named(self) -> set[str]:
        return set(self.appliances).union(*(entry.has for entry in self.by_appliances))


@dataclass(frozen=True, kw_only=True)
class Fee(Section):
    name: str
    when: Literal["paper_bill", "payment_slip"]
    yen: int


@dataclass(frozen=True, kw_only=True)
class Interest(Section):
    percent_per_day: Decimal
    grace_days: int
    instalments: Literal["each_share", "whole_charge"] = "each_share"


@dataclass(frozen=True, kw_only=True)
class Surcharge(Section):
    percent: Decimal
    early_days: int
    extend_past_holidays: bool


@dataclass(frozen=True, kw_only=True)
class DueDay(_Strict):
    """A day of a later month. In a month that lacks the day, it is the last."""

    months: int
    day: int


@dataclass(frozen=True, kw_only=True)
class Payment(Section):
    counted_from: Literal["reading", "issue"] = "reading"
    due_days: int | None = None
    due: DueDay | None = None
    interest: Interest | None = None
    surcharge: Surcharge | None = None
    due_moves_past_holidays: bool = True
    weekly_holidays: tuple[Weekday, ...] = ("sat", "sun")
    yearly_holidays: tuple[str, ...] = ("12-31", "01-01", "01-02", "01-03")
    excuse_supplier_delay: bool = True


@dataclass(frozen=True, kw_only=True)
class Metering(Section):
    rollover_percent: int = 10
    spike_times: int = 5
    spike_margin_m3: int = 200
    spike_periods: int = 12
    first_estimate_m3: int = 0
    overestimate: Literal["share", "hold"] = "share"


@dataclass(frozen=True, kw_only=True)
class Proration(Section):
    month_days: int = 30
    short_days: int = 24
    opening_or_final_short_days: int = 29
    long_days: int = 36
    final_long_days: int | None = None
    prorate_long: bool = True
    full_basic_when_customer_stops: bool = False


@dataclass(frozen=True, kw_only=True)
class Condition(Section):
    fact: str
    at_least: Decimal | None = None
    at_most: Decimal | None = None
    below: Decimal | None = None
    one_of: tuple[str, ...] = ()
    when: dict[str, tuple[str, ...]] = field(default_factory=dict)
    unless_appliance: str | None = None


@dataclass(frozen=True, kw_only=True)
class Eligibility(Section):
    conditions: tuple[Condition, ...] = ()
    blank_facts: Literal["accept", "refuse"] = "accept"
    opening_inspection_clause: str | None = None


@dataclass(frozen=True, kw_only=True)
class Term(Section):
    """Each `*_clause` names a ground on which the supplier may refuse. Left out, there is no such ground."""

    months: int = 12
    counted_from: Literal["start", "first_reading"] = "start"
    renews: bool = True
    reentry_bar_months: int = 12
    reentry_clause: str | None = None
    plan_change_clause: str | None = None
    arrears_clause: str | None = None


@dataclass(frozen=True, kw_only=True)
class Loss(Section):
    takes_effect: Literal["that_day", "after_next_reading", "never"] = "that_day"
    settlement: Literal["none", "collect_only", "both_ways"] = "none"
    period_of_loss: Literal["by_days", "general", "optional"] = "by_days"


@dataclass(frozen=True, kw_only=True)
class Compensation(Section):
    peak_months: tuple[int, ...] = (1, 2, 3)
    min_load_factor_percent: int = 60
    general_limit_percent: Decimal = Decimal(103)
    shortfall_multiple: Decimal = Decimal(2)
    main_pipe_months: int = 12
    load_factor_clause: str | None = None
    take_shortfall_clause: str | None = None
    cancellation_clause: str | None = None
    main_pipe_clause: str | None = None


@dataclass(frozen=True, kw_only=True)
class TariffVersion(_Strict):
    id: str
    name: str
    supplier: str
    effective: date
    source: str
    notes: tuple[str, ...] = ()
    general_tariff: str | None = None
    usage_step_m3: Decimal = Decimal(1)
    transition: Transition | None = None
    tax: Tax
    fuel: Fuel | None = None
    season: tuple[Season, ...]
    charge: Charging = Charging()
    discount: Discount | None = None
    discounts: tuple[Discount, ...] = ()
    fees: tuple[Fee, ...] = ()
    payment: Payment
    metering: Metering = Metering()
    proration: Proration = Proration()
    eligibility: Eligibility | None = None
    term: Term | None = None
    loss: Loss | None = None
    compensation: Compensation | None = None

    def season_of(self, month: int) -> Season:
        named = (season for season in self.season if season.months and month in season.months)
        return next(named, None) or next(season for season in self.season if season.months is None)

    @property
    def all_discounts(self) -> tuple[Discount, ...]:
        """In the order in which they are taken."""
        return (self.discount,) if self.discount else self.discounts

    def quantities_in(self, *seasons: Season) -> set[str]:
        """Those that a contract must have, to be priced in any of those seasons."""
        tables = [table for season in seasons for table in season.tables]
        names = set(self.charge.per_quantity).union(*(table.per_quantity for table in tables))
        if self.charge.by_meter_size:
            names.add(METER_SIZE)
        if self.charge.table_by_load:
            names.add(self.charge.table_by_load.quantity)
        return names


@dataclass(frozen=True, kw_only=True)
class Example(_Strict):
    """A bill that the supplier published, with the figures that it printed."""

    source: str | None = None
    month: str
    usage_m3: Decimal
    fuel_prices: dict[str, Decimal] = field(default_factory=dict)
    average_fuel_price: Decimal | None = None
    subsidy: Decimal = Decimal(0)
    appliances: tuple[str, ...] = ()
    quantities: dict[str, Decimal] = field(default_factory=dict)
    bill_number: int | None = None
    direct_debit: bool = False
    days: int | None = None
    period: Literal["regular", "opening", "final"] = "regular"
    total_yen: int | None = None
    unit_price: Decimal | None = None
    discount_yen: int | None = None
    tax_yen: int | None = None


@dataclass(frozen=True, kw_only=True)
class TariffDocument(TariffVersion):
    """A whole file. Its examples test the version and are no part of it, so adding one revises nothing."""

    examples: tuple[Example, ...] = ()

    @property
    def version(self) -> TariffVersion:
        return TariffVersion(**{each.name: getattr(self, each.name) for each in fields(TariffVersion)})

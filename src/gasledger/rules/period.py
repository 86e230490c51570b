"""What the shape of a period decides: its version, its tax rate and its proration."""

from collections.abc import Sequence
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from msgspec import Struct

from gasledger.rules import holds
from gasledger.rules.months import month_of
from gasledger.rules.tariff import Proration, TariffVersion
from gasledger.rules.trace import GENERAL, RECORD, Trace

NATIONAL_TAX_RATES = ((date(1997, 4, 1), Decimal(5)), (date(2014, 4, 1), Decimal(8)), (date(2019, 10, 1), Decimal(10)))
"""What a new ledger records. A bill reads the ledger's own."""


class Span(Struct, frozen=True, gc=False):
    """A period's days and circumstances, apart from its usage."""

    start: date
    end: date
    opening: bool = False
    final: bool = False
    supplier_made_it_long: bool = False
    supplier_ended_it: bool = False
    days_suspended_by_supplier: int = 0
    days_suspended_by_customer: int = 0
    stopped: bool = False
    """Whether it ends with a stop for arrears. It is prorated as a final period, but the account goes on."""
    resumed: bool = False
    """Whether it follows such a stop. It is then an opening period too."""

    @property
    def days(self) -> int:
        return (self.end - self.start).days + 1

    def is_first_bill_after(self, change: date) -> bool:
        """Supply ran before the change, and the previous reading was before it too."""
        return self.start < change or (self.start == change and not self.opening)


class Share(NamedTuple):
    """The days of a period that an earlier version prices."""

    version: TariffVersion
    days: int


class InForce(NamedTuple):
    version: TariffVersion
    earlier: tuple[Share, ...] = ()
    """Oldest first."""


def version_for(tariff: str, versions: Sequence[TariffVersion], span: Span, trace: Trace) -> InForce:
    """The version in force on the last day, unless its transition keeps or shares with the previous one."""
    begun = [version for version in versions if version.effective <= span.end]
    if not begun:
        raise holds.missing_version(tariff, span.end)
    version = later = _unless_kept(tariff, begun, span, trace)
    trace.note("version", version.effective, RECORD, tariff=tariff, name=version.name, day=span.end)
    shares: list[Share] = []
    while _splits(later, span):
        if not begun:
            raise holds.missing_previous_version(tariff, later.effective)
        earlier = _unless_kept(tariff, begun, span, trace)
        since = earlier.effective if _splits(earlier, span) else span.start
        shares.insert(0, Share(earlier, (later.effective - since).days))
        later = earlier
    return InForce(version, tuple(shares))


def _unless_kept(tariff: str, begun: list[TariffVersion], span: Span, trace: Trace) -> TariffVersion:
    """Takes the latest version off the list, and goes on for as long as a transition keeps the previous one."""
    version = begun.pop()
    while (transition := version.transition) and not transition.split_by_days and _in_transition(version, span):
        if not begun:
            raise holds.missing_previous_version(tariff, version.effective)
        trace.note("transition", begun[-1].effective, transition.source(), effective=version.effective)
        version = begun.pop()
    return version


def _splits(version: TariffVersion, span: Span) -> bool:
    return bool(version.transition and version.transition.split_by_days and _in_transition(version, span))


def _in_transition(version: TariffVersion, span: Span) -> bool:
    transition = version.transition
    if not transition or not transition.previous_through:
        return span.start < version.effective
    return span.end <= transition.previous_through and (
        transition.applies_to == "all" or span.is_first_bill_after(version.effective)
    )


def tax_percent_on(rates: Sequence[tuple[date, Decimal]], day: date) -> Decimal:
    for start, percent in reversed(rates):
        if start <= day:
            return percent
    raise holds.missing_tax_rate(day)


def tax_percent_for(version: TariffVersion, rates: Sequence[tuple[date, Decimal]], span: Span, trace: Trace) -> Decimal:
    percent = tax_percent_on(rates, span.end)
    change = max(start for start, _ in rates if start <= span.end)
    in_first_month = month_of(change) == month_of(span.end)
    if version.tax.first_bill_keeps_old_rate and in_first_month and span.is_first_bill_after(change):
        percent = tax_percent_on([rate for rate in rates if rate[0] < change], span.end)
        trace.note("old_tax_rate", percent, GENERAL, change=change)
    require_tax_rate(version, percent, span.end)
    return percent


def require_tax_rate(version: TariffVersion, percent: Decimal, day: date) -> None:
    if version.tax.rate_percent is not None and version.tax.rate_percent != percent:
        raise holds.wrong_tax_rate(version.id, version.tax.rate_percent, percent, day)


def prorated_days(proration: Proration, span: Span, trace: Trace) -> int | None:
    """The days that the basic charge is taken for, or None for a full month."""
    suspended = span.days_suspended_by_supplier + span.days_suspended_by_customer
    customer_stopped = (span.final and not span.supplier_ended_it) or span.days_suspended_by_customer
    if proration.full_basic_when_customer_stops and customer_stopped:
        trace.note("full_basic", None, proration.source("general"))
        return None
    ends_supply = span.final or span.stopped
    short = proration.opening_or_final_short_days if span.opening or ends_supply else proration.short_days
    long_days = (ends_supply and proration.final_long_days) or proration.long_days
    long = span.days >= long_days and proration.prorate_long and not span.supplier_made_it_long
    days = span.days if span.days <= short or long else None
    if not suspended:
        return days
    whole = days or proration.month_days
    supplied = 0 if suspended >= span.days else max(whole - suspended, 0)
    trace.note("suspension", supplied, GENERAL, days=whole, suspended=suspended)
    return supplied

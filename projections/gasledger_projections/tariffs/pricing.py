"""Prices a period from reference data. Previews, runs, replays, corrections and what-ifs all come through here."""

from collections.abc import Hashable
from datetime import date
from decimal import Decimal
from functools import cache, lru_cache
from typing import Self

from msgspec import Struct

from gasledger.domain.contracts.rate_plans import RatePlan
from gasledger.domain.events import ZERO, Charge
from gasledger.domain.reference_data import ReferenceData
from gasledger.rules import holds
from gasledger.rules.customer import Customer
from gasledger.rules.deadlines import Deadlines, deadlines, due_date
from gasledger.rules.fuel import Market, PriceTable
from gasledger.rules.months import month_of
from gasledger.rules.period import InForce, Span, prorated_days, require_tax_rate, tax_percent_for, version_for
from gasledger.rules.rating import Basis, Rating, Split, rate, weighted_by_days
from gasledger.rules.tariff import Metering, TariffVersion
from gasledger.rules.trace import SILENT, Trace

# A month's bills share a few thousand combinations of prices and usage.
_remembered_rate = lru_cache(maxsize=100_000)(rate)
MOST_REMEMBERED = 20_000
_UNSTATED_METERING = Decimal(1), Metering()


class Priced(Struct, frozen=True, gc=False):
    rating: Rating
    """The rating under the tariff in force on the period's last day."""
    amount_yen: int
    tax_yen: int
    lost_on: date | None
    optional_yen: int | None = None
    """The price of the whole period under the plan that was lost, if that is weighted by days with `rating`."""


class Pricer:
    """A pricer of periods. It remembers what it has worked out, unless it is explaining and so takes every step."""

    def __init__(self, reference: ReferenceData, trace: Trace = SILENT) -> None:
        self.reference = reference
        self.trace = trace
        self.asks = cache(reference.asked_by)
        self.bills: dict[Hashable, Charge] = {}
        """The bills that runs have made with it, by all that decides them."""
        self._rate = rate if trace.explains else _remembered_rate
        self._tables: dict[tuple[str, date, str, Decimal], PriceTable] = {}
        self._bases: dict[tuple[str, Span], Basis] = {}
        self._deadlines: dict[tuple[str, date, date], Deadlines] = {}
        self._metering: dict[tuple[str, date], tuple[Decimal, Metering]] = {}

    def quiet(self) -> Self:
        """Gives a pricer with no trace, for side calculations that are no part of the working."""
        return type(self)(self.reference)

    def price(self, plan: RatePlan, span: Span, usage_m3: Decimal, customer: Customer) -> Priced:
        if not (lost := plan.lost):
            rating = self.rate(plan.tariff, span, usage_m3, customer)
            return Priced(rating, rating.amount_yen, rating.tax_yen, None)
        self.trace.note("lost", lost.general_tariff, lost.terms.source(), day=lost.on, tariff=plan.tariff)
        days_before = (lost.on - span.start).days
        if days_before <= 0 or lost.terms.period_of_loss != "by_days":
            keeps_optional = days_before > 0 and lost.terms.period_of_loss == "optional"
            rating = self.rate(plan.tariff if keeps_optional else lost.general_tariff, span, usage_m3, customer)
            return Priced(rating, rating.amount_yen, rating.tax_yen, lost.on)
        optional = self.rate(plan.tariff, span, usage_m3, customer)
        general = self.rate(lost.general_tariff, span, usage_m3, customer)
        amount_yen, tax_yen = weighted_by_days(optional, general, days_before, span.days, self.trace)
        return Priced(general, amount_yen, tax_yen, lost.on, optional.amount_yen)

    def rate(self, tariff: str, span: Span, usage_m3: Decimal, customer: Customer) -> Rating:
        return self._rate(self.basis(tariff, span), usage_m3, customer)

    def basis(self, tariff: str, span: Span) -> Basis:
        basis = self._bases.get((tariff, span))
        if basis is None or self.trace.explains:
            if len(self._bases) > MOST_REMEMBERED:
                self._bases.clear()
            basis = self._bases[tariff, span] = self._basis(tariff, span)
        return basis

    def price_table(self, version: TariffVersion, month: str, tax_percent: Decimal) -> PriceTable:
        key = version.id, version.effective, month, tax_percent
        if key not in self._tables or self.trace.explains:
            subsidy = self.reference.prices.subsidies.get(month, ZERO)
            market = Market(month, self.reference.prices.fuel_prices(month), subsidy, tax_percent)
            self._tables[key] = PriceTable(version, market, self.trace)
        return self._tables[key]

    def require_subsidy_stated(self, tariff: str, effective: date, period_end: date) -> None:
        """Holds a new bill or a quote that may lack a subsidy. A replay never asks, since the published list grows."""
        hold = self.reference.prices.missing_subsidy(month_of(period_end))
        if hold and self.version(tariff, effective).charge.subsidy:
            raise hold

    def deadlines(self, version: TariffVersion, obligation: date) -> Deadlines:
        key = version.id, version.effective, obligation
        found = self._deadlines.get(key)
        if found is None or self.trace.explains:
            calendar = self.reference.holidays.calendar(version.supplier)
            found = self._deadlines[key] = deadlines(version.payment, calendar, obligation, self.trace)
        return found

    def bill_deadlines(self, version: TariffVersion, read_on: date, issued_on: date) -> Deadlines:
        """Gives a gas bill's deadlines, from whichever of those days its terms count them."""
        if version.payment.counted_from == "reading":
            return self.deadlines(version, read_on)
        self.trace.note("counted_from_issue", issued_on, version.payment.source(), read=read_on)
        return self.deadlines(version, issued_on)

    def due_date(self, version: TariffVersion, obligation: date) -> date:
        return due_date(version.payment, self.reference.holidays.calendar(version.supplier), obligation, self.trace)

    def metering(self, tariff: str, day: date) -> tuple[Decimal, Metering]:
        """Gives the usage step and the metering settings. A missing tariff is held later, when it is priced."""
        found = self._metering.get((tariff, day))
        if found is None:
            known = self.reference.tariffs.get(tariff)
            version = known.nearest(day) if known else None
            found = (version.usage_step_m3, version.metering) if version else _UNSTATED_METERING
            self._metering[tariff, day] = found
        return found

    def version(self, tariff: str, effective: date) -> TariffVersion:
        """Gives the version that priced a bill, as now revised; its nearest neighbour if it was withdrawn."""
        return self.reference.tariffs[tariff].nearest(effective)

    def in_force(self, tariff: str, span: Span) -> InForce:
        return version_for(tariff, self.reference.tariffs[tariff].versions, span, self.trace)

    def _basis(self, tariff: str, span: Span) -> Basis:
        own = self._known_in_force(tariff, span)
        season = own.version.season_of(span.end.month)
        version, earlier = self._general_in_force(own.version, span) if season.general else own
        percent = tax_percent_for(version, self.reference.tax.rates, span, self.trace)
        month, parts = month_of(span.end), []
        for old, days in earlier:
            if old.season_of(span.end.month).general:
                old = self._general_in_force(old, span).version
            require_tax_rate(old, percent, span.end)
            if old.tax.prices != version.tax.prices:
                raise holds.unlike_versions(version.id, version.effective)
            parts.append((self.price_table(old, month, percent), days))
        return Basis(
            prices=self.price_table(version, month, percent),
            days=prorated_days(version.proration, span, self.trace),
            split=Split(tuple(parts), span.days) if parts else None,
            free_at_zero=season.free_at_zero,
        )

    def _known_in_force(self, tariff: str, span: Span) -> InForce:
        if tariff not in self.reference.tariffs:
            raise holds.missing_tariff(tariff)
        return self.in_force(tariff, span)

    def _general_in_force(self, version: TariffVersion, span: Span) -> InForce:
        """Finds the version for a month that a plan leaves to its general tariff."""
        general, month = version.general_tariff or "", month_of(span.end)
        source = version.season_of(span.end.month).source()
        self.trace.note("general_months", general, source, tariff=version.id, month=month)
        found = self._known_in_force(general, span)
        if found.version.season_of(span.end.month).general:
            raise holds.no_general_tables(general, month)
        return found

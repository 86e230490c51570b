"""A commercial contract's year: its compensation limits, and a forecast while it still runs."""

from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal

from gasledger.domain import events as ev
from gasledger.domain.contracts.contract import Contract
from gasledger.domain.contracts.customers import quantities_for
from gasledger.domain.contracts.rate_plans import general_tariff_of, plan_for
from gasledger.errors import LedgerError
from gasledger.messages import Message
from gasledger.rules import compensation as rules
from gasledger.rules import holds
from gasledger.rules.months import DAY, add_months, first_day, last_day, month_of, months_between, months_later
from gasledger.rules.period import Span, tax_percent_on
from gasledger.rules.rating import Rating, contained_tax, pick_table
from gasledger.rules.tariff import Compensation
from gasledger.rules.trace import RECORD, SILENT
from gasledger_projections.billing.gas_bills import customer_of
from gasledger_projections.metering.period import Period
from gasledger_projections.metering.periods import periods_after
from gasledger_projections.tariffs.pricing import Pricer

KINDS = ("load_factor", "take_shortfall", "cancellation", "main_pipe")


@dataclass
class Forecast:
    """A forecast of a year. An unread month is taken at its contract volume, scaled by how the year has run."""

    months_read: int
    actual_m3: Decimal
    expected_m3: Decimal
    take_m3: Decimal
    load_factor_percent: int | None
    warnings: list[Message] = field(default_factory=list)


class NoSuchYear(LedgerError):
    """The error raised when the contract was not supplied under terms with compensations in that year."""


def current_year_ending(volumes: dict[str, ev.VolumesAgreed], month: str) -> str | None:
    if not (first := max((start for start in volumes if start <= month), default=None)):
        return None
    return add_months(first, months_between(first, month) // 12 * 12 + 11)


class ContractYear:
    """A contract year, between regular readings of its twelfth month. With no volumes, it renews the last."""

    def __init__(self, contract: Contract, pricer: Pricer, ending: str) -> None:
        if contract.is_annulled:
            raise NoSuchYear(Message("contract.annulled", contract=contract.id))
        volumes = contract.archive.volumes
        self.contract, self.pricer, self.trace = contract, pricer, pricer.trace
        self._quiet = pricer.quiet()
        self.months = [add_months(ending, offset) for offset in range(-11, 1)]
        if (nearest := current_year_ending(volumes, self.months[0])) != ending:
            if nearest:
                raise LedgerError(
                    Message("billing.year_ends_otherwise", contract=contract.id, ending=ending, nearest=nearest)
                )
            raise LedgerError(Message("billing.no_volumes", contract=contract.id, ending=ending))
        self.volumes = volumes[max(start for start in volumes if start <= self.months[0])]
        self.start, self.end = first_day(self.months[0]), last_day(ending)
        everything = periods_after(contract, self._quiet, None)
        if held := next((p.hold for p in everything if p.hold and p.span.end <= self.end), None):
            raise held
        periods = self._periods_of_the_year(everything)
        if not periods and (contract.last_supplied or date.max) < self.start:
            raise NoSuchYear(
                Message("billing.ended_before_year", contract=contract.id, end=contract.end_date, ending=ending)
            )
        self.tariff = (
            periods[0].plan.tariff if periods else plan_for(contract, pricer.reference, self.start, self.end).tariff
        )
        self.periods = [period for period in periods if period.plan.tariff == self.tariff]
        terms = pricer.reference.tariffs[self.tariff].section_on(self.end, lambda version: version.compensation)
        if not terms:
            raise NoSuchYear(Message("billing.tariff_without_compensations", tariff=self.tariff, contract=contract.id))
        self.terms: Compensation = terms
        self._last_day = periods[-1].span.end if periods else None
        self.complete = bool(self.periods) and self._closes_the_year(self.periods[-1])
        self.cancelled = bool(self.periods) and not self.complete and self._stops_after(self.periods[-1])
        self._require_every_month(everything)
        self.used = {int(month[5:]): ev.ZERO for month in self.months}
        for period in self.periods:
            self.used[int(self._month_of(period)[5:])] += period.usage_m3
        self.actual_m3 = sum(self.used.values(), ev.ZERO)

    def limit_yen(self, kind: str) -> int | None:
        """Gives the most that may be charged, or None while the year is still running and so cannot be judged."""
        if kind == "main_pipe":
            return self._main_pipe()
        if kind == "cancellation":
            return self._cancellation()
        if not self.complete:
            return 0 if self.cancelled else None
        return self._load_factor() if kind == "load_factor" else self._take_shortfall()

    def charge(self, kind: str, amount_yen: int | None, on: date) -> ev.Charge:
        """Works out the compensation at the limit, or lower if an operator says so."""
        limit = self.limit_yen(kind)
        if limit is None:
            raise LedgerError(Message("billing.year_running", kind=kind, contract=self.contract.id))
        if not limit:
            raise LedgerError(Message("billing.no_compensation_due", kind=kind, contract=self.contract.id))
        amount = limit if amount_yen is None else amount_yen
        if not 0 < amount <= limit:
            raise LedgerError(Message("billing.compensation_over_limit", kind=kind, limit=limit, yen=amount))
        version = self.pricer.reference.tariffs[self.tariff].nearest(on)
        percent = tax_percent_on(self.pricer.reference.tax.rates, on)
        self.trace.note("compensation", amount, RECORD, limit=limit)
        return ev.Charge(
            kind="compensation",
            period_start=self.start,
            period_end=self.end,
            amount_yen=amount,
            tax_yen=contained_tax(amount, percent, self.terms.source(), self.trace),
            tax_percent=percent,
            obligation_date=on,
            due_date=self.pricer.due_date(version, on),
            tariff=self.tariff,
            version=version.effective,
            compensation=kind,
            limit_yen=limit,
        )

    def forecast(self) -> Forecast:
        last = self._month_of(self.periods[-1]) if self.periods else ""
        read = [int(month[5:]) for month in self.months if month <= last]
        planned = sum(self.volumes.monthly_m3[month - 1] for month in read)
        expected = dict(self.used)
        for month in self.used.keys() - set(read):
            volume = self.volumes.monthly_m3[month - 1]
            expected[month] = volume * self.actual_m3 // planned if planned else volume
        total, factor = sum(expected.values(), ev.ZERO), rules.load_factor(self.terms, expected, SILENT)
        forecast = Forecast(len(read), self.actual_m3, total, self.volumes.take_m3, factor)
        if total < forecast.take_m3:
            forecast.warnings.append(Message("billing.take_forecast", expected=total, short=forecast.take_m3 - total))
        least = self.terms.min_load_factor_percent
        if factor is not None and factor < least:
            forecast.warnings.append(Message("billing.load_factor_forecast", factor=factor, least=least))
        return forecast

    def _periods_of_the_year(self, everything: list[Period]) -> list[Period]:
        def regular_reading_in(month: str) -> date | None:
            ends = (period.span.end for period in everything if not (period.span.final or period.span.stopped))
            return next((end for end in ends if month_of(end) == month), None)

        after = regular_reading_in(add_months(self.months[0], -1)) or self.start - DAY
        through = regular_reading_in(self.months[-1]) or self.end
        return [period for period in everything if after < period.span.end <= through]

    def _month_of(self, period: Period) -> str:
        """Gives a period's month. One that ends after last year's closing reading, in its month, is in the first."""
        return max(month_of(period.span.end), self.months[0])

    def _closes_the_year(self, period: Period) -> bool:
        if period.span.stopped and not self._ends_supply(period):
            # No regular reading ends such a year, so it is over once supply is resumed too late for one.
            stoppage = self.contract.stoppage_on(period.span.end)
            is_read_since = self.contract.period_ends()[-1] > self.end
            return is_read_since or bool(stoppage and stoppage.resumed_on and stoppage.resumed_on > self.end)
        if month_of(period.span.end) != self.months[-1]:
            return False
        return not self._ends_supply(period) or period.span.end >= months_later(self.periods[0].span.start, 12) - DAY

    def _ends_supply(self, period: Period) -> bool:
        return period.span.final or period.span.end == self.contract.ended_as_of_stop

    def _was_stopped_in(self, month: str) -> bool:
        first, last = first_day(month), last_day(month)
        return any(each.stopped_on <= last and first <= (each.resumed_on or last) for each in self.contract.stoppages)

    def _ended_in_the_year(self, ended: date) -> bool:
        return ended == self._last_day

    def _require_every_month(self, everything: list[Period]) -> None:
        """Holds a finished year with an unread month, or an estimate that no later reading has made up for."""
        has_passed = bool(everything) and everything[-1].span.end > self.end
        if not self.periods or not (self.complete or self.cancelled or has_passed):
            return
        read = {self._month_of(period) for period in self.periods}
        last = max(read) if self.cancelled else self.months[-1]
        for month in self.months:
            if (
                month not in read
                and month_of(self.contract.start_date) < month <= last
                and not self._was_stopped_in(month)
            ):
                raise holds.year_unread(self.contract.id, month)
        if all(period.estimated for period in everything if period.span.end >= self.periods[-1].span.end):
            raise holds.year_estimated(self.contract.id, self.periods[-1].span.end)

    def _stops_after(self, period: Period) -> bool:
        if period.span.stopped:
            return self._ends_supply(period)
        after = period.span.end + DAY
        return period.span.final or plan_for(self.contract, self.pricer.reference, after, after).tariff != self.tariff

    def _rating(self, tariff: str, period: Period) -> Rating:
        return self._quiet.rate(tariff, period.span, period.usage_m3, customer_of(self.contract, self._quiet, period))

    def _average_unit_price(self) -> Decimal:
        spans = {month_of(period.span.end): period.span for period in self.periods if period.span.end >= self.start}
        pairs = []
        for month in self.months:
            volume = self.volumes.monthly_m3[int(month[5:]) - 1]
            span = spans.get(month) or Span(first_day(month), last_day(month))
            prices = self._quiet.basis(self.tariff, span).prices
            table = pick_table(prices, volume, quantities_for(self.contract, span))
            pairs.append((volume, price := prices.unit_price(table).adjusted))
            self.trace.note("month_price", price, self.terms.source(), month=month, volume=volume, table=table.name)
        return rules.average_unit_price(self.terms, pairs, self.trace)

    def _load_factor(self) -> int:
        factor = rules.load_factor(self.terms, self.used, self.trace)
        if factor is None or factor >= self.terms.min_load_factor_percent:
            return 0
        general = general_tariff_of(self.pricer.reference, self.tariff, self.end) or ""
        general_yen, charged_yen = (
            sum(self._rating(tariff, period).amount_yen for period in self.periods) for tariff in (general, self.tariff)
        )
        return rules.load_factor_yen(
            self.terms, self.used, self._average_unit_price(), general_yen, charged_yen, self.trace
        )

    def _take_shortfall(self) -> int:
        if self.actual_m3 >= self.volumes.take_m3:
            return 0
        return rules.take_shortfall_yen(
            self.terms, self.volumes.take_m3, self.actual_m3, self._average_unit_price(), self.trace
        )

    def _cancellation(self) -> int:
        if not self.cancelled or self.periods[-1].span.supplier_ended_it:
            return 0
        price = self._rating(self.tariff, self.periods[-1]).unit_price.adjusted
        return rules.cancellation_yen(self.terms, self.volumes.take_m3, self.actual_m3, price, self.trace)

    def _main_pipe(self) -> int:
        ended, total = self.contract.last_supplied, 0
        for works in self.contract.changes:
            if works.change != "main_pipe_works" or not ended or not self._ended_in_the_year(ended):
                continue
            if works.on <= ended < months_later(works.on, self.terms.main_pipe_months):
                source = rules.cited(self.terms, self.terms.main_pipe_clause)
                self.trace.note("main_pipe", int(works.value), source, works=works.on, ended=ended)
                total += int(works.value)
        return total

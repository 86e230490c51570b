"""What a contract keeps of its released and agreed usage, and of the errors that were found in its meters."""

from collections.abc import Iterable, Sequence
from datetime import date
from decimal import Decimal

from msgspec import Struct
from msgspec.structs import replace

from gasledger.domain import events as ev
from gasledger.domain.meters import Meter
from gasledger.messages import Message
from gasledger.rules.period import Span


class Release(Struct, array_like=True, gc=False):
    measured_m3: Decimal
    usage_m3: Decimal
    estimates_m3: Decimal | None = None

    def is_for(self, measured_m3: Decimal, estimates_m3: Decimal) -> bool:
        return self.measured_m3 == measured_m3 and self.estimates_m3 in (None, estimates_m3)


class Agreement(Struct, array_like=True, gc=False):
    contract: str
    """Whose usage it is: the contract's own, or that of a sub-meter's contract."""
    start: date
    end: date
    usage_m3: Decimal
    found_m3: Decimal | None
    why: tuple[ev.Cause, ...]

    @property
    def reason(self) -> Message | None:
        return ev.text_of(self.why)

    def days_in(self, span: Span) -> int:
        return max((min(self.end, span.end) - max(self.start, span.start)).days + 1, 0)

    def is_for(self, span: Span) -> bool:
        return (self.start, self.end) == (span.start, span.end)

    def is_mostly_in(self, span: Span) -> bool:
        return self.days_in(span) * 2 > (self.end - self.start).days + 1

    def is_overtaken_by(self, found_m3: Decimal | None) -> bool:
        """Tells whether it lowered the usage, and the readings now give less still."""
        return found_m3 is not None and self.found_m3 is not None and found_m3 < self.usage_m3 < self.found_m3


class MeterError(Struct, array_like=True, gc=False):
    contract: str
    meter: str
    removed_on: date
    percent: Decimal
    since: date | None
    periods: int
    why: tuple[ev.Cause, ...]

    @property
    def reason(self) -> Message | None:
        return ev.text_of(self.why)

    @property
    def described(self) -> Message:
        return error_in_words(self.percent, self.since)

    def covers(self, meter: Meter, period_end: date) -> bool:
        """Tells whether it reaches back to a period. A meter whose removal was voided has no last periods."""
        if self.since:
            return period_end >= self.since
        return meter.removed_on is not None and meter.periods_after(period_end) < self.periods


def error_in_words(percent: Decimal, since: date | None = None) -> Message:
    pace = Message("usage.fast", percent=percent) if percent > 0 else Message("usage.slow", percent=-percent)
    return Message("usage.error_since", pace=pace, since=since) if since else pace


def told_upstream(events: Sequence[ev.UsageEvent], meter: Meter | None) -> list[ev.UsageEvent]:
    """Puts a copy for the contract above before those events, if they are about a sub-meter."""
    if not meter or not (above := meter.upstream_contract):
        return list(events)
    return [*(replace(each, contract=above, sub_contract=each.contract) for each in events), *events]


def with_agreement(known: Iterable[Agreement], event: ev.UsageAgreed) -> tuple[Agreement, ...]:
    contract = event.sub_contract or event.contract
    standing = [each for each in known if (each.contract, each.end) != (contract, event.on)]
    if event.usage_m3 is not None:
        standing.append(Agreement(contract, event.period_start, event.on, event.usage_m3, event.found_m3, event.why))
    return tuple(sorted(standing, key=lambda each: each.end))


def with_error(known: Iterable[MeterError], event: ev.MeterErrorFound) -> tuple[MeterError, ...]:
    contract = event.sub_contract or event.contract
    standing = [each for each in known if (each.contract, each.meter) != (contract, event.meter)]
    if event.percent:
        standing.append(
            MeterError(contract, event.meter, event.on, event.percent, event.since, event.periods, event.why)
        )
    return tuple(standing)

"""Turns a contract's readings into billing periods and their usage."""

from bisect import bisect_right
from collections.abc import Sequence
from datetime import date
from decimal import Decimal
from operator import attrgetter

from msgspec import Struct
from msgspec.structs import replace

from gasledger.domain.contracts.contract import Contract
from gasledger.domain.contracts.rate_plans import plan_for, with_circumstances
from gasledger.domain.contracts.stopping import released_m3
from gasledger.domain.events import ZERO
from gasledger.domain.meters import Meter, Read, due_on, in_place_on, line_from
from gasledger.domain.stoppages import as_sub_meter, stoppage_on, stoppages_of
from gasledger.errors import Hold
from gasledger.rules import holds
from gasledger.rules.months import DAY
from gasledger.rules.period import Span
from gasledger.rules.tariff import Metering
from gasledger.rules.usage import cut, equal_shares, is_rollover
from gasledger_projections.metering.adjusting import apply_agreement, state_estimate, without_errors
from gasledger_projections.metering.period import Leg, Line, Period
from gasledger_projections.metering.stoppages import hold_in, stoppage_from, sub_meters_count_from
from gasledger_projections.tariffs.pricing import Pricer

_DAY_OF = attrgetter("on")


class Stop(Struct, gc=False):
    """The readings of one day that ends a period."""

    legs: list[Leg]
    lines_read: list[str]
    estimated: bool = False
    final: bool = False
    supplier_delay: bool = False


def periods_after(contract: Contract, pricer: Pricer, after: date | None, through: date = date.max) -> list[Period]:
    """Lists the periods that end after that day, up to and including the first that cannot be measured.

    Those that end after `through` may be left out.
    """
    if period := _ordinary_period(contract, pricer, after):
        return [period]
    lines = contract.lines_as_billed()
    since = measuring_point(contract.lines_outside_stoppages(), after) if after else None
    if contract.kept_sub_meters or (since is None and contract.reads_dropped_before):
        contract.require_whole()
    sub_meters = _sub_meter_periods(contract, pricer) if contract.kept_sub_meters else []
    stops = _stops(lines, since, _last_needed(meter, through) if (meter := contract.only_meter) else date.max)
    periods = _measure(contract, pricer, lines, since, stops, sub_meters)
    if after is None or since == after:
        return periods
    return [period for period in periods if period.span.end > after or period.hold]


def measuring_point(lines: list[Line], through: date, *, spare_period: bool = False) -> date | None:
    """Finds the last day up to `through` from which usage can be measured with no earlier reading.

    Every line was really read that day, and the next period is no estimate, which would copy the one
    before. `spare_period` steps back one more, in case the next period turns out to be an estimate.
    """
    is_alone = len(lines) == 1
    if is_alone and len(lines[0]) == 1:
        reads: Sequence[Read] = lines[0][0].kept_reads
        reads = reads[: bisect_right(reads, through, key=_DAY_OF) + 1]
    else:
        due = (read for line in lines for meter in line for read in meter.kept_reads if line in due_on(lines, read.on))
        reads = sorted(due, key=lambda read: read.on)
    day, actual, estimated, next_needs_this = None, 0, spare_period, False
    for read in reversed(reads):
        on, kind = read.on, read.kind
        if kind == "exchange" or (spare_period and on > through):
            continue
        if on != day:
            day, actual, estimated, next_needs_this = on, 0, False, estimated
        if kind == "estimated":
            estimated = True
        else:
            actual += 1
            if on <= through and not next_needs_this and (is_alone or actual == len(due_on(lines, on))):
                return day
    return None


def _ordinary_period(contract: Contract, pricer: Pricer, after: date | None) -> Period | None:
    """Gives what `_measure` would in most months: one meter was read on that day and once since, and it went on."""
    meter = contract.only_meter
    if not meter or len(meter.kept_reads) < 2 or contract.agreements or contract.meter_errors:
        return None
    last, new = meter.kept_reads[-2:]
    if last.on != after or not last.kind == new.kind == "regular" or new.on in contract.releases:
        return None
    if last.reading is None or new.reading is None or new.reading < last.reading:
        return None
    start = last.on + DAY
    span = Span(start, new.on, start == contract.start_date and not contract.continuing, False, new.supplier_delay)
    plan = plan_for(contract, pricer.reference, start, new.on)
    step, metering = pricer.metering(plan.current_tariff, new.on)
    usage_m3 = cut(new.reading, step) - cut(last.reading, step)
    legs = [Leg(meter, last.reading, new.reading, usage_m3)]
    return Period(with_circumstances(contract, span), plan, metering, False, step, usage_m3, legs, measured_m3=usage_m3)


def _last_needed(meter: Meter, through: date) -> date:
    """Finds the last day whose reading can bear on a period that ends by that one. A true-up bears on its estimates."""
    is_measured = True
    for read in meter.kept_reads if through < date.max else ():
        if read.on > through and is_measured:
            return read.on - DAY
        is_measured = read.kind != "estimated"
    return date.max


def _stops(lines: list[Line], since: date | None, through: date = date.max) -> dict[date, Stop]:
    stops: dict[date, Stop] = {}
    for line in lines:
        legs: list[Leg] = []
        for meter in line:
            last, reads = meter.start_reading, meter.kept_reads
            first = len(reads) if since else 0
            while first and since and reads[first - 1].on >= since:
                first -= 1
            for read in reads[first:]:
                if read.on > through:
                    break
                if read.reading is not None:
                    legs.append(Leg(meter, last, read.reading))
                    last = read.reading
                if read.kind == "exchange":
                    continue
                if read.on != since and read.kind != "resume":
                    stop = stops.get(read.on) or stops.setdefault(read.on, Stop([], []))
                    stop.legs += legs
                    stop.lines_read.append(line[0].id)
                    stop.estimated |= read.kind == "estimated"
                    stop.final |= read.kind == "final"
                    stop.supplier_delay |= read.supplier_delay
                legs = []
    return stops if len(lines) == 1 else dict(sorted(stops.items()))


def _measure(
    contract: Contract,
    pricer: Pricer,
    lines: list[Line],
    since: date | None,
    stops: dict[date, Stop],
    sub_meters: list[tuple[Line, list[Period]]],
) -> list[Period]:
    periods: list[Period] = []
    estimates: list[Period] = []
    legs: list[Leg] = []
    start = plan_from = unmeasured_from = since + DAY if since else contract.start_date
    last_stoppage = None
    for end, stop in stops.items():
        opening = start == contract.start_date and not contract.continuing
        span = Span(start, end, opening, stop.final, stop.supplier_delay)
        stoppage = stoppage_from(contract, end) if contract.stoppages else None
        if stoppage or last_stoppage:
            resumed = bool(last_stoppage)
            span = replace(span, opening=opening or resumed, stopped=bool(stoppage), resumed=resumed)
        span = with_circumstances(contract, span)
        plan = plan_for(contract, pricer.reference, plan_from, end)
        step, metering = pricer.metering(plan.current_tariff, end)
        period = Period(span, plan, metering, stop.estimated, step)
        period.after = last_stoppage
        if stoppage:
            period.while_stopped_m3 = released_m3(contract, stoppage)
        legs += stop.legs
        try:
            if len(lines) > 1:
                period.meters = len(due := due_on(lines, end))
                if unread := next((line for line in due if line[0].id not in stop.lines_read), None):
                    raise holds.missing_reading(in_place_on(unread, end).id, end)
            if stop.estimated and not stop.final:
                period.usage_m3 = periods[-1].usage_m3 if periods else _first_estimate(contract, metering)
                period.follows_a_set_figure = bool(periods) and periods[-1].rests_on_a_set_figure
                state_estimate(contract, period, lines, stop.legs)
                estimates.append(period)
            elif stop.estimated:
                raise holds.missing_final_reading(end)
            else:
                for line, sub_periods in sub_meters:
                    period.sub_meters_m3 += _used(line, sub_periods, unmeasured_from, end)
                _take_readings(contract, period, legs, estimates, step)
        except Hold as hold:
            period.hold = hold
        if contract.agreements:
            apply_agreement(contract, period)
        if not stop.estimated:
            legs, estimates, unmeasured_from = [], [], end + DAY
        periods.append(period)
        if period.hold:
            break
        start, last_stoppage = end + DAY, stoppage
        if not stoppage or not contract.is_only_a_stop(end):
            plan_from = start
        if stoppage:
            if held := hold_in(contract, stoppage):
                periods.append(Period(Span(start, held[0]), plan, metering, False, step, hold=held[1], after=stoppage))
                break
            start, unmeasured_from = stoppage.next_start or start, sub_meters_count_from(contract, stoppage)
    return without_errors(contract, lines, periods) if contract.meter_errors else periods


def _first_estimate(contract: Contract, metering: Metering) -> Decimal:
    carried = contract.earlier_m3()
    return carried[-1] if carried else Decimal(metering.first_estimate_m3)


def _take_readings(contract: Contract, period: Period, legs: list[Leg], estimates: list[Period], step: Decimal) -> None:
    total, backward, end = period.while_stopped_m3 - period.sub_meters_m3, None, period.span.end
    for leg in legs:
        leg.usage_m3 = cut(leg.new, step) - cut(leg.last, step)
        if leg.new < leg.last and is_rollover(leg.last, leg.new, leg.meter.digits, period.metering):
            leg.usage_m3 += 10 ** (leg.meter.digits or 0)
            leg.rolled_over = True
        elif leg.usage_m3 < 0:
            backward = leg
        total += leg.usage_m3
    period.legs, period.measured_m3 = legs, total
    for estimate in estimates:
        period.estimates_m3 += estimate.usage_m3
        period.follows_a_set_figure |= estimate.rests_on_a_set_figure
    period.usage_m3 = total - period.estimates_m3
    if (release := contract.releases.get(end)) and release.is_for(total, period.estimates_m3):
        period.usage_m3, period.released = release.usage_m3, True
    elif backward:
        raise holds.backward_reading(contract.id, backward.meter.id, end, backward.last, backward.new)
    elif period.usage_m3 < 0:
        if total < 0 or period.metering.overestimate == "hold" or any(each.agreement for each in estimates):
            raise holds.negative_usage(contract.id, end, period.usage_m3)
        sharing = [*estimates, period]
        for each, share in zip(sharing, equal_shares(total, len(sharing), step), strict=True):
            each.usage_m3, each.shared_among, each.shared_m3 = share, len(sharing), total


def _sub_meter_periods(contract: Contract, pricer: Pricer) -> list[tuple[Line, list[Period]]]:
    found = []
    for owner, meters in contract.sub_meters.items():
        for first in meters.values():
            if first.upstream_contract == contract.id and not first.replaces:
                line = line_from(meters, first.id)
                if stoppages := stoppages_of(meters.values()):
                    line = as_sub_meter(line, stoppages)
                stand_in = Contract(owner, tariff=contract.tariff, start_date=first.installed_on)
                stand_in.agreements, stand_in.meter_errors = contract.agreements, contract.meter_errors
                found.append((line, _measure(stand_in, pricer, [line], None, _stops([line], None), [])))
    return found


def _used(line: Line, periods: list[Period], start: date, end: date) -> Decimal:
    """Sums a sub-meter's usage over those days. It must have been read on the last, unless it was not in use then."""
    if held := next((period.hold for period in periods if period.hold and period.span.end <= end), None):
        raise held
    for period in periods:
        if start <= period.span.end <= end:
            period.require_on_the_dials()
    in_use = line[0].installed_on <= end <= (line[-1].removed_on or date.max)
    is_stopped = bool(stoppage_on(stoppages_of(line), end))
    if in_use and not is_stopped and not any(period.span.end == end for period in periods):
        raise holds.missing_reading(in_place_on(line, end).id, end)
    return sum((_passed_m3(period) for period in periods if start <= period.span.end <= end), ZERO)


def _passed_m3(period: Period) -> Decimal:
    """Gives what passed a sub-meter. Gas that leaked below it did pass, though its customer was let off."""
    return period.usage_m3 if period.estimated else max(period.usage_m3, period.unagreed_m3 or ZERO)

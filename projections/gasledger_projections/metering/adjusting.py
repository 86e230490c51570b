"""Where a period's usage is not what its dials show: a stated estimate, an agreement, or a meter's error."""

from collections.abc import Iterator, Sequence
from decimal import Decimal
from itertools import accumulate

from gasledger.domain.contracts.contract import Contract
from gasledger.domain.events import ZERO
from gasledger.domain.meters import Meter
from gasledger.rules import holds
from gasledger.rules.usage import cut, without_error
from gasledger_projections.metering.period import Adjustment, Leg, Line, Period


def state_estimate(contract: Contract, period: Period, lines: Sequence[Line], legs: Sequence[Leg]) -> None:
    """Gives an estimated period the usage that its rows state, if any do, and that of any meter that was read."""
    end = period.span.end
    reads = {meter.id: contract.read_on(meter, end) for line in lines for meter in line}
    stated = {name: read.usage_m3 for name, read in reads.items() if read and read.kind == "estimated"}
    if all(usage_m3 is None for usage_m3 in stated.values()):
        return
    if unstated := next((name for name, usage_m3 in stated.items() if usage_m3 is None), None):
        raise holds.estimate_partly_stated(unstated, end)
    were_read = {meter.id for line in lines if not any(each.id in stated for each in line) for meter in line}
    moved = (cut(leg.new, period.step_m3) - cut(leg.last, period.step_m3) for leg in legs if leg.meter.id in were_read)
    period.usage_m3 = sum(filter(None, stated.values()), ZERO) + sum(max(each, ZERO) for each in moved)
    period.measured_m3, period.is_stated, period.follows_a_set_figure = period.usage_m3, True, False
    period.released = end in contract.releases and contract.releases[end].is_for(period.usage_m3, ZERO)


def apply_agreement(contract: Contract, period: Period) -> None:
    """Gives a period its agreed usage, or holds it if the readings have since changed what was agreed about."""
    span, found_m3 = period.span, period.found_m3
    overlapping = [each for each in contract.own_agreements if each.days_in(span)]
    if not overlapping or not period.can_be_agreed:
        return
    period.unagreed_m3 = found_m3
    if not (agreement := next((each for each in overlapping if each.is_for(span)), None)):
        moved = max(overlapping, key=lambda each: each.days_in(span))
        period.hold = holds.agreement_moved(contract.id, span.start, span.end, moved.end, moved.usage_m3)
    elif found_m3 is not None and not period.estimated and agreement.is_overtaken_by(found_m3):
        period.hold = holds.agreement_overtaken(contract.id, span.end, agreement.usage_m3, found_m3)
    else:
        period.usage_m3, period.agreement, period.hold = agreement.usage_m3, agreement, None


def without_errors(contract: Contract, lines: Sequence[Line], periods: list[Period]) -> list[Period]:
    """Takes each faulty meter's error out of its share of the periods that the finding covers.

    An estimate is adjusted once a reading has shown what the meter passed. A figure that someone set stays as it is.
    """
    first = 0
    for last, period in enumerate(periods):
        if not period.estimated and not period.hold:
            _adjust(contract, lines, periods[first : last + 1])
            first = last + 1
    for number, period in enumerate(periods, 1):
        if period.adjustments and period.usage_m3 < 0:
            period.hold = holds.negative_usage(contract.id, period.span.end, period.usage_m3)
            return periods[:number]
    return periods


def _adjust(contract: Contract, lines: Sequence[Line], group: list[Period]) -> None:
    """Adjusts a period that was read, and the estimates just before it."""
    for line in lines:
        for meter in line:
            if not (error := contract.error_of(meter.id)):
                continue
            recorded = contract.meters.get(meter.id, meter)  # A line lacks a final reading that came after a stop.
            for period, share_m3 in zip(group, _shares(meter, line, group), strict=True):
                if share_m3 and error.covers(recorded, period.span.end) and not period.is_set_by_hand:
                    true_m3 = cut(without_error(share_m3, error.percent), period.step_m3)
                    period.adjustments = (*period.adjustments, Adjustment(error, share_m3, true_m3))
                    period.usage_m3 += true_m3 - share_m3


def _shares(meter: Meter, line: Line, group: list[Period]) -> Iterator[Decimal]:
    """Yields what the meter passed in each of those periods.

    Lines in parallel share an estimate as they share the reading after it. Within a line the earlier meter comes first.
    """
    *estimates, read = group

    def passed_m3(meters: Sequence[Meter]) -> Decimal:
        return sum((leg.usage_m3 for leg in read.legs if leg.meter in meters), ZERO)

    all_m3, line_m3 = sum(leg.usage_m3 for leg in read.legs), passed_m3(line)
    own_from = passed_m3(line[: line.index(meter)])
    own_until, reached = own_from + passed_m3([meter]), ZERO
    estimated = accumulate(each.unadjusted_m3 for each in estimates)
    for until in [*(cut(line_m3 * each / all_m3, read.step_m3) if all_m3 else ZERO for each in estimated), line_m3]:
        yield max(min(until, own_until) - max(reached, own_from), ZERO)
        reached = until

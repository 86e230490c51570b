"""From dial readings to usage: rollover, estimates and plausibility."""

from collections.abc import Sequence
from decimal import Decimal

from gasledger.rules.rounding import Rounding, ratio
from gasledger.rules.tariff import Metering

MOST_FOR_A_HOME_M3 = Decimal(1000)
"""A first period above this is held, unless something on record says that it may be so large."""
LARGEST_ERROR_PERCENT = 50
PERIODS_OF_AN_ERROR = 3
"""How many of a meter's last periods its error covers, unless the day that it began is known."""


def cut(reading: Decimal, step_m3: Decimal) -> Decimal:
    return reading // step_m3 * step_m3


def without_error(measured_m3: Decimal, percent: Decimal) -> Decimal:
    """What really passed a meter that ran that much fast, or slow if negative. It is still to be cut to the step."""
    return measured_m3 * (100 - percent) / 100


def is_rollover(last: Decimal, new: Decimal, digits: int | None, metering: Metering) -> bool:
    """The last reading is in the dial's top tenth and the new one in its bottom tenth."""
    if digits is None:
        return False
    dial: int = 10**digits
    return last * 100 >= dial * (100 - metering.rollover_percent) and new * 100 < dial * metering.rollover_percent


def spike_over(usage_m3: Decimal, earlier_m3: Sequence[Decimal | int], metering: Metering) -> Decimal | None:
    """The recent highest usage, if this one is implausibly far above it."""
    if not earlier_m3:
        return None
    highest = max(earlier_m3[-metering.spike_periods :])
    implausible = usage_m3 > highest * metering.spike_times and usage_m3 > highest + metering.spike_margin_m3
    return Decimal(highest) if implausible else None


def most_in_a_first_period(digits: int | None, capacity_m3h: Decimal | None, days: int) -> Decimal | None:
    """Half the dial, or what the meter can pass in those days, whichever is known and lower."""
    limits = [Decimal(10**digits // 2)] if digits else []
    if capacity_m3h:
        limits.append(capacity_m3h * 24 * days)
    return min(limits, default=None)


def equal_shares(total_m3: Decimal, periods: int, step_m3: Decimal) -> list[Decimal]:
    """Shares out what overestimated periods really used. The latest period's share is rounded up first."""
    round_up, shares = Rounding("up", step_m3), []
    for remaining in range(periods, 0, -1):
        shares.append(round_up(ratio(total_m3, remaining)))
        total_m3 -= shares[-1]
    return shares[::-1]

"""The events by which a period's usage differs from what its dials show."""

from datetime import date
from decimal import Decimal

from gasledger.domain.events.contracts import ContractEvent


class UsageEvent(ContractEvent, kw_only=True):
    sub_contract: str | None = None
    """The contract below this one that it is about, if it is not this one's own. That gas comes off this one's."""


class UsageAgreed(UsageEvent, kw_only=True):
    """The usage to bill from `period_start` through `on`. It supersedes any of that last day; None only removes it."""

    period_start: date
    usage_m3: Decimal | None = None
    found_m3: Decimal | None = None
    """What the readings or the estimate gave at the time, if they gave anything."""


class MeterErrorFound(UsageEvent, kw_only=True):
    """A meter that was removed `on` ran fast, or slow if `percent` is negative.

    It supersedes any earlier finding about that meter on this contract. With no `percent` it only removes that.
    """

    meter: str
    percent: Decimal | None = None
    since: date | None = None
    """The day on which the error began, if that is known."""
    periods: int = 0
    """Otherwise, how many of the meter's last periods on this contract it covers."""


class UsageLowered(ContractEvent, kw_only=True):
    """What a lowered usage gives up, billed yet or not. It moves no money, but counts towards one person's limit."""

    forgone_yen: int

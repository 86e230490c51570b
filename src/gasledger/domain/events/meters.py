"""The events of meters, in a contract's service and outside it."""

from decimal import Decimal
from typing import Literal

from gasledger.domain.events.base import Event

ReadingKind = Literal["regular", "estimated", "exchange", "final", "void", "stop", "resume"]
SWITCHES: tuple[ReadingKind, ...] = ("stop", "resume")
"""The kinds of reading that are taken as supply is stopped for arrears, and as it is resumed."""


class MeterEvent(Event, kw_only=True):
    meter: str
    contract: str


class MeterInstalled(MeterEvent, kw_only=True):
    reading: Decimal
    digits: int | None = None
    capacity_m3h: Decimal | None = None
    replaces: str | None = None
    upstream_meter: str | None = None
    upstream_contract: str | None = None


class Reading(MeterEvent, kw_only=True):
    """A reading, which supersedes any earlier one of that meter and day. A `void` one only removes it.

    A stop and a resumption stand beside the day's other reading, and each supersedes only its own kind. A `void` one
    removes them too.
    """

    reading: Decimal | None = None
    kind: ReadingKind = "regular"
    new_meter: str | None = None
    supplier_delay: bool = False
    usage_m3: Decimal | None = None
    """What an estimate states, in place of the previous period's usage."""


class MeterWithdrawn(MeterEvent, kw_only=True):
    """The meter never served this contract, so none of its readings apply to it. `on` is when it was thought to."""


class MeterUndone(MeterEvent, kw_only=True):
    pass


class MeterCardEvent(Event, kw_only=True):
    """A fact about a meter that belongs to no contract, and so can change no bill."""

    meter: str


class MeterExpiryRecorded(MeterCardEvent, kw_only=True):
    """The meter's verification (検定) expires with the month that starts `on`. It supersedes any earlier expiry."""


class VacantMeterRead(MeterCardEvent, kw_only=True):
    """A reading in an empty flat, which supersedes any earlier one of that day. With no figure, it only removes it."""

    reading: Decimal | None = None


class MeterCardUndone(MeterCardEvent, kw_only=True):
    pass


METER_EVENTS = frozenset(MeterEvent.__subclasses__())
"""For the inner loops of a fold, where `isinstance` costs four times as much."""


def is_own(event: Event, contract: str) -> bool:
    """Tells whether an event is the contract's own. Its history also has those of the meters in series below it."""
    return not isinstance(event, MeterEvent) or event.contract == contract

"""Reads the final readings of a move-out as they are typed."""

from collections.abc import Iterable
from decimal import Decimal

from gasledger.files import cells
from gasledger.messages import Message


def dials(texts: Iterable[str]) -> dict[str, Decimal]:
    """Reads each N or METER=N. A figure with no meter is kept under the empty name."""
    found: dict[str, Decimal] = {}
    for text in texts:
        meter, _, figure = cells.normal(text).rpartition("=")
        dial = cells.volume(figure)
        if found.setdefault(meter and cells.identifier(meter), dial) != dial:
            raise cells.BadValue(Message("contact.meter_twice"))
    return found

"""Which charges were issued under rules that have been mended since."""

from gasledger.domain import events as ev

MENDED_RULES = ev.cause("cause.mended_rules")
_DIFFERENCES_MENDED_IN, _LATENESS_MENDED_IN = 2, 3
"""The versions of the rules in which each was mended."""


def needs_another_look(issued: ev.ChargeIssued) -> bool:
    """Tells whether today's rules might give another amount for this difference or late charge."""
    return issued.rules < (_LATENESS_MENDED_IN if issued.charge.kind in ev.LATE_KINDS else _DIFFERENCES_MENDED_IN)


def came_too_late(issued: ev.ChargeIssued) -> bool:
    """Tells whether this gas bill kept a deadline that today's rules would have counted from its run."""
    bill = issued.charge
    if issued.rules >= _LATENESS_MENDED_IN or bill.counted_from or not bill.free_until:
        return False
    return bill.gives_short_notice(issued.on)


def predates_the_outbox(issued: ev.ChargeIssued) -> bool:
    """Tells whether its invoice is from before letters were tracked, and so counts as sent."""
    return issued.rules < _LATENESS_MENDED_IN


def had_directed_money(issued: ev.ChargeIssued) -> bool:
    """Tells whether money went to the debts that it was asked for, and not simply to the oldest."""
    return issued.rules >= _LATENESS_MENDED_IN

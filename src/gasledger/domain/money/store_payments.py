"""What a store agent's report means, given the payments that are recorded for that slip and day."""

from collections.abc import Sequence
from datetime import date
from typing import NamedTuple

from gasledger.domain.decisions import ALREADY_RECORDED, Decision, refusal
from gasledger.domain.events import Till
from gasledger.domain.money.payment_register import Receipt


class Outcome(NamedTuple):
    reference: str
    """The payment that the report is about."""
    decision: Decision


def may_be_one(recorded: Till | None, reported: Till) -> bool:
    """Tells whether two reports of one slip and day can be of one payment. A file may lack the time or the store."""
    if not recorded:
        return True
    if recorded.time and reported.time:  # One file may name a store that another numbers.
        return recorded.time == reported.time
    return bool(recorded.time or reported.time) or None in (recorded.store, reported.store) or recorded == reported


def report(known: Sequence[Receipt], *, is_confirmed: bool) -> Outcome | None:
    """Decides about a provisional or confirmed report. Gives None if it is of a payment that is new to us.

    A confirmation after a cancellation is such a one: the slip was paid again, and the agent has the money.
    """
    if not is_confirmed:
        return Outcome(known[0].reference, ALREADY_RECORDED) if known else None
    for receipt in known:
        if not receipt.is_provisional:
            return Outcome(receipt.reference, ALREADY_RECORDED)
    for receipt in known:
        if receipt.parts:
            return Outcome(receipt.reference, Decision(receipt.confirmations()))
    return None


def cancel(known: Sequence[Receipt], day: date, amount_yen: int) -> Outcome:
    """Reverses a provisional payment. Refuses if there is none, since a confirmed one is in the agent's hands."""
    for receipt in known:
        if not receipt.parts:
            return Outcome(receipt.reference, ALREADY_RECORDED)
    for receipt in known:
        if receipt.is_provisional:
            return Outcome(receipt.reference, Decision(receipt.reversals(cancellation_of(receipt.reference), day)))
    if known:
        raise refusal("status", "collector.cancels_a_confirmed", yen=amount_yen, day=day, reference=known[0].reference)
    raise refusal("status", "collector.cancels_nothing", yen=amount_yen, day=day)


def cancellation_of(reference: str) -> str:
    return f"cancel-{reference}"

"""The charge that cancels one of an undone batch."""

from collections.abc import Sequence

from gasledger.domain import events as ev
from gasledger.rules.trace import RECORD, Trace


def reversal_of(charge: ev.Charge) -> ev.Charge:
    """Makes a charge's reversal. It has the same dates, so that no day's balance keeps a trace of either."""
    return ev.Charge(
        kind="reversal",
        reverses=charge.kind,
        about=charge.number,
        period_start=charge.period_start,
        period_end=charge.period_end,
        usage_m3=None if charge.usage_m3 is None else ev.ZERO - charge.usage_m3,
        amount_yen=-charge.amount_yen,
        tax_yen=-charge.tax_yen,
        tax_percent=charge.tax_percent,
        subsidy_yen=-charge.subsidy_yen,
        obligation_date=charge.obligation_date,
        later_parts=tuple(ev.LaterPart(part.on, -part.amount_yen, -part.tax_yen) for part in charge.later_parts),
        tariff=charge.tariff,
        version=charge.version,
    )


def derive_reversal(history: Sequence[ev.Recorded], issued: ev.ChargeIssued, trace: Trace) -> ev.Charge | None:
    for _, original in ev.issued_charges(history):
        if (original.charge.number, original.batch) == (issued.charge.about, issued.undoes):
            reversal = reversal_of(original.charge)
            trace.note("reversed", reversal.amount_yen, RECORD, batch=issued.undoes, tax=reversal.tax_yen)
            return reversal
    return None

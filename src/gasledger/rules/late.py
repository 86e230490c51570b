"""What paying late costs: a surcharge or daily interest."""

from collections.abc import Callable, Sequence
from datetime import date
from decimal import Decimal
from fractions import Fraction

from gasledger.rules.rating import with_tax
from gasledger.rules.rounding import FLOOR_YEN, ratio
from gasledger.rules.tariff import Interest, Surcharge, TariffVersion
from gasledger.rules.trace import ASSUMPTION, Trace


def surcharge(
    version: TariffVersion, terms: Surcharge, amount_yen: int, tax_yen: int, tax_percent: Decimal, trace: Trace
) -> tuple[int, int]:
    """The late charge less the early one, and the difference of their taxes."""
    early = amount_yen if version.tax.prices == "included" else amount_yen - tax_yen
    exact = early * (1 + terms.percent.scaleb(-2))
    late = trace.yen("late_charge", exact, FLOOR_YEN, terms.source(), early=early, percent=terms.percent)
    late_amount, late_tax = with_tax(version, late, tax_percent, trace)
    inputs = {"late": late_amount, "early": amount_yen, "late_tax": late_tax, "early_tax": tax_yen}
    trace.note("surcharge", late_amount - amount_yen, terms.source(), **inputs)
    return late_amount - amount_yen, late_tax - tax_yen


def interest(
    terms: Interest,
    amount_yen: int,
    tax_yen: int,
    due: date,
    late_parts: Sequence[tuple[date, int]],
    trace: Trace,
    days_spared: Callable[[date], int] | None = None,
) -> int:
    """Each part paid after the grace period bears interest on its share. The sum is floored once.

    `days_spared` gives how many of the days up to a payment were under an instalment plan.
    """
    principal, total = amount_yen - tax_yen, Fraction(0)
    for day, part_yen in late_parts:
        days = (day - due).days
        if days_spared and (spared := days_spared(day)):
            trace.note("plan_days", days - spared, ASSUMPTION, days=days, spared=spared, day=day)
            days -= spared
        accrued = ratio(principal * part_yen * days, amount_yen) * ratio(terms.percent_per_day, 100)
        inputs = {"principal": principal, "days": days, "due": due, "day": day, "percent": terms.percent_per_day}
        if part_yen == amount_yen:
            trace.note("interest_days", accrued, terms.source(), **inputs)
        else:
            trace.note("interest_share", accrued, ASSUMPTION, **inputs, part=part_yen, amount=amount_yen)
        total += accrued
    return trace.yen("interest", total, FLOOR_YEN, terms.source())

"""Why a bill differs from the one before it, both as they now stand."""

from decimal import Decimal
from typing import NamedTuple

from gasledger.rules.rating import Rating
from gasledger.rules.rounding import Rounding
from gasledger_projections.billing.bill_figures import BillFigures

_NEAREST_YEN = Rounding("half_up", Decimal(1))


class Effect(NamedTuple):
    cause: str
    yen: int


def variance(before: BillFigures, now: BillFigures) -> list[Effect]:
    """Lists the effects that add up to the change in yen, or none if either bill has no price. They never set a bill.

    Usage is valued at last month's unit price, and each change of price at this month's usage. What revised facts
    did to either bill's usage is set apart from the change that the customer saw on the two invoices.
    """
    if not before.priced or not now.priced:
        return []
    was, rating, usage_m3 = before.priced.rating, now.priced.rating, now.now.usage_m3
    old, new = was.unit_price, rating.unit_price
    days = _proration_yen(rating) - _proration_yen(was)
    quantities = _parts_yen(rating) - _parts_yen(was) if was.quantity_figures != rating.quantity_figures else 0
    prices = rating.basic_yen - was.basic_yen - days - quantities + (new.base - old.base) * usage_m3
    revised_m3 = _revised_m3(now) - _revised_m3(before)
    usage = "usage_as_issued" if revised_m3 else "usage"
    effects = {
        "usage_revised": revised_m3 * old.billed,
        usage: (usage_m3 - before.now.usage_m3 - revised_m3) * old.billed,
        "fuel": (new.adjusted - new.base - old.adjusted + old.base) * usage_m3,
        _why_prices_differ(was, rating): prices,
        "days": days,
        "quantities": quantities,
        "subsidy": (new.billed - new.adjusted - old.billed + old.adjusted) * usage_m3,
        "discount": was.discount_yen - rating.discount_yen,
        "two_plans": now.priced.amount_yen - rating.amount_yen - before.priced.amount_yen + was.amount_yen,
        "waived": before.waived_yen - now.waived_yen,
    }
    rounded = [Effect(cause, int(_NEAREST_YEN(Decimal(yen)))) for cause, yen in effects.items()]
    rest_yen = now.now.amount_yen - before.now.amount_yen - sum(effect.yen for effect in rounded)
    rest = Effect("periods" if len(now.periods) > 1 or len(before.periods) > 1 else "other", rest_yen)
    return [effect for effect in (*rounded, rest) if effect.yen or effect.cause == usage]


def _revised_m3(bill: BillFigures) -> Decimal:
    return bill.now.usage_m3 - (bill.charge.usage_m3 or 0)


def _why_prices_differ(was: Rating, now: Rating) -> str:
    if was.version.id != now.version.id:
        return "plan"
    return "table" if was.version.effective == now.version.effective else "revision"


def _proration_yen(rating: Rating) -> Decimal:
    """Gives what a short or long period adds to a whole month's basic charge."""
    if not rating.days:
        return Decimal(0)
    return rating.basic_yen - rating.basic_yen * rating.version.proration.month_days / rating.days


def _parts_yen(rating: Rating) -> Decimal:
    return sum((part.yen for part in rating.basic_parts), Decimal(0))

"""Why a bill differs from the one before it."""

from decimal import Decimal
from typing import NamedTuple

from gasledger.rules.rounding import Rounding
from gasledger_projections.tariffs.pricing import Priced

_NEAREST_YEN = Rounding("half_up", Decimal(1))


class Effect(NamedTuple):
    cause: str
    yen: int


def variance(before: Priced, usage_before: Decimal, now: Priced, usage_now: Decimal) -> list[Effect]:
    """Lists the effects that add up to the change in yen. They explain a bill and never set one.

    Usage is valued at last month's unit price, and each change of price at this month's usage.
    """
    old, new = before.rating.unit_price, now.rating.unit_price
    effects = {
        "usage": (usage_now - usage_before) * old.billed,
        "fuel": (new.adjusted - new.base - old.adjusted + old.base) * usage_now,
        "table": now.rating.basic_yen - before.rating.basic_yen + (new.base - old.base) * usage_now,
        "subsidy": (new.billed - new.adjusted - old.billed + old.adjusted) * usage_now,
        "discount": Decimal(before.rating.discount_yen - now.rating.discount_yen),
    }
    if before.rating.quantity_figures != now.rating.quantity_figures:
        effects["quantities"] = _parts_yen(now) - _parts_yen(before)
        effects["table"] -= effects["quantities"]
    rounded = [Effect(cause, int(_NEAREST_YEN(yen))) for cause, yen in effects.items()]
    return [*rounded, Effect("other", now.amount_yen - before.amount_yen - sum(effect.yen for effect in rounded))]


def _parts_yen(priced: Priced) -> Decimal:
    return sum((part.yen for part in priced.rating.basic_parts), Decimal(0))

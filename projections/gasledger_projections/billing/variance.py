"""Why a bill differs from the one before it."""

from decimal import Decimal

from gasledger.rules.rounding import Rounding
from gasledger.words import Words
from gasledger_projections.tariffs.pricing import Priced

_NEAREST_YEN = Rounding("half_up", Decimal(1))


def variance(before: Priced, usage_before: Decimal, now: Priced, usage_now: Decimal) -> list[tuple[str, int]]:
    """Effects that add up to the change in yen. They explain a bill and never set one.

    Usage is valued at last month's unit price, and each change of price at this month's usage.
    """
    old, new = before.rating.unit_price, now.rating.unit_price
    effects = [
        (Words("Usage", "使用量"), (usage_now - usage_before) * old.billed),
        (Words("Fuel", "原料費調整"), (new.adjusted - new.base - old.adjusted + old.base) * usage_now),
        (
            Words("Season and table", "季節・料金表"),
            now.rating.basic_yen - before.rating.basic_yen + (new.base - old.base) * usage_now,
        ),
        (Words("Subsidy", "政府支援"), (new.billed - new.adjusted - old.billed + old.adjusted) * usage_now),
        (Words("Discount", "割引"), Decimal(before.rating.discount_yen - now.rating.discount_yen)),
    ]
    rounded: list[tuple[str, int]] = [(name, int(_NEAREST_YEN(yen))) for name, yen in effects]
    rest = now.amount_yen - before.amount_yen - sum(yen for _, yen in rounded)
    return [*rounded, (Words("Tax, rounding, other", "税・端数・その他"), rest)]

"""Every rounding that the terms use, by name."""

from decimal import Decimal
from fractions import Fraction
from typing import Literal

Exact = int | Decimal | Fraction
Direction = Literal["down", "up", "half_up"]


class Rounding:
    """Rounds a magnitude to a multiple of `unit`, in integers, so no decimal context can interfere."""

    __slots__ = ("_unit_ratio", "direction", "unit")

    def __init__(self, direction: Direction, unit: Decimal) -> None:
        self.direction = direction
        self.unit = unit
        self._unit_ratio = unit.as_integer_ratio()

    def __call__(self, value: Exact) -> Decimal:
        numerator, denominator = value.as_integer_ratio()
        divisor = denominator * self._unit_ratio[0]
        units, remainder = divmod(abs(numerator) * self._unit_ratio[1], divisor)
        if remainder and (self.direction == "up" or (self.direction == "half_up" and 2 * remainder >= divisor)):
            units += 1
        return (units if numerator >= 0 else -units) * self.unit


FLOOR_YEN = Rounding("down", Decimal(1))
UP_TO_YEN = Rounding("up", Decimal(1))
FLOOR_100_YEN = Rounding("down", Decimal(100))
HALF_UP_100_YEN = Rounding("half_up", Decimal(100))
HALF_UP_10_YEN = Rounding("half_up", Decimal(10))
CUT_TO_SEN = Rounding("down", Decimal("0.01"))
UP_TO_SEN = Rounding("up", Decimal("0.01"))
HALF_UP_SEN = Rounding("half_up", Decimal("0.01"))
CUT_TO_WHOLE = Rounding("down", Decimal(1))
"""For what is not yen."""


def ratio(numerator: Exact, denominator: Exact) -> Fraction:
    """The only division in the rules: `Decimal` would round a third."""
    top, top_scale = numerator.as_integer_ratio()
    bottom, bottom_scale = denominator.as_integer_ratio()
    return Fraction(top * bottom_scale, bottom * top_scale)


def plain(value: Decimal) -> str:
    """A decimal without an exponent or trailing zeros, so that equal values are stored alike."""
    text = f"{value:f}"
    return text.rstrip("0").rstrip(".") if "." in text else text

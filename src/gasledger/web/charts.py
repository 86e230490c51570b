"""The geometry of the desk's SVG charts, in pixels up and percent across."""

from collections.abc import Sequence
from decimal import Decimal
from typing import NamedTuple

from gasledger.application.contracts.account_view import MonthFigures

COLUMN_HEIGHT, _ACROSS = 130, 100


class Columns(NamedTuple):
    top: int
    """The top of the scale: a round figure at or above the highest."""
    heights: list[tuple[int, int]]


def columns(months: Sequence[MonthFigures]) -> Columns:
    highest = int(max((figure or 0 for month in months for figure in month[1:]), default=0)) + 1
    step = max(10 ** (len(str(highest * 3)) - 2) * 2, 2)
    top = -(-highest // step) * step

    def height(figure: Decimal | int | None) -> int:
        return int(max(figure or 0, 0) * COLUMN_HEIGHT // top)

    return Columns(top, [(height(month.now), height(month.year_before)) for month in months])


def bars(amounts: Sequence[int]) -> tuple[int, list[tuple[int, int]]]:
    """Lays out a bar chart, returning where zero lies and each bar's left edge and width."""
    low, high = min(0, *amounts), max(0, *amounts)
    span = high - low or 1
    zero = -low * _ACROSS // span
    widths = [max(abs(yen) * _ACROSS // span, 1 if yen else 0) for yen in amounts]
    return zero, [(zero - width if yen < 0 else zero, width) for yen, width in zip(amounts, widths, strict=True)]

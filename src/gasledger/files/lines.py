"""Presents a file as numbered lines of text, whether it is CSV or a sheet."""

import re
from collections.abc import Iterator
from itertools import chain, islice
from typing import NamedTuple

from gasledger.errors import LedgerError
from gasledger.files import limits
from gasledger.messages import Message

FORMULA_STARTS = tuple("=+-@＝＋－＠")
SCALE = re.compile("(?:千|百万|万)円")
Line = tuple[int, list[str]]
"""Its number as Excel shows it, and its cells. A plain tuple, since there may be millions."""


class Cell(str):
    """A workbook's cell of which there is more to say than its text."""

    shown: str | None = None
    """As its number format pads it: 00007 for 7."""
    fault: Message | None = None
    """Why it has no value."""
    is_copy = False
    """It only repeats a merged cell to its left."""
    is_merged_down = False
    """It repeats a merged cell above."""
    is_hidden = False
    """By its column, or by a number format that shows nothing."""
    scale: str | None = None
    """千円, if its format says so of the number as it is stored."""


class Opened(NamedTuple):
    """Lines of which the first have been read, to look for the header among them."""

    top: list[Line]
    rest: Iterator[Line]
    failure: LedgerError | None
    """What stopped the reading of `top`. It matters only if these lines are the ones to import."""

    @staticmethod
    def of(lines: Iterator[Line]) -> "Opened":
        top: list[Line] = []
        try:
            top.extend(islice(lines, limits.ROWS_ABOVE_HEADER + 2))
        except LedgerError as error:
            return Opened(top, lines, error)
        return Opened(top, lines, None)

    @property
    def is_filled(self) -> bool:
        return bool(self.top or self.failure)

    def after(self, index: int) -> Iterator[Line]:
        if self.failure:
            raise self.failure
        return chain(self.top[index + 1 :], self.rest)


def is_blank(cells: list[str]) -> bool:
    return not "".join(cells).strip()


def filled(cells: list[str]) -> dict[int, str]:
    """Returns the filled cells by their place. A merged cell is given once."""
    own = ((index, cell) for index, cell in enumerate(cells) if not (isinstance(cell, Cell) and cell.is_copy))
    return {index: cell.strip() for index, cell in own if cell.strip()}

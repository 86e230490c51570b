"""Recognises titles, units, notes and totals. A row that is in doubt counts as data, and so is refused."""

import re
from collections import defaultdict
from collections.abc import Mapping
from decimal import Decimal
from typing import Any

from gasledger.files import cells
from gasledger.files.block import Block, Fault
from gasledger.files.cells import BadValue, normal
from gasledger.files.headings import Headings, fold, is_a_unit, suits
from gasledger.messages import Message

Filled = Mapping[int, str]

_TOTAL = re.compile(r".{0,12}計(?:金?額)?(?:\d+件)?|総額|(?:sub|grand)?totals?|sum")
_COUNT = re.compile(r"(?:計|合計|件数)? ?(\d[\d,]*) ?件")
_NOTE = re.compile(
    r"[※注].*|以上|以下余白|-? ?(?:p\.?|page)? ?\d+(?: ?/ ?\d+ ?(?:ページ|頁)?| ?(?:ページ|頁)| -)", re.I | re.S
)


def looks_like_data(block: Block, row: list[str]) -> bool:
    """Says whether a row outside the table reads as data. A title such as 作成日,2023/2/15 does not."""
    values: dict[str, Any] = {}
    faults = [fault for fault in block.read(list(row), values) if fault.value]
    typed = [index for index, name in block.names.items() if name in values and not block.columns[index].takes_any_text]
    return len(typed) >= 2 or (bool(typed) and not faults and len(values) >= min(3, len(block.names)))


def unit_faults(block: Block, headings: Headings, row: Filled) -> list[Fault] | None:
    """Checks a row of units under the header, and returns its faults.

    It returns None unless the row only gives units, or the headings again in other words.
    """
    faults = []
    for index, text in row.items():
        if (
            index not in block.names
            or headings.name_of(text) == block.names[index]
            or suits(text, block.columns[index])
        ):
            continue
        if not (block.columns[index].unit and is_a_unit(text)) or re.match(r"[¥\\\d]", normal(text)):
            return None
        faults.append(Fault(block.names[index], text, Message("input.wrong_unit")))
    return faults if row.keys() & block.names.keys() else None


def joined_headings(upper: Filled, lower: Filled) -> dict[int, str]:
    """Joins the headings of a header in two rows, where 指針 stands over 前回 and 今回."""
    joined = dict(upper)
    for index, text in lower.items():
        above = upper.get(max((place for place in upper if place <= index), default=-1), "")
        joined[index] = text if above in ("", text) else f"{above}({text})"
    return dict(sorted(joined.items()))


def pattern_of(row: Filled) -> str:
    """Reduces a title to a pattern that is the same on each page."""
    return re.sub(r"\d+", "0", normal("\t".join(row.values())))


def is_a_note(row: Filled) -> bool:
    return len(row) == 1 and all(_NOTE.fullmatch(normal(text)) for text in row.values())


class Totals:
    """Adds up the rows, to check a row of totals.

    That may cover the whole file, or the rows since any header or earlier row of totals.
    """

    def __init__(self) -> None:
        self.sums: dict[str, Decimal | int] = defaultdict(int)
        self.rows = 0
        self._starts: dict[str, set[Decimal | int]] = defaultdict(lambda: {0})
        self._start_rows = {0}

    def start_anew(self) -> None:
        self._start_rows.add(self.rows)
        for name, total in self.sums.items():
            self._starts[name].add(total)

    def faults(self, block: Block, row: Filled) -> list[Fault] | None:
        """Returns the faults of a row of totals, or None if it is no such row.

        A row with no label is one only if it adds up.
        """
        faults, is_labelled = [], False
        for index, text in row.items():
            name = block.names.get(index, str(index + 1))
            if _TOTAL.fullmatch(fold(text)):
                is_labelled = True
            elif counted := _COUNT.fullmatch(normal(text)):
                is_labelled = True
                if self.rows - int(counted[1].replace(",", "")[:12]) not in self._start_rows:
                    faults.append(Fault(name, text, Message("input.wrong_count", rows=self.rows)))
            elif name in block.figures and (stated := _figure(text)) is not None:
                if self.sums[name] - stated not in self._starts[name]:
                    faults.append(Fault(name, text, Message("input.wrong_total", total=self.sums[name])))
            elif index in block.names and fold(text):
                return None
        has_figures = any(block.names.get(index) in block.figures for index in row)
        return faults if is_labelled or (has_figures and not faults and self.rows > 1) else None


def _figure(text: str) -> Decimal | int | None:
    for parse in (cells.number, cells.signed_yen):
        try:
            return parse(text)
        except BadValue:
            continue
    return None

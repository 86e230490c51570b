"""Writes a cell's value as text, and notes what its number format does to its meaning."""

import re
from datetime import datetime
from functools import lru_cache
from typing import Any

from openpyxl.styles.numbers import is_date_format
from openpyxl.utils.datetime import from_excel
from openpyxl.utils.escape import unescape

from gasledger.files.lines import SCALE, Cell

_LAST_SERIAL = 2_958_465
_NO_PLACEHOLDER = re.compile(r'"[^"]*"|\\.|[_*].|\[[^\]]*\]')
_PIECE = re.compile(r'"([^"]*)"|\\(.)|[_*].|\[[^\]]*\]|(0)|(.)')
_CONDITION = re.compile(r"\[([<=>]{1,2})(\d{1,15})\]")


def as_text(value: Any, kind: str, code: str, epoch: datetime) -> str:
    """Returns a value as it was typed, and a date without its time. `kind` is the cell's type and `code` its format."""
    if kind == "d":
        return str(value).partition(" ")[0]
    if kind != "n":
        return unescape(str(value))
    section = _section_for(value, code)
    is_date, scale, pads = _meaning(section)
    if is_date and 0 <= value < _LAST_SERIAL:
        return str(from_excel(round(value, 5), epoch)).partition(" ")[0]
    # A workbook stores binary numbers, from which any decimal of up to 15 digits comes back exactly. Excel takes no
    # more. A longer whole number gets an exponent, which a column of figures or of identifiers refuses.
    text = f"{value:.15G}"
    if text.isdigit() and section and not (scale or pads):
        return text
    cell = Cell(text)
    cell.scale, cell.is_hidden = scale, not section
    cell.shown = _padded(text, section) if pads and text.isdigit() else None
    return cell


def _section_for(value: float, code: str) -> str:
    """Picks the section that shows a positive number. Excel's postcodes are [<=999]000;[<=9999]000-00;000-0000."""
    for section in code.split(";"):
        if not (condition := _CONDITION.search(section)):
            return section
        bound = int(condition[2])
        if ("<" if value < bound else ">" if value > bound else "=") in condition[1]:
            return section
    return "General"


@lru_cache(maxsize=1024)
def _meaning(section: str) -> tuple[bool, str | None, bool]:
    """Says whether a section shows a date, which unit such as 千円 it gives the number, and whether it pads it."""
    placeholders = _NO_PLACEHOLDER.sub("", section)
    is_divided = re.search(",(?![#0])", placeholders)  # By 1,000, so the stored number is in yen after all.
    scale = None if is_divided else SCALE.search(re.sub(r'["\\]', "", section))
    pads = "0" in placeholders and not re.search("[#?.,%@]|[Ee][+-]", placeholders)
    return is_date_format(section), scale[0] if scale else None, pads


def _padded(digits: str, section: str) -> str:
    """Fills a section such as "M-"0000 from the right. Its first place takes any digits that are left over."""
    pieces = _PIECE.findall(section)
    places = sum(bool(zero) for _, _, zero, _ in pieces)
    digits = digits.zfill(places)
    first = len(digits) - places + 1
    fill = iter([digits[:first], *digits[first:]])
    return "".join(next(fill) if zero else quoted + escaped + other for quoted, escaped, zero, other in pieces)

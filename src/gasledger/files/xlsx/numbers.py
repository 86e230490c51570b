"""A stored number as text, by its cell's format."""

import operator
import re
from datetime import date, timedelta
from decimal import ROUND_HALF_EVEN, Context, Decimal
from typing import NamedTuple

from gasledger.files.lines import SCALE, Cell
from gasledger.rules.rounding import plain

# A workbook stores binary numbers. Excel shows 15 digits of one, and those are what was typed.
_EXCEL_DIGITS = 15
_AS_EXCEL_SHOWS = Context(_EXCEL_DIGITS, ROUND_HALF_EVEN, Emin=-400, Emax=400)
# Formats that a workbook gives by number alone. 27 to 36 and 50 to 58 are the Japanese edition's.
_BUILT_IN_DATES = {*range(14, 23), *range(27, 37), *range(45, 48), *range(50, 59)}
_NO_PLACEHOLDER = re.compile(r'"[^"]*"|\\.|[_*].|\[[^\]]*\]|general|g/標準|e[+-]')
_PADDING = re.compile(r'"[^"]*"|\\.|[_*].|\[[^\]]*\]|.')
_CONDITION = re.compile(r"\[(<=|>=|<>|<|>|=)(\d{1,15})\]")
_COMPARISONS = {
    "<=": operator.le,
    ">=": operator.ge,
    "<>": operator.ne,
    "<": operator.lt,
    ">": operator.gt,
    "=": operator.eq,
}
_SECONDS_A_DAY = 86400


class Format(NamedTuple):
    is_date: bool = False
    """Or a time."""
    padding: tuple[str | None, ...] = ()
    """For a format such as "M-"0000: its literal texts, with None for each digit."""
    scale: str | None = None
    is_blank: bool = False
    """It shows nothing, as ;;; does."""
    cases: tuple["Case", ...] = ()
    """Formats that take this one's place for some numbers."""


class Case(NamedTuple):
    """A section of a format with a condition. Excel's postcode format is [<=999]000;[<=9999]000-00;000-0000."""

    comparison: str
    bound: int
    style: Format


def format_of(number: int, code: str | None) -> Format:
    """Returns how a format shows a positive number: by its first section whose condition holds, or that has none."""
    if code is None:
        return Format(is_date=number in _BUILT_IN_DATES)
    cases, otherwise = [], Format()
    for section in code[:255].split(";"):
        if not (condition := _CONDITION.search(section)):
            otherwise = _section(section) if section else Format(is_blank=";" in code)
            break
        cases.append(Case(condition[1], int(condition[2]), _section(section)))
    return otherwise._replace(cases=tuple(cases))


def _section(positive: str) -> Format:
    placeholders = _NO_PLACEHOLDER.sub("", positive.lower())
    if re.search("[geymdhs]", placeholders):
        return Format(is_date=True)
    if (scale := SCALE.search(positive)) and not re.search(",(?![#0])", placeholders):  # A last comma divides by 1,000.
        return Format(scale=scale[0])
    if not re.fullmatch(r"[^#?.,%@]*0[^#?.,%@]*", placeholders):
        return Format()
    return Format(padding=tuple(None if piece == "0" else _literal(piece) for piece in _PADDING.findall(positive)))


def _literal(piece: str) -> str:
    if piece[0] in "_*[":
        return ""
    return piece[1:-1] if piece[0] == '"' else piece[-1]


def number_text(stored: str, style: Format, epoch: date) -> str:
    if style.cases:
        fitting = (case.style for case in style.cases if _COMPARISONS[case.comparison](Decimal(stored), case.bound))
        style = next(fitting, style)
    if style.is_date:
        return _day_or_time(Decimal(stored), epoch)
    if stored.isascii() and stored.isdigit() and len(stored) <= _EXCEL_DIGITS:
        text = str(int(stored))
    else:
        text = _as_typed(_AS_EXCEL_SHOWS.create_decimal(stored))
    if text.isdigit() and not (style.padding or style.scale or style.is_blank):
        return text
    cell = Cell(text)
    cell.scale, cell.is_hidden = style.scale, style.is_blank
    cell.shown = _padded(text, style.padding) if text.isdigit() and style.padding else None
    return cell


def _as_typed(value: Decimal) -> str:
    """Past 15 digits Excel has lost some, which the exponent lets an identifier's column see."""
    if not value.is_finite() or (value and not -7 <= value.adjusted() < _EXCEL_DIGITS):
        return f"{value.normalize():E}"
    return plain(value)


def _padded(digits: str, padding: tuple[str | None, ...]) -> str:
    """From the right. The first place takes any digits that are left over."""
    places = padding.count(None)
    digits = digits.zfill(places)
    spare = len(digits) - places
    fill = iter([digits[: spare + 1], *digits[spare + 1 :]])
    return "".join(next(fill) if piece is None else piece for piece in padding)


def _day_or_time(serial: Decimal, epoch: date) -> str:
    if not serial.is_finite() or not 0 <= serial < (date.max - epoch).days:
        return str(serial)
    days, seconds = divmod(round(serial * _SECONDS_A_DAY), _SECONDS_A_DAY)
    if days:
        return (epoch + timedelta(days)).isoformat()
    return str(timedelta(seconds=seconds))

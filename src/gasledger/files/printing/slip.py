"""Draws the payment slip (払込票) at the foot of a page: a part each for the agent, the store and the customer."""

import re
from typing import Any

from gasledger.files.printing.pen import BLACK, GREY, MM, PAGE_HEIGHT, PAGE_WIDTH, Drawing, Pen, drawn, leading
from gasledger.files.slip_code import readable
from gasledger.wording.printing.letter import Letter, Slip, day, yen

HEIGHT = 66 * MM
_TOP, _BOTTOM = PAGE_HEIGHT - HEIGHT, PAGE_HEIGHT - 24
# A module is two dots at 300 dpi and four at 600, so those printers make every bar of one width alike. 288 modules
# and a quiet zone of ten on each side come to 52 mm, within the 60 that stores allow.
_DOT = 72 / 300
_MODULE, _BAR_HEIGHT = 2 * _DOT, 12 * MM
_STAMP_BOX = 52
_TITLES = "払込取扱票（本部控）", "払込受領証（店舗控）", "領収書（お客さま控）"
_FIELD = 6.5
_FNC1 = "\xf1"  # As the first symbol, it makes Code 128 into GS1-128.
_LETTERS_AS_WIDTHS = str.maketrans("ABCDabcd", "12341234")
_MOST_FIELD_LINES = int((_BOTTOM - _STAMP_BOX - _TOP - 45) / leading(_FIELD))


def draw_slip(pen: Pen, letter: Letter, slip: Slip, left: float, right: float) -> None:
    pen.place([drawn(pen.fonts, _blank_form, left, right, slip.needs_stamp)], 0, 0)
    fields = [f"うち消費税等 {yen(slip.tax_yen)}"] if slip.tax_yen else []
    fields += [slip.caption] if slip.caption else []
    fields += [f"お取扱期限 {day(slip.pay_by)}", letter.recipient.customer, letter.id, f"受取人 {slip.payee}"]
    fields += [f"収納代行 {slip.agent}"] if slip.agent else []
    parts = _parts(left, right)
    narrowest = min(end - x for x, end in parts)
    is_short = all(pen.fonts.plainly_fits(text, _FIELD, narrowest) for text in fields)
    same_in_each = _lines(pen.another(), fields) if is_short else None
    for x, end in parts:
        pen.write_right(end, _TOP + 40, yen(slip.amount_yen), 12)
        pen.place([same_in_each or _wrapped(pen.another(), fields, end - x)], x, _TOP + 43)
    _barcode(pen, slip, left)


def _parts(left: float, right: float) -> list[tuple[float, float]]:
    store, customer = left + 262, left + 390
    return [(left, store - 16), (store, customer - 16), (customer, right)]


def _blank_form(pen: Pen, left: float, right: float, needs_stamp: bool) -> float:
    pen.rule(0, _TOP, PAGE_WIDTH, _TOP, GREY, dashed=True)
    pen.write_centred(PAGE_WIDTH / 2, _TOP + 9, "切り取り線（下の3枚は、切り離さずにお持ちください）", 6.5, GREY)
    parts = _parts(left, right)
    for x, _ in parts[1:]:
        pen.rule(x - 8, _TOP + 14, x - 8, _BOTTOM, GREY, dashed=True)
    for title, (x, end) in zip(_TITLES, parts, strict=True):
        pen.write(x, _TOP + 24, title, 9)
        pen.write(x, _TOP + 40, "金額", 7, GREY)
        pen.frame(end - _STAMP_BOX, _BOTTOM - _STAMP_BOX, _STAMP_BOX, _STAMP_BOX)
        pen.write_centred(end - _STAMP_BOX / 2, _BOTTOM - _STAMP_BOX + 8, "受領日附印", 6, GREY)
    customer = parts[-1][0]
    pen.frame(customer, _BOTTOM - _STAMP_BOX, _STAMP_BOX, _STAMP_BOX)
    pen.write_centred(customer + _STAMP_BOX / 2, _BOTTOM - 24, "収入印紙" if needs_stamp else "印紙不要", 6.5, GREY)
    return HEIGHT


def _wrapped(pen: Pen, fields: list[str], width: float) -> Drawing:
    wrapped = [pen.wrap(text, _FIELD, width) for text in fields]
    while sum(map(len, wrapped)) > _MOST_FIELD_LINES:
        longest = max(wrapped, key=len)
        longest[-2:] = [longest[-2][:-1] + "…"]
    return _lines(pen, [line for lines in wrapped for line in lines])


def _lines(pen: Pen, lines: list[str]) -> Drawing:
    return pen.drawing(pen.write_lines(0, 0, lines, _FIELD))


def _barcode(pen: Pen, slip: Slip, x: float) -> None:
    left, top = round(x / _DOT) * _DOT + 10 * _MODULE, _BOTTOM - _STAMP_BOX
    pen.bars(left, top, _MODULE, _BAR_HEIGHT, _symbols(slip.digits))
    pen.write_lines(left, top + _BAR_HEIGHT + 2, readable(slip.digits), 7, BLACK)


def _symbols(digits: str) -> list[str]:
    """Encodes digits as GS1-128. Each symbol is the widths of its six bars and spaces, or seven for the last."""
    from reportlab.graphics.barcode.code128 import Code128Auto  # Here, since it takes 0.1 s and only slips need it.

    barcode: Any = Code128Auto(_FNC1 + digits)  # Its methods have no types.
    barcode.validate()
    barcode.encode()
    return re.findall(".{7}$|.{6}", barcode.decompose().translate(_LETTERS_AS_WIDTHS))

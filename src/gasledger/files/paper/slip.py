"""The payment slip (払込票) at the foot of a page: a part each for the agent, the store and the customer."""

from typing import Any

from reportlab.graphics.barcode.code128 import Code128Auto
from reportlab.lib.colors import black
from reportlab.lib.units import mm

from gasledger.files.paper.pen import GREY, PAGE_HEIGHT, PAGE_WIDTH, Pen, leading
from gasledger.files.slip_code import readable
from gasledger.wording.paper.letter import Letter, Slip, day, yen

HEIGHT = 66 * mm
_TOP, _BOTTOM = PAGE_HEIGHT - HEIGHT, PAGE_HEIGHT - 24
_FNC1 = "\xf1"
# 288 modules and a quiet zone of ten on each side come to 58.5 mm, within the 60 that stores allow.
_MODULE, _BAR_HEIGHT = 0.19 * mm, 12 * mm
_STAMP_BOX = 52


def draw_slip(pen: Pen, letter: Letter, slip: Slip, left: float, right: float) -> None:
    store, customer = left + 262, left + 390
    pen.rule(0, _TOP, PAGE_WIDTH, _TOP, GREY, dashed=True)
    pen.write_centred(PAGE_WIDTH / 2, _TOP + 9, "切り取り線（下の3枚は、切り離さずにお持ちください）", 6.5, GREY)
    for x in (store, customer):
        pen.rule(x - 8, _TOP + 14, x - 8, _BOTTOM, GREY, dashed=True)
    parts = (
        ("払込取扱票（本部控）", left, store - 16),
        ("払込受領証（店舗控）", store, customer - 16),
        ("領収書（お客さま控）", customer, right),
    )
    for title, x, end in parts:
        _part(pen, letter, slip, title, x, end)
    pen.frame(customer, _BOTTOM - _STAMP_BOX, _STAMP_BOX, _STAMP_BOX)
    pen.write_centred(
        customer + _STAMP_BOX / 2, _BOTTOM - 24, "収入印紙" if slip.needs_stamp else "印紙不要", 6.5, GREY
    )
    _barcode(pen, slip, left)


def _part(pen: Pen, letter: Letter, slip: Slip, title: str, x: float, end: float) -> None:
    pen.write(x, _TOP + 24, title, 9)
    pen.write(x, _TOP + 40, "金額", 7, GREY)
    pen.write_right(end, _TOP + 40, yen(slip.amount_yen), 12)
    fields = [f"うち消費税等 {yen(slip.tax_yen)}"] if slip.tax_yen else []
    fields += [f"お取扱期限 {day(slip.pay_by)}", letter.recipient.addressed_as, letter.id, f"受取人 {slip.payee}"]
    fields += [f"収納代行 {slip.agent}"] if slip.agent else []
    wrapped = [pen.wrap(text, 6.5, end - x) for text in fields]
    room = int((_BOTTOM - _STAMP_BOX - _TOP - 45) / leading(6.5))
    while sum(map(len, wrapped)) > room:
        longest = max(wrapped, key=len)
        longest[-2:] = [longest[-2][:-1] + "…"]
    pen.write_lines(x, _TOP + 43, [line for lines in wrapped for line in lines], 6.5)
    pen.frame(end - _STAMP_BOX, _BOTTOM - _STAMP_BOX, _STAMP_BOX, _STAMP_BOX)
    pen.write_centred(end - _STAMP_BOX / 2, _BOTTOM - _STAMP_BOX + 8, "受領日附印", 6, GREY)


def _barcode(pen: Pen, slip: Slip, x: float) -> None:
    symbol: Any = Code128Auto(_FNC1 + slip.digits, quiet=False)
    symbol.validate()
    symbol.encode()
    # In reportlab's pattern, A to D are bars of one to four modules, and a to d are spaces.
    bars, left, top = pen.canvas.beginPath(), x + 10 * _MODULE, _BOTTOM - _STAMP_BOX
    for element in symbol.decompose():
        width = ("abcd".index(element.lower()) + 1) * _MODULE
        if element.isupper():
            bars.rect(left, PAGE_HEIGHT - top - _BAR_HEIGHT, width, _BAR_HEIGHT)
        left += width
    pen.canvas.setFillColor(black)
    pen.canvas.drawPath(bars, stroke=0, fill=1)
    pen.write_lines(x + 10 * _MODULE, top + _BAR_HEIGHT + 2, readable(slip.digits), 7, black)

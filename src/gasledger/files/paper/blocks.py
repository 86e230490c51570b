"""Tables, notes and charts, each cut into strips so that a page can end between any two."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from gasledger.files.paper.pen import BRAND, GREY, PALE, Pen, leading
from gasledger.wording.explanation import show
from gasledger.wording.paper.letter import Block, Chart, Notes, Row, Table

_TITLE, _BODY, _SMALL, _TINY = 9.5, 8.5, 7.5, 6.5
_GAP, _LABEL_WIDTH, _BAR_HEIGHT, _MOST_BARS = 6, 84, 26, 13


class Strip(NamedTuple):
    height: float
    draw: Callable[[float], object]
    """Takes its top."""


def strips(pen: Pen, block: Block, x: float, width: float) -> list[Strip]:
    def title(top: float) -> None:
        pen.write(x, top + 17, pen.fonts.printable(block.title), _TITLE, BRAND)
        pen.rule(x, top + 21, x + width, top + 21, BRAND)

    match block:
        case Table():
            body = [_row(pen, row, x, width) for row in block.rows]
        case Notes():
            body = [strip for each in block.paragraphs for strip in paragraph(pen, each, x, width, _BODY)]
        case Chart():
            body = [Strip(_BAR_HEIGHT + 20, partial(_chart, pen, block, x, width))]
    return [Strip(24, title), *body]


def paragraph(pen: Pen, text: str, x: float, width: float, size: float) -> list[Strip]:
    return [
        Strip(leading(size), partial(pen.write_lines, x, lines=[line], size=size))
        for line in pen.wrap(text, size, width)
    ]


def _row(pen: Pen, row: Row, x: float, width: float) -> Strip:
    figure = pen.fonts.printable(row.figure)
    room = width - pen.fonts.width(figure, _BODY) - _GAP
    labels = pen.wrap(row.label, _BODY, _LABEL_WIDTH - 4 if row.detail else room)
    details = pen.wrap(row.detail, _SMALL, room - _LABEL_WIDTH)

    def draw(top: float) -> None:
        if row.is_total:
            pen.rule(x, top, x + width, top)
        pen.write_lines(x, top + 1, labels, _BODY)
        pen.write_lines(x + _LABEL_WIDTH, top + 1 + _BODY - _SMALL, details, _SMALL, GREY)
        pen.write_right(x + width, top + 1 + _BODY, figure, _BODY)

    return Strip(max(len(labels) * leading(_BODY), len(details) * leading(_SMALL) + 1) + 1, draw)


def _chart(pen: Pen, chart: Chart, x: float, width: float, top: float) -> None:
    highest, step, base = max(bar.value or 0 for bar in chart.bars) or 1, width / _MOST_BARS, top + _BAR_HEIGHT + 9
    for index, bar in enumerate(chart.bars):
        middle = x + step * (index + 0.5)
        if bar.value is not None:
            height = int(_BAR_HEIGHT * abs(bar.value) / highest)
            pen.fill(middle - 6, base - height, 12, height, BRAND if bar is chart.bars[-1] else PALE)
            pen.write_centred(middle, base - height - 2, show(bar.value), _TINY if bar.value < 10_000 else 5, GREY)
        pen.write_centred(middle, base + 8, bar.label, 6, GREY)

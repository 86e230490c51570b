"""Draws tables, notes and charts, each cut into strips so that a page can end between any two."""

from collections.abc import Iterable
from decimal import Decimal
from functools import lru_cache

from gasledger.files.printing.fonts import Fonts
from gasledger.files.printing.pen import BRAND, GREY, INK, PALE, Drawing, Pen, drawn, leading
from gasledger.wording.explanation import show
from gasledger.wording.printing.letter import Block, Chart, Notes, Row, Table

_TITLE, _BODY, _SMALL, _TINY = 9.5, 8.5, 7.5, 6.5
_GAP, _LABEL_WIDTH, _BAR_HEIGHT, _MOST_BARS = 6, 84, 26, 13


def strips(fonts: Fonts, block: Block, width: float) -> list[Drawing]:
    match block:
        case Table():
            body = [drawn(fonts, _row, row, width) for row in block.rows]
        case Notes():
            body = paragraphs(fonts, block.paragraphs, width, _BODY)
        case Chart():
            body = [_chart(Pen(fonts), block, width)]
    return [drawn(fonts, _title, block.title, width), *body]


def paragraphs(fonts: Fonts, texts: Iterable[str], width: float, size: float, colour: str = INK) -> list[Drawing]:
    """Draws paragraphs, with a strip for each line."""
    return [line for text in texts for line in _lines(fonts, text, width, size, colour)]


@lru_cache(maxsize=4096)
def _lines(fonts: Fonts, text: str, width: float, size: float, colour: str) -> list[Drawing]:
    pen, lines = Pen(fonts), []
    for line in pen.wrap(text, size, width):
        lines.append(pen.drawing(pen.write_lines(0, 0, [line], size, colour)))
        pen = Pen(fonts)
    return lines


def _title(pen: Pen, title: str, width: float) -> float:
    pen.write(0, 17, pen.printable(title), _TITLE, BRAND)
    pen.rule(0, 21, width, 21, BRAND)
    return 24


def _row(pen: Pen, row: Row, width: float) -> float:
    figure = pen.printable(row.figure)
    figure_width = pen.fonts.width(figure, _BODY)
    room = width - figure_width - _GAP
    labels = pen.wrap(row.label, _BODY, _LABEL_WIDTH - 4 if row.detail else room)
    details = pen.wrap(row.detail, _SMALL, room - _LABEL_WIDTH)
    if row.is_total:
        pen.rule(0, 0, width, 0)
    pen.write_lines(0, 1, labels, _BODY)
    pen.write_lines(_LABEL_WIDTH, 1 + _BODY - _SMALL, details, _SMALL, GREY)
    pen.write(width - figure_width, 1 + _BODY, figure, _BODY)
    return max(len(labels) * leading(_BODY), len(details) * leading(_SMALL) + 1) + 1


def _chart(pen: Pen, chart: Chart, width: float) -> Drawing:
    highest, step, bars = max(filter(None, chart.values), default=1), width / _MOST_BARS, []
    for place, value in enumerate(chart.values, 1):
        if value is not None:
            height, colour = int(_BAR_HEIGHT * value // highest), BRAND if place == len(chart.values) else PALE
            # As text, since 30 and 30.00 are equal but print differently.
            bars.append(drawn(pen.fonts, _bar, step * (place - 0.5), abs(height), colour, str(value)))
    labels = drawn(pen.fonts, _labels, step, chart.labels)
    pen.place([*bars, labels], 0, _BAR_HEIGHT + 9)
    return pen.drawing(_BAR_HEIGHT + 20)


# These two are drawn around the chart's base, and take up no height.


def _bar(pen: Pen, middle: float, height: int, colour: str, figure: str) -> float:
    value = Decimal(figure)
    pen.fill(middle - 6, -height, 12, height, colour)
    pen.write_centred(middle, -height - 2, show(value), _TINY if value < 10_000 else 5, GREY)
    return 0


def _labels(pen: Pen, step: float, labels: Iterable[str]) -> float:
    for place, label in enumerate(labels):
        pen.write_centred(step * (place + 0.5), 8, label, 6, GREY)
    return 0

"""Tables, notes and charts, each cut into strips so that a page can end between any two."""

from decimal import Decimal

from gasledger.files.paper.pen import BRAND, GREY, PALE, Drawing, Pen, leading
from gasledger.wording.explanation import show
from gasledger.wording.paper.letter import Block, Chart, Notes, Row, Table

_TITLE, _BODY, _SMALL, _TINY = 9.5, 8.5, 7.5, 6.5
_GAP, _LABEL_WIDTH, _BAR_HEIGHT, _MOST_BARS = 6, 84, 26, 13


def strips(pen: Pen, block: Block, width: float) -> list[Drawing]:
    match block:
        case Table():
            body = [pen.drawn(_row, row, width) for row in block.rows]
        case Notes():
            body = [strip for each in block.paragraphs for strip in paragraph(pen, each, width, _BODY)]
        case Chart():
            body = [_chart(pen.another(), block, width)]
    return [pen.drawn(_title, block.title, width), *body]


def paragraph(pen: Pen, text: str, width: float, size: float) -> list[Drawing]:
    return [pen.drawn(_line, line, size) for line in pen.wrap(text, size, width)]


def _line(pen: Pen, line: str, size: float) -> float:
    return pen.write_lines(0, 0, [line], size)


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
    highest, step = max(bar.value or 0 for bar in chart.bars) or 1, width / _MOST_BARS
    for index, bar in enumerate(chart.bars):
        # As text, since 30 and 30.00 are equal but print differently.
        figure = None if bar.value is None else str(bar.value)
        height = int(_BAR_HEIGHT * abs(bar.value or Decimal(0)) / highest)
        drawing = pen.drawn(_bar, bar.label, figure, height, bar is chart.bars[-1])
        pen.place(drawing, step * (index + 0.5), _BAR_HEIGHT + 9)
    return pen.drawing(_BAR_HEIGHT + 20)


def _bar(pen: Pen, label: str, figure: str | None, height: int, is_last: bool) -> float:
    """Around the middle of its base."""
    if figure is not None:
        value = Decimal(figure)
        pen.fill(-6, -height, 12, height, BRAND if is_last else PALE)
        pen.write_centred(0, -height - 2, show(value), _TINY if value < 10_000 else 5, GREY)
    pen.write_centred(0, 8, label, 6, GREY)
    return height

"""Writes and rules on a page. Lengths are in points, and `y` runs down from the top."""

import re
from collections.abc import Iterator

from reportlab.lib.colors import Color, HexColor
from reportlab.lib.pagesizes import A4
from reportlab.pdfgen.canvas import Canvas

from gasledger.files.paper.fonts import Fonts

PAGE_WIDTH, PAGE_HEIGHT = A4
INK, GREY, RULE, BRAND, TINT, PALE, RED = map(
    HexColor, ("#1b2430", "#4d5866", "#b8c2ce", "#14508c", "#eef4fa", "#a9c3de", "#a32020")
)
# What stays on one line if it can: a date, a figure with its unit, a word; each with any closing marks.
_UNBROKEN = re.compile(
    r"[（(「]*(?:\d+年\d+月(?:\d+日)?|[!-~]+(?: ?(?:円|m³|日|様|御中))?|.(?: 様$| 御中$)?)[、。）)」ー\s]*"
)


class Pen:
    def __init__(self, canvas: Canvas, fonts: Fonts) -> None:
        self.canvas, self.fonts = canvas, fonts

    def wrap(self, text: str, size: float, width: float) -> list[str]:
        """Into lines that `write` can take."""
        lines = []
        for paragraph in map(self.fonts.printable, text.splitlines()):
            if self.fonts.width(paragraph, size) <= width:
                lines.append(paragraph)
            else:
                lines += self._broken(paragraph, size, width)
        return [line for line in lines if line]

    def write(self, x: float, y: float, line: str, size: float, colour: Color = INK) -> None:
        text = self.canvas.beginText(x, PAGE_HEIGHT - y)
        text.setFillColor(colour)
        for font, run in self.fonts.runs(line):
            text.setFont(font.name, size)
            text.textOut(run)
        self.canvas.drawText(text)

    def write_right(self, x: float, y: float, line: str, size: float, colour: Color = INK) -> None:
        self.write(x - self.fonts.width(line, size), y, line, size, colour)

    def write_centred(self, x: float, y: float, line: str, size: float, colour: Color = INK) -> None:
        self.write(x - self.fonts.width(line, size) / 2, y, line, size, colour)

    def write_lines(self, x: float, top: float, lines: list[str], size: float, colour: Color = INK) -> float:
        """Returns the bottom of the last."""
        for index, line in enumerate(lines):
            self.write(x, top + size + index * leading(size), line, size, colour)
        return top + len(lines) * leading(size)

    def rule(self, x: float, y: float, to_x: float, to_y: float, colour: Color = RULE, *, dashed: bool = False) -> None:
        self.canvas.setStrokeColor(colour)
        self.canvas.setLineWidth(0.6)
        self.canvas.setDash([3, 2] if dashed else [])
        self.canvas.line(x, PAGE_HEIGHT - y, to_x, PAGE_HEIGHT - to_y)

    def fill(self, x: float, top: float, width: float, height: float, colour: Color) -> None:
        self.canvas.setFillColor(colour)
        self.canvas.rect(x, PAGE_HEIGHT - top - height, width, height, stroke=0, fill=1)

    def frame(self, x: float, top: float, width: float, height: float, colour: Color = GREY) -> None:
        self.canvas.setStrokeColor(colour)
        self.canvas.setLineWidth(0.6)
        self.canvas.setDash([])
        self.canvas.rect(x, PAGE_HEIGHT - top - height, width, height)

    def _broken(self, paragraph: str, size: float, width: float) -> list[str]:
        lines, used = [""], 0.0
        for piece in self._pieces(paragraph, size, width):
            if used and used + self.fonts.width(piece.rstrip(), size) > width:
                lines, used = [*lines, ""], 0.0
            lines[-1] += piece
            used += self.fonts.width(piece, size)
        return [line.rstrip() for line in lines]

    def _pieces(self, paragraph: str, size: float, width: float) -> Iterator[str]:
        """A phrase between wide spaces stays whole if it can, and failing that a word."""
        for phrase in re.findall("[^　]*　*", paragraph):
            for word in [phrase] if self.fonts.width(phrase.rstrip(), size) <= width else _UNBROKEN.findall(phrase):
                yield from [word] if self.fonts.width(word.rstrip(), size) <= width else word


def leading(size: float) -> float:
    return size * 1.4

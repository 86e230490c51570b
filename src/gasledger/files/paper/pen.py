"""Writes and rules, as PDF's operators. Lengths are in points, and `y` runs down from the top."""

import re
from collections.abc import Callable, Hashable, Iterator, Sequence
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple

from gasledger.files.paper.fonts import Fonts

MM = 72 / 25.4
PAGE_WIDTH, PAGE_HEIGHT = 210 * MM, 297 * MM
_DRAWINGS_KEPT = 20_000


def _colour(hexadecimal: str) -> str:
    return " ".join(f"{part / 255:.3g}" for part in bytes.fromhex(hexadecimal))


BLACK, INK, GREY, RULE, BRAND, TINT, PALE, RED = map(
    _colour, ("000000", "1b2430", "4d5866", "b8c2ce", "14508c", "eef4fa", "a9c3de", "a32020")
)
# What stays on one line if it can: a date, a figure with its unit, a word; each with any closing marks.
_UNBROKEN = re.compile(
    r"[（(「]*(?:\d+年\d+月(?:\d+日)?|[!-~]+(?: ?(?:円|m³|日|様|御中))?|.(?: 様$| 御中$)?)[、。）)」ー\s]*"
)


class Drawing(NamedTuple):
    """It can be placed anywhere, in any file."""

    operators: str
    text: str
    height: float
    missing: tuple[str, ...]
    simplified: tuple[str, ...]


class Pen:
    def __init__(self, fonts: Fonts) -> None:
        self.fonts = fonts
        self._operators: list[str] = []
        self._texts: list[str] = []
        self._missing: tuple[str, ...] = ()
        self._simplified: tuple[str, ...] = ()

    @staticmethod
    def with_fonts(own: Sequence[Path]) -> "Pen":
        return Pen(_fonts(tuple(own)))

    def another(self) -> "Pen":
        return Pen(self.fonts)

    def drawing(self, height: float) -> Drawing:
        return Drawing("".join(self._operators), "".join(self._texts), height, self._missing, self._simplified)

    def drawn(self, draw: Callable[..., float], *arguments: Hashable) -> Drawing:
        """What `draw` makes with a new pen and those arguments. It returns the height.

        Most of a letter is in other letters too, so this is remembered.
        """
        return _drawn(self.fonts, draw, arguments)

    def place(self, drawing: Drawing, x: float, y: float) -> None:
        self._operators.append(f"q 1 0 0 1 {x:.2f} {-y:.2f} cm\n{drawing.operators}Q\n")
        self._texts.append(drawing.text)
        if drawing.missing or drawing.simplified:
            self._missing += drawing.missing
            self._simplified += drawing.simplified

    def stack(self, drawings: Sequence[Drawing], x: float, top: float) -> float:
        """One below the other. Returns the bottom of the last."""
        for drawing in drawings:
            self.place(drawing, x, top)
            top += drawing.height
        return top

    def printable(self, text: str) -> str:
        """One line of text, with only characters that some font has."""
        if self.fonts.is_plain(text):
            return text
        text, missing, simplified = self.fonts.printable(text)
        self._missing += tuple(missing)
        self._simplified += tuple(simplified)
        return text

    def wrap(self, text: str, size: float, width: float) -> list[str]:
        """Into lines that `write` can take."""
        lines = []
        for paragraph in map(self.printable, text.splitlines()):
            if self.fonts.fits(paragraph, size, width):
                lines.append(paragraph)
            else:
                lines += self._broken(paragraph, size, width)
        return list(filter(None, lines))

    def write(self, x: float, y: float, line: str, size: float, colour: str = INK) -> None:
        if not line:
            return
        fonts = self.fonts
        shown = f"/F0 {size} Tf <{line.translate(fonts.main.codes)}> Tj"
        if not fonts.is_plain(line):
            runs = ((number, run.translate(fonts.numbered(number).codes)) for number, run in fonts.runs(line))
            shown = " ".join(f"/F{number} {size} Tf <{codes}> Tj" for number, codes in runs)
        self._operators.append(f"BT {colour} rg {x:.2f} {-y:.2f} Td {shown} ET\n")
        self._texts.append(line)

    def write_right(self, x: float, y: float, line: str, size: float, colour: str = INK) -> None:
        self.write(x - self.fonts.width(line, size), y, line, size, colour)

    def write_centred(self, x: float, y: float, line: str, size: float, colour: str = INK) -> None:
        self.write(x - self.fonts.width(line, size) / 2, y, line, size, colour)

    def write_lines(self, x: float, top: float, lines: list[str], size: float, colour: str = INK) -> float:
        """Returns the bottom of the last."""
        for line in lines:
            self.write(x, top + size, line, size, colour)
            top += leading(size)
        return top

    def write_wrapped(self, x: float, top: float, text: str, size: float, width: float, colour: str = INK) -> float:
        """For a text that other letters have too. Returns its bottom."""
        drawing = self.drawn(_wrapped, text, size, width, colour)
        self.place(drawing, x, top)
        return top + drawing.height

    def rule(self, x: float, y: float, to_x: float, to_y: float, colour: str = RULE, *, dashed: bool = False) -> None:
        line = f"{colour} RG {x:.2f} {-y:.2f} m {to_x:.2f} {-to_y:.2f} l S"
        self._operators.append(f"q [3 2] 0 d {line} Q\n" if dashed else f"{line}\n")

    def fill(self, x: float, top: float, width: float, height: float, colour: str) -> None:
        self._operators.append(f"{colour} rg {x:.2f} {-top:.2f} {width:.2f} {-height:.2f} re f\n")

    def frame(self, x: float, top: float, width: float, height: float, colour: str = GREY) -> None:
        self._operators.append(f"{colour} RG {x:.2f} {-top:.2f} {width:.2f} {-height:.2f} re S\n")

    def bars(self, x: float, top: float, module: float, height: float, pattern: str) -> None:
        """In the pattern, A to D are bars of one to four modules, and a to d are spaces."""
        bars, left = [], 0
        for element in pattern:
            width = ord(element) % 32
            if element < "a":
                bars.append(f"{left} 0 {width} 1 re ")
            left += width
        scaled = f"{module:.5f} 0 0 {-height:.2f} {x:.2f} {-top:.2f} cm"
        self._operators.append(f"q {scaled} {BLACK} rg {''.join(bars)}f Q\n")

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


def _wrapped(pen: Pen, text: str, size: float, width: float, colour: str) -> float:
    return pen.write_lines(0, 0, pen.wrap(text, size, width), size, colour)


_fonts = lru_cache(maxsize=4)(Fonts)


@lru_cache(maxsize=_DRAWINGS_KEPT)
def _drawn(fonts: Fonts, draw: Callable[..., float], arguments: tuple[Hashable, ...]) -> Drawing:
    pen = Pen(fonts)
    return pen.drawing(draw(pen, *arguments))

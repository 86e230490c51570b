"""Draws text and lines as PDF's operators. Lengths are in points, and `y` runs down from the top."""

import codecs
import re
from collections.abc import Callable, Hashable, Iterable, Sequence
from functools import cache, lru_cache
from itertools import accumulate
from pathlib import Path
from typing import NamedTuple

from msgspec import Struct

from gasledger.files.printing.fonts import Fonts

MM = 72 / 25.4
PAGE_WIDTH, PAGE_HEIGHT = 210 * MM, 297 * MM
_LEADING = 1.4
# In modules. A printer inks every dot that a shape touches, so a bar that ended on a dot's edge would be a dot wider.
_BAR_INSET = 0.04
_DRAWINGS_KEPT = 50_000


def _colour(hexadecimal: str) -> str:
    return " ".join(f"{part / 255:.3g}" for part in bytes.fromhex(hexadecimal))


BLACK, INK, GREY, RULE, BRAND, TINT, PALE, RED = map(
    _colour, ("000000", "1b2430", "4d5866", "b8c2ce", "14508c", "eef4fa", "a9c3de", "a32020")
)
# What stays on one line if it can: a date, a figure with its unit, a word; each with any closing marks.
_UNBROKEN = re.compile(
    r"[（(「]*(?:\d+年\d+月(?:\d+日)?|[!-~]+(?: ?(?:円|m³|日|様|御中))?|.(?: 様$| 御中$)?)[、。）)」ー\s]*"
)
_in_utf16 = codecs.getencoder("utf-16-be")
_PHRASE = re.compile("[^　]*　*")


class Drawing(Struct, frozen=True, gc=False):
    """A finished piece of a page, which can be placed anywhere, in any file."""

    operators: str
    """Its PDF operators, which end by moving down by its height, to where the next drawing goes."""
    texts: list[str]
    height: float
    missing: str
    simplified: str


class Pen:
    __slots__ = ("_missing", "_operators", "_simplified", "_texts", "fonts")

    def __init__(self, fonts: Fonts) -> None:
        self.fonts = fonts
        self._operators: list[str] = []
        self._texts: list[str] = []
        self._missing = self._simplified = ""

    @staticmethod
    def with_fonts(own: Sequence[Path]) -> "Pen":
        return Pen(_fonts(tuple(own)))

    def another(self) -> "Pen":
        return Pen(self.fonts)

    def drawing(self, height: float) -> Drawing:
        operators = "".join(self._operators) + (_move(0, height) if height else "")
        return Drawing(operators, self._texts, height, self._missing, self._simplified)

    def place(self, drawings: Iterable[Drawing], x: float, top: float) -> float:
        """Places drawings one below the other, and returns the bottom of the last."""
        operators = self._operators
        operators.append(f"q {_move(x, top)}")
        for drawing in drawings:
            operators.append(drawing.operators)
            self._texts += drawing.texts
            top += drawing.height
            if drawing.missing or drawing.simplified:
                self._missing += drawing.missing
                self._simplified += drawing.simplified
        operators.append("Q\n")
        return top

    def printable(self, text: str) -> str:
        """Returns the text as one line, with only characters that some font has."""
        if self.fonts.is_plain(text):
            return text
        text, missing, simplified = self.fonts.printable(text)
        self._missing += "".join(missing)
        self._simplified += "".join(simplified)
        return text

    def wrap(self, text: str, size: float, width: float) -> list[str]:
        """Breaks text into lines that `write` can take."""
        lines = []
        for paragraph in text.splitlines():
            if self.fonts.plainly_fits(paragraph, size, width):
                lines.append(paragraph)
            else:
                lines += self._broken(self.printable(paragraph), size, width)
        return lines if all(lines) else list(filter(None, lines))

    def write(self, x: float, y: float, line: str, size: float, colour: str = INK) -> None:
        if not line:
            return
        fonts, (start, end) = self.fonts, _around_text(x, y, size, colour)
        if fonts.is_plain(line):
            self._operators.append(f"{start}<{_in_utf16(line)[0].hex()}>Tj{end}")
        else:
            runs = ((number, fonts.numbered(number).in_hexadecimal(run)) for number, run in fonts.runs(line))
            self._operators += [start, *(f"/F{number} {size} Tf<{codes}>Tj" for number, codes in runs), end]
        self._texts.append(line)

    def write_right(self, x: float, y: float, line: str, size: float, colour: str = INK) -> None:
        self.write(x - self.fonts.width(line, size), y, line, size, colour)

    def write_centred(self, x: float, y: float, line: str, size: float, colour: str = INK) -> None:
        self.write(x - self.fonts.width(line, size) / 2, y, line, size, colour)

    def write_lines(self, x: float, top: float, lines: list[str], size: float, colour: str = INK) -> float:
        """Writes lines one below the other, and returns the bottom of the last."""
        for line in lines:
            self.write(x, top + size, line, size, colour)
            top += size * _LEADING
        return top

    def rule(self, x: float, y: float, to_x: float, to_y: float, colour: str = RULE, *, dashed: bool = False) -> None:
        line = f"{colour} RG {x:.2f} {-y:.2f} m {to_x:.2f} {-to_y:.2f} l S"
        self._operators.append(f"q [3 2] 0 d {line} Q\n" if dashed else f"{line}\n")

    def fill(self, x: float, top: float, width: float, height: float, colour: str) -> None:
        self._operators.append(f"q {colour} rg {x:.2f} {-top:.2f} {width:.2f} {-height:.2f} re f Q\n")

    def frame(self, x: float, top: float, width: float, height: float, colour: str = GREY) -> None:
        self._operators.append(f"{colour} RG {x:.2f} {-top:.2f} {width:.2f} {-height:.2f} re S\n")

    def bars(self, x: float, top: float, module: float, height: float, symbols: Iterable[str]) -> None:
        """Draws a barcode. Each symbol is the widths in modules of its bars and spaces in turn."""
        scaled = f"{module:.5f} 0 0 {-height:.2f} {x:.2f} {-top:.2f} cm"
        self._operators.append(f"q {scaled} {BLACK} rg {''.join(map(_bars, symbols))}Q\n")

    def _broken(self, paragraph: str, size: float, width: float) -> list[str]:
        lines, used = [""], 0.0
        for phrase in _PHRASE.findall(paragraph):
            for piece, inked, whole in _pieces(self.fonts, phrase, size, width):
                if used and used + inked > width:
                    lines.append("")
                    used = 0.0
                lines[-1] += piece
                used += whole
        return [line.rstrip() for line in lines]


class _Piece(NamedTuple):
    text: str
    inked_width: float
    width: float
    """Its width with any space after it."""


def _pieces(fonts: Fonts, phrase: str, size: float, width: float) -> list[_Piece]:
    """Splits a phrase for wrapping. It stays whole if it can, and failing that each word does."""
    if (whole := _measured(fonts, phrase, size)).inked_width <= width:
        return [whole]
    pieces: list[_Piece] = []
    for word in _UNBROKEN.findall(phrase):
        if (piece := _measured(fonts, word, size)).inked_width <= width:
            pieces.append(piece)
        else:
            pieces += [_measured(fonts, character, size) for character in word]
    return pieces


@lru_cache(maxsize=4096)
def _measured(fonts: Fonts, text: str, size: float) -> _Piece:
    inked = fonts.width(bare := text.rstrip(), size)
    return _Piece(text, inked, inked + fonts.width(text[len(bare) :], size))


def leading(size: float) -> float:
    return size * _LEADING


@lru_cache(maxsize=_DRAWINGS_KEPT)
def drawn(fonts: Fonts, draw: Callable[..., float], *arguments: Hashable) -> Drawing:
    """Returns what `draw` makes with a new pen, and remembers it.

    Most of a letter is in other letters too. `draw` returns its height.
    """
    pen = Pen(fonts)
    return pen.drawing(draw(pen, *arguments))


_fonts = lru_cache(maxsize=4)(Fonts)


# Few positions occur, and writing a number out costs more than looking it up.


@lru_cache(maxsize=4096)
def _move(x: float, y: float) -> str:
    return f"1 0 0 1 {_number(x)} {_number(-y)} cm\n"


@lru_cache(maxsize=4096)
def _around_text(x: float, y: float, size: float, colour: str) -> tuple[str, str]:
    start = f"BT/F0 {size} Tf {_number(x)} {_number(-y)} Td"
    return (start, " ET\n") if colour == INK else (f"q {colour} rg {start}", " ET Q\n")


@cache
def _bars(widths: str) -> str:
    edges = [0, *accumulate(map(int, widths))]
    bars = "".join(
        f"{edges[at] + _BAR_INSET:g} 0 {int(widths[at]) - 2 * _BAR_INSET:g} 1 re " for at in range(0, len(widths), 2)
    )
    return f"{bars}f {_move(edges[-1], 0)}"


def _number(value: float) -> str:
    return f"{round(value, 2) or 0:g}"

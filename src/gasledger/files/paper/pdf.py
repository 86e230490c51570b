"""Lays letters out for a window envelope, with their fonts embedded."""

import io
import threading
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from reportlab.lib.pagesizes import A4
from reportlab.lib.units import mm
from reportlab.pdfgen.canvas import Canvas

from gasledger.files.paper import slip
from gasledger.files.paper.blocks import Strip, paragraph, strips
from gasledger.files.paper.fonts import Fonts
from gasledger.files.paper.pen import BRAND, GREY, INK, PAGE_HEIGHT, RED, TINT, Pen, leading
from gasledger.wording.paper.letter import Block, Letter

_LEFT, _RIGHT, _TOP, _BOTTOM, _GUTTER = 42, 553, 36, PAGE_HEIGHT - 36, 16
# Inside the window of a 長形3号 envelope, with A4 folded in three. Nothing else is printed within 10 mm of it.
_WINDOW_LEFT, _WINDOW_TOP, _WINDOW_WIDTH, _WINDOW_HEIGHT = 25 * mm, 19 * mm, 75 * mm, 30 * mm
_ADDRESS_SIZES = (10, 9, 8)
_HEADING_LEFT = 112 * mm
_ONE_AT_A_TIME = threading.Lock()  # A reportlab font keeps its subsets in shared state.


class Flaws(NamedTuple):
    """In one letter."""

    missing: list[str]
    simplified: list[str]
    overflows_window: bool


class Document(NamedTuple):
    data: bytes
    flaws: list[Flaws]


def render(letters: Sequence[Letter], own_fonts: Sequence[Path] = ()) -> Document:
    """The same letters give the same bytes."""
    with _ONE_AT_A_TIME:
        buffer, flaws = io.BytesIO(), []
        canvas = Canvas(buffer, A4, invariant=1, initialFontName=Fonts().main.name, lang="ja")  # type: ignore[arg-type]
        canvas.setTitle(f"{letters[0].title} {letters[0].id}" if len(letters) == 1 else letters[0].issuer[0])
        for letter in letters:
            flaws.append(_Sheet(Pen(canvas, Fonts(own_fonts)), letter).draw())
            canvas.showPage()
        canvas.save()
        return Document(buffer.getvalue(), flaws)


class _Sheet:
    def __init__(self, pen: Pen, letter: Letter) -> None:
        self.pen, self.letter, self.y = pen, letter, float(_TOP)

    def draw(self) -> Flaws:
        pen, letter = self.pen, self.letter
        address_bottom, window_bottom = self._address(), _WINDOW_TOP + _WINDOW_HEIGHT
        self.y = max(max(address_bottom, window_bottom) + 10 * mm, self._heading() + 4)
        for third in (1, 2):
            pen.rule(14, PAGE_HEIGHT * third / 3, 24, PAGE_HEIGHT * third / 3)
        self._amount()
        self._flow([strip for text in letter.opening for strip in paragraph(pen, text, _LEFT, _RIGHT - _LEFT, 9.5)])
        for band in letter.bands:
            self._band(band)
        if letter.slip:
            if self.y > PAGE_HEIGHT - slip.HEIGHT:
                self._turn_page()
            slip.draw_slip(pen, letter, letter.slip, _LEFT, _RIGHT)
        return Flaws(sorted(pen.fonts.missing), sorted(pen.fonts.simplified), address_bottom > window_bottom)

    def _address(self) -> float:
        """In the largest size that fits. Returns its bottom."""
        pen, to = self.pen, self.letter.recipient
        place = "\n".join(filter(None, [to.postcode and f"〒{to.postcode}", to.address]))
        for size in _ADDRESS_SIZES:
            name_size = size + 2 if size > _ADDRESS_SIZES[-1] else size
            where, who = pen.wrap(place, size, _WINDOW_WIDTH), pen.wrap(to.addressed_as, name_size, _WINDOW_WIDTH)
            if len(where) * leading(size) + len(who) * leading(name_size) + 4 <= _WINDOW_HEIGHT:
                break
        return pen.write_lines(
            _WINDOW_LEFT, pen.write_lines(_WINDOW_LEFT, _WINDOW_TOP, where, size) + 4, who, name_size
        )

    def _heading(self) -> float:
        pen, letter, width = self.pen, self.letter, _RIGHT - _HEADING_LEFT
        title, bracket, rest = letter.title.partition("（")
        y = pen.write_lines(_HEADING_LEFT, _TOP - 8, pen.wrap(title, 14, width), 14, BRAND)
        y = pen.write_lines(
            _HEADING_LEFT, y, pen.wrap(rest.removesuffix("）") if bracket else "", 10, width), 10, BRAND
        )
        references = "　".join(letter.references) + "\n" + "　".join(letter.recipient.numbers)
        y = pen.write_lines(_HEADING_LEFT, y + 3, pen.wrap(references, 8, width), 8, GREY)
        y = pen.write_lines(_HEADING_LEFT, y + 5, pen.wrap(letter.issuer[0], 10.5, width), 10.5)
        if letter.stamp:
            pen.frame(_RIGHT - 46, 14, 46, 16, RED)
            pen.write_centred(_RIGHT - 23, 26, letter.stamp, 11, RED)
        return pen.write_lines(_HEADING_LEFT, y, pen.wrap("\n".join(letter.issuer[1:]), 8, width), 8)

    def _amount(self) -> None:
        pen, letter, x = self.pen, self.letter, _LEFT + 182
        first = pen.wrap(letter.terms[0], 11, _RIGHT - x - 8)
        rest = pen.wrap("\n".join(letter.terms[1:]), 8, _RIGHT - x - 8)
        height = max(len(first) * leading(11) + len(rest) * leading(8) + 13, 56)
        pen.fill(_LEFT, self.y, _RIGHT - _LEFT, height, TINT)
        pen.write(_LEFT + 10, self.y + 17, letter.amount_label, 9, GREY)
        pen.write(_LEFT + 10, self.y + 44, letter.amount, 22 if len(letter.amount) < 13 else 16, BRAND)
        pen.write_lines(x, pen.write_lines(x, self.y + 6, first, 11, INK) + 1, rest, 8)
        self.y += height + (8 if letter.opening else 0)

    def _band(self, blocks: Sequence[Block]) -> None:
        """Side by side if they fit what is left of the page, and otherwise one below the other."""
        width = (_RIGHT - _LEFT + _GUTTER) / len(blocks) - _GUTTER
        columns = [strips(self.pen, block, _LEFT + at * (width + _GUTTER), width) for at, block in enumerate(blocks)]
        top, height = self.y, max(sum(strip.height for strip in column) for column in columns)
        if top + height <= _BOTTOM:
            for column in columns:
                self.y = top
                self._flow(column)
            self.y = top + height
            return
        for block in blocks:
            column = strips(self.pen, block, _LEFT, _RIGHT - _LEFT)
            if self.y + sum(strip.height for strip in column[:2]) > _BOTTOM:
                self._turn_page()
            self._flow(column)

    def _flow(self, column: Sequence[Strip]) -> None:
        for strip in column:
            if self.y + strip.height > _BOTTOM + 0.01:
                self._turn_page()
            strip.draw(self.y)
            self.y += strip.height

    def _turn_page(self) -> None:
        self.pen.write_right(_RIGHT, PAGE_HEIGHT - 22, "次のページに続きます", 8, GREY)
        self.pen.canvas.showPage()
        heading = self.pen.wrap(f"{self.letter.title}　{self.letter.id}（続き）", 9, _RIGHT - _LEFT)
        self.y = self.pen.write_lines(_LEFT, _TOP, heading, 9, GREY) + 6

"""Lays letters out for a window envelope, with their fonts embedded."""

import threading
from collections.abc import Sequence
from operator import attrgetter
from pathlib import Path
from typing import NamedTuple

from gasledger.files.printing import slip
from gasledger.files.printing.blocks import paragraphs, strips
from gasledger.files.printing.document import PdfFile
from gasledger.files.printing.pen import BRAND, GREY, MM, PAGE_HEIGHT, RED, TINT, Drawing, Pen, drawn, leading
from gasledger.in_step import Steps, in_step
from gasledger.memory import pages_of
from gasledger.wording.printing.letter import Block, Letter, Sheet

_LEFT, _RIGHT, _TOP, _BOTTOM, _GUTTER = 42, 553, 36, PAGE_HEIGHT - 36, 16
# Inside the window of a 長形3号 envelope, with A4 folded in three. Nothing else is printed within 10 mm of it.
_WINDOW_LEFT, _WINDOW_TOP, _WINDOW_WIDTH, _WINDOW_HEIGHT = 25 * MM, 19 * MM, 75 * MM, 30 * MM
_ADDRESS_SIZES = (10, 9, 8)
_SLIPS_A_PAGE = 4
_HEADING_LEFT = 112 * MM
_HEADING_WIDTH = _RIGHT - _HEADING_LEFT
_HEIGHT = attrgetter("height")
_ONE_AT_A_TIME = threading.Lock()  # reportlab reads a font through one shared position.


class Flaws(NamedTuple):
    """What could not be printed as it should in one letter."""

    missing: list[str]
    simplified: list[str]
    overflows_window: bool


class Document:
    """Lays out letters as the pages of one file."""

    def __init__(self, title: str, own_fonts: Sequence[Path] = ()) -> None:
        self._pen = Pen.with_fonts(own_fonts)
        self._file = PdfFile(title, self._pen.fonts)
        self._pages: list[Drawing] = []

    def add(self, letters: Sequence[Letter]) -> list[Flaws]:
        sheets = [_LetterPages(self._pen.another(), letter) for letter in letters]
        flaws = in_step(sheet.draw() for sheet in sheets)
        self._pages += [page for sheet in sheets for page in sheet.pages]
        return flaws

    def add_sheet(self, sheet: Sheet) -> None:
        pages = _SheetPages(self._pen.another(), sheet.title)
        pages.draw(sheet)
        self._pages += pages.pages

    def finish(self) -> bytes:
        for page in self._pages:  # Compressing between letters would push the drawing code out of the cache.
            self._file.add_page(page)
        with _ONE_AT_A_TIME:
            return self._file.finish()


class _Pages:
    """Places things from top to bottom, turning the page when it is full."""

    def __init__(self, pen: Pen, running_head: str) -> None:
        self.pen, self._running_head, self.y = pen, running_head, float(_TOP)
        self.pages: list[Drawing] = []

    def _band(self, blocks: Sequence[Block]) -> None:
        """Places blocks side by side if they fit what is left of the page, and otherwise one below the other."""
        width = (_RIGHT - _LEFT + _GUTTER) / len(blocks) - _GUTTER
        columns = [strips(self.pen.fonts, block, width) for block in blocks]
        height = max(sum(map(_HEIGHT, column)) for column in columns)
        if self.y + height <= _BOTTOM:
            for at, column in enumerate(columns):
                self.pen.place(column, _LEFT + at * (width + _GUTTER), self.y)
            self.y += height
            return
        for block in blocks:
            column = strips(self.pen.fonts, block, _RIGHT - _LEFT)
            if self.y + sum(map(_HEIGHT, column[:2])) > _BOTTOM:
                self._turn_page()
            self._flow(column)

    def _flow(self, column: Sequence[Drawing]) -> None:
        for strip in column:
            if self.y + strip.height > _BOTTOM + 0.01:
                self._turn_page()
            self.y = self.pen.place([strip], _LEFT, self.y)

    def _turn_page(self) -> None:
        if self.y < PAGE_HEIGHT:
            self.pen.write_right(_RIGHT, PAGE_HEIGHT - 22, "次のページに続きます", 8, GREY)
        self.pages.append(self.pen.drawing(PAGE_HEIGHT))
        self.pen = self.pen.another()
        heading = self.pen.wrap(f"{self._running_head}（続き）", 9, _RIGHT - _LEFT)
        self.y = self.pen.write_lines(_LEFT, _TOP, heading, 9, GREY) + 6


class _SheetPages(_Pages):
    def draw(self, sheet: Sheet) -> None:
        self._flow(paragraphs(self.pen.fonts, [sheet.title], _RIGHT - _LEFT, 14, BRAND))
        self._flow(paragraphs(self.pen.fonts, sheet.opening, _RIGHT - _LEFT, 9.5))
        for block in sheet.blocks:
            self._band([block])
        self.pages.append(self.pen.drawing(PAGE_HEIGHT))


class _LetterPages(_Pages):
    def __init__(self, pen: Pen, letter: Letter) -> None:
        super().__init__(pen, f"{letter.title}　{letter.id}")
        self.letter = letter

    def draw(self) -> Steps[Flaws]:
        pen, letter = self.pen, self.letter
        address_bottom, window_bottom = self._address(), _WINDOW_TOP + _WINDOW_HEIGHT
        yield
        self.y = max(max(address_bottom, window_bottom) + 10 * MM, self._heading() + 4)
        if letter.stamp:
            pen.frame(_RIGHT - 46, 14, 46, 16, RED)
            pen.write_centred(_RIGHT - 23, 26, letter.stamp, 11, RED)
        pen.place([drawn(pen.fonts, _folding_marks)], 0, 0)
        yield
        if whose_supply := letter.recipient.whose_supply:
            self._flow(paragraphs(pen.fonts, ["　　".join(whose_supply)], _RIGHT - _LEFT, 9.5))
            self.y += 3
        self._amount()
        self._flow(paragraphs(pen.fonts, letter.opening, _RIGHT - _LEFT, 9.5))
        for band in letter.bands:
            yield
            self._band(band)
        yield
        if letter.needs_revenue_stamp:
            self._flow([drawn(pen.fonts, _revenue_stamp_box)])
        if letter.slip:
            if self.y > PAGE_HEIGHT - slip.HEIGHT:
                self._turn_page()
            slip.draw_slip(self.pen, letter, letter.slip, _LEFT, _RIGHT)
        for slips in pages_of(letter.later_slips, _SLIPS_A_PAGE):
            self._turn_page()
            for place, each in enumerate(slips, 1):
                pen = self.pen.another()
                slip.draw_slip(pen, letter, each, _LEFT, _RIGHT)
                self.pen.place([pen.drawing(PAGE_HEIGHT)], 0, (place - _SLIPS_A_PAGE) * slip.HEIGHT)
            self.y = PAGE_HEIGHT  # Slips reach the foot of the page.
        self.pages.append(self.pen.drawing(PAGE_HEIGHT))
        missing = {character for page in self.pages for character in page.missing}
        simplified = {character for page in self.pages for character in page.simplified}
        return Flaws(sorted(missing), sorted(simplified), address_bottom > window_bottom)

    def _address(self) -> float:
        """Writes the address in the largest size that fits, and returns its bottom."""
        pen, to = self.pen, self.letter.recipient
        place = "\n".join(filter(None, [to.postcode and f"〒{to.postcode}", to.address]))
        for size in _ADDRESS_SIZES:
            name_size = size + 2 if size > _ADDRESS_SIZES[-1] else size
            where, who = pen.wrap(place, size, _WINDOW_WIDTH), pen.wrap(to.addressed_as, name_size, _WINDOW_WIDTH)
            if len(where) * leading(size) + len(who) * leading(name_size) + 4 <= _WINDOW_HEIGHT:
                break
        y = pen.write_lines(_WINDOW_LEFT, _WINDOW_TOP, where, size)
        return pen.write_lines(_WINDOW_LEFT, y + 4, who, name_size)

    def _heading(self) -> float:
        pen, letter = self.pen, self.letter
        y = pen.place([drawn(pen.fonts, _title, letter.title)], _HEADING_LEFT, _TOP - 8) + 3
        for parts in (letter.references, letter.recipient.numbers):
            y = pen.write_lines(_HEADING_LEFT, y, pen.wrap("　".join(parts), 8, _HEADING_WIDTH), 8, GREY)
        return pen.place([drawn(pen.fonts, _issuer, *letter.issuer)], _HEADING_LEFT, y + 5)

    def _amount(self) -> None:
        pen, letter = self.pen, self.letter
        box = drawn(pen.fonts, _amount_box, letter.amount_label, letter.amount, *letter.terms)
        self.y = pen.place([box], 0, self.y) + (8 if letter.opening else 0)


def _title(pen: Pen, title: str) -> float:
    name, _, rest = title.partition("（")
    y = pen.place(paragraphs(pen.fonts, [name], _HEADING_WIDTH, 14, BRAND), 0, 0)
    return pen.place(paragraphs(pen.fonts, [rest.removesuffix("）")], _HEADING_WIDTH, 10, BRAND), 0, y)


def _issuer(pen: Pen, *lines: str) -> float:
    y = pen.place(paragraphs(pen.fonts, lines[:1], _HEADING_WIDTH, 10.5), 0, 0)
    return pen.place(paragraphs(pen.fonts, lines[1:], _HEADING_WIDTH, 8), 0, y)


def _amount_box(pen: Pen, label: str, amount: str, *terms: str) -> float:
    x = _LEFT + 182
    first = paragraphs(pen.fonts, terms[:1], _RIGHT - x - 8, 11)
    rest = paragraphs(pen.fonts, terms[1:], _RIGHT - x - 8, 8)
    height = max(len(first) * leading(11) + len(rest) * leading(8) + 13, 56)
    pen.fill(_LEFT, 0, _RIGHT - _LEFT, height, TINT)
    pen.write(_LEFT + 10, 17, label, 9, GREY)
    pen.write(_LEFT + 10, 44, amount, 22 if len(amount) < 13 else 16, BRAND)
    pen.place(rest, x, pen.place(first, x, 6) + 1)
    return height


def _folding_marks(pen: Pen) -> float:
    for third in (1, 2):
        pen.rule(14, PAGE_HEIGHT * third / 3, 24, PAGE_HEIGHT * third / 3)
    return PAGE_HEIGHT


def _revenue_stamp_box(pen: Pen) -> float:
    width, height, top = 24 * MM, 28 * MM, 14
    pen.frame(_RIGHT - _LEFT - width, top, width, height)
    pen.write_centred(_RIGHT - _LEFT - width / 2, top + height / 2 + 3, "収入印紙", 8, GREY)
    return top + height

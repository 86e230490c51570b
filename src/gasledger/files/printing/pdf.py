"""Lays letters out for a window envelope, with their fonts embedded."""

import threading
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from gasledger.files.printing import slip
from gasledger.files.printing.blocks import paragraphs, strips
from gasledger.files.printing.document import PdfFile
from gasledger.files.printing.pen import BRAND, GREY, MM, PAGE_HEIGHT, RED, TINT, Drawing, Pen, drawn, leading
from gasledger.memory import pages_of
from gasledger.wording.printing.letter import Block, Letter, Sheet

_LEFT, _RIGHT, _TOP, _BOTTOM, _GUTTER = 42, 553, 36, PAGE_HEIGHT - 36, 16
# Inside the window of a 長形3号 envelope, with A4 folded in three. Nothing else is printed within 10 mm of it.
_WINDOW_LEFT, _WINDOW_TOP, _WINDOW_WIDTH, _WINDOW_HEIGHT = 25 * MM, 19 * MM, 75 * MM, 30 * MM
_ADDRESS_SIZES = (10, 9, 8)
_SLIPS_A_PAGE = 4
_HEADING_LEFT = 112 * MM
_ONE_AT_A_TIME = threading.Lock()  # reportlab reads a font through one shared position.


class Flaws(NamedTuple):
    """What could not be printed as it should in one letter."""

    missing: list[str]
    simplified: list[str]
    overflows_window: bool


class Document:
    """Lays out letters as the pages of one file. The same letters give the same bytes."""

    def __init__(self, title: str, own_fonts: Sequence[Path] = ()) -> None:
        self._pen = Pen.with_fonts(own_fonts)
        self._file = PdfFile(title, self._pen.fonts)
        self._pages: list[Drawing] = []

    def add(self, letter: Letter) -> Flaws:
        sheet = _LetterPages(self._pen.another(), letter)
        flaws = sheet.draw()
        self._pages += sheet.pages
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
        height = max(sum(strip.height for strip in column) for column in columns)
        if self.y + height <= _BOTTOM:
            for at, column in enumerate(columns):
                self.pen.place(column, _LEFT + at * (width + _GUTTER), self.y)
            self.y += height
            return
        for block in blocks:
            column = strips(self.pen.fonts, block, _RIGHT - _LEFT)
            if self.y + sum(strip.height for strip in column[:2]) > _BOTTOM:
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

    def draw(self) -> Flaws:
        pen, letter = self.pen, self.letter
        address_bottom, window_bottom = self._address(), _WINDOW_TOP + _WINDOW_HEIGHT
        self.y = max(max(address_bottom, window_bottom) + 10 * MM, self._heading() + 4)
        pen.place([drawn(pen.fonts, _folding_marks)], 0, 0)
        if whose_supply := letter.recipient.whose_supply:
            self._flow(paragraphs(pen.fonts, ["　　".join(whose_supply)], _RIGHT - _LEFT, 9.5))
            self.y += 3
        self._amount()
        self._flow(paragraphs(pen.fonts, letter.opening, _RIGHT - _LEFT, 9.5))
        for band in letter.bands:
            self._band(band)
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
        pen, letter, x, width = self.pen, self.letter, _HEADING_LEFT, _RIGHT - _HEADING_LEFT
        title, _, rest = letter.title.partition("（")
        y = pen.place(paragraphs(pen.fonts, [title], width, 14, BRAND), x, _TOP - 8)
        y = pen.place(paragraphs(pen.fonts, [rest.removesuffix("）")], width, 10, BRAND), x, y)
        references = "　".join(letter.references) + "\n" + "　".join(letter.recipient.numbers)
        y = pen.write_lines(x, y + 3, pen.wrap(references, 8, width), 8, GREY)
        y = pen.place(paragraphs(pen.fonts, letter.issuer[:1], width, 10.5), x, y + 5)
        if letter.stamp:
            pen.frame(_RIGHT - 46, 14, 46, 16, RED)
            pen.write_centred(_RIGHT - 23, 26, letter.stamp, 11, RED)
        return pen.place(paragraphs(pen.fonts, letter.issuer[1:], width, 8), x, y)

    def _amount(self) -> None:
        pen, letter, x = self.pen, self.letter, _LEFT + 182
        first = paragraphs(pen.fonts, letter.terms[:1], _RIGHT - x - 8, 11)
        rest = paragraphs(pen.fonts, letter.terms[1:], _RIGHT - x - 8, 8)
        top, height = self.y, max(len(first) * leading(11) + len(rest) * leading(8) + 13, 56)
        pen.fill(_LEFT, top, _RIGHT - _LEFT, height, TINT)
        pen.write(_LEFT + 10, top + 17, letter.amount_label, 9, GREY)
        pen.write(_LEFT + 10, top + 44, letter.amount, 22 if len(letter.amount) < 13 else 16, BRAND)
        pen.place(rest, x, pen.place(first, x, top + 6) + 1)
        self.y += height + (8 if letter.opening else 0)


def _folding_marks(pen: Pen) -> float:
    for third in (1, 2):
        pen.rule(14, PAGE_HEIGHT * third / 3, 24, PAGE_HEIGHT * third / 3)
    return PAGE_HEIGHT


def _revenue_stamp_box(pen: Pen) -> float:
    width, height, top = 24 * MM, 28 * MM, 14
    pen.frame(_RIGHT - _LEFT - width, top, width, height)
    pen.write_centred(_RIGHT - _LEFT - width / 2, top + height / 2 + 3, "収入印紙", 8, GREY)
    return top + height

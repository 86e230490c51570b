"""Finds a font for each character, and notes those that have none."""

import io
import lzma
import re
import unicodedata
from collections.abc import Iterator, Sequence
from functools import cache, lru_cache
from importlib.resources import files
from itertools import groupby
from pathlib import Path
from struct import error as struct_error
from typing import NamedTuple

from reportlab.pdfbase.ttfonts import TTFError, TTFontFile

from gasledger.errors import LedgerError
from gasledger.messages import Message

_STAND_IN = "〓"
"""What Japanese printers set in place of a character that they lack."""
_VARIANT = re.compile("(.?)[\ufe00-\ufe0f\U000e0100-\U000e01ef]+")
# Only these are composed. Normalising a whole name would turn 神 (U+FA19) and its like into other characters.
_DECOMPOSED = re.compile(".[\u0300-\u036f\u3099\u309a]+|[\u1100-\u11ff]+")
_MOST_CHARACTERS = 0xFFFF
_WIDTHS_KEPT = 20_000


class Font:
    def __init__(self, outlines: bytes) -> None:
        self.file = TTFontFile(io.BytesIO(outlines))
        points = sorted(point for point, glyph in self.file.charToGlyph.items() if glyph)[:_MOST_CHARACTERS]
        self.widths = {chr(point): self.file.charWidths[point] for point in points}
        """Each character's width, in thousandths of the size."""
        taken = set(points)
        spare = (code for code in range(1, _MOST_CHARACTERS + 1) if code not in taken)
        self.codes = {point: point if point <= _MOST_CHARACTERS else next(spare) for point in points}
        """What stands for each code point in a page: itself, if it fits in two bytes."""

    def in_hexadecimal(self, text: str) -> str:
        return "".join(f"{self.codes[ord(character)]:04x}" for character in text)


class Printable(NamedTuple):
    text: str
    missing: list[str]
    simplified: list[str]
    """The characters that are in their usual form, though a variant was asked for."""


@cache
def _main_font() -> Font:
    """Loads IPAex Gothic.

    It ships unchanged in `fonts`, with its licence, since every package that has it brings far more.
    """
    return Font(_bundled("ipaexg.ttf"))


@cache
def _plain_text() -> re.Pattern[str]:
    plain = (each for each in _main_font().widths if each.isprintable() and ord(each) <= _MOST_CHARACTERS)
    return re.compile(f"[{re.escape(''.join(plain))}　]*")


@cache
def _fallback_font() -> Font:
    return Font(lzma.decompress(_bundled("fallback.ttf.xz")))


def _own_font(path: Path) -> Font:
    try:
        return Font(path.read_bytes())
    except (OSError, TTFError, struct_error, LookupError):
        raise LedgerError(Message("paper.bad_font", path=path)) from None


def _bundled(name: str) -> bytes:
    return files("gasledger.files").joinpath("fonts", name).read_bytes()


class Fonts:
    """The fonts of a document, numbered from 0: the main font, then an office's own, then the bundled fall-back."""

    def __init__(self, own: Sequence[Path] = ()) -> None:
        self.main = _main_font()
        self._loaded = [self.main, *map(_own_font, own)]
        self.is_plain = _plain_text().fullmatch
        """Whether the main font can print that text as it is, by its UTF-16."""
        self._widest = max(self.main.widths.values()) / 1000
        self.width = lru_cache(_WIDTHS_KEPT)(self._width)

    def numbered(self, number: int) -> Font:
        return self._loaded[number] if number < len(self._loaded) else _fallback_font()

    def number_for(self, character: str) -> int | None:
        for number in range(len(self._loaded) + 1):
            if character in self.numbered(number).widths:
                return number
        return None

    def printable(self, text: str) -> Printable:
        """Returns the text as one line, with only characters that some font has."""
        simplified, missing, kept = list(filter(None, _VARIANT.findall(text))), [], []
        text = _DECOMPOSED.sub(lambda found: unicodedata.normalize("NFC", found[0]), _VARIANT.sub(r"\1", text))
        for character in text:
            if unicodedata.category(character) in ("Cc", "Cf"):
                kept.append(" " if character.isspace() else "")
            elif self.number_for(character) is None:
                missing.append(character)
                kept.append(_STAND_IN)
            else:
                kept.append(character)
        return Printable("".join(kept), missing, simplified)

    def plainly_fits(self, text: str, size: float, width: float) -> bool:
        """Says whether the text fits on one line, with nothing to mend."""
        if not self.is_plain(text):
            return False
        return len(text) * size * self._widest <= width or self._width(text, size) <= width

    def _width(self, text: str, size: float) -> float:
        try:
            return sum(map(self.main.widths.__getitem__, text)) * size / 1000
        except KeyError:
            widths = (self.numbered(number).widths[each] for number, run in self.runs(text) for each in run)
            return sum(widths) * size / 1000

    def runs(self, text: str) -> Iterator[tuple[int, str]]:
        """Splits the text into runs of one font, each with that font's number."""
        for number, characters in groupby(text, self.number_for):
            yield number or 0, "".join(characters)

"""Finds a font for each character, and notes those that have none."""

import io
import lzma
import re
import unicodedata
from collections.abc import Iterator, Sequence
from functools import cache
from importlib.resources import files
from itertools import groupby
from pathlib import Path
from struct import error as struct_error

from reportlab.pdfbase import pdfmetrics, ttfonts
from reportlab.pdfbase.ttfonts import TTFError, TTFont

from gasledger.errors import LedgerError
from gasledger.messages import Message

_STAND_IN = "〓"
"""What Japanese printers set in place of a character that they lack."""
_VARIANT = re.compile("(.?)[\ufe00-\ufe0f\U000e0100-\U000e01ef]+")
# Only these are composed. Normalising a whole name would turn 神 (U+FA19) and its like into other characters.
_DECOMPOSED = re.compile(".[\u0300-\u036f\u3099\u309a]+|[\u1100-\u11ff]+")
_ASTRAL_CODE = re.compile("<([0-9A-F]{5,6})>")
_reportlab_cmap = ttfonts.makeToUnicodeCMap


def _to_unicode_cmap(fontname: str, subset: Sequence[int]) -> str:
    """reportlab leaves out the surrogate pairs, without which 𠮷 prints but cannot be copied or searched for."""
    cmap: str = _reportlab_cmap(fontname, subset)
    return _ASTRAL_CODE.sub(lambda found: f"<{chr(int(found[1], 16)).encode('utf-16-be').hex()}>", cmap)


ttfonts.makeToUnicodeCMap = _to_unicode_cmap


class Font:
    def __init__(self, name: str, outlines: bytes) -> None:
        loaded = TTFont(name, io.BytesIO(outlines))
        pdfmetrics.registerFont(loaded)
        self.name = name
        self.widths = {
            chr(code): width for code, width in loaded.face.charWidths.items() if loaded.face.charToGlyph.get(code)
        }
        """In thousandths of the size."""


@cache
def main_font() -> Font:
    """IPAex Gothic ships unchanged in `fonts`, with its licence. Every package that has it brings far more."""
    return Font("IPAexGothic", _bundled("ipaexg.ttf"))


@cache
def _fallback_font() -> Font:
    return Font("Fallback", lzma.decompress(_bundled("fallback.ttf.xz")))


@cache
def _own_font(path: Path) -> Font:
    try:
        return Font(f"Own-{path}", path.read_bytes())
    except (OSError, TTFError, struct_error, LookupError):
        raise LedgerError(Message("paper.bad_font", path=path)) from None


def _bundled(name: str) -> bytes:
    return files("gasledger.files").joinpath("fonts", name).read_bytes()


class Fonts:
    """The main font, then an office's own, then the bundled fall-back."""

    def __init__(self, own: Sequence[Path] = ()) -> None:
        self.main, self._own = main_font(), [_own_font(path) for path in own]
        self.missing: set[str] = set()
        self.simplified: set[str] = set()
        """The characters that were printed in their usual form, though a variant was asked for."""

    def printable(self, text: str) -> str:
        """One line of text, with only characters that some font has."""
        if text.isprintable() and all(map(self.main.widths.__contains__, text)):
            return text
        self.simplified.update(filter(None, _VARIANT.findall(text)))
        text = _DECOMPOSED.sub(lambda found: unicodedata.normalize("NFC", found[0]), _VARIANT.sub(r"\1", text))
        return "".join(map(self._printable_character, text))

    def width(self, text: str, size: float) -> float:
        try:
            return sum(map(self.main.widths.__getitem__, text)) * size / 1000
        except KeyError:
            return sum(font.widths[each] for font, run in self.runs(text) for each in run) * size / 1000

    def runs(self, text: str) -> Iterator[tuple[Font, str]]:
        for font, characters in groupby(text, self._font_for):
            yield font or self.main, "".join(characters)

    def _printable_character(self, character: str) -> str:
        if unicodedata.category(character) in ("Cc", "Cf"):
            return " " if character.isspace() else ""
        if self._font_for(character):
            return character
        self.missing.add(character)
        return _STAND_IN

    def _font_for(self, character: str) -> Font | None:
        for font in (self.main, *self._own):
            if character in font.widths:
                return font
        return _fallback_font() if character in _fallback_font().widths else None

"""Puts drawn pages into a PDF file (ISO 32000-1), with the glyphs that they use.

reportlab cuts the fonts down. Its canvas is not used, since that alone took several times as long as billing.
"""

import re
from collections import defaultdict
from hashlib import sha256
from string import ascii_uppercase

from isal import isal_zlib

from gasledger.files.printing.fonts import Font, Fonts
from gasledger.files.printing.pen import INK, PAGE_HEIGHT, PAGE_WIDTH, Drawing
from gasledger.memory import pages_of

_CATALOGUE, _PAGES, _RESOURCES, _INFO = range(1, 5)
_EVERY_PAGE = f"/Parent {_PAGES} 0 R /Resources {_RESOURCES} 0 R /MediaBox [0 0 {PAGE_WIDTH:.2f} {PAGE_HEIGHT:.2f}]"
_MAPPINGS_A_BLOCK = 100
_SYMBOLIC = 4


class PdfFile:
    """Gathers pages into a PDF file. On one machine, the same pages give the same bytes."""

    def __init__(self, title: str, fonts: Fonts) -> None:
        self._fonts = fonts
        self._objects: dict[int, bytes] = dict.fromkeys(range(1, _INFO + 1), b"")
        self._pages: list[int] = []
        self._texts: set[str] = set()
        self._set(_CATALOGUE, f"/Type /Catalog /Pages {_PAGES} 0 R /Lang (ja)")
        self._set(_INFO, f"/Title <feff{_utf16(title)}> /Producer (gasledger)")

    def add_page(self, page: Drawing) -> None:
        contents = self._add_stream(f"1 0 0 1 0 {PAGE_HEIGHT:.2f} cm 0.6 w {INK} rg\n{page.operators}".encode())
        self._pages.append(self._add(f"/Type /Page {_EVERY_PAGE} /Contents {contents} 0 R"))
        self._texts.update(page.texts)

    def finish(self) -> bytes:
        by_font: dict[int, list[str]] = defaultdict(list)
        for character in sorted(set("".join(self._texts))):
            by_font[self._fonts.number_for(character) or 0].append(character)
        fonts = [f"/F{each} {self._embed(self._fonts.numbered(each), by_font[each])} 0 R" for each in sorted(by_font)]
        self._set(_RESOURCES, f"/Font << {' '.join(fonts)} >>")
        kids = " ".join(f"{page} 0 R" for page in self._pages)
        self._set(_PAGES, f"/Type /Pages /Count {len(self._pages)} /Kids [{kids}]")

        data, entries = bytearray(b"%PDF-1.4\n%\xe2\xe3\xcf\xd3\n"), ["0000000000 65535 f \n"]
        for number, body in self._objects.items():
            entries.append(f"{len(data):010d} 00000 n \n")
            data += b"%d 0 obj\n%b\nendobj\n" % (number, body)
        trailer = f"trailer\n<< /Size {len(entries)} /Root {_CATALOGUE} 0 R /Info {_INFO} 0 R >>"
        data += f"xref\n0 {len(entries)}\n{''.join(entries)}{trailer}\nstartxref\n{len(data)}\n%%EOF\n".encode()
        return bytes(data)

    def _embed(self, font: Font, characters: list[str]) -> int:
        file = font.file
        # The subset numbers its glyphs from 1, in the order in which it is given them.
        sharing: dict[int, list[str]] = defaultdict(list)
        for character in characters:
            sharing[file.charToGlyph[ord(character)]].append(character)
        outlines = file.makeSubset([ord(each[0]) for each in sharing.values()])
        codes = {character: font.codes[ord(character)] for character in characters}
        glyph_of_code = bytearray(2 * (max(codes.values()) + 1))
        for glyph, each in enumerate(sharing.values(), 1):
            for at in (2 * codes[character] for character in each):
                glyph_of_code[at : at + 2] = glyph.to_bytes(2, "big")

        name, box = _subset_name(file.name, outlines), " ".join(f"{edge:.0f}" for edge in file.bbox)
        descriptor = self._add(
            f"/Type /FontDescriptor /FontName /{name} /Flags {_SYMBOLIC} /FontBBox [{box}] /ItalicAngle 0 "
            f"/Ascent {file.ascent:.0f} /Descent {file.descent:.0f} /CapHeight {file.capHeight:.0f} "
            f"/StemV {file.stemV} /FontFile2 {self._add_stream(outlines, f'/Length1 {len(outlines)}')} 0 R"
        )
        widths = " ".join(f"{code} [{font.widths[character]:g}]" for character, code in codes.items())
        glyphs = self._add(
            f"/Type /Font /Subtype /CIDFontType2 /BaseFont /{name} /FontDescriptor {descriptor} 0 R /W [{widths}] "
            "/CIDSystemInfo << /Registry (Adobe) /Ordering (Identity) /Supplement 0 >> "
            f"/CIDToGIDMap {self._add_stream(bytes(glyph_of_code))} 0 R"
        )
        return self._add(
            f"/Type /Font /Subtype /Type0 /BaseFont /{name} /Encoding /Identity-H /DescendantFonts [{glyphs} 0 R] "
            f"/ToUnicode {self._add_stream(_unicode_map(codes))} 0 R"
        )

    def _set(self, number: int, entries: str) -> None:
        self._objects[number] = f"<< {entries} >>".encode()

    def _add(self, entries: str) -> int:
        self._set(number := len(self._objects) + 1, entries)
        return number

    def _add_stream(self, data: bytes, entries: str = "") -> int:
        packed = isal_zlib.compress(data, level=1)
        number = self._add(f"/Filter /FlateDecode /Length {len(packed)} {entries}")
        self._objects[number] += b"\nstream\n%b\nendstream" % packed
        return number


def _subset_name(name: bytes, outlines: bytes) -> str:
    """Names a font's subset.

    The tag differs with the glyphs, so that a program that merges files keeps each file's font.
    """
    tag = "".join(ascii_uppercase[byte % 26] for byte in sha256(outlines).digest()[:6])
    return f"{tag}+{re.sub(rb'[^A-Za-z0-9-]', b'', name).decode()}"


def _unicode_map(codes: dict[str, int]) -> bytes:
    """Maps the glyphs back to characters, so that the text can be copied and searched."""
    mappings = [f"<{code:04x}> <{_utf16(character)}>" for character, code in codes.items()]
    lines = [
        "/CIDInit /ProcSet findresource begin 12 dict begin begincmap",
        "/CIDSystemInfo << /Registry (Adobe) /Ordering (UCS) /Supplement 0 >> def",
        "/CMapName /Adobe-Identity-UCS def /CMapType 2 def",
        "1 begincodespacerange\n<0000> <ffff>\nendcodespacerange",
    ]
    for block in pages_of(mappings, _MAPPINGS_A_BLOCK):
        lines += [f"{len(block)} beginbfchar", *block, "endbfchar"]
    lines.append("endcmap CMapName currentdict /CMap defineresource pop end end")
    return "\n".join(lines).encode()


def _utf16(text: str) -> str:
    return text.encode("utf-16-be", "replace").hex()

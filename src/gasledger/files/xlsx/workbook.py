"""A workbook's list of sheets, and what their cells share."""

from datetime import date
from functools import cached_property
from typing import NamedTuple

from gasledger.errors import LedgerError
from gasledger.files import limits
from gasledger.files.source import Source
from gasledger.files.xlsx.numbers import Format, format_of
from gasledger.files.xlsx.package import Malformed, Package
from gasledger.files.xlsx.strings import SharedStrings
from gasledger.messages import Message

_EPOCH, _OLD_MAC_EPOCH = date(1899, 12, 30), date(1904, 1, 1)
_WITHOUT_ROWS = ("chartsheet", "dialogsheet", "xlMacrosheet", "xlIntlMacrosheet")
_MOST_FORMATS, _MOST_STYLES = 10_000, 200_000


class Sheet(NamedTuple):
    name: str
    part: str
    is_hidden: bool


class Styles(NamedTuple):
    """By a cell's style number, as its XML writes that."""

    formats: dict[str, Format]
    struck_out: set[str]


class Workbook:
    def __init__(self, source: Source) -> None:
        self.package = package = Package(source)
        if not (main := next((part for part in package.parts if part.endswith("workbook.xml")), None)):
            raise LedgerError(Message("input.zip_not_workbook", file=source.name))
        self.sheets: list[Sheet] = []
        self.epoch = _EPOCH
        self.is_uncalculated = False
        """A program wrote it, and left its formulas for Excel to work out. Their saved 0 means nothing."""
        with package.guarded():
            self._links = package.links(main)
            for name, attributes, _ in package.elements(main):
                if name == "sheet":
                    self._add_sheet(attributes)
                elif name == "workbookPr" and attributes.get("date1904") in ("1", "true"):
                    self.epoch = _OLD_MAC_EPOCH
                elif name == "calcPr":
                    self.is_uncalculated = attributes.get("fullCalcOnLoad") in ("1", "true")

    @cached_property
    def strings(self) -> list[str]:
        reader = SharedStrings()
        if part := self._part("sharedStrings"):
            if (size := self.package.parts[part].file_size) > limits.WORKBOOK_TEXT_BYTES:
                raise self.package.too_large(size)
            for _ in self.package.feed(part, reader):
                if reader.held_bytes > limits.WORKBOOK_TEXT_BYTES:
                    raise self.package.too_large(reader.held_bytes)
        return reader.found

    @cached_property
    def styles(self) -> Styles:
        codes: dict[int, str] = {}
        numbers: list[int] = []
        font, struck_fonts, struck = -1, set[int](), set[str]()
        for name, attributes, parent in self.package.elements(part) if (part := self._part("styles")) else ():
            if name == "numFmt" and parent == "numFmts":
                codes[int(attributes["numFmtId"])] = attributes["formatCode"]
            elif name == "xf" and parent == "cellXfs":
                if int(attributes.get("fontId", 0)) in struck_fonts:
                    struck.add(str(len(numbers)))
                numbers.append(int(attributes.get("numFmtId", 0)))
            elif name == "font":
                font += 1
            elif name == "strike" and attributes.get("val") not in ("0", "false"):
                struck_fonts.add(font)
            if len(codes) > _MOST_FORMATS or max(len(numbers), font) > _MOST_STYLES:
                raise Malformed(part)
        formats = {number: format_of(number, codes.get(number)) for number in set(numbers)}
        return Styles({str(style): formats[number] for style, number in enumerate(numbers)}, struck)

    def _part(self, kind: str) -> str | None:
        linked = [link.part for link in self._links.values() if link.kind == kind]
        return next((part for part in (*linked, f"xl/{kind.lower()}.xml") if part in self.package.parts), None)

    def _add_sheet(self, attributes: dict[str, str]) -> None:
        link_id = next((value for name, value in attributes.items() if name.endswith(":id")), None)
        if link_id == "":  # A module of macros from Excel 95 is listed as a sheet, and has no part.
            return
        link = self._links[link_id or ""]
        if len(self.sheets) == limits.WORKBOOK_SHEETS:
            raise LedgerError(Message("input.too_many_sheets", file=self.package.name, most=limits.WORKBOOK_SHEETS))
        if any(sheet.part == link.part for sheet in self.sheets):
            raise Malformed(link.part)
        if link.kind not in _WITHOUT_ROWS:
            self.sheets.append(Sheet(attributes["name"], link.part, attributes.get("state", "visible") != "visible"))

"""Opens a workbook: its list of sheets, and the strings and styles that their cells share."""

import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, NamedTuple
from xml.etree.ElementTree import Element, fromstring

from openpyxl.reader.workbook import WorkbookParser
from openpyxl.xml.constants import ARC_SHARED_STRINGS, ARC_STYLE, SHEET_MAIN_NS

from gasledger.errors import LedgerError, detail_of
from gasledger.files import limits
from gasledger.files.source import Source
from gasledger.files.xlsx.package import Package
from gasledger.messages import Message

NS = f"{{{SHEET_MAIN_NS}}}"
TRUE = ("1", "true")
# Formats that a workbook gives by number alone. openpyxl lacks the Japanese edition's, 27 to 36 and 50 to 58.
_DATES = dict.fromkeys(map(str, [*range(14, 23), *range(27, 37), *range(45, 48), *range(50, 59)]), "yyyy-mm-dd")
_WITHOUT_ROWS = ("chartsheet", "dialogsheet", "Macrosheet")
_DAMAGE = (zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError, SyntaxError, LookupError, ArithmeticError)


class Sheet(NamedTuple):
    name: str
    part: str
    is_hidden: bool


class Workbook:
    def __init__(self, source: Source) -> None:
        self.name = source.name
        with self.guarded():
            self.package = package = Package(source)
            if not (main := next((part for part in package.parts if part.endswith("workbook.xml")), None)):
                raise LedgerError(Message("input.zip_not_workbook", file=self.name))
            parser: Any = WorkbookParser(package, main, keep_links=False)  # type: ignore[arg-type]
            parser.parse()
            if len(parser.sheets) > limits.WORKBOOK_SHEETS:
                raise LedgerError(Message("input.too_many_sheets", file=self.name, most=limits.WORKBOOK_SHEETS))
            # A module of macros from Excel 95 is listed as a sheet, and has no part.
            listed = [(each, parser.rels[each.id]) for each in parser.sheets if each.id != ""]
            self.sheets = [
                Sheet(each.name, link.target, each.state in ("hidden", "veryHidden"))
                for each, link in listed
                if not link.Type.endswith(_WITHOUT_ROWS)
            ]
            if len({sheet.part.lower() for sheet in self.sheets}) < len(self.sheets):
                raise ValueError(main)
            self.epoch = parser.wb.epoch
            # A program left its formulas for Excel to work out, so their saved 0 means nothing.
            settings = fromstring(package.read(main)).iter(f"{NS}calcPr")
            self.is_uncalculated = any(each.get("fullCalcOnLoad") in TRUE for each in settings)
            linked = (link.target for link in parser.rels.values() if link.Type.endswith("/sharedStrings"))
            part = next(linked, ARC_SHARED_STRINGS)
            self.strings = list(map(string_in, package.elements(part, 1))) if part.lower() in package.parts else []
            self.styles = _styles(fromstring(package.read(ARC_STYLE))) if ARC_STYLE in package.parts else {}

    @contextmanager
    def guarded(self) -> Iterator[None]:
        try:
            yield
        except (*_DAMAGE, ValueError, TypeError, AttributeError) as error:
            raise LedgerError(Message("input.bad_workbook", file=self.name, detail=detail_of(error))) from None


def string_in(element: Element) -> str:
    """Returns a string that is plain, in runs of several fonts, or both. openpyxl would join the two: 50005000."""
    plain = [text.text or "" for text in element.findall(f"{NS}t")]
    runs = [[text.text or "" for text in run.findall(f"{NS}t")] for run in element.findall(f"{NS}r")]
    forms = {"".join(plain), "".join(map("".join, runs))} - {""}
    if len(forms) > 1 or any(len(texts) > 1 for texts in (plain, *runs)):
        raise ValueError(" / ".join(sorted(forms)))
    return "".join(forms)


def _styles(root: Element) -> dict[int, tuple[str, bool]]:
    """Gives each style's number format, and whether it strikes out. openpyxl would refuse a file for an odd font."""
    codes = _DATES | {each.get("numFmtId", ""): each.get("formatCode") for each in root.iterfind(f"{NS}numFmts/*")}
    strikes = [font.find(f"{NS}strike") for font in root.iterfind(f"{NS}fonts/*")]
    struck = {str(font) for font, line in enumerate(strikes) if line is not None and line.get("val", "1") in TRUE}
    return {
        number: ((codes.get(style.get("numFmtId", "")) or "General")[:255], style.get("fontId", "0") in struck)
        for number, style in enumerate(root.iterfind(f"{NS}cellXfs/*"))
    }

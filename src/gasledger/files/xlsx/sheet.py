"""Streams a sheet's filled rows as lines of text. A cell of which there is more to say is a `Cell`."""

import re
from collections.abc import Iterator
from copy import copy
from typing import Any
from xml.etree.ElementTree import Element

from openpyxl.utils import get_column_letter
from openpyxl.utils.escape import unescape
from openpyxl.worksheet._reader import WorkSheetParser
from openpyxl.worksheet.cell_range import CellRange

from gasledger.errors import LedgerError
from gasledger.files import limits
from gasledger.files.lines import Cell, Line
from gasledger.files.xlsx.formats import as_text
from gasledger.files.xlsx.workbook import NS, TRUE, Sheet, Workbook, string_in
from gasledger.messages import Message

_MERGE = re.compile(rb"""mergeCell\s+ref\s*=\s*["']([$\w:]{2,30})["']""")
_EXCEL_ROWS, _MOST_MERGES = 1_048_576, 500_000


class SheetReader:
    def __init__(self, book: Workbook, sheet: Sheet) -> None:
        self._book, self._sheet = book, sheet
        self.hidden_rows, self.hidden_columns = set[int](), set[int]()
        self._parser: Any = WorkSheetParser("", book.strings, data_only=True)  # We hand it the cells.
        self._merges_to_come: list[CellRange] = []
        self._merged: list[tuple[CellRange, str]] = []

    def lines(self) -> Iterator[Line]:
        with self._book.guarded():
            merges, number = self._find_merges(), 0
            for element in self._book.package.elements(self._sheet.part, 2):
                if element.tag == f"{NS}row":
                    previous, number = number, int(element.get("r", number + 1))
                    if not previous < number <= _EXCEL_ROWS:
                        raise ValueError(f"row {number}")
                    if cells := self._cells(number, element):
                        if _is_hidden(element, "ht"):
                            self.hidden_rows.add(number)
                        self._fill_merged(number, cells)
                        yield number, cells
                elif element.tag == f"{NS}col" and _is_hidden(element, "width"):
                    first, last = int(element.attrib["min"]) - 1, int(element.attrib["max"])
                    self.hidden_columns.update(range(max(first, 0), min(last, limits.COLUMNS)))
                elif element.tag == f"{NS}mergeCell" and element.attrib["ref"].encode() not in merges:
                    raise ValueError("mergeCell")

    def _find_merges(self) -> set[bytes]:
        """Looks ahead for merged ranges at the speed of unzipping, since a sheet lists them after its cells."""
        found, tail = set[bytes](), b""
        for chunk in self._book.package.chunks(self._sheet.part):
            found.update(_MERGE.findall(tail + chunk))
            tail = chunk[-100:]
            if len(found) > _MOST_MERGES:
                raise ValueError("mergeCells")
        self._merges_to_come = sorted((CellRange(each.decode()) for each in found), key=lambda each: -each.min_row)
        return found

    def _cells(self, number: int, row: Element) -> list[str]:
        self._parser.row_counter, self._parser.col_counter = number, 0
        cells, column = list[str](), 0
        for element in row.findall(f"{NS}c"):
            if element.get("t") == "inlineStr":
                element.set("t", "str")  # So that openpyxl gives any value that is stored beside the string.
            parsed = self._parser.parse_cell(element)
            if parsed["row"] != number or parsed["column"] <= column:
                raise ValueError(element.get("r"))
            column = parsed["column"]
            if text := self._checked_text(parsed, element, f"{get_column_letter(column)}{number}"):
                if column - 1 in self.hidden_columns:
                    text = text if isinstance(text, Cell) else Cell(text)
                    text.is_hidden = True
                cells += [""] * (column - 1 - len(cells)) + [text]
        return cells

    def _checked_text(self, parsed: dict[str, Any], element: Element, place: str) -> str:
        """Returns a cell's text, marked with a fault if it cannot be trusted. A cell of spaces is empty."""
        value, kind, stored = parsed["value"], element.get("t", "n"), element.findtext(f"{NS}v")
        if len({child.tag for child in element}) < len(element) or (kind == "s" and int(stored or 0) < 0):
            raise ValueError(place)
        code, is_struck_out = self._book.styles.get(parsed["style_id"], ("General", False))
        text = "" if value is None else as_text(value, kind, code, self._book.epoch)
        inline = unescape("".join(map(string_in, element.findall(f"{NS}is"))))
        if text and inline and text != inline:
            return _faulty(text, Message("input.two_values", cell=place, values=[text, inline]))
        if element.find(f"{NS}f") is not None and not inline:
            is_placeholder = stored == "0" and self._book.is_uncalculated
            if stored is None or (stored == "" and kind != "str") or is_placeholder:
                return _faulty("=", Message("input.formula_not_saved", cell=place))
        if not (text := text or inline).strip():
            return ""
        if parsed["column"] > limits.COLUMNS:
            file, sheet = self._book.name, self._sheet.name
            raise LedgerError(Message("input.stray_cell", file=file, sheet=sheet, cell=place, most=limits.COLUMNS))
        if is_struck_out:
            return _faulty(text, Message("input.struck_out", cell=place))
        return _faulty(text, Message("input.error_cell", cell=place)) if kind == "e" else text

    def _fill_merged(self, row: int, cells: list[str]) -> None:
        """Repeats each merged value over its range. Rows with no cell of their own never come here."""
        self._merged = [(merge, text) for merge, text in self._merged if merge.max_row >= row]
        while self._merges_to_come and self._merges_to_come[-1].min_row <= row:
            merge = self._merges_to_come.pop()
            if merge.min_row == row and merge.min_col <= len(cells) and cells[merge.min_col - 1]:
                self._merged.append((merge, cells[merge.min_col - 1]))
        if len(self._merged) > limits.COLUMNS:
            raise ValueError("mergeCells")
        for merge, text in self._merged:
            for index in range(merge.min_col - 1, min(merge.max_col, limits.COLUMNS)):
                cells += [""] * (index + 1 - len(cells))
                cell = copy(text) if isinstance(text, Cell) else Cell(text)
                if cells[index] not in ("", text):
                    place = f"{get_column_letter(index + 1)}{row}"
                    cell = _faulty(cells[index], Message("input.hidden_by_merge", cell=place))
                cell.is_copy, cell.is_merged_down = index >= merge.min_col, row > merge.min_row
                cells[index] = cell


def _is_hidden(line: Element, size: str) -> bool:
    """Says whether a row or a column is marked as hidden, or has been dragged to less than one unit of its size."""
    return line.get("hidden") in TRUE or line.get(size, "").partition(".")[0] == "0"


def _faulty(text: str, why: Message) -> Cell:
    cell = Cell(text)
    cell.fault = why
    return cell

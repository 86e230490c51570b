"""A sheet's filled rows as lines of text, in constant memory."""

import re
from collections.abc import Iterator
from copy import copy
from functools import lru_cache
from typing import NamedTuple

from gasledger.errors import LedgerError
from gasledger.files import limits
from gasledger.files.lines import Cell, Line
from gasledger.files.xlsx.numbers import Format, number_text
from gasledger.files.xlsx.package import Attributes, Malformed
from gasledger.files.xlsx.strings import TextReader, unescaped
from gasledger.files.xlsx.workbook import Sheet, Workbook
from gasledger.messages import Message

_MERGE = re.compile(rb"""mergeCell\s+ref\s*=\s*["']([A-Z]{1,3})(\d{1,7})(?::([A-Z]{1,3})(\d{1,7}))?["']""")
_EXCEL_ROWS, _SCAN_BYTES, _MOST_MERGES = 1_048_576, 2**22, 500_000
_CELL_TAGS = b"<c ", b"<c>", b"<c/", b":c "
_GENERAL = Format()


class Merge(NamedTuple):
    top: int
    left: int
    bottom: int
    right: int


class SheetReader(TextReader):
    def __init__(self, book: Workbook, sheet: Sheet) -> None:
        super().__init__()
        self._book, self.sheet = book, sheet
        self.hidden_rows: set[int] = set()
        self.hidden_columns: set[int] = set()
        self._ready: list[Line] = []
        self._row, self._row_text, self._column, self._cells = 0, "0", -1, list[str]()
        self._cell: Attributes = {}
        self._is_formula = self._is_hidden_row = False
        self._merges_parsed = 0
        self._merges_to_come: list[Merge] = []
        self._merged: dict[Merge, str] = {}

    def lines(self) -> Iterator[Line]:
        package = self._book.package
        with package.guarded():
            self._merges_to_come = sorted(self._scan(), reverse=True)
            merges = len(self._merges_to_come)
            try:
                for _ in package.feed(self.sheet.part, self):
                    yield from self._ready
                    self._ready.clear()
            except LedgerError:
                yield from self._ready  # They may hold the header, which decides whether the fault matters.
                raise
            if self._merges_parsed != merges:
                raise Malformed("mergeCells")

    def start(self, name: str, attributes: Attributes) -> None:
        if name == "c":
            place = attributes.get("r")
            column = _column_of(place.rstrip("0123456789")) if place else self._column + 1
            if column <= self._column or (place and not place.endswith(self._row_text)):
                raise Malformed(place)
            self._column, self._cell, self._is_formula, self.gathered = column, attributes, False, {}
        elif name == "row":
            row = int(attributes.get("r", self._row + 1))
            if not self._row < row <= _EXCEL_ROWS:
                raise Malformed(f"row {row}")
            self._row, self._row_text, self._column, self._cells = row, str(row), -1, []
            self._is_hidden_row = _is_hidden(attributes, "ht")
        elif name == "f":
            self._is_formula = True
        elif name == "col" and _is_hidden(attributes, "width"):
            self.hidden_columns.update(
                range(max(int(attributes["min"]) - 1, 0), min(int(attributes["max"]), limits.COLUMNS))
            )
        elif name == "mergeCell":
            self._merges_parsed += 1
        else:
            super().start(name, attributes)

    def end(self, name: str) -> None:
        if name == "c":
            if (text := self._value()).strip():
                if self._cell.get("s") in self._book.styles.struck_out:
                    text = _faulty(text, Message("input.struck_out", cell=self._place()))
                elif self._column in self.hidden_columns:
                    text = text if isinstance(text, Cell) else Cell(text)
                    text.is_hidden = True
                self._put(self._column, text)
        elif name != "row":
            super().end(name)
        elif self._cells:
            if self._merged or self._merges_to_come:
                self._fill_merged()
            if self._is_hidden_row:
                self.hidden_rows.add(self._row)
            self._ready.append((self._row, self._cells))

    def _value(self) -> str:
        """Returns the cell's value. Where it has an inline string as well, the two must agree."""
        kind, stored = self._cell.get("t", "n"), self.gathered.get("v")
        if len(self.gathered) == (stored is not None) or not (inline := self.string()):
            return self._stored_value(kind, stored)
        if not stored:
            return inline
        if (value := self._stored_value(kind, stored)) != inline:
            return _faulty(value or inline, Message("input.two_values", cell=self._place(), values=[value, inline]))
        return value

    def _stored_value(self, kind: str, stored: str | None) -> str:
        if self._is_formula and self._lacks_a_result(kind, stored):
            return _faulty("=", Message("input.formula_not_saved", cell=self._place()))
        if not stored:
            return ""
        if kind == "s":
            if (index := int(stored)) < 0:
                raise Malformed(self._place())
            return self._book.strings[index]
        if kind == "n":
            style = self._book.styles.formats.get(self._cell.get("s", "0"), _GENERAL)
            return number_text(stored, style, self._book.epoch)
        if kind == "e":
            return _faulty(stored, Message("input.error_cell", cell=self._place()))
        if kind == "b":
            return str(stored == "1")
        return stored.partition("T")[0] if kind == "d" else unescaped(stored)

    def _lacks_a_result(self, kind: str, stored: str | None) -> bool:
        if self._book.is_uncalculated and stored == "0":
            return True
        return stored is None or (not stored and kind != "str")

    def _put(self, column: int, text: str) -> None:
        if column >= limits.COLUMNS:
            file, sheet = self._book.package.name, self.sheet.name
            raise LedgerError(
                Message("input.stray_cell", file=file, sheet=sheet, cell=self._place(), most=limits.COLUMNS)
            )
        if column >= len(self._cells):
            self._cells += [""] * (column + 1 - len(self._cells))
        self._cells[column] = text

    def _fill_merged(self) -> None:
        """Only in a row with a cell of its own, so that a record merged over two rows is read once."""
        row, cells = self._row, self._cells
        self._merged = {merge: text for merge, text in self._merged.items() if merge.bottom >= row}
        while self._merges_to_come and self._merges_to_come[-1].top <= row:
            merge = self._merges_to_come.pop()
            if merge.top == row and merge.left < len(cells) and cells[merge.left]:
                self._merged[merge] = cells[merge.left]
        if len(self._merged) > limits.COLUMNS:
            raise Malformed("mergeCells")
        for merge, text in self._merged.items():
            for column in range(merge.left, min(merge.right + 1, limits.COLUMNS)):
                cell = self._merged_over(column, text)
                cell = copy(cell) if isinstance(cell, Cell) else Cell(cell)
                cell.is_copy, cell.is_merged_down = column > merge.left, row > merge.top
                self._put(column, cell)

    def _merged_over(self, column: int, text: str) -> str:
        """A merge can hide another value, which nobody sees."""
        if column < len(self._cells) and self._cells[column] not in ("", text):
            self._column = column
            return _faulty(self._cells[column], Message("input.hidden_by_merge", cell=self._place()))
        return text

    def _place(self) -> str:
        letters, number = "", self._column + 1
        while number:
            number, letter = divmod(number - 1, 26)
            letters = chr(ord("A") + letter) + letters
        return f"{letters}{self._row}"

    def _scan(self) -> set[Merge]:
        """A pass at the speed of unzipping. Merged ranges are listed after the cells, and so is a sheet's true size."""
        merges, cells, tail = set[Merge](), 0, b""
        for chunk in self._book.package.chunks(self.sheet.part, _SCAN_BYTES):
            cells += sum(map(chunk.count, _CELL_TAGS))
            for left, top, right, bottom in _MERGE.findall(tail + chunk):
                columns = _column_of(left.decode()), _column_of((right or left).decode())
                merges.add(Merge(int(top), columns[0], int(bottom or top), columns[1]))
            tail = chunk[-100:]
            if cells > limits.WORKBOOK_CELLS or len(merges) > _MOST_MERGES:
                file, sheet = self._book.package.name, self.sheet.name
                raise LedgerError(Message("input.sheet_too_large", file=file, sheet=sheet, cells=limits.WORKBOOK_CELLS))
        return merges


def _is_hidden(attributes: Attributes, size: str) -> bool:
    """Whether a row or a column is marked as hidden, or has been dragged to less than one unit of its size."""
    return attributes.get("hidden") in ("1", "true") or attributes.get(size, "").partition(".")[0] == "0"


def _faulty(text: str, why: Message) -> Cell:
    cell = Cell(text)
    cell.fault = why
    return cell


@lru_cache(maxsize=1024)
def _column_of(letters: str) -> int:
    if not re.fullmatch("[A-Z]{1,3}", letters):
        raise Malformed(letters)
    return sum((ord(letter) - 64) * 26**place for place, letter in enumerate(reversed(letters))) - 1

"""The sheets of an xlsx file, as rows of text."""

import io
import re
import zipfile
import zlib
from collections.abc import Iterator
from datetime import date, datetime
from decimal import Decimal

from python_calamine import CalamineError, CalamineSheet, CalamineWorkbook

from gasledger.errors import LedgerError
from gasledger.files import limits
from gasledger.files.source import Source
from gasledger.messages import Message
from gasledger.rules.rounding import plain

_FILLED_CELL = re.compile(rb"""<(?:\w+:)?c\s[^<>]{0,200}?\br=["']([A-Z]{1,9})(\d{1,12})["'][^<>]{0,200}(?<!/)>""")
_ERROR_CELL = re.compile(rb"""<(?:\w+:)?c\s[^<>]{0,200}?\bt=["']e["'][^<>]{0,200}>""")
_EXCEL_DIGITS = 15


def sheets(source: Source) -> dict[str, Iterator[list[str]]]:
    try:
        _inspect(source)
        book = CalamineWorkbook.from_filelike(io.BytesIO(source.data))
        return {name: _rows(book.get_sheet_by_name(name)) for name in book.sheet_names}
    except (CalamineError, zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, ValueError, OSError) as error:
        raise LedgerError(Message("input.bad_workbook", file=source.name, detail=str(error))) from None


def _inspect(source: Source) -> None:
    """Before the sheets are loaded whole: a small file can expand without bound, and an error cell reads as blank."""
    archive = zipfile.ZipFile(io.BytesIO(source.data))
    expanded = sum(member.file_size for member in archive.infolist())
    if expanded > min(limits.WORKBOOK_EXPANDED_BYTES, max(len(source.data) * limits.WORKBOOK_EXPANSION, 2**24)):
        raise LedgerError(Message("input.workbook_expands", file=source.name, megabytes=expanded // 2**20))
    if not any(name.lower().endswith("workbook.xml") for name in archive.namelist()):
        raise LedgerError(Message("input.zip_not_workbook", file=source.name))
    for member in archive.infolist():
        width, height, tail = 0, 0, b""
        with archive.open(member) as file:
            while chunk := file.read(2**22):
                text, tail = tail + chunk, chunk[-500:]
                if bad := _ERROR_CELL.search(text):
                    cell = b"".join(place.groups()).decode() if (place := _FILLED_CELL.search(bad[0])) else "?"
                    raise LedgerError(Message("input.error_cell", file=source.name, cell=cell))
                cells = _FILLED_CELL.findall(text)
                width = max([width, *map(_column_number, {column for column, _ in cells})])
                height = max([height, *(int(row) for _, row in cells)])
        if width > limits.COLUMNS or width * height > limits.WORKBOOK_CELLS:
            raise LedgerError(
                Message(
                    "input.sheet_too_large",
                    file=source.name,
                    rows=height,
                    columns=width,
                    most_columns=limits.COLUMNS,
                    most_cells=limits.WORKBOOK_CELLS,
                )
            )


def _column_number(letters: bytes) -> int:
    return sum((letter - 64) * 26**place for place, letter in enumerate(reversed(letters)))


def _rows(sheet: CalamineSheet) -> Iterator[list[str]]:
    if sheet.start is not None:
        for row in sheet.iter_rows():
            yield [_text(cell) for cell in row]


def _text(cell: object) -> str:
    if isinstance(cell, float):
        # A workbook stores binary numbers. Excel shows 15 digits of one, and those are what was typed.
        shown = f"{cell:.{_EXCEL_DIGITS}G}"
        return shown if "E" in shown or not shown[-1].isdigit() else plain(Decimal(shown))
    if isinstance(cell, datetime):
        return cell.date().isoformat()
    return cell.isoformat() if isinstance(cell, date) else str(cell)

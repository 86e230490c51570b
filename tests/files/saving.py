"""Writes files as offices do, and reads them back."""

import io
import zipfile

import pytest
import xlsxwriter

from gasledger.errors import LedgerError
from gasledger.files.layout import ReadOptions
from gasledger.files.rows.money import PaymentInput
from gasledger.files.source import Source
from gasledger.files.table import Table


def workbook(*sheets, hidden=(), finish=lambda book, first: None, **options):
    """Writes a workbook. Each sheet maps a row and a column to the values from there on."""
    options = {"default_date_format": "yyyy/m/d", "in_memory": "constant_memory" not in options, **options}
    with xlsxwriter.Workbook(buffer := io.BytesIO(), options) as book:
        for number, rows in enumerate(sheets):
            sheet = book.add_worksheet()
            for (row, column), values in rows.items():
                sheet.write_row(row, column, values)
            if number in hidden:
                sheet.hidden = 1
        finish(book, book.worksheets()[0])
    return buffer.getvalue()


def lines(*rows):
    return {(number, 0): row for number, row in enumerate(rows)}


def edited(data, part, old, new):
    """Returns the workbook with one change to its XML."""
    with zipfile.ZipFile(io.BytesIO(data)) as source, zipfile.ZipFile(buffer := io.BytesIO(), "w") as target:
        for name in source.namelist():
            content = source.read(name).decode()
            assert part not in name or old in content
            target.writestr(name, content.replace(old, new) if part in name else content, zipfile.ZIP_DEFLATED)
    return buffer.getvalue()


def read_with_layout(data, kind=PaymentInput, sheet=None, encoding=None, columns=()):
    source = Source("f", data if isinstance(data, bytes) else data.encode())
    table = Table.read(kind, source, ReadOptions.of(sheet, encoding, columns))
    rows = list(table)
    table.problems.refuse()
    return rows, table.layout


def read(data, kind=PaymentInput, **options):
    return read_with_layout(data, kind, **options)[0]


def refusal(data, *kind, **options):
    """Returns the error with which a file is refused."""
    with pytest.raises(LedgerError) as caught:
        read(data, *kind, **options)
    return caught.value

"""Writes tables as CSV or xlsx."""

import csv
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from datetime import date
from decimal import Decimal
from types import MappingProxyType
from typing import IO, TYPE_CHECKING, Any, NamedTuple

from gasledger.files.lines import FORMULA_STARTS
from gasledger.messages import Message
from gasledger.wording.catalogue import wording_for
from gasledger.wording.tables import is_day

if TYPE_CHECKING:
    from gasledger.files.columns import InputRow

_CONTROL = re.compile(r"[\x00-\x1f\x7f-\x9f\u2028\u2029\u202a-\u202e\u2066-\u2069\ud800-\udfff]")
_BREAKS = re.compile(r"([\t\r\n]+)")
_TEXT = (str, Message)
_SHEET_ROWS = 1_048_576


class Report(NamedTuple):
    columns: Sequence[str]
    rows: Iterable[Sequence[Any]]
    read_as: Mapping[str, str] = MappingProxyType({})
    """For a column whose usual heading would mislead a person: the column to word it as."""
    is_input: bool = False
    """Whether it is to be imported again, so that its text must keep its tabs and line breaks."""

    @staticmethod
    def of(kind: Any, rows: Iterable[Sequence[Any]], /, **read_as: str) -> "Report":
        """Makes a report whose columns are the fields of a named tuple."""
        return Report(kind._fields, rows, read_as)

    def for_people(self) -> "Report":
        return Report([self.read_as.get(name, name) for name in self.columns], self.rows)

    def records(self) -> Iterator[dict[str, Any]]:
        return (dict(zip(self.columns, row, strict=True)) for row in self.rows)


def printable(text: str) -> str:
    """Shows control characters as escapes, so that a user's text cannot drive a terminal."""
    return text if text.isprintable() else _CONTROL.sub(lambda found: found[0].encode("unicode_escape").decode(), text)


def write_csv(report: Report, file: IO[str], *, line_end: str = "\n") -> None:
    """Writes a report as CSV.

    Text that a spreadsheet would run as a formula gets a leading apostrophe, and numbers stay as they are.
    """
    writer = csv.writer(file, lineterminator=line_end)
    writer.writerow(report.columns)
    writer.writerows(
        [_inert(str(cell), report) if isinstance(cell, _TEXT) else cell for cell in row] for row in report.rows
    )


def _inert(text: str, report: Report) -> str:
    return "'" * text.lstrip().startswith(FORMULA_STARTS) + _written(text, report)


def _written(text: str, report: Report) -> str:
    if report.is_input and not text.isprintable():
        return "".join(part if place % 2 else printable(part) for place, part in enumerate(_BREAKS.split(text)))
    return printable(text)


def write_workbook(report: Report, file: IO[bytes], headings: Sequence[str] = ()) -> None:
    with _workbook(file) as book:
        bold, day = book.add_format({"bold": True}), book.add_format({"num_format": "yyyy-mm-dd"})
        is_date = list(map(is_day, report.columns))

        def new_sheet() -> Any:
            sheet = book.add_worksheet()
            sheet.set_column(0, len(report.columns) - 1, 16)
            sheet.write_row(0, 0, headings or report.columns, bold)
            sheet.freeze_panes(1, 0)
            return sheet

        sheet, line = new_sheet(), 0
        for row in report.rows:
            if (line := line + 1) == _SHEET_ROWS:
                sheet, line = new_sheet(), 1
            for column, cell in enumerate(row):
                if cell and is_date[column]:
                    sheet.write_datetime(line, column, date.fromisoformat(str(cell)), day)
                elif isinstance(cell, int | Decimal):
                    sheet.write_number(line, column, cell)
                elif cell is not None:
                    sheet.write_string(line, column, _written(str(cell), report))


def write_template(kind: "type[InputRow]", file: IO[bytes], language: str) -> None:
    """Writes an empty workbook to fill in.

    Every column is formatted as text, so that Excel keeps `007` and long identifiers as typed.
    """
    from gasledger.files.columns import columns_of

    with _workbook(file) as book:
        words = wording_for(language)
        sheet, guide = book.add_worksheet(words.t("data")), book.add_worksheet(words.t("guide"))
        text, bold = book.add_format({"num_format": "@"}), book.add_format({"bold": True, "bottom": 1})
        sheet.set_column(0, len(columns_of(kind)) - 1, 20, text)
        sheet.freeze_panes(1, 0)
        guide.set_column(0, 1, 44)
        for index, (name, (column, required)) in enumerate(columns_of(kind).items()):
            japanese = column.japanese.split()[0]
            sheet.write_string(0, index, japanese if language == "ja" else name, bold)
            names = f"{name} / {japanese}"
            guide.write_row(
                index, 0, [words.t("{names} (required)", names=names) if required else names, words.t(column.help)]
            )


@contextmanager
def _workbook(file: IO[bytes]) -> Iterator[Any]:
    import xlsxwriter

    book = xlsxwriter.Workbook(file, {"constant_memory": True, "strings_to_formulas": False, "strings_to_urls": False})
    yield book
    try:
        book.close()
    except xlsxwriter.exceptions.FileCreateError as error:
        raise error.args[0] from None

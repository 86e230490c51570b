"""Splits the text of a CSV file into rows."""

import csv
import re
from collections.abc import Iterator

from gasledger.errors import LedgerError, Problem
from gasledger.files.lines import Line
from gasledger.messages import Message

SEPARATORS = ",\t;"
_LINE = re.compile(r"[^\r\n]*(?:\r\n?|\n)|[^\r\n]+")


def csv_lines(file: str, text: str, separator: str) -> Iterator[Line]:
    """Yields each row with its number. A row with a stray quote is refused."""
    # StringIO would copy the text at four bytes a character. Old programs end a file with Ctrl-Z.
    lines = (found[0] for found in _LINE.finditer(text, 0, len(text) - text.endswith("\x1a")))
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=True)
    number = breaks_in_cells = 0
    try:
        for number, cells in enumerate(reader, 1):
            if reader.line_num != number + breaks_in_cells:
                breaks_in_cells = reader.line_num - number
                if _has_swallowed_a_row(cells, separator):
                    raise _open_quote(file, number)
            yield number, cells
    except csv.Error:
        # The reader stops where it gives up, which may be thousands of lines after the row that has the quote.
        raise _open_quote(file, number + 1) from None


def _has_swallowed_a_row(cells: list[str], separator: str) -> bool:
    """Says whether a cell holds a row's worth of separators, as it does when two stray quotes enclose a row."""
    broken = (cell for cell in cells if "\n" in cell or "\r" in cell)
    return any(cell.count(separator) >= max(len(cells) - 1, 2) for cell in broken)


def _open_quote(file: str, row: int) -> LedgerError:
    problem = Problem(file, row, None, None, Message("input.open_quote"))
    return LedgerError(Message("input.problems_in_file", count=1, file=file), [problem])

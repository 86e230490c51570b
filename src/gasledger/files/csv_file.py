"""The lines of a CSV file."""

import csv
import io
from collections.abc import Iterator

from gasledger.errors import LedgerError, Problem
from gasledger.files.lines import Line
from gasledger.files.source import Source
from gasledger.messages import Message

SEPARATORS = ",\t;"


def csv_lines(source: Source, encoding: str, separator: str) -> Iterator[Line]:
    text = io.TextIOWrapper(io.BytesIO(source.data.removesuffix(b"\x1a")), encoding, newline="")
    reader = csv.reader(text, delimiter=separator, skipinitialspace=True, strict=True)
    number = breaks_in_cells = 0
    try:
        for number, cells in enumerate(reader, 1):
            if reader.line_num != number + breaks_in_cells:
                breaks_in_cells = reader.line_num - number
                if _has_swallowed_a_row(cells, separator):
                    raise _open_quote(source, number)
            yield number, cells
    except csv.Error:
        # The reader stops where it gives up, which may be thousands of lines after the row that has the quote.
        raise _open_quote(source, number + 1) from None
    except UnicodeError:
        raise LedgerError(Message("input.unknown_encoding", file=source.name, line=reader.line_num + 1)) from None


def _has_swallowed_a_row(cells: list[str], separator: str) -> bool:
    """Two stray quotes make one cell of all that lies between them. It then holds a row's worth of separators."""
    broken = (cell for cell in cells if "\n" in cell or "\r" in cell)
    return any(cell.count(separator) >= max(len(cells) - 1, 2) for cell in broken)


def _open_quote(source: Source, row: int) -> LedgerError:
    problem = Problem(source.name, row, None, None, Message("input.open_quote"))
    return LedgerError(Message("input.problems_in_file", count=1, file=source.name), [problem])

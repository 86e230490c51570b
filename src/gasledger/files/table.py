"""The one reader of tabular input: finds the header, and turns each row into a typed record or a problem."""

import csv
import difflib
import io
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from decimal import Decimal
from functools import cache
from itertools import chain, islice
from typing import Any, Generic, TypeVar, get_type_hints

from msgspec import Struct
from msgspec.structs import fields

from gasledger.errors import LedgerError, Problem
from gasledger.files import limits
from gasledger.files.cells import BadValue, normal
from gasledger.files.source import Source
from gasledger.messages import Message, Text

_GROUPED = re.compile(r"[1-9]\d{0,2}\.\d{3}")


class InputRow(Struct, kw_only=True, gc=False):
    row: int | None = None


R = TypeVar("R", bound=InputRow)


@dataclass(frozen=True)
class Column:
    parse: Callable[[str], object]
    japanese: str
    """Its names, separated by spaces. Templates use the first."""
    help: str = ""
    alternative: str | None = None
    """It is required unless the file has this other column."""


@cache
def columns_of(kind: type[InputRow]) -> dict[str, tuple[Column, bool]]:
    """Each column, and whether it is required."""
    hints = get_type_hints(kind, include_extras=True)
    columns = [(field, hints[field.name].__metadata__[0]) for field in fields(kind) if field.name != "row"]
    return {field.name: (column, field.required or bool(column.alternative)) for field, column in columns}


def _fold(header: str) -> str:
    return re.sub(r"[\s_\-*]", "", normal(header[:200]).casefold())


@cache
def _spellings(kind: type[InputRow]) -> dict[str, str]:
    return {
        _fold(spelling): name
        for name, (column, _) in columns_of(kind).items()
        for spelling in (name, *column.japanese.split())
    }


class Problems:
    """Every fault of one input, so that all are reported in one pass."""

    def __init__(self, file: str) -> None:
        self.file = file
        self.found: list[Problem] = []

    def add(self, row: int | None, column: str | None, value: object, message: Text) -> None:
        self.found.append(Problem(self.file, row, column, None if value is None else str(value), message))
        if len(self.found) >= limits.PROBLEMS_LISTED:
            self.refuse(cut_short=True)

    def refuse(self, *, cut_short: bool = False) -> None:
        if not (count := len(self.found)):
            return
        if self.file:
            summary = Message("input.problems_in_file", count=count, file=self.file)
        else:
            summary = Message("input.problems", count=count)
        if cut_short:
            summary = Message("input.rest_unchecked", summary=summary)
        raise LedgerError(summary, sorted(self.found, key=lambda problem: problem.row or 0))


class Table(Generic[R]):
    def __init__(
        self,
        kind: type[R],
        header: list[str],
        rows: Iterator[tuple[int | None, list[str]]],
        problems: Problems,
        header_row: int | None,
    ) -> None:
        self.kind, self._rows, self.problems = kind, rows, problems
        self._places = _place_columns(kind, header, problems, header_row)
        self.columns = {name for name in self._places if name}
        self.points_may_group = False
        """Where semicolons separate cells, 1.400 often means 1400."""
        self.rejected: list[dict[str, Any]] = []
        """The readable cells of rows that had a problem, so that a fault is not reported again through them."""

    @staticmethod
    def read(kind: type[R], source: Source) -> "Table[R]":
        separator, header_row, header, rows = _find_header(kind, source)
        table = Table(kind, header, enumerate(rows, header_row + 1), Problems(source.name), header_row)
        table.points_may_group = separator == ";"
        return table

    @staticmethod
    def of(kind: type[R], *records: dict[str, str]) -> "Table[R]":
        """Rows typed into a command, a form or a request, read exactly as a file's would be."""
        header = list(dict.fromkeys(chain.from_iterable(records)))
        rows = (
            (number if len(records) > 1 else None, [record.get(name, "") for name in header])
            for number, record in enumerate(records, 1)
        )
        return Table(kind, header, rows, Problems(""), None)

    def __iter__(self) -> Iterator[R]:
        specs = columns_of(self.kind)
        needed = {
            name for name, (column, required) in specs.items() if required and column.alternative not in self.columns
        }
        plan = [(index, name, specs[name][0].parse, name in needed) for index, name in enumerate(self._places) if name]
        width, unnamed = len(self._places), [index for index, name in enumerate(self._places) if not name]
        found = self.problems.found
        for number, cells in self._rows:
            if number and number > limits.ROWS:
                raise LedgerError(Message("input.too_many_rows", file=self.problems.file, most=limits.ROWS))
            if number and not "".join(cells).strip():
                continue
            faults = len(found)
            if len(cells) != width or unnamed:
                cells += [""] * (width - len(cells))
                self._check_unnamed(number, cells, chain(unnamed, range(width, len(cells))))
            values: dict[str, Any] = {"row": number}
            for index, name, parse, required in plan:
                try:
                    if len(cell := cells[index].strip()) > limits.CELL_CHARACTERS:
                        raise BadValue(Message("input.cell_too_long", most=limits.CELL_CHARACTERS))
                    if cell:
                        values[name] = parse(cell)
                        if self.points_may_group and isinstance(values[name], Decimal) and _GROUPED.fullmatch(cell):
                            raise BadValue(Message("input.ambiguous_point"))
                    elif required:
                        raise BadValue(Message("input.empty"))
                except BadValue as error:
                    self.problems.add(number, name, cell, error.text)
            if len(found) == faults:
                yield self.kind(**values)
            else:
                self.rejected.append(values)

    def _check_unnamed(self, number: int | None, cells: list[str], indexes: Iterator[int]) -> None:
        if (index := next((index for index in indexes if cells[index].strip()), None)) is not None:
            advice = Message("input.no_heading")
            self.problems.add(number, str(index + 1), cells[index], advice)


def _place_columns(kind: type[InputRow], header: list[str], problems: Problems, row: int | None) -> list[str | None]:
    spellings, places = _spellings(kind), list[str | None]()
    for heading in header:
        name = spellings.get(_fold(heading))
        if name and name in places:
            problems.add(row, heading, None, Message("input.column_twice", column=name))
        elif not name and heading.strip():
            nearest = difflib.get_close_matches(_fold(heading), spellings, 1, 0)[0]
            advice = Message("input.column_unknown", nearest=spellings[nearest])
            problems.add(row, heading[:80], None, advice)
        places.append(name)
    for name, (column, required) in columns_of(kind).items():
        if required and name not in places and not (column.alternative and column.alternative in places):
            problems.add(
                row, name, None, Message("input.column_missing", name=name, japanese=column.japanese.split()[0])
            )
    problems.refuse()
    return places


def _find_header(kind: type[InputRow], source: Source) -> tuple[str, int, list[str], Iterator[list[str]]]:
    """The row that names the most columns, under whichever separator or on whichever sheet that is."""
    if source.data.startswith(b"\xd0\xcf\x11\xe0"):
        raise LedgerError(Message("input.old_excel", file=source.name))
    if is_workbook := source.data.startswith(b"PK\x03\x04"):
        from gasledger.files.workbook import sheets

        readings = sheets(source)
    else:
        encoding = source.encoding()
        readings = {separator: _csv_rows(source, encoding, separator) for separator in ",\t;"}
    spellings, candidates, failure = _spellings(kind), [], None
    for name, rows in readings.items():
        top: list[list[str]] = []
        try:
            top.extend(islice(rows, limits.ROWS_ABOVE_HEADER + 1))
        except LedgerError as error:
            failure, rows = failure or error, _failing(error)
        named = [{spellings.get(_fold(cell)) for cell in cells[: limits.COLUMNS]} - {None} for cells in top]
        if any(named):
            index = max(range(len(top)), key=lambda i: len(named[i]))
            candidates.append((len(named[index]), name, index + 1, top[index], chain(top[index + 1 :], rows)))
    if not candidates:
        required = [name for name, (_, needed) in columns_of(kind).items() if needed]
        raise failure or LedgerError(Message("input.no_header", file=source.name, columns=required))
    if is_workbook and len(sheets_with_data := [name for count, name, *_ in candidates if count > 1]) > 1:
        raise LedgerError(Message("input.several_sheets", file=source.name, sheets=sheets_with_data))
    return max(candidates, key=lambda candidate: candidate[0])[1:]


def _failing(error: LedgerError) -> Iterator[list[str]]:
    yield from ()
    raise error


def _csv_rows(source: Source, encoding: str, separator: str) -> Iterator[list[str]]:
    text = io.TextIOWrapper(io.BytesIO(source.data.removesuffix(b"\x1a")), encoding, newline="")
    reader = csv.reader(_lines(source, text), delimiter=separator, skipinitialspace=True, strict=True)
    try:
        yield from reader
    except (csv.Error, UnicodeError) as error:
        raise LedgerError(Message("input.bad_csv", file=source.name, line=reader.line_num, detail=str(error))) from None


def _lines(source: Source, text: io.TextIOWrapper) -> Iterator[str]:
    while line := text.readline(limits.LINE_CHARACTERS + 1):
        if len(line) > limits.LINE_CHARACTERS:
            raise LedgerError(Message("input.line_too_long", file=source.name, most=limits.LINE_CHARACTERS))
        yield line

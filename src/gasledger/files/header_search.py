"""Finds a file's header: on which sheet or under which separator, and in which row."""

import re
from collections.abc import Collection, Sequence
from typing import TYPE_CHECKING, NamedTuple

from gasledger.errors import LedgerError
from gasledger.files import limits
from gasledger.files.cells import normal
from gasledger.files.columns import columns_of
from gasledger.files.csv_file import SEPARATORS, csv_lines
from gasledger.files.headings import Headings
from gasledger.files.kinds import KINDS
from gasledger.files.layout import Layout, ReadOptions
from gasledger.files.lines import Line, Opened, filled, is_blank
from gasledger.files.source import Source
from gasledger.messages import Message

if TYPE_CHECKING:
    from gasledger.files.xlsx.workbook import Workbook

_OLD_EXCEL = b"\xd0\xcf\x11\xe0"
_ZENGIN = re.compile(rb"1\d\d[01 ][\d ]{10}[^,\t;\r\n]{100}")


class Header(NamedTuple):
    lines: Opened
    place: int
    """Among the lines at the top."""
    is_complete: bool
    known: int
    """How many of our columns it names."""

    @property
    def has_rows(self) -> bool:
        return bool(self.lines.failure) or self.place + 1 < len(self.lines.top)

    @property
    def can_be_imported(self) -> bool:
        return self.is_complete and self.has_rows

    @property
    def merit(self) -> tuple[bool, bool, int, bool]:
        """Ranks this header among others. An empty template must not win over rows whose header has a slip in it."""
        is_filled_in = self.has_rows and self.known >= (1 if self.is_complete else 2)
        return is_filled_in, self.is_complete, self.known, self.lines.is_filled


class OtherSheet(NamedTuple):
    """A visible sheet that was not read, when no sheet was asked for."""

    name: str
    top: list[Line]
    has_header: bool
    """It has rows under at least two of our headings."""


class Found(NamedTuple):
    header: Header
    layout: Layout
    separator: str | None = None
    hidden_columns: Collection[int] = ()
    hidden_rows: Collection[int] = ()
    """It grows as the lines are read."""
    other_sheets: Sequence[OtherSheet] = ()


def find_header(source: Source, headings: Headings, options: ReadOptions) -> Found:
    if source.data.startswith(_OLD_EXCEL):
        raise LedgerError(Message("input.old_excel", file=source.name))
    if _ZENGIN.match(source.data):
        raise LedgerError(Message("input.another_kind", file=source.name, kind="bank"))
    if source.is_zip:
        return _in_workbook(source, headings, options.sheet)
    if options.sheet:
        raise LedgerError(Message("input.has_no_sheets", file=source.name))
    text, encoding = source.decode(options.encoding)
    tried = {separator: Opened.of(csv_lines(source.name, text, separator)) for separator in SEPARATORS}
    headers = {separator: _header_in(lines, headings) for separator, lines in tried.items()}
    separator, header = max(headers.items(), key=lambda each: each[1].merit)
    _require_ours(source, headings, header, list(tried.values()))
    if not header.known:
        refusal = _no_header(source, headings).text
        raise LedgerError(Message("input.with_encoding", refusal=refusal, encoding=encoding))
    return Found(header, Layout(encoding=encoding), separator)


def _in_workbook(source: Source, headings: Headings, asked: str | None) -> Found:
    from gasledger.files.xlsx.sheet import SheetReader
    from gasledger.files.xlsx.workbook import Workbook

    book, filled_sheets = Workbook(source), []
    wanted = _sheets_to_try(book, asked)
    # Only the best so far is kept, since a sheet that stays open holds its merged ranges.
    best: Found | None = None
    tried = []
    for sheet in book.sheets:
        reader = SheetReader(book, sheet)
        lines = Opened.of(reader.lines())
        if lines.is_filled:
            filled_sheets.append(sheet.name)
        if sheet.name not in wanted:
            continue
        header = _header_in(lines, headings)
        tried.append(OtherSheet(sheet.name, lines.top, header.has_rows and header.known > 1))
        if best and best.header.can_be_imported and header.can_be_imported:
            raise LedgerError(Message("input.several_sheets", file=source.name, sheets=[best.layout.sheet, sheet.name]))
        if not best or header.merit > best.header.merit:
            best = Found(header, Layout(sheet=sheet.name), None, reader.hidden_columns, reader.hidden_rows)
    if best:
        _require_ours(source, headings, best.header, [best.header.lines])
    if not best or not best.header.known:
        raise _no_header(source, headings, [name for name in filled_sheets if name not in wanted])
    best.layout.sheets_left_out = [name for name in filled_sheets if name != best.layout.sheet]
    return best._replace(other_sheets=[each for each in tried if each.name != best.layout.sheet])


def _sheets_to_try(book: "Workbook", asked: str | None) -> list[str]:
    """Names the sheet that was asked for, or else every visible one. A hidden sheet is read only by name."""
    names = [sheet.name for sheet in book.sheets]
    if asked is None:
        return [sheet.name for sheet in book.sheets if not sheet.is_hidden]
    alike = [name for name in names if normal(name).casefold() == normal(asked).casefold()]
    if asked not in names and len(alike) != 1:
        raise LedgerError(Message("input.no_such_sheet", file=book.name, sheet=asked, sheets=names))
    return [asked] if asked in names else alike


def _require_ours(source: Source, headings: Headings, best: Header, tried: Sequence[Opened]) -> None:
    """Refuses a file that is of another kind, or whose reading stopped before any header."""
    if not best.is_complete and (kind := _another_kind(tried, headings, best.known)):
        raise LedgerError(Message("input.another_kind", file=source.name, kind=kind))
    if not best.known and best.lines.failure:
        raise best.lines.failure


def _no_header(source: Source, headings: Headings, other_sheets: Sequence[str] = ()) -> LedgerError:
    required = [name for name, (_, needed) in columns_of(headings.kind).items() if needed]
    refusal = Message("input.no_header", file=source.name, columns=required, rows=limits.ROWS_ABOVE_HEADER + 1)
    return LedgerError(Message("input.other_sheets", refusal=refusal, sheets=other_sheets) if other_sheets else refusal)


def _header_in(lines: Opened, headings: Headings) -> Header:
    """Finds the first row that names every required column; or else, to say what it lacks, the one that names most."""
    best = Header(lines, 0, is_complete=False, known=0)
    is_one_enough = len(columns_of(headings.kind)) == 1
    for place, (_, cells) in enumerate(lines.top[: limits.ROWS_ABOVE_HEADER + 1]):
        if is_blank(cells):
            continue
        names = [headings.name_of(heading) for heading in filled(cells[: limits.COLUMNS]).values()]
        header = Header(lines, place, not headings.missing(names), len(set(names) - {None}))
        # A title such as 検針月,2023/2 names the one column that prices require.
        if header.is_complete and (header.known > 1 or is_one_enough):
            return header
        best = header if header.known > best.known else best
    return best


def _another_kind(tried: Sequence[Opened], ours: Headings, known: int) -> str | None:
    others = {name: kind for name, kind in KINDS.items() if kind is not ours.kind}
    headers = [(_header_in(lines, Headings(kind)), name) for lines in tried for name, kind in others.items()]
    fitting = [(header.known, name) for header, name in headers if header.is_complete and header.known > max(known, 1)]
    return max(fitting)[1] if fitting else None

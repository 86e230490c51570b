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
from gasledger.files.lines import Opened, filled, is_blank
from gasledger.files.source import Source
from gasledger.messages import Message

if TYPE_CHECKING:
    from gasledger.files.xlsx.workbook import Workbook

_OLD_EXCEL = b"\xd0\xcf\x11\xe0"
_ZENGIN = re.compile(rb"1(?:91|01)[01 ][\d ]{10}[^,\t;\r\n]{100}")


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


class Found(NamedTuple):
    header: Header
    layout: Layout
    separator: str | None = None
    hidden_columns: Collection[int] = ()


def find_header(source: Source, headings: Headings, options: ReadOptions) -> Found:
    if source.data.startswith(_OLD_EXCEL):
        raise LedgerError(Message("input.old_excel", file=source.name))
    if _ZENGIN.match(source.data):
        raise LedgerError(Message("input.another_kind", file=source.name, kind="bank"))
    if source.is_zip:
        return _in_workbook(source, headings, options.sheet)
    if options.sheet:
        raise LedgerError(Message("input.has_no_sheets", file=source.name))
    encoding = source.encoding(options.encoding)
    tried = {separator: Opened.of(csv_lines(source, encoding, separator)) for separator in SEPARATORS}
    separator, header = _best(source, headings, tried)
    return Found(header, Layout(encoding=encoding.removesuffix("-sig")), separator)


def _in_workbook(source: Source, headings: Headings, asked: str | None) -> Found:
    from gasledger.files.xlsx.sheet import SheetReader
    from gasledger.files.xlsx.workbook import Workbook

    book, filled_sheets, tried, readers = Workbook(source), [], {}, {}
    wanted = _sheets_to_try(book, asked)
    for sheet in book.sheets:
        reader = SheetReader(book, sheet)
        lines = Opened.of(reader.lines())
        if lines.top or lines.failure:
            filled_sheets.append(sheet.name)
        if sheet.name in wanted:
            tried[sheet.name], readers[sheet.name] = lines, reader
            _require_one_with_rows(source, headings, tried)
            tried = _only_the_best(headings, tried)  # Each sheet that stays open holds its merged ranges.
            readers = {name: readers[name] for name in tried}
    name, header = _best(source, headings, tried, others=[each for each in filled_sheets if each not in wanted])
    left_out = [each for each in filled_sheets if each != name]
    layout = Layout(sheet=name, sheets_left_out=left_out, hidden_rows_read=readers[name].hidden_rows)
    return Found(header, layout, hidden_columns=readers[name].hidden_columns)


def _sheets_to_try(book: "Workbook", asked: str | None) -> list[str]:
    """A hidden sheet is read only by name."""
    names = [sheet.name for sheet in book.sheets]
    if asked is None:
        return [sheet.name for sheet in book.sheets if not sheet.is_hidden]
    alike = [name for name in names if normal(name).casefold() == normal(asked).casefold()]
    if asked not in names and len(alike) != 1:
        raise LedgerError(Message("input.no_such_sheet", file=book.package.name, sheet=asked, sheets=names))
    return [asked] if asked in names else alike


def _require_one_with_rows(source: Source, headings: Headings, tried: dict[str, Opened]) -> None:
    headers = {name: _header_in(lines, headings) for name, lines in tried.items()}
    rivals = [name for name, header in headers.items() if header.is_complete and header.has_rows]
    if len(rivals) > 1:
        raise LedgerError(Message("input.several_sheets", file=source.name, sheets=rivals))


def _only_the_best(headings: Headings, tried: dict[str, Opened]) -> dict[str, Opened]:
    def merit(name: str) -> tuple[bool, bool, int, bool]:
        # An empty template must not win over rows whose header has a slip in it.
        header = _header_in(tried[name], headings)
        is_filled_in = header.has_rows and header.known >= (1 if header.is_complete else 2)
        return is_filled_in, header.is_complete, header.known, bool(tried[name].top or tried[name].failure)

    best = max(tried, key=merit)
    return {best: tried[best]}


def _best(
    source: Source, headings: Headings, tried: dict[str, Opened], others: Sequence[str] = ()
) -> tuple[str, Header]:
    for name, lines in _only_the_best(headings, tried).items() if tried else ():
        header = _header_in(lines, headings)
        if not header.is_complete and (kind := _another_kind(list(tried.values()), headings, header.known)):
            raise LedgerError(Message("input.another_kind", file=source.name, kind=kind))
        if header.known:
            return name, header
        if lines.failure:
            raise lines.failure
    required = [name for name, (_, needed) in columns_of(headings.kind).items() if needed]
    refusal = Message("input.no_header", file=source.name, columns=required, rows=limits.ROWS_ABOVE_HEADER + 1)
    raise LedgerError(Message("input.other_sheets", refusal=refusal, sheets=others) if others else refusal)


def _header_in(lines: Opened, headings: Headings) -> Header:
    """The first row that names every required column; or else, to say what it lacks, the one that names most."""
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

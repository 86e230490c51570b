"""Holds the options for reading a file, and afterwards tells how it was read."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from gasledger.files.text_file import known_encoding
from gasledger.messages import Message
from gasledger.wording.catalogue import wording_for

RowKind = Literal["title", "header", "units", "note", "totals"]
_NAMED = 10


class ReadOptions(NamedTuple):
    sheet: str | None = None
    encoding: str | None = None
    columns: tuple[str, ...] = ()
    """Each is THEIRS=OURS."""

    @staticmethod
    def of(sheet: str | None, encoding: str | None, columns: Iterable[str] | None) -> "ReadOptions":
        return ReadOptions(sheet, known_encoding(encoding) if encoding else None, tuple(columns or ()))


AS_IT_IS = ReadOptions()


class RowLeftOut(NamedTuple):
    row: int
    kind: RowKind
    text: str


@dataclass
class Layout:
    """How a file was read. Every filled cell was read, or is in a sheet, column or row that is named here."""

    sheet: str | None = None
    encoding: str | None = None
    header_row: int = 0
    columns: dict[str, str] = field(default_factory=dict)
    """Our column for each of the file's headings."""
    own_headings: list[str] = field(default_factory=list)
    """Each THEIRS=OURS that was in force: those that the office has saved, and those given for this file."""
    sheets_left_out: list[str] = field(default_factory=list)
    columns_left_out: list[str] = field(default_factory=list)
    rows_left_out: list[RowLeftOut] = field(default_factory=list)
    hidden_rows_read: list[int] = field(default_factory=list)
    doubts: list[Message] = field(default_factory=list)

    def summary(self) -> Message:
        place = Message("input.of_sheet", sheet=self.sheet) if self.sheet else (self.encoding or "").upper()
        columns = [
            heading
            if heading == name or heading == wording_for("ja").word("column", name)
            else Message("input.read_as", heading=heading, column=name)
            for heading, name in self.columns.items()
        ]
        return Message("input.was_read", place=place, row=self.header_row, columns=columns)

    def warnings(self) -> list[Message]:
        found = []
        if self.sheets_left_out:
            found.append(Message("input.sheets_left_out", sheets=self.sheets_left_out))
        if self.columns_left_out:
            found.append(Message("input.columns_left_out", headings=self.columns_left_out))
        for kind in dict.fromkeys(each.kind for each in self.rows_left_out):
            rows = [each for each in self.rows_left_out if each.kind == kind]
            numbers = _some([each.row for each in rows])
            found.append(Message("input.rows_left_out", kind=kind, rows=numbers, text=rows[0].text))
        if self.hidden_rows_read:
            found.append(Message("input.hidden_rows_read", rows=_some(self.hidden_rows_read)))
        return found + self.doubts


def _some(rows: list[int]) -> list[int] | Message:
    if len(rows) <= _NAMED:
        return rows
    return Message("input.and_more", some=rows[:_NAMED], more=len(rows) - _NAMED)

"""Reads all tabular input. Every filled cell is read, or named as left out, or the file is refused."""

from bisect import bisect_right
from collections.abc import Collection, Iterable, Iterator, Sequence
from itertools import chain
from typing import Any, Generic, TypeVar

from gasledger.errors import LedgerError
from gasledger.files import card_numbers, limits, odd_rows
from gasledger.files.block import Block, Fault, Uses
from gasledger.files.columns import InputRow, columns_of
from gasledger.files.header_search import OtherSheet, find_header
from gasledger.files.headings import Headings, as_typed, fold, parse_mapping
from gasledger.files.layout import AS_IT_IS, Layout, ReadOptions, RowKind, RowLeftOut
from gasledger.files.lines import SCALE, Cell, Line, filled, is_blank
from gasledger.files.problems import Problems
from gasledger.files.source import Source
from gasledger.messages import Message

R = TypeVar("R", bound=InputRow)
_TEXT_SHOWN = 40


class Table(Generic[R]):
    def __init__(self, kind: type[R], headings: Headings, problems: Problems, separator: str | None = None) -> None:
        self.kind, self.problems, self._headings, self._separator = kind, problems, headings, separator
        self.layout: Layout | None = None
        """For a file. It is complete once the rows have been read."""
        self.rejected: list[dict[str, Any]] = []
        """The readable cells of rows that had a problem, so that a fault is not reported again through them."""
        self._lines: Iterable[tuple[int | None, list[str]]] = ()
        self._blocks: list[Block] = []
        self._header_rows: list[int] = []
        self._header: odd_rows.Filled = {}
        self._titles: set[str] = set()
        self._hidden_rows: Collection[int] = ()
        self._asked_to_leave_out: list[str] = []
        """Headings that no header has had so far. A later block may."""
        self._totals, self._rows_before_block = odd_rows.Totals(), 0
        self._uses = Uses(set(), set())

    @staticmethod
    def read(kind: type[R], source: Source, options: ReadOptions = AS_IT_IS, saved: Sequence[str] = ()) -> "Table[R]":
        """Opens a file and finds its header.

        `saved` are the office's own headings, which unlike those in `options` need not all be in this file.
        """
        asked = parse_mapping(kind, options.columns)
        mapping = parse_mapping(kind, saved) | asked
        headings = Headings(kind, mapping)
        found = find_header(source, headings, options)
        header, layout = found.header, found.layout
        table = Table(kind, headings, Problems(source.name), found.separator)
        table.layout, table._lines, table._hidden_rows = layout, header.lines.after(header.place), found.hidden_rows
        layout.own_headings = [f"{theirs}={ours}" for theirs, ours in mapping.items()]
        layout.header_row, cells = header.lines.top[header.place]
        if absent := [theirs for theirs, ours in asked.items() if ours and fold(theirs) not in map(fold, cells)]:
            raise LedgerError(Message("input.no_such_heading", file=source.name, headings=absent))
        table._asked_to_leave_out = [theirs for theirs, ours in asked.items() if not ours]
        table._begin_block(layout.header_row, filled(cells))
        if unseen := [cells[index] for index in table._blocks[0].names if index in found.hidden_columns]:
            layout.doubts.append(Message("input.hidden_columns_read", headings=unseen))
        if kind.holds_money and (others := [each.name for each in found.other_sheets if table._may_have_rows(each)]):
            raise LedgerError(Message("input.several_sheets", file=source.name, sheets=[layout.sheet, *others]))
        table._pass_over_titles(header.lines.top[: header.place])
        return table

    @staticmethod
    def of(kind: type[R], *records: dict[str, str]) -> "Table[R]":
        """Makes a table of rows typed into a command, a form or a request.

        Their values are read exactly as a file's would be.
        """
        header = list(dict.fromkeys(chain.from_iterable(records)))
        table = Table(kind, Headings(kind), Problems(""))
        table._lines = (
            (number if len(records) > 1 else None, [record.get(name, "") for name in header])
            for number, record in enumerate(records, 1)
        )
        table._begin_block(None, filled(header))
        return table

    @staticmethod
    def of_records(kind: type[R], file: str, header: list[str], lines: Iterable[Line]) -> "Table[R]":
        """Makes a table of a file of fixed records, which have been cut into those columns."""
        table = Table(kind, Headings(kind), Problems(file))
        table._lines = lines
        table._begin_block(None, filled(header))
        return table

    def columns_at(self, row: int | None) -> set[str]:
        """Names the columns that a row has. Blocks that were pasted into one file may have different ones."""
        block = self._blocks[max(bisect_right(self._header_rows, row or 0) - 1, 0)]
        return set(block.all_names.values())

    def __iter__(self) -> Iterator[R]:
        block, totals, sums = self._blocks[-1], self._totals, self._totals.sums
        for number, cells in self._lines:
            if number and not (cells and cells[0].strip()) and is_blank(cells):
                continue
            values: dict[str, Any] = {"row": number}
            if not (faults := block.read(cells, values)):
                totals.rows += 1
                for name in block.figures:
                    sums[name] += values.get(name, 0)
                if number and number in self._hidden_rows:
                    self._note_hidden(number)
                yield self.kind(**values)
            elif number and self.layout and self._is_no_data(number, cells):
                block = self._blocks[-1]
            else:
                self._report(number, faults)
                self.rejected.append(values)
        self._name_what_was_passed_over()
        if absent := self._asked_to_leave_out:
            raise LedgerError(Message("input.no_such_heading", file=self.problems.file, headings=absent))

    def _name_what_was_passed_over(self) -> None:
        layout = self.layout or Layout()
        for heading, name in list(layout.columns.items()):
            if name in self._uses.passed_over and name in self._uses.read:
                layout.doubts.append(Message("input.read_for_estimates", heading=heading))
            elif name in self._uses.passed_over:
                layout.columns_left_out.append(heading[:_TEXT_SHOWN])
                del layout.columns[heading]

    def _note_hidden(self, number: int) -> None:
        if self.layout and self.kind.reads_hidden_rows:
            self.layout.hidden_rows_read.append(number)
        else:
            self.problems.add(number, None, None, Message("input.hidden_row"))

    def _may_have_rows(self, sheet: OtherSheet) -> bool:
        """Says whether a sheet that was not chosen goes on with this one's rows, or has some under a faulty header."""
        return sheet.has_header or any(odd_rows.looks_like_data(self._blocks[0], cells) for _, cells in sheet.top)

    def _begin_block(self, number: int | None, headings: odd_rows.Filled) -> None:
        self._header = headings
        if max(headings, default=0) >= limits.COLUMNS:
            raise LedgerError(Message("input.too_many_columns", file=self.problems.file, most=limits.COLUMNS))
        placing, found = self._headings.place(headings), len(self.problems.found)
        for heading, why in placing.refusals:
            self.problems.add(number, heading, None, why)
        for index in () if self.layout or placing.refusals else placing.left_out:
            self.problems.add(number, headings[index][:80], None, Message("input.not_a_column"))
        # Such a column may say that a row does not count, as a debit's result does.
        for index in placing.unknown if self.layout and self.kind.holds_money else ():
            why = Message("input.column_beside_money", heading=as_typed(headings[index]))
            self.problems.add(number, headings[index][:80], None, why)
        for name in placing.missing:
            japanese = columns_of(self.kind)[name][0].japanese.split()[0]
            why = Message("input.column_missing", name=name, japanese=japanese)
            if unknown := [headings[index][:_TEXT_SHOWN] for index in placing.left_out[:10]]:
                why = Message("input.with_unknown_headings", refusal=why, headings=unknown)
            self.problems.add(number, name, None, why)
        if len(self.problems.found) > found:
            self.problems.refuse()
        layout = self.layout or Layout()
        block = Block(self.kind, placing, self._separator, self._uses if self.layout else None)
        present = {fold(heading) for heading in headings.values()}
        self._asked_to_leave_out = [each for each in self._asked_to_leave_out if fold(each) not in present]
        if self._blocks and self._totals.rows == self._rows_before_block == 0:
            layout.columns.clear()  # No row was read by the header so far.
        layout.columns |= {headings[index]: name for index, name in block.all_names.items()}
        unread = (headings[index][:_TEXT_SHOWN] for index in placing.left_out)
        layout.columns_left_out = list(dict.fromkeys([*layout.columns_left_out, *unread]))
        if self._blocks and self._blocks[-1].all_names == block.all_names:
            self._blocks[-1] = block
        else:
            self._blocks.append(block)
            self._header_rows.append(number or 0)
        self._totals.start_anew()
        self._rows_before_block = self._totals.rows

    def _pass_over_titles(self, lines: list[Line]) -> None:
        for number, cells in lines:
            if odd_rows.looks_like_data(self._blocks[0], cells):
                self.problems.add(number, None, None, Message("input.above_the_header", row=self._header_rows[0]))
            elif row := filled(cells):
                scale = SCALE.search(" ".join(row.values()).partition("単位")[2])
                if scale and any(column.unit == "yen" for column in self._blocks[0].columns.values()):
                    self.problems.add(number, None, None, Message("input.in_thousands", scale=scale[0]))
                self._titles.add(odd_rows.pattern_of(row))
                self._leave_out(number, "title", row)
        self.problems.refuse()

    def _is_no_data(self, number: int, cells: list[str]) -> bool:
        """Says whether a row that does not parse is no data, such as a total or a note, and if so deals with it."""
        row, block = filled(cells), self._blocks[-1]
        is_under_header = self._totals.rows == self._rows_before_block
        if is_under_header and (faults := odd_rows.unit_faults(block, self._headings, row)) is not None:
            self._report(number, faults)
            self._leave_out(number, "units", row)
        elif is_under_header and self._completes_the_header(row):
            self._begin_block(number, odd_rows.joined_headings(self._header, row))
            self._leave_out(number, "units", row)
        elif len({self._headings.name_of(text) for text in row.values()} - {None}) > 1:
            self._begin_block(number, row)
            self._leave_out(number, "header", row)
        elif (faults := self._totals.faults(block, row)) is not None:
            # With a row refused, the sums are short, and that fault has been reported.
            self._report(number, [] if self.rejected else faults)
            self._totals.start_anew()
            self._leave_out(number, "totals", row)
        elif odd_rows.pattern_of(row) in self._titles and not odd_rows.looks_like_data(block, cells):
            self._leave_out(number, "title", row)
        elif odd_rows.is_a_note(row):
            self._leave_out(number, "note", row)
        elif len(row) == 1 and len(block.names) > 2 and not (isinstance(cell := cells[min(row)], Cell) and cell.fault):
            self.problems.add(number, None, row[min(row)], Message("input.lone_cell"))
        else:
            return False
        return True

    def _completes_the_header(self, row: odd_rows.Filled) -> bool:
        if self.rejected or any(map(str.isdigit, "".join(row.values()))):
            return False
        placing = self._headings.place(odd_rows.joined_headings(self._header, row))
        return any(placing.names[index] for index in row) and not (placing.missing or placing.refusals)

    def _leave_out(self, number: int, kind: RowKind, row: odd_rows.Filled) -> None:
        if self.layout:
            text = " ".join(row.values())
            text = card_numbers.hidden(text) if self.kind.is_near_cards else text
            self.layout.rows_left_out.append(RowLeftOut(number, kind, text[:_TEXT_SHOWN]))

    def _report(self, number: int | None, faults: list[Fault]) -> None:
        for fault in faults:
            self.problems.add(number, *fault)

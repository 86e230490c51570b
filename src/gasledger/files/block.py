"""Turns the cells of the rows under one header into values."""

import re
from collections.abc import Callable
from decimal import Decimal
from functools import partial
from typing import Any, NamedTuple

from gasledger.files import cells as values
from gasledger.files import limits
from gasledger.files.cells import BadValue
from gasledger.files.columns import Column, InputRow, columns_of
from gasledger.files.headings import Placing
from gasledger.files.lines import FORMULA_STARTS, Cell
from gasledger.messages import Message, Text

_GROUPED = re.compile(r"[1-9]\d{0,2}\.\d{3}")
_JANUARY_OR_OCTOBER = re.compile(r"\d{4}\.1")
_SPLIT_NUMBER = re.compile(r"[¥\\￥]?\d{1,3},\d{3}円?")
_DITTO = ("〃", "同上")
_KEPT_AS_TEXT = re.compile(r'="((?:[^"]|"")*)"')


class Fault(NamedTuple):
    column: str
    value: str
    why: Text


class Placed(NamedTuple):
    place: int
    name: str
    parse: Callable[[str], object]
    is_required: bool


class Uses(NamedTuple):
    """Which of the columns that only some rows use had a cell that was read, and which had one that was not."""

    read: set[str]
    passed_over: set[str]


class Block:
    def __init__(self, kind: type[InputRow], placing: Placing, separator: str | None, uses: Uses | None) -> None:
        """Places the columns. `uses` is None for rows that were typed, where every cell is meant."""
        specs, names = columns_of(kind), placing.names
        self.occasional = {
            index: (name, specs[name][0])
            for index, name in enumerate(names)
            if name and specs[name][0].only_where and uses
        }
        """The columns that only some rows use. For all else they count as left out."""
        self._uses = uses or Uses(set(), set())
        left_out = [*placing.left_out, *self.occasional]
        names = [None if index in self.occasional else name for index, name in enumerate(names)]
        self.columns = {index: specs[name][0] for index, name in enumerate(names) if name}
        self.names = {index: name for index, name in enumerate(names) if name}
        self.figures = [self.names[index] for index, column in self.columns.items() if column.unit]
        self._separator, self._width, self._specs = separator, len(names), specs
        # An unquoted 5,000 would put its 000 into one of these, which nobody reads.
        after_figures = [i for i in left_out if i - 1 in self.columns and self.columns[i - 1].unit]
        self._after_figures = after_figures if separator == "," else []
        self._words = [index for index in self._after_figures if index in placing.words]
        self._unnamed = [index for index, name in enumerate(names) if not name and index not in left_out]
        self._placed = []
        for index, name in self.names.items():
            column, is_required = specs[name]
            is_required = is_required and not (column.alternative and column.alternative in names)
            self._placed.append(Placed(index, name, self._parser(column), is_required))

    @property
    def all_names(self) -> dict[int, str]:
        return dict(sorted((self.names | {index: name for index, (name, _) in self.occasional.items()}).items()))

    def read(self, cells: list[str], row: dict[str, Any]) -> list[Fault]:
        """Puts each value into `row`. This is the inner loop of every import."""
        faults = self._misplaced(cells) if len(cells) != self._width or self._unnamed or self._words else []
        self._read(self._placed, cells, row, faults)
        for index, (name, column) in self.occasional.items():
            if cells[index].strip() and column.only_where:
                if row.get(column.only_where[0]) == column.only_where[1]:
                    self._uses.read.add(name)
                    self._read([Placed(index, name, self._parser(column), False)], cells, row, faults)
                else:
                    self._uses.passed_over.add(name)
        return faults

    def _read(self, placed: list[Placed], cells: list[str], row: dict[str, Any], faults: list[Fault]) -> None:
        for index, name, parse, is_required in placed:
            text = cells[index]
            try:
                if type(text) is not str:
                    text = self._text_of(text, self._specs[name][0])
                if (text := text.strip()) and text[0] in "='〃同":
                    text = _unwrapped(text, self._specs[name][0])
                if len(text) > limits.CELL_CHARACTERS:
                    raise BadValue(Message("input.cell_too_long", most=limits.CELL_CHARACTERS))
                if text:
                    row[name] = parse(text)
                elif is_required:
                    raise BadValue(Message("input.empty"))
            except BadValue as error:
                faults.append(Fault(name, text, error.text))

    def _misplaced(self, cells: list[str]) -> list[Fault]:
        """Finds values under no heading. It also pads a short row."""
        is_long = len(cells) > self._width
        cells += [""] * (self._width - len(cells))
        suspects = [*self._unnamed, *range(self._width, len(cells))]
        for index in self._after_figures if is_long else self._words:
            if _SPLIT_NUMBER.fullmatch(both := f"{cells[index - 1].strip()},{cells[index].strip()}"):
                return [Fault(self.names[index - 1], both, Message("input.split_by_a_comma"))]
        for index in suspects:
            if (cell := cells[index]).strip() and not (isinstance(cell, Cell) and cell.is_copy):
                return [Fault(str(index + 1), cell, Message("input.no_heading"))]
        return []

    def _text_of(self, cell: str, column: Column) -> str:
        if not isinstance(cell, Cell):
            return cell
        if cell.fault:
            raise BadValue(cell.fault)
        if cell.scale and column.unit != "thousand_yen":
            raise BadValue(Message("input.in_thousands", scale=cell.scale))
        if (cell.is_merged_down and column.is_a_sum) or (cell.is_copy and column.unit):
            raise BadValue(Message("input.merged_figure"))
        if cell.is_hidden and column.is_money:
            raise BadValue(Message("input.hidden_money"))
        return (
            cell.shown
            if cell.shown and column.parse in (values.identifier, values.free_text, values.postcode, values.phone)
            else cell
        )

    def _parser(self, column: Column) -> Callable[[str], object]:
        if column.parse in (values.month, values.month_of_any_day):
            return partial(_month, column.parse)
        if self._separator != ";" or not column.unit:
            return column.parse

        def among_semicolons(text: str) -> object:
            """Parses a figure, but refuses 1.400: where semicolons separate cells, that often means 1400."""
            if isinstance(value := column.parse(text), Decimal) and _GROUPED.fullmatch(text):
                raise BadValue(Message("input.ambiguous_point"))
            return value

        return among_semicolons


def _month(parse: Callable[[str], object], text: str) -> object:
    """Reads a month, but not 2022.1: a spreadsheet makes that of October's 2022.10 too."""
    if _JANUARY_OR_OCTOBER.fullmatch(values.normal(text)):
        raise BadValue(Message("input.january_or_october"))
    return parse(text)


def _unwrapped(text: str, column: Column) -> str:
    """Unwraps ="008" and '008, which stop Excel from making it 8.

    A ditto mark is refused. A name or a remark keeps its apostrophe, unless an export put it before a formula's sign.
    """
    if text in _DITTO:
        raise BadValue(Message("input.ditto"))
    if found := _KEPT_AS_TEXT.fullmatch(text):
        return found[1].replace('""', '"').strip()
    is_its_own = column.parse is values.free_text and not text[1:].startswith(FORMULA_STARTS)
    return text if is_its_own else text.removeprefix("'").strip()

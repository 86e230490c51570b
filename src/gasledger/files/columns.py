"""Lets a kind of input file declare its columns."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from typing import ClassVar, Literal, get_type_hints

from msgspec import Struct
from msgspec.structs import fields

from gasledger.files import cells

Unit = Literal["yen", "thousand_yen", "m3", "t", "yen/t", "yen/m3", "kw", "m3/h", "count"]


class InputRow(Struct, kw_only=True, gc=False):
    """One row of an input file. Each kind of file is a subclass, with a field for each column."""

    holds_money: ClassVar[bool] = False
    """Its figures are recorded as money, so no column or sheet that might bear on them is passed over unasked."""
    reads_hidden_rows: ClassVar[bool] = False
    """Its rows are facts, which stay true when a filter hides them. Any other hidden row may be meant not to count."""
    is_near_cards: ClassVar[bool] = False
    """Whoever makes it may have cards' numbers at hand, so nothing like one is repeated in a message."""

    row: int | None = None


@dataclass(frozen=True)
class Column:
    parse: Callable[[str], object]
    japanese: str
    """Its names, separated by spaces. Templates use the first."""
    help: str = ""
    unit: Unit | None = None
    """For a figure. A heading or a row of units may state this one, and no other."""
    alternative: str | None = None
    """It is required unless the file has this other column."""
    only_where: tuple[str, str] | None = None
    """Another column and its value. In a file's other rows this one is left out, since offices put their own there."""

    @property
    def is_money(self) -> bool:
        """Says whether it holds a sum or a price."""
        return "yen" in (self.unit or "")

    @property
    def is_a_sum(self) -> bool:
        """Says whether its rows add up. A price merged over three rows is each one's, but a sum may be shared."""
        return self.unit in ("yen", "thousand_yen", "t")

    @property
    def takes_any_text(self) -> bool:
        """Says whether any words parse in it. If so, a cell that parses is no sign that its row is data."""
        try:
            self.parse("any words")
        except cells.BadValue:
            return False
        return True


@cache
def columns_of(kind: type[InputRow]) -> dict[str, tuple[Column, bool]]:
    """Returns each column of a kind of file, and whether it is required."""
    hints = get_type_hints(kind, include_extras=True)
    columns = [(field, hints[field.name].__metadata__[0]) for field in fields(kind) if field.name != "row"]
    if kind.__base__ is not InputRow:  # Its own key must come before the columns that it shares.
        columns.sort(key=lambda each: not each[0].required)
    return {field.name: (column, field.required or bool(column.alternative)) for field, column in columns}

"""The failures that a user is meant to read."""

from collections.abc import Sequence
from datetime import date
from typing import NamedTuple

from gasledger.messages import Message, Text


class Problem(NamedTuple):
    """One fault in an input, and how to mend it."""

    file: str
    row: int | None
    column: str | None
    value: str | None
    message: Text

    @staticmethod
    def of(message: Text) -> "Problem":
        """Makes a problem with a request as a whole, which has no file, row or column."""
        return Problem("", None, None, None, message)

    def located(self) -> Message:
        place: list[Text] = [self.file] if self.file else []
        if self.row:
            place.append(self.place_of_row())
        if self.column:
            place.append(Message("input.column", column=self.column))
        if self.value:
            return Message("input.problem_with_value", place=place, value=self.value[:80], fault=self.message)
        if not place:
            return Message("input.problem_alone", fault=self.message)
        return Message("input.problem", place=place, fault=self.message)

    def place_of_row(self) -> Message:
        return Message("input.row", row=self.row)

    def __str__(self) -> str:
        return str(self.located())


class LedgerError(Exception):
    """The ledger refused or failed, and recorded nothing of the step that it was on.

    `text` and `faults` can be put into any language. `message` and `problems` are the same in English.
    """

    def __init__(self, message: Text, problems: Sequence[Problem] = ()) -> None:
        super().__init__(message, problems)
        self.text = message
        self.faults = list(problems)

    @property
    def message(self) -> str:
        return str(self.text)

    @property
    def problems(self) -> list[Problem]:
        return [fault._replace(message=str(fault.message)) for fault in self.faults]

    def __str__(self) -> str:
        return "\n".join([*map(str, self.faults), self.message])


class NotFound(LedgerError):
    """The contract, charge or tariff asked for is not in the ledger."""


class Unavailable(LedgerError):
    """The database could not be reached, read or written."""


class Busy(Unavailable):
    """Someone else held the write lock for longer than this writer would wait."""

    def __init__(self) -> None:
        super().__init__(Message("ledger.busy"))
        self.args = ()


class Hold(LedgerError):
    """A charge cannot be worked out until someone supplies or confirms a fact."""

    def __init__(self, code: str, message: Text, fix: Text, releasable_period_end: date | None = None) -> None:
        super().__init__(message)
        self.args = (code, message, fix, releasable_period_end)
        self.releasable_period_end = releasable_period_end
        self.code = code
        self.remedy = fix

    @property
    def fix(self) -> str:
        return str(self.remedy)

    def with_remedy(self) -> Message:
        return Message("hold.with_remedy", reason=self.text, remedy=self.remedy)

    def __str__(self) -> str:
        return str(self.with_remedy())


def detail_of(error: Exception) -> Text:
    """Says what an exception from below means, going by its code or its type, so that it can be put in any language."""
    import gzip  # Here, to keep every command quick to start.
    import zipfile
    import zlib
    from xml.etree.ElementTree import ParseError

    from msgspec import DecodeError

    if error.args and isinstance(error.args[0], Message):
        return error.args[0]
    if isinstance(error, EOFError | gzip.BadGzipFile | zipfile.BadZipFile | zlib.error | ParseError | DecodeError):
        return Message("input.damaged")
    if isinstance(error, OSError):
        return Message("input.os_error", error=error)
    return Message("input.unexpected_content", content=str(error)[:80])

"""The failures that a user is meant to read."""

from collections.abc import Sequence
from datetime import date
from typing import NamedTuple


class Problem(NamedTuple):
    """One fault in an input, and how to mend it."""

    file: str
    row: int | None
    column: str | None
    value: str | None
    message: str

    def __str__(self) -> str:
        place = [self.file, self.row and f"row {self.row}", self.column and f"column {self.column}"]
        value = f" '{self.value[:80]}'" if self.value else ""
        return f"{', '.join(str(part) for part in place if part)}{value}: {self.message}"


class LedgerError(Exception):
    """The ledger refused or failed, and recorded nothing of the step that it was on."""

    def __init__(self, message: str, problems: Sequence[Problem] = ()) -> None:
        super().__init__(message, problems)
        self.message = message
        self.problems = list(problems)

    def __str__(self) -> str:
        return "\n".join([*map(str, self.problems), self.message])


class NotFound(LedgerError):
    """The contract, charge or tariff asked for is not in the ledger."""


class Unavailable(LedgerError):
    """The database could not be reached, read or written."""


class Hold(LedgerError):
    """A charge cannot be worked out until someone supplies or confirms a fact."""

    def __init__(self, code: str, message: str, fix: str, releasable_period_end: date | None = None) -> None:
        super().__init__(message)
        self.args = (code, message, fix, releasable_period_end)
        self.releasable_period_end = releasable_period_end
        self.code = code
        self.fix = fix

    def __str__(self) -> str:
        return f"{self.message} To free it: {self.fix}"

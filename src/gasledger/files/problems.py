"""Collects the faults of one input."""

from gasledger.errors import LedgerError, Problem
from gasledger.files import limits
from gasledger.messages import Message, Text


class Problems:
    """Collects every fault of one input, so that all are reported in one pass."""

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

"""Gives every report the same outputs: a table, CSV, JSON or a workbook."""

import io
import json
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from gasledger.cli import options as opt
from gasledger.cli.context import context
from gasledger.cli.recording import open_ledger
from gasledger.cli.terminal import say_table, t, tell
from gasledger.files.output import Report, write_csv, write_workbook
from gasledger.files.saving import whole_file
from gasledger.wording.catalogue import wording_for
from gasledger.wording.documents import to_json
from gasledger.wording.tables import in_words

if TYPE_CHECKING:
    from gasledger.application.ledger_application import LedgerApplication


@dataclass
class Reporting:
    """The options of a command that gives a report."""

    output: opt.Output = None
    excel: opt.Excel = False
    known_at: opt.KnownAt = None
    as_json: opt.Json = False

    @property
    def is_on_screen(self) -> bool:
        return not (self.output or self.excel or self.as_json)

    @contextmanager
    def read_ledger(self) -> Iterator["LedgerApplication"]:
        """Opens the ledger in one read transaction. Rows are read as they are written, so write them inside it."""
        with open_ledger(self.known_at) as ledger, ledger.db.reading():
            yield ledger

    def show(self, report: Report, empty: str = "") -> None:
        """Prints a report as a table, or `empty` if it has no rows. If an option asks for a file, it exports it."""
        if self.is_on_screen:
            shown = report if context.language == "en" else _in_words(report.for_people())
            say_table(shown.columns, shown.rows, empty)
        else:
            self.export(report)

    def export(self, report: Report) -> None:
        """Writes a report as CSV, unless an option asks for JSON or a workbook."""
        if not self.output:
            if self.excel and isinstance(sys.stdout, io.TextIOWrapper):
                sys.stdout.reconfigure(newline="")  # Windows would add a CR to each CR LF.
            self._write(report, sys.stdout)
            return
        with whole_file(self.output) as file:
            if self.output.suffix.lower() == ".xlsx":
                write_workbook(report, file)
            else:
                text = io.TextIOWrapper(file, "utf-8", newline="")
                self._write(report, text)
                text.detach()
        tell(t("Wrote {path}.", path=self.output))

    def _write(self, report: Report, file: Any) -> None:
        if self.as_json:
            file.write("[")
            for index, record in enumerate(report.records()):
                file.write(("," if index else "") + "\n" + json.dumps(to_json(record)))
            file.write("\n]\n")
        else:
            file.write("\ufeff" * self.excel)
            write_csv(report, file, line_end="\r\n" if self.excel else "\n")
        file.flush()


def _in_words(report: Report) -> Report:
    words = wording_for(context.language)
    rows = ([in_words(*cell, words) for cell in zip(report.columns, row, strict=True)] for row in report.rows)
    return Report([words.word("column", column) for column in report.columns], rows)

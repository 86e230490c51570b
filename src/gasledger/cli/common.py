"""What the commands share: options, the open ledger, and output that is safe for a terminal."""

import json
import sys
import unicodedata
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, TypeVar

import typer

from gasledger.errors import Hold, LedgerError
from gasledger.files import cells
from gasledger.files.output import Report, printable, whole_file, write_csv, write_workbook
from gasledger.messages import Text
from gasledger.wording.documents import to_json
from gasledger.words import in_language

if TYPE_CHECKING:
    from gasledger.application.ledger_application import Session
    from gasledger.wording.explanation import Explained

T = TypeVar("T")


@dataclass
class Context:
    db: str = ""
    by: str | None = None
    language: str = "en"


context = Context()


def group(help_text: str | None) -> typer.Typer:
    return typer.Typer(
        help=help_text,
        no_args_is_help=True,
        add_completion=False,
        pretty_exceptions_enable=False,
        rich_markup_mode="markdown",
    )


def parsed(parse: Callable[[str], T]) -> Callable[[str], T]:
    """Options take the same dates and numbers as files do."""

    def convert(text: str) -> T:
        try:
            return parse(text) if isinstance(text, str) else text
        except cells.BadValue as error:
            raise typer.BadParameter(f"{printable(text)}: {error.message}") from None

    convert.__name__ = "text"
    return convert


identifier = parsed(cells.identifier)
language = parsed(cells.choice({"en": "english", "ja": "japanese 日本語"}))


def day_option(help_text: str, *names: str) -> Any:
    return typer.Option(*names, parser=parsed(cells.day), metavar="DATE", help=help_text, show_default=False)


def month_option(help_text: str) -> Any:
    return typer.Option(parser=parsed(cells.month), metavar="YYYY-MM", help=help_text, show_default=False)


def yen_option(help_text: str) -> Any:
    return typer.Option(parser=parsed(cells.yen), metavar="YEN", help=help_text, show_default=False)


def volume_option(help_text: str) -> Any:
    return typer.Option(parser=parsed(cells.volume), metavar="M3", help=help_text, show_default=False)


def _reason(text: str) -> str:
    if not cells.free_text(text):
        raise cells.BadValue("Say why, in a few words.")
    return cells.free_text(text)


Json = Annotated[bool, typer.Option("--json", help="Print JSON.")]
DryRun = Annotated[bool, typer.Option("--dry-run", help="Show what would happen, and record nothing.")]
Revise = Annotated[bool, typer.Option("--revise", help="Supersede what it contradicts. Needs --reason.")]
MaybeReason = Annotated[str | None, typer.Option(help="Why, for the record.", show_default=False)]
Reason = Annotated[
    str, typer.Option(parser=parsed(_reason), metavar="TEXT", help="Why, for the record.", show_default=False)
]
Override = Annotated[
    str | None,
    typer.Option(metavar="REASON", help="Accept an application that the supplier may refuse, for this reason."),
]
ContractId = Annotated[str, typer.Argument(parser=identifier, metavar="CONTRACT", help="The contract's identifier.")]
ChargeId = Annotated[str, typer.Argument(metavar="CHARGE_ID", help="An id from `export charges`.")]
TariffId = Annotated[str, typer.Argument(parser=identifier, metavar="ID", help="An id from `tariff list`.")]
AsOf = Annotated[date | None, day_option("The business day; by default today.")]
On = Annotated[date | None, day_option("The business day; by default today.")]
Output = Annotated[
    Path | None, typer.Option("--output", "-o", help="Write to this file: a workbook if it ends in .xlsx, else CSV.")
]
Excel = Annotated[
    bool, typer.Option("--excel", help="CSV that Japanese Excel opens: UTF-8 with a byte-order mark, and CR LF.")
]
WorkerCount = Annotated[int, typer.Option("--workers", min=1, max=256, help="Processes to share the work.")]
Scheduler = Annotated[
    str | None, typer.Option(metavar="ADDRESS", help="Share the work over this Dask cluster. Needs PostgreSQL.")
]


def revision_reason(revise: bool, reason: str | None) -> str | None:
    if revise and not (reason or "").strip():
        raise LedgerError("A revision needs a reason. Give --reason TEXT.")
    return reason if revise else None


@contextmanager
def ledger(*, in_step: bool = True) -> Iterator["Session"]:
    from gasledger.application.ledger_application import Session
    from gasledger.cli.progress import TerminalObserver

    with Session.open(context.db, context.by, TerminalObserver(), in_step=in_step) as session:
        yield session


def say(text: str = "") -> None:
    sys.stdout.write(f"{printable(text)}\n")


def tell(text: str) -> None:
    with suppress(OSError):
        sys.stdout.flush()
    sys.stderr.write(f"{printable(text)}\n")
    sys.stderr.flush()


def local(text: Text) -> str:
    return in_language(text, context.language)


def say_json(value: object) -> None:
    for line in json.dumps(to_json(value), ensure_ascii=False, indent=2).split("\n"):
        sys.stdout.write(
            (line if line.isprintable() else "".join(c if c.isprintable() else json.dumps(c)[1:-1] for c in line))
            + "\n"
        )


def done(as_json: bool, document: object, message: str) -> None:
    if as_json:
        say_json(document)
    else:
        say(message)


def report_error(error: LedgerError, *, as_json: bool) -> None:
    for problem in error.problems:
        tell(str(problem._replace(message=local(problem.message))))
    tell(f"{local(error.message)} To free it: {error.fix}" if isinstance(error, Hold) else local(error.message))
    if as_json:
        say_json({"error": error.message, "problems": error.problems})


def _width(text: str) -> int:
    return len(text) if text.isascii() else sum(1 + (unicodedata.east_asian_width(c) in "WF") for c in text)


def say_table(columns: Sequence[str], rows: Iterable[Sequence[Any]], empty: str = "Nothing to show.") -> None:
    """Never wrapped or cut, so that every id can be copied and every line searched."""
    rows = list(rows)
    if not rows:
        say(empty)
        return
    numeric = [
        any(isinstance(row[at], int | Decimal) and not isinstance(row[at], bool) for row in rows)
        for at in range(len(columns))
    ]
    lines = [list(columns), *([_cell(cell) for cell in row] for row in rows)]
    widths = [max(_width(line[at]) for line in lines) for at in range(len(columns))]
    for line in lines:
        padding = [" " * (width - _width(cell)) for cell, width in zip(line, widths, strict=True)]
        say(
            "  ".join(
                pad + cell if right else cell + pad for cell, pad, right in zip(line, padding, numeric, strict=True)
            ).rstrip()
        )


def _cell(value: object) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    return (
        ""
        if value is None
        else f"{value:,}"
        if isinstance(value, int | Decimal)
        else printable(local(value) if isinstance(value, str) else str(value))
    )


def say_steps(steps: Sequence["Explained"]) -> None:
    for number, step in enumerate(steps, 1):
        say(f"{number:>3}. {step.text}")


def show_report(
    report: Report, as_json: bool, output: Path | None = None, excel: bool = False, *, empty: str | None = None
) -> None:
    """An export is CSV. A report with an `empty` message is a table, unless it is asked for as a file."""
    import io

    if output:
        with whole_file(output) as file:
            if output.suffix.lower() == ".xlsx":
                write_workbook(report, file)
            else:
                text = io.TextIOWrapper(file, "utf-8", newline="")
                _write(report, text, as_json, excel)
                text.detach()
        tell(f"Wrote {output}.")
    elif empty and not (as_json or excel):
        say_table(*report, empty)
    else:
        _write(report, sys.stdout, as_json, excel)


def _write(report: Report, file: Any, as_json: bool, excel: bool) -> None:
    if as_json:
        file.write("[")
        for index, record in enumerate(report.records()):
            file.write(("," if index else "") + "\n" + json.dumps(to_json(record)))
        file.write("\n]\n")
    else:
        file.write("\ufeff" * excel)
        write_csv(report, file, line_end="\r\n" if excel else "\n")
    file.flush()

"""The options and arguments that commands share."""

import inspect
from collections.abc import Callable
from dataclasses import is_dataclass
from datetime import date, datetime
from decimal import Decimal
from functools import wraps
from pathlib import Path
from typing import Annotated, Any, TypeVar

import typer

from gasledger.cli.terminal import local
from gasledger.errors import LedgerError
from gasledger.files import cells
from gasledger.files.output import printable
from gasledger.messages import Message

T = TypeVar("T")


class _Group(typer.Typer):
    """A group of commands, each of which may take a dataclass of shared options as its first parameter."""

    def command(self, *arguments: Any, **settings: Any) -> Callable[[Any], Any]:
        register = super().command(*arguments, **settings)
        return lambda command: register(_with_shared_options(command))


def _with_shared_options(command: Callable[..., None]) -> Callable[..., None]:
    """Shows typer the fields of a command's first parameter, if it is a dataclass, as the command's last options."""
    first, *own = inspect.signature(command).parameters.values()
    shared_type = first.annotation
    if not (isinstance(shared_type, type) and is_dataclass(shared_type)):
        return command
    shared = inspect.signature(shared_type).parameters

    @wraps(command)
    def run(**values: Any) -> None:
        given = {name: values.pop(name) for name in shared}
        command(shared_type(**given), **values)

    run.__signature__ = inspect.Signature([*own, *shared.values()])  # type: ignore[attr-defined]
    return run


def group(help_text: str | None) -> typer.Typer:
    return _Group(
        help=help_text,
        no_args_is_help=True,
        add_completion=False,
        pretty_exceptions_enable=False,
        rich_markup_mode="markdown",
    )


def parsed(parse: Callable[[str], T]) -> Callable[[str], T]:
    """Makes an option's parser from a cell's, so that options take the same dates and numbers as files do."""

    def convert(text: str) -> T:
        try:
            return parse(text) if isinstance(text, str) else text
        except cells.BadValue as error:
            raise typer.BadParameter(f"{printable(text)}: {local(error.text)}") from None

    convert.__name__ = "text"
    return convert


identifier = parsed(cells.identifier)
language = parsed(cells.choice({"en": "english", "ja": "japanese 日本語"}))


def day_option(help_text: str, *names: str) -> Any:
    return typer.Option(*names, parser=parsed(cells.day), metavar="DATE", help=help_text, show_default=False)


def month_option(help_text: str, *names: str) -> Any:
    return typer.Option(*names, parser=parsed(cells.month), metavar="YYYY-MM", help=help_text, show_default=False)


def yen_option(help_text: str) -> Any:
    return typer.Option(parser=parsed(cells.yen), metavar="YEN", help=help_text, show_default=False)


def volume_option(help_text: str) -> Any:
    return typer.Option(parser=parsed(cells.volume), metavar="M3", help=help_text, show_default=False)


def percent_option(help_text: str) -> Any:
    return typer.Option(parser=parsed(cells.signed_percent), metavar="PERCENT", help=help_text, show_default=False)


def _reason(text: str) -> str:
    if not cells.free_text(text):
        raise cells.BadValue(Message("input.say_why"))
    return cells.free_text(text)


Json = Annotated[bool, typer.Option("--json", help="Print JSON.")]
DryRun = Annotated[bool, typer.Option("--dry-run", help="Show what would happen, and record nothing.")]
Bound = Annotated[
    str | None,
    typer.Option(
        "--plan",
        metavar="DIGEST",
        help="Record only if it is still the plan that --dry-run showed.",
        show_default=False,
    ),
]
Revise = Annotated[bool, typer.Option("--revise", help="Supersede what it contradicts. Needs --reason.")]
MaybeReason = Annotated[str | None, typer.Option(help="Why, for the record.", show_default=False)]
Reason = Annotated[
    str, typer.Option(parser=parsed(_reason), metavar="TEXT", help="Why, for the record.", show_default=False)
]
Override = Annotated[
    str | None,
    typer.Option(metavar="REASON", help="Go on with what is refused as a likely mistake. The batch keeps the reason."),
]
KnownAt = Annotated[
    datetime | None,
    typer.Option(
        parser=parsed(cells.moment), metavar="TIME", help="As the ledger knew it then, such as 2023-02-15T09:30+09:00."
    ),
]
Quantities = Annotated[
    str,
    typer.Option(
        parser=parsed(cells.quantities), metavar="NAME=N,…", help="Agreed quantities, such as max_m3h=8,day_m3=2000."
    ),
]
ContractId = Annotated[str, typer.Argument(parser=identifier, metavar="CONTRACT", help="The contract's identifier.")]
OnlyRoute = Annotated[
    str | None,
    typer.Option(
        "--route", parser=identifier, metavar="ROUTE", help="Only this route; `-` is the contracts with none."
    ),
]
OnlyContract = Annotated[
    str | None, typer.Option("--contract", parser=identifier, metavar="CONTRACT", help="Only this contract.")
]
MeterId = Annotated[str, typer.Argument(parser=identifier, metavar="METER", help="The meter's number.")]
AgreedUsage = Annotated[Decimal | None, volume_option("A usage that is agreed for the bill's period.")]
Estimate = Annotated[Decimal | None, volume_option("For an estimated bill: the usage that its estimate states.")]
MeterError = Annotated[Decimal | None, percent_option("How fast its meter ran; negative if slow.")]
FaultyMeter = Annotated[
    str | None, typer.Option(parser=identifier, metavar="METER", help="Whose error, if there are several meters.")
]
ErrorSince = Annotated[date | None, day_option("The day that the error began; by default, its last three periods.")]
ChargeId = Annotated[str, typer.Argument(metavar="CHARGE_ID", help="An id from `export charges`.")]
TariffId = Annotated[str, typer.Argument(parser=identifier, metavar="ID", help="An id from `tariff list`.")]
AsOf = Annotated[date | None, day_option("The business day; by default today, or the day of --known-at.")]
On = Annotated[date | None, day_option("The business day; by default today.")]
From = Annotated[date | None, day_option("The first day.", "--from")]
To = Annotated[date | None, day_option("The last day.", "--to")]
Output = Annotated[
    Path | None, typer.Option("--output", "-o", help="Write to this file: a workbook if it ends in .xlsx, else CSV.")
]
Excel = Annotated[
    bool, typer.Option("--excel", help="CSV that Japanese Excel opens: UTF-8 with a byte-order mark, and CR LF.")
]
WorkerCount = Annotated[int, typer.Option("--workers", min=1, max=256, help="Processes to share the work.")]
SuitableWorkers = Annotated[
    int | None, typer.Option(min=1, max=256, help="Processes to share the work; by default two on a large ledger.")
]
Scheduler = Annotated[
    str | None, typer.Option(metavar="ADDRESS", help="Share the work over this Dask cluster. Needs PostgreSQL.")
]


def revision_reason(revise: bool, reason: str | None) -> str | None:
    if revise and not (reason or "").strip():
        raise LedgerError(Message("ledger.revision_needs_reason"))
    return reason if revise else None


Sheet = Annotated[str | None, typer.Option("--sheet", metavar="NAME", help="The sheet to read, if several have rows.")]
Encoding = Annotated[
    str | None, typer.Option("--encoding", metavar="NAME", help="utf-8, cp932, euc-jp, iso-2022-jp or utf-16.")
]
Columns = Annotated[
    list[str] | None,
    typer.Option(
        "--column", metavar="THEIRS=OURS", help="What a heading means; with OURS blank, leave it out. Repeatable."
    ),
]

"""Runs the `gasledger` command: lists its subcommands, and is the one place where errors become messages."""

import locale
import os
import re
import sys
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from importlib import import_module
from typing import Annotated

import typer

from gasledger.cli import options
from gasledger.cli.context import context
from gasledger.cli.terminal import report_error, say, t, tell
from gasledger.errors import LedgerError
from gasledger.memory import relax_garbage_collector

# Help panel, then module, then its commands. A name that the module holds as a Typer is a group.
_COMMANDS = {
    "Set up": {"setup": "init demo settings serve backup restore", "access": "user"},
    "The day's work": {"today": "today"},
    "Tariffs and reference data": {"tariffs": "tariff quote", "reference_data": "tax holiday"},
    "Contracts and readings": {
        "imports": "import template",
        "contracts": "change forget",
        "customers": "contact move-out",
        "notes": "note",
        "metering": "release unread vacant expiring",
        "usage": "agree-usage estimate meter-error",
        "routes": "routes schedule",
        "migration": "compare",
    },
    "Billing": {"billing": "bill holds correct", "compensations": "compensation forecast"},
    "Letters": {"printing": "invoice pdf outbox combine"},
    "Fees and goodwill": {"concessions": "charge waive extend", "recurring": "recurring"},
    "Money": {"money": "pay refund write-off suspense", "collection": "statement ageing dunning debit-request"},
    "Arrears": {"arrears": "instalments crew"},
    "Takings and receipts": {"receipts": "takings receipt certificate"},
    "Payers": {"payers": "payers payer"},
    "Books": {"books": "export summary", "closing": "close closings"},
    "Mistakes": {"undoing": "batches undo"},
    "A second person": {"approvals": "approval"},
    "Disputes": {"disputes": "dispute", "what_if": "what-if"},
    "Audit": {"audit": "replay history verify seal sample rebuild"},
}
_GLOBAL_OPTIONS = ("--db", "--by", "--lang")
_OWN_OPTIONS = {("summary", "--by")}
"""After that command, the option is its own and not the global one."""


def _version(asked: bool) -> None:
    if asked:
        from importlib.metadata import version

        say(f"gasledger {version('gasledger')}")
        raise typer.Exit


def _root(
    db: Annotated[
        str, typer.Option(envvar="GASLEDGER_DB", help="A SQLite path or a postgresql:// URL.")
    ] = "gasledger.db",
    by: Annotated[
        str | None,
        typer.Option(
            envvar="GASLEDGER_USER",
            parser=options.identifier,
            metavar="NAME",
            help="Who is acting; by default your log-in name.",
        ),
    ] = None,
    lang: Annotated[
        str | None,
        typer.Option(
            envvar="GASLEDGER_LANG",
            parser=options.language,
            metavar="en|ja",
            help="The language of help, results and messages. By default Japanese in a Japanese locale.",
        ),
    ] = None,
    version: Annotated[
        bool, typer.Option("--version", callback=_version, is_eager=True, help="Show the version.")
    ] = False,
) -> None:
    """An event-sourced billing ledger for Japanese city gas.

    Start with `gasledger demo --db demo.db`. These options may come before or after the command.
    Exit status: 0 done, 1 refused or failed, 2 wrong usage, 3 done but some contracts are held.
    """
    context.db, context.by = db, by


def build(only: str | None = None) -> typer.Typer:
    """Builds the command line. With `only`, just that command is loaded, if there is one of that name."""
    app = options.group(_root.__doc__)
    app.callback()(_root)
    table = [
        (panel, module, name)
        for panel, modules in _COMMANDS.items()
        for module, names in modules.items()
        for name in names.split()
    ]
    for panel, module, name in [entry for entry in table if entry[2] == only] or table:
        command = getattr(import_module(f"gasledger.cli.{module}"), name.replace("-", "_") + "_" * (name == "import"))
        if isinstance(command, typer.Typer):
            app.add_typer(command, name=name, rich_help_panel=panel)
        else:
            app.command(name, rich_help_panel=panel)(command)
    return app


@cache
def _command(only: str | None, language: str) -> Callable[..., object]:
    command = typer.main.get_command(build(only))
    if language == "ja":
        from gasledger.cli.japanese import translate

        translate(command)
    return command


def _language(global_options: list[str], as_json: bool) -> str:
    """Chooses the language before options are parsed, as help needs. A locale leaves JSON alone, for programs."""
    words = [word for option in global_options for word in (option.split("=", 1) if option[:2] == "--" else [option])]
    asked = dict(zip(words[::2], words[1::2], strict=False)).get("--lang") or os.environ.get("GASLEDGER_LANG")
    if asked:
        with suppress(typer.BadParameter):  # The parser will report it.
            return options.language(asked)
    return "ja" if not as_json and _locale().lower().startswith("ja") else "en"


def _locale() -> str:
    if named := next(filter(None, map(os.environ.get, ("LC_ALL", "LC_MESSAGES", "LANG"))), None):
        return named
    return (locale.getlocale()[0] or "") if sys.platform == "win32" else ""


def _invoke(arguments: list[str], name: str | None) -> None:
    command = _command(name, context.language)
    if context.language == "ja":
        from gasledger.cli.japanese import invoke

        invoke(command, arguments)
    else:
        command(arguments, prog_name="gasledger")


def _split_global_options(arguments: list[str]) -> tuple[list[str], list[str]]:
    rest: list[str] = []
    hoisted, remaining = [], iter(arguments)
    for argument in remaining:
        if argument == "--":
            rest += [argument, *remaining]
        elif (option := argument.partition("=")[0]) in _GLOBAL_OPTIONS and (*rest[:1], option) not in _OWN_OPTIONS:
            value = None if "=" in argument else next(remaining, None)
            if "=" not in argument and value is None:
                return [argument], []
            hoisted += [argument] if value is None else [argument, value]
        else:
            rest.append(argument)
    return hoisted, rest


def _with_blank_override(arguments: list[str]) -> list[str]:
    """Gives a bare `--override` a blank reason, which is refused. It would otherwise swallow the next option."""
    following = [*arguments[1:], "--"]
    return [
        "--override=" if argument == "--override" and after.startswith("--") else argument
        for argument, after in zip(arguments, following, strict=False)
    ]


def run(arguments: list[str]) -> int:
    hoisted, rest = _split_global_options(arguments)
    context.as_json = "--json" in rest
    context.language = _language(hoisted, context.as_json)
    if any(re.search(r"postgres(ql)?://", argument) for argument in rest):
        # A usage error would echo the argument, password and all.
        tell(t("Give the ledger's URL with --db, or in GASLEDGER_DB."))
        return 2
    try:
        _invoke(hoisted + _with_blank_override(rest), rest[0] if rest else None)
    except SystemExit as exit_:
        return int(exit_.code or 0)
    except LedgerError as error:
        report_error(error)
    except OSError as error:
        tell(
            t(
                "The command could not finish: {detail}. Check the free disk space and permissions, then run it again.",
                detail=error,
            )
        )
    except Exception as error:
        if os.environ.get("GASLEDGER_DEBUG"):
            raise
        detail = f"{type(error).__name__}: {error}"
        tell(
            t(
                "gasledger met something unexpected ({detail}). Nothing is half recorded. Run `gasledger verify`;"
                " if that finds nothing, report it, with GASLEDGER_DEBUG=1 for the details.",
                detail=detail,
            )
        )
    return 1


def main() -> None:
    relax_garbage_collector()
    for stream in (sys.stdout, sys.stderr):
        stream.reconfigure(encoding="utf-8", errors="replace", write_through=False)  # type: ignore[union-attr]
    status = run(sys.argv[1:])
    try:
        sys.stdout.flush()
    except OSError as error:
        if not isinstance(error, BrokenPipeError):
            tell(t("The output could not be written: {detail}.", detail=error))
        os._exit(1)
    sys.exit(status)

"""Lays out help and usage errors in Japanese, with words from our catalogue.

Typer's own English mostly bypasses gettext, so an error is told from its type and fields, and never from its text. Its
commands and errors are click's, which some of its versions carry privately, so they have no type to import.
"""

import inspect
from collections.abc import Iterator
from functools import partial
from typing import Any

import typer

from gasledger.cli.terminal import say, say_table, t, tell
from gasledger.wording.catalogue import wording_for


def every_command(command: Any) -> Iterator[Any]:
    yield command
    for each in getattr(command, "commands", {}).values():
        yield from every_command(each)


def english_of(command: Any) -> Iterator[str]:
    """Returns the texts of a command's own help, as the catalogue holds them."""
    texts = (command.help, _panel_of(command), *(each.help for each in command.params))
    return (inspect.cleandoc(text) for text in texts if text)


def translate(command: Any) -> None:
    for each in every_command(command):
        each.format_help = partial(_say_help, each)


def invoke(command: Any, arguments: list[str]) -> None:
    try:
        status = command(arguments, prog_name="gasledger", standalone_mode=False)
    except typer.Abort:
        status = 1
    except Exception as error:
        if (status := getattr(error, "exit_code", None)) != 2:
            raise
        _tell_usage_error(error)
    raise SystemExit(status)


def _local(english: str | None) -> str:
    return wording_for("ja").tc("help", inspect.cleandoc(english)) if english else ""


def _panel_of(command: Any) -> str | None:
    return command.rich_help_panel if isinstance(command.rich_help_panel, str) else None


def _say_help(command: Any, context: Any, _formatter: object) -> None:
    subcommands = getattr(command, "commands", {})
    arguments = [each for each in command.params if each.param_type_name == "argument"]
    options = [each for each in command.params if each.param_type_name == "option"]
    pieces = [t("[OPTIONS]"), *(each.make_metavar(context) for each in arguments), *[t("COMMAND")] * bool(subcommands)]
    say(t("Usage: {command}", command=" ".join([context.command_path, *pieces])))
    for line in ["", *_local(command.help).splitlines()]:
        say(line)
    sections: dict[str, list[tuple[str, str]]] = {
        t("Arguments"): [(each.make_metavar(context), _described(each)) for each in arguments],
        t("Options"): [(_spelling(each, context), _described(each)) for each in options],
    }
    sections[t("Options")].append(("--help", t("Show this help.")))
    for name, each in subcommands.items():
        title = _local(_panel_of(each)) or t("Commands")
        sections.setdefault(title, []).append((name, _local(each.help).partition("\n")[0]))
    for title, rows in sections.items():
        if rows:
            say()
            say_table((title, ""), [(f"  {name}", text) for name, text in rows])


def _spelling(option: Any, context: Any) -> str:
    return ", ".join(option.opts) + ("" if option.is_flag else f" {option.make_metavar(context)}")


def _described(parameter: Any) -> str:
    parts = [_local(parameter.help)]
    if parameter.required:
        parts.append(t("[required]"))
    elif parameter.default:
        parts.append(t("[default: {value}]", value=parameter.default))
    if parameter.envvar:
        parts.append(t("[environment: {name}]", name=parameter.envvar))
    return " ".join(parts)


def _tell_usage_error(error: Any) -> None:
    if type(error).__name__ == "NoArgsIsHelpError":
        return  # Raising it has shown the help.
    tell(_fault(error))
    tell(t("See `{command} --help`.", command=error.ctx.command_path if error.ctx else "gasledger"))


def _fault(error: Any) -> str:
    kind, parameter = type(error).__name__, getattr(error, "param", None)
    name = parameter.get_error_hint(error.ctx) if parameter else ""
    if kind == "MissingParameter":
        return t("Give {name}.", name=name)
    if kind == "NoSuchOption" and error.possibilities:
        return t("There is no {name}. Did you mean {nearest:or}?", name=error.option_name, nearest=error.possibilities)
    if kind == "NoSuchOption":
        return t("There is no {name}.", name=error.option_name)
    if kind == "BadOptionUsage":
        return t("{name} lacks its value, or takes none.", name=error.option_name)
    if kind != "BadParameter":
        if commands := getattr(error.ctx.command, "commands", None):
            return t("Give one of these commands: {choices}.", choices=sorted(commands))
        return t("There are too many arguments.")
    if not parameter or hasattr(parameter.type, "func"):
        return f"{name} {error.message}".strip()  # A command or a parser of ours raised it, in Japanese.
    if choices := getattr(parameter.type, "choices", None):
        return t("{name} is one of: {choices}.", name=name, choices=list(choices))
    if hasattr(parameter.type, "min"):
        low, high = parameter.type.min, parameter.type.max or ""
        return t("{name} is a whole number in the range {low}–{high}.", name=name, low=low, high=high)
    return t("The value of {name} is not valid.", name=name)

"""Output that is safe for a terminal, in the reader's language."""

import json
import sys
import unicodedata
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from decimal import Decimal
from typing import Any

from gasledger.cli.context import context
from gasledger.errors import Hold, LedgerError
from gasledger.files.output import printable
from gasledger.memory import PackedList, pages_of
from gasledger.messages import Text
from gasledger.results import of_error
from gasledger.rules.trace import Step
from gasledger.wording.catalogue import wording_for
from gasledger.wording.documents import to_json
from gasledger.wording.explanation import explain

_ROWS_AT_ONCE = 1000


def t(english: str, /, **values: object) -> str:
    return wording_for(context.language).t(english, **values)


def tn(singular: str, plural: str, /, count: int, **values: object) -> str:
    return wording_for(context.language).tn(singular, plural, count, **values)


def local(text: Text) -> str:
    return wording_for(context.language).of(text)


def word(group: str, value: object) -> str:
    return wording_for(context.language).word(group, value)


def code_or_word(group: str, value: str) -> str:
    """Returns the word for a code. In English it returns the code itself, as exports and options spell it."""
    return value if context.language == "en" else word(group, value)


def say(text: Text = "") -> None:
    """Writes a line of the result to standard output."""
    sys.stdout.write(f"{printable(local(text))}\n")


def tell(*texts: Text) -> None:
    """Writes a line for each remark to standard error, after any result that is still buffered."""
    for text in texts:
        with suppress(OSError):
            sys.stdout.flush()
        sys.stderr.write(f"{printable(local(text))}\n")
        sys.stderr.flush()


def warn(*warnings: Text) -> None:
    for warning in warnings:
        tell(t("Warning: {warning}", warning=warning))


def can_ask() -> bool:
    return bool(sys.stdin) and sys.stdin.isatty() and sys.stderr.isatty()


def answer_to(question: str) -> str:
    tell(question)
    return sys.stdin.readline().strip()


def agrees(question: str) -> bool:
    return unicodedata.normalize("NFKC", answer_to(question)).lower() in ("y", "yes", "はい")


def say_json(value: object) -> None:
    document = to_json(value, context.language, lazily=True)
    for text in json.JSONEncoder(ensure_ascii=False, indent=2).iterencode(document):
        if not text.replace("\n", "").isprintable():
            text = "".join(c if c.isprintable() or c == "\n" else json.dumps(c)[1:-1] for c in text)
        sys.stdout.write(text)
    sys.stdout.write("\n")


def done(as_json: bool, document: object, message: str) -> None:
    if as_json:
        say_json(document)
    else:
        say(message)


def report_error(error: LedgerError) -> None:
    for problem in error.faults:
        tell(problem.located())
    tell(error.with_remedy() if isinstance(error, Hold) else error.text)
    say_steps(getattr(error, "steps", ()), tell)
    if context.as_json:
        say_json(of_error(error))


def _width(text: str) -> int:
    return len(text) if text.isascii() else sum(1 + (unicodedata.east_asian_width(c) in "WF") for c in text)


def say_table(columns: Sequence[str], rows: Iterable[Sequence[Any]], empty: str = "") -> None:
    """Prints an aligned table. It is never wrapped or cut, so that every id can be copied and every line searched."""
    lines, widths, is_numeric = PackedList([tuple(columns)]), list(map(_width, columns)), [False] * len(columns)
    for page in pages_of(rows, _ROWS_AT_ONCE):
        by_column = []
        for at, values in enumerate(zip(*page, strict=True)):
            by_column.append(cells := list(map(_cell, values)))
            widths[at] = max(widths[at], *map(_width, set(cells)))
            is_numeric[at] |= not {int, Decimal}.isdisjoint(map(type, values))
        lines.extend(zip(*by_column, strict=True))
    if len(lines) == 1:
        say(empty or t("Nothing to show."))
        return
    for line in lines:
        say("  ".join(map(_padded, line, widths, is_numeric)).rstrip())


def _padded(cell: str, width: int, to_the_right: bool) -> str:
    padding = " " * (width - _width(cell))
    return padding + cell if to_the_right else cell + padding


def _cell(value: object) -> str:
    if type(value) is str:
        return printable(value)
    if isinstance(value, bool):
        return t("yes") if value else t("no")
    if isinstance(value, int | Decimal):
        return f"{value:,}"
    return "" if value is None else printable(wording_for(context.language).format_field(value, ""))


def say_steps(steps: Sequence[Step], write: Callable[[str], None] = say) -> None:
    for number, step in enumerate(explain(steps, context.language), 1):
        write(f"{number:>3}. {step.text}")

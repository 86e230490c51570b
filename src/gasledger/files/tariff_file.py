"""Reads a tariff version from TOML, and checks it against its own examples."""

import difflib
import re
import tomllib
from collections.abc import Mapping, Sequence
from dataclasses import fields, is_dataclass
from decimal import Decimal
from importlib.resources import files
from typing import Any, NamedTuple

from pydantic import TypeAdapter, ValidationError
from pydantic_core import ErrorDetails

from gasledger.errors import LedgerError, Problem
from gasledger.files.source import Source
from gasledger.files.toml_lines import TomlLines
from gasledger.files.toml_slips import syntax_fault
from gasledger.messages import Message
from gasledger.rules import tariff
from gasledger.rules.tariff import Example, TariffDocument, TariffVersion
from gasledger.rules.tariff_check import examples
from gasledger.rules.tariff_check.findings import Finding
from gasledger.rules.tariff_check.version import errors, slips, warnings
from gasledger.rules.trace import Step
from gasledger.wording.explanation import explain

_KEYS = sorted({f.name for cls in vars(tariff).values() if is_dataclass(cls) for f in fields(cls)})
_TOP_KEYS = {each.name for each in fields(TariffDocument)}
MODEL = TypeAdapter(TariffDocument)
_MOST_FINDINGS = 100
# By the first word of pydantic's type of error.
_WANTED = {
    "bool": Message("tariff.wants_bool"),
    "date": Message("tariff.wants_date"),
    "decimal": Message("tariff.wants_number"),
    "dataclass": Message("tariff.wants_section"),
    "dict": Message("tariff.wants_section"),
    "finite": Message("tariff.wants_number"),
    "int": Message("tariff.wants_whole_number"),
    "string": Message("tariff.wants_text"),
    "tuple": Message("tariff.wants_list"),
}


class TariffFile(NamedTuple):
    version: TariffVersion
    warnings: list[Message]
    examples: tuple[Example, ...]
    """The published bills that it gives, all of which it reproduces."""
    slips: list[Problem]
    """Figures that look mistyped. Recording the version then needs an override."""

    @property
    def doubts(self) -> list[Message]:
        """Returns all that a check should show."""
        return [*(slip.located() for slip in self.slips), *self.warnings]


class _ProblemOnLine(Problem):
    def place_of_row(self) -> Message:
        return Message("input.line", line=self.row)


class MissedExample(LedgerError):
    """The refusal of a tariff that misses its own examples. `steps` are the working of the first that it misses."""

    def __init__(self, message: Message, problems: Sequence[Problem], steps: Sequence[Step]) -> None:
        super().__init__(message, problems)
        self.args = (message, problems, steps)
        self.steps = list(steps)

    def __str__(self) -> str:
        return "\n".join([super().__str__(), *(step.text for step in explain(self.steps, "en"))])


class FaultyTariff(Exception):
    """What keeps a tariff's keys from being used, whether they came from a file or were typed at the desk."""

    def __init__(self, findings: list[Finding], steps: Sequence[Step] | None = None) -> None:
        super().__init__(findings, steps)
        self.findings = findings
        self.steps = steps
        """The working of the first example that it misses, if that is what is wrong."""


def checked(keys: Mapping[str, Any]) -> TariffDocument:
    """Makes a document of a tariff's keys. Raises `FaultyTariff` unless it is sound and reproduces its examples."""
    try:
        document = MODEL.validate_python(keys)
    except ValidationError as error:
        raise FaultyTariff([_finding(detail) for detail in error.errors()]) from None
    version = document.version
    if found := errors(version) or list(examples.faults(version, document.examples)):
        raise FaultyTariff(found)
    if misses := list(examples.misses(version, document.examples)):
        raise FaultyTariff([*(miss.finding for miss in misses), *slips(version), *warnings(version)], misses[0].steps)
    return document


def read_tariff(source: Source) -> TariffFile:
    text = source.decode().text.replace("\r\n", "\n").replace("\r", "\n")
    try:
        document = checked(tomllib.loads(text, parse_float=Decimal))
    except (ValueError, RecursionError, ArithmeticError) as error:
        raise LedgerError(syntax_fault(source.name, text, error)) from None
    except FaultyTariff as faulty:
        problems = _problems(source, text, faulty.findings)
        if faulty.steps is None:
            raise LedgerError(Message("tariff.unusable", file=source.name), problems) from None
        raise MissedExample(Message("tariff.misses_examples", file=source.name), problems, faulty.steps) from None
    version = document.version
    unusual = [problem.located() for problem in _problems(source, text, warnings(version))]
    return TariffFile(version, unusual, document.examples, _problems(source, text, slips(version)))


def bundled() -> list[Source]:
    found = (entry for entry in files("gasledger").joinpath("tariffs").iterdir() if entry.name.endswith(".toml"))
    return sorted(Source(entry.name, entry.read_bytes()) for entry in found)


def _problems(source: Source, text: str, findings: list[Finding]) -> list[Problem]:
    lines = TomlLines(text)
    return [
        _ProblemOnLine(source.name, lines.line_of(key), None, None, Message("tariff.finding", key=key, fault=fault))
        for key, fault in findings[:_MOST_FINDINGS]
    ]


def _finding(detail: ErrorDetails) -> Finding:
    parts: tuple[Any, ...] = detail["loc"]
    key = "".join(f"[{part + 1}]" if isinstance(part, int) else f".{part}" for part in parts).lstrip(".")
    if detail["type"] == "unexpected_keyword_argument":
        if parts[-1] in _TOP_KEYS:
            return Finding(key, Message("tariff.belongs_at_top"))
        nearest = difflib.get_close_matches(str(parts[-1]), [known for known in _KEYS if known != parts[-1]], 1, 0)[0]
        return Finding(key, Message("tariff.unknown_key", nearest=nearest))
    if detail["type"] == "missing":
        return Finding(key, Message("tariff.missing_key"))
    if key == "discount" and isinstance(detail["input"], list):
        return Finding(key, Message("tariff.discount_is_one"))
    if detail["type"] == "tuple_type" and isinstance(detail["input"], dict):
        return Finding(key, Message("tariff.needs_a_list", key=key))
    if detail["type"] == "literal_error":
        choices = re.findall(r"'(\w+)'", detail["ctx"]["expected"])
        return Finding(key, Message("tariff.not_a_choice", value=str(detail["input"])[:60], choices=choices))
    wanted = _WANTED.get(detail["type"].partition("_")[0], Message("tariff.wants_other"))
    return Finding(key, Message("tariff.bad_value", value=str(detail["input"])[:60], detail=wanted))

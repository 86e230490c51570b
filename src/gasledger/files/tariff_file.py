"""Reads a tariff version from TOML."""

import difflib
import tomllib
from dataclasses import fields, is_dataclass
from decimal import Decimal
from importlib.resources import files
from typing import Any, NamedTuple

from pydantic import TypeAdapter, ValidationError
from pydantic_core import ErrorDetails

from gasledger.errors import LedgerError, Problem
from gasledger.files.source import Source
from gasledger.messages import Message
from gasledger.rules import tariff, tariff_check
from gasledger.rules.tariff import TariffVersion
from gasledger.rules.tariff_check import Finding

_KEYS = sorted({f.name for cls in vars(tariff).values() if is_dataclass(cls) for f in fields(cls)})
_MODEL = TypeAdapter(TariffVersion)


class TariffFile(NamedTuple):
    version: TariffVersion
    warnings: list[Message]


def read_tariff(source: Source) -> TariffFile:
    try:
        text = source.data.decode(source.encoding()).replace("\r\n", "\n").replace("\r", "\n")
        version = _MODEL.validate_python(tomllib.loads(text, parse_float=Decimal))
        errors = tariff_check.errors(version)
    except ValidationError as error:
        errors = [_finding(detail) for detail in error.errors()]
    except (ValueError, RecursionError, ArithmeticError) as error:
        raise LedgerError(Message("tariff.bad_toml", file=source.name, detail=str(error))) from None
    if errors:
        problems = [_problem(source, finding) for finding in errors]
        raise LedgerError(Message("tariff.unusable", file=source.name), problems)
    return TariffFile(version, [_problem(source, finding).located() for finding in tariff_check.warnings(version)])


def _problem(source: Source, finding: Finding) -> Problem:
    return Problem(source.name, None, None, None, Message("tariff.finding", key=finding.key, fault=finding.message))


def bundled() -> list[Source]:
    found = (entry for entry in files("gasledger").joinpath("tariffs").iterdir() if entry.name.endswith(".toml"))
    return sorted(Source(entry.name, entry.read_bytes()) for entry in found)


def _finding(detail: ErrorDetails) -> Finding:
    parts: tuple[Any, ...] = detail["loc"]
    key = "".join(f"[{part + 1}]" if isinstance(part, int) else f".{part}" for part in parts).lstrip(".")
    if detail["type"] == "unexpected_keyword_argument":
        nearest = difflib.get_close_matches(str(parts[-1]), [known for known in _KEYS if known != parts[-1]], 1, 0)[0]
        return Finding(key, Message("tariff.unknown_key", nearest=nearest))
    if detail["type"] == "missing":
        return Finding(key, Message("tariff.missing_key"))
    return Finding(key, Message("tariff.bad_value", value=str(detail["input"])[:60], detail=detail["msg"]))

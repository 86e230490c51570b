"""Writes a tariff version as the TOML file that would record it."""

from dataclasses import fields, is_dataclass
from decimal import Decimal
from typing import Any

import tomli_w

from gasledger.rules.tariff import TariffVersion


def toml_of(version: TariffVersion) -> str:
    """Writes out every key that has a value, so that the file means the same if a default ever changes."""
    return tomli_w.dumps(_written(version))


def file_name_of(version: TariffVersion) -> str:
    return f"{version.id}-{version.effective}.toml"


def _written(value: Any) -> Any:
    if is_dataclass(value):
        keys = ((each, getattr(value, each.name)) for each in fields(value))
        return {each.name: _written(item) for each, item in keys if not _says_nothing(each.name, item, each.default)}
    if isinstance(value, dict):
        return {name: _written(item) for name, item in value.items()}
    if isinstance(value, tuple):
        return [_written(item) for item in value]
    return int(value) if isinstance(value, Decimal) and "." not in str(value) and not value % 1 else value


def _says_nothing(key: str, value: object, default: object) -> bool:
    """An empty list is kept where it overrides a default, as having no weekly holidays does."""
    return value is None or value == {} or value == default == () or (key == "assumed" and not value)

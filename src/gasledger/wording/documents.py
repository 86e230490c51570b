"""Results as JSON documents, the same from the command line, the Python interface and the web API."""

from dataclasses import fields, is_dataclass
from datetime import date
from decimal import Decimal
from fractions import Fraction
from typing import Any

Document = dict[str, Any]


def plain(result: object) -> Document:
    document: Document = to_json(result)
    return document


def to_json(value: Any) -> Any:
    """Decimals become text, so that no reader takes them for floats."""
    if isinstance(value, str | Decimal | Fraction):
        return (
            f"{value:f}" if isinstance(value, Decimal) else str.__str__(value) if isinstance(value, str) else str(value)
        )
    if isinstance(value, date):
        return value.isoformat()
    if is_dataclass(value):
        return {field.name: to_json(getattr(value, field.name)) for field in fields(value)}
    if isinstance(value, dict) or hasattr(value, "_asdict"):
        return {
            str(key): to_json(item) for key, item in (value if isinstance(value, dict) else value._asdict()).items()
        }
    return [to_json(item) for item in value] if isinstance(value, list | tuple) else value

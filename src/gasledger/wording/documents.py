"""Results as JSON documents, the same from the command line, the Python interface and the web API."""

from dataclasses import fields, is_dataclass
from datetime import date
from decimal import Decimal
from fractions import Fraction
from typing import Any

from msgspec import Struct
from msgspec.structs import asdict

from gasledger.messages import Message
from gasledger.rules.trace import Step
from gasledger.wording.catalogue import wording_for
from gasledger.wording.explanation import explain_step

Document = dict[str, Any]


def document_of(result: object, steps_in: str = "en") -> Document:
    document: Document = to_json(result, steps_in)
    return document


def to_json(value: Any, steps_in: str = "en", messages_in: str = "en") -> Any:
    """Programs read these, so only steps follow the reader's language unless the caller says otherwise."""

    def convert(item: Any) -> Any:
        if item is None or isinstance(item, str | int):
            return item
        if isinstance(item, Decimal):
            return f"{item:f}"  # As text, so that no reader takes it for a float.
        if isinstance(item, Fraction):
            return str(item)
        if isinstance(item, date):
            return item.isoformat()
        if isinstance(item, Message):
            return wording_for(messages_in).of(item)
        if isinstance(item, Step):
            return convert(explain_step(item, wording_for(steps_in)))
        if is_dataclass(item):
            return {field.name: convert(getattr(item, field.name)) for field in fields(item)}
        if isinstance(item, Struct):
            return convert(asdict(item))
        if hasattr(item, "_asdict"):
            return convert(item._asdict())
        if isinstance(item, dict):
            return {str(key): convert(each) for key, each in item.items()}
        return [convert(each) for each in item] if isinstance(item, list | tuple) else item

    return convert(value)

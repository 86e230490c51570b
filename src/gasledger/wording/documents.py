"""Results as JSON documents, the same from the command line, the Python interface and the web API."""

from collections.abc import Iterator
from dataclasses import fields, is_dataclass
from datetime import date
from decimal import Decimal
from fractions import Fraction
from typing import Any

from msgspec import Struct
from msgspec.structs import asdict

from gasledger.memory import PackedList
from gasledger.messages import Message
from gasledger.rules.trace import Step
from gasledger.wording.catalogue import wording_for
from gasledger.wording.explanation import explain_step

Document = dict[str, Any]


class _Streamed(list[Any]):
    """An iterator that the JSON encoder takes for a list. It can be read only once."""

    def __init__(self, items: Iterator[Any], length: int) -> None:
        self._items, self._length = items, length

    def __iter__(self) -> Iterator[Any]:
        return self._items

    def __len__(self) -> int:
        return self._length


def document_of(result: object, steps_in: str = "en") -> Document:
    document: Document = to_json(result, steps_in)
    return document


def to_json(value: Any, steps_in: str = "en", messages_in: str = "en", *, lazily: bool = False) -> Any:
    """Converts a result to JSON's types.

    Programs read these, so only steps follow the reader's language unless the caller says otherwise.
    A document that is made `lazily` is fit only for `JSONEncoder.iterencode`, and needs no memory for its long lists.
    """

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
        if lazily and isinstance(item, PackedList):
            return _Streamed(map(convert, item), len(item))
        return [convert(each) for each in item] if isinstance(item, list | tuple | PackedList) else item

    return convert(value)

"""The shape that a result has as JSON, for the API's description."""

from dataclasses import is_dataclass
from functools import cache, reduce
from operator import or_
from types import UnionType
from typing import Any, get_args, get_origin, get_type_hints

from pydantic import create_model

from gasledger.messages import Message
from gasledger.rules.trace import Step
from gasledger.wording.explanation import Explained


@cache
def documented(kind: Any) -> Any:
    """Returns the type of a result's JSON, as `wording.documents` writes it.

    A message is text, a step is explained, and a named tuple is an object.
    """
    if kind in (Message, Step):
        return str if kind is Message else Explained
    if is_dataclass(kind) or hasattr(kind, "_fields"):
        fields: dict[str, Any] = {name: (documented(hint), ...) for name, hint in get_type_hints(kind).items()}
        return create_model(kind.__name__, **fields)
    if origin := get_origin(kind):
        arguments = tuple(map(documented, get_args(kind)))
        return reduce(or_, arguments) if origin is UnionType else origin[arguments]
    return kind

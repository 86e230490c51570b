"""What there is to say, as a code with values. `gasledger.wording` finds the words, in the reader's language."""

from collections.abc import Callable
from typing import ClassVar, Literal

Language = Literal["en", "ja"]


class Message:
    """A message's code and values. A value may be a date, a number, text, another message, or a list of those."""

    __slots__ = ("code", "values")

    in_english: ClassVar[Callable[["Message"], str]]
    """What puts it into English for a traceback. The package sets it, since this layer knows no words."""

    def __init__(self, code: str, /, **values: object) -> None:
        self.code = code
        self.values = values

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Message) and (self.code, self.values) == (other.code, other.values)

    def __hash__(self) -> int:
        return hash(repr(self))

    def __repr__(self) -> str:
        return f"Message({self.code!r}, **{self.values!r})"

    def __str__(self) -> str:
        return Message.in_english(self)


def N_(english: str) -> str:
    """Marks English for the catalogue where the reader is not yet known. Whoever shows it passes it to `t`."""
    return english


Text = Message | str
"""Anything to show. A plain string is someone's own words, and is never translated."""

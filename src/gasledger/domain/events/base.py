"""What every event has: its two times, its batch and its causes."""

from collections.abc import Sequence
from datetime import date, datetime
from decimal import Decimal
from functools import lru_cache
from typing import NamedTuple, TypeVar

from msgspec import Struct, msgpack
from msgspec.structs import replace

from gasledger.messages import Message, Text

ZERO = Decimal(0)


class Cause(Struct, omit_defaults=True, gc=False):
    """Why an event came about: the code of a message with its values, someone's own words, or both."""

    code: str = ""
    values: dict[str, str] = {}
    words: str | None = None

    @property
    def text(self) -> Text:
        if not self.code:
            return self.words or ""
        message = Message(self.code, **self.values)
        return Message("cause.with_words", cause=message, words=self.words) if self.words else message


def cause(code: str, /, **values: object) -> Cause:
    return Cause(code, {name: str(value) for name, value in values.items()})


class Event(Struct, kw_only=True, omit_defaults=True, gc=False, tag_field="schema", tag=1):
    """A fact of business date `on`. The rest say when, by whom, in which batch, from where and why it was recorded."""

    on: date
    at: datetime | None = None
    by: str = ""
    batch: int | None = None
    """The number of its batch. None in what format 1 recorded."""
    file: str | None = None
    row: int | None = None
    reason: str | None = None
    """Someone's own words. Where there are `causes`, their English, for programs that read only this."""
    causes: tuple[Cause, ...] = ()
    undoes: int | None = None
    """The batch whose events are from here on as if never recorded. Each stream that it touched gets such an event."""

    @property
    def why(self) -> tuple[Cause, ...]:
        return self.causes or ((Cause(words=self.reason),) if self.reason else ())


E = TypeVar("E", bound=Event)


def unrecorded(event: E) -> E:
    """Gives a copy without the marks of its recording, to be recorded anew."""
    return replace(event, at=None, by="", batch=None, file=None, row=None, reason=None, causes=())


def text_of(causes: Sequence[Cause]) -> Message | None:
    return _text_of(_encode(causes)) if causes else None


def english_of(causes: Sequence[Cause]) -> str:
    return _english_of(_encode(causes))


# All the differences of a run share a few causes. They are remembered encoded, since a cause cannot be hashed.
_encode = msgpack.Encoder().encode


@lru_cache(maxsize=256)
def _text_of(encoded: bytes) -> Message:
    return Message("cause.all", causes=[each.text for each in msgpack.decode(encoded, type=list[Cause])])


@lru_cache(maxsize=256)
def _english_of(encoded: bytes) -> str:
    return str(_text_of(encoded))


class Recorded(NamedTuple):
    """An event in its place in the log."""

    position: int
    stream: str
    version: int
    event: Event

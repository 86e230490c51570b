"""Catches an identifier that Excel or a keyboard has changed a little: 123 for 000123, or MーA1 for M-A1."""

from collections.abc import Iterable

from gasledger.likeness import likeness_key
from gasledger.messages import Message


class LookAlikes:
    def __init__(self, known: Iterable[str]) -> None:
        self._by_key: dict[str, tuple[str, ...]] = {}
        for identifier in known:
            self.add(identifier)

    def add(self, identifier: str) -> tuple[str, ...]:
        """Adds an identifier, and returns those that it could be taken for. One that is known already has none."""
        key = likeness_key(identifier)
        if identifier in (alike := self._by_key.get(key, ())):
            return ()
        self._by_key[key] = (*alike, identifier)
        return alike

    def warnings(self, identifier: str, column: str, row: int | None) -> list[Message]:
        return [warning(identifier, alike[0], column, row)] if (alike := self.add(identifier)) else []


def warning(identifier: str, known: str, column: str, row: int | None) -> Message:
    said = Message("input.looks_like", column=column, new=identifier, known=known)
    return Message("books.in_row", what=said, row=row) if row else said


def with_hint(refusal: Message, alike: list[str]) -> Message:
    return Message("input.did_you_mean", refusal=refusal, alike=alike[:3]) if alike else refusal

"""A table with one entry for each kind of something: of stream, event, money, batch or input file."""

from collections.abc import Mapping
from typing import NoReturn, TypeVar

K = TypeVar("K")
V = TypeVar("V")


class UndeclaredKind(LookupError):
    """The error for a kind with no entry in its table. It is new and was left out, or the stored data is damaged."""


class Kinds(dict[K, V]):
    """Gives each kind's entry, and names the table that lacks one instead of guessing."""

    def __init__(self, table: str, entries: Mapping[K, V]) -> None:
        super().__init__(entries)
        self.table = table

    def __missing__(self, kind: K) -> NoReturn:
        raise UndeclaredKind(f"{getattr(kind, '__name__', kind)} has no entry in {self.table}")

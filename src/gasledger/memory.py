"""Keeps a command's memory small, at any number of contracts."""

import gc
import heapq
import pickle
import zlib
from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby, islice
from typing import Any, TypeVar

T = TypeVar("T")
Ordered = TypeVar("Ordered", bound=tuple[Any, ...])
_ITEMS_A_PACK = 5000
_SORTED_AT_ONCE = 100_000
HANDFUL = 64
"""Contracts to take at once. They fit the processor's cache, so decoding, deciding and encoding take a third less."""


def relax_garbage_collector() -> None:
    """Makes garbage collection rarer.

    Batches allocate many objects and almost no cycles, so the default would rescan them over and over.
    It is for processes that gasledger owns. A program that imports it as a library is left alone.
    """
    gc.set_threshold(200_000, 20, 100)


def shorten_garbage_collections() -> None:
    """Makes each collection brief, for a server whose pages wait for it. Call it once the program is loaded."""
    gc.freeze()
    gc.set_threshold(10_000, 20, 100)


def pages_of(items: Iterable[T], size: int) -> Iterator[list[T]]:
    remaining = iter(items)
    while page := list(islice(remaining, size)):
        yield page


def sorted_in_packs(items: Iterable[Ordered]) -> Iterator[Ordered]:
    return heapq.merge(*(PackedList(sorted(page)) for page in pages_of(items, _SORTED_AT_ONCE)))


class PackedList(Sequence[T]):
    """A list that holds all but its latest few thousand items compressed, for results with an item per contract."""

    def __init__(self, items: Iterable[T] = ()) -> None:
        self._packs: list[bytes] = []
        self._latest: list[T] = []
        self.extend(items)

    def append(self, item: T) -> None:
        self._latest.append(item)
        if len(self._latest) == _ITEMS_A_PACK:
            self._packs.append(zlib.compress(pickle.dumps(self._latest), 1))
            self._latest = []

    def extend(self, items: Iterable[T]) -> None:
        for item in items:
            self.append(item)

    def __len__(self) -> int:
        return len(self._packs) * _ITEMS_A_PACK + len(self._latest)

    def __iter__(self) -> Iterator[T]:
        for pack in self._packs:
            yield from _unpacked(pack)
        yield from self._latest

    def __reversed__(self) -> Iterator[T]:
        return self._items_at(reversed(range(len(self))))

    def __getitem__(self, index: Any) -> Any:
        places = range(len(self))[index]
        return next(self._items_at([places])) if isinstance(places, int) else list(self._items_at(places))

    def _items_at(self, places: Iterable[int]) -> Iterator[T]:
        """Yields the items at these indexes, opening a pack once for each run of indexes in it."""
        for number, in_pack in groupby(places, lambda place: place // _ITEMS_A_PACK):
            pack = _unpacked(self._packs[number]) if number < len(self._packs) else self._latest
            yield from (pack[place % _ITEMS_A_PACK] for place in in_pack)


def _unpacked(pack: bytes) -> Any:
    return pickle.loads(zlib.decompress(pack))

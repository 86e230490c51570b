"""Keeps a command's memory small, at any number of contracts."""

import gc
import heapq
import pickle
import zlib
from collections.abc import Iterable, Iterator, Sequence
from itertools import islice
from typing import Any, TypeVar

T = TypeVar("T")
Ordered = TypeVar("Ordered", bound=tuple[Any, ...])
_ITEMS_A_PACK = 5000
_SORTED_AT_ONCE = 100_000
_HANDFUL = 64


def relax_garbage_collector() -> None:
    """Batches allocate many objects and almost no cycles, so the default would rescan them over and over.

    It is for processes that gasledger owns. A program that imports it as a library is left alone.
    """
    gc.set_threshold(200_000, 20, 100)


def handfuls(items: Iterable[T]) -> Iterator[list[T]]:
    """So few contracts fit in the processor's cache, where decoding, deciding and encoding them take a third less."""
    return pages_of(items, _HANDFUL)


def pages_of(items: Iterable[T], size: int) -> Iterator[list[T]]:
    remaining = iter(items)
    while page := list(islice(remaining, size)):
        yield page


def sorted_in_packs(items: Iterable[Ordered]) -> Iterator[Ordered]:
    return heapq.merge(*(PackedList(sorted(page)) for page in pages_of(items, _SORTED_AT_ONCE)))


class PackedList(Sequence[T]):
    """For a result with an item for each contract. All but the latest few thousand are held compressed."""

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
            yield from pickle.loads(zlib.decompress(pack))
        yield from self._latest

    def __getitem__(self, index: Any) -> Any:
        places = range(len(self))[index]
        if isinstance(places, int):
            return next(islice(self, places, None))
        return list(islice(self, places.start, places.stop, places.step))

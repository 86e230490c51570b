"""How long work tells a face of its progress."""

from collections.abc import Callable
from contextlib import AbstractContextManager, nullcontext

Advance = Callable[[int], None]


class Observer:
    """A listener that is told of long work and of waiting. This one says nothing."""

    def waiting(self) -> None:
        pass

    def progress(self, activity: str, total: int | None) -> AbstractContextManager[Advance]:
        """Shows the progress of an activity, which is one of `word.activity` in the catalogue."""
        return nullcontext(lambda _: None)

"""What every aggregate shares: a method that folds each of its events, and a history that may have undone ones."""

from collections.abc import Callable, Sequence
from typing import Any, ClassVar, TypeVar

from gasledger.domain.effective import is_effective, undone_in
from gasledger.domain.events import Event, Recorded
from gasledger.domain.kinds import Kinds

Fold = Callable[[Any, Any], None]
F = TypeVar("F", bound=Fold)


def folds(*events: type[Event]) -> Callable[[F], F]:
    """Marks the method that applies these events to the state. It holds no rule, since every replay runs it."""

    def mark(method: F) -> F:
        vars(method)["events"] = events
        return method

    return mark


class Aggregate:
    __slots__ = ()  # So that a `Struct` can be one.

    FOLDS: ClassVar[Kinds[type[Event], Fold]] = Kinds("", {})
    version: int

    def __init_subclass__(cls) -> None:
        own = {event: method for method in vars(cls).values() for event in getattr(method, "events", ())}
        cls.FOLDS = Kinds(f"the folds of {cls.__name__}", cls.FOLDS | own)

    def apply(self, event: Event, version: int) -> None:
        """Folds in the event that has that version in its stream."""
        self.version = version  # type: ignore[misc]  # Each subclass has the slot.
        self.FOLDS[type(event)](self, event)

    def pass_over(self, event: Event, version: int) -> None:
        """Takes up the version of an event that was undone, or that undoes others, and nothing else of it."""
        self.version = version  # type: ignore[misc]

    def catch_up(self, history: Sequence[Recorded]) -> None:
        """Folds in the effective events. Any undo among them must be of a batch that lies wholly among them."""
        undone = undone_in(history)
        for _, _, version, event in history:
            if not undone or is_effective(event, undone):
                self.apply(event, version)
            else:
                self.pass_over(event, version)

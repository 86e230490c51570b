"""The one way to change the ledger."""

from abc import ABC, abstractmethod
from typing import ClassVar, Generic, TypeVar

from gasledger.application.plans import Heading
from gasledger.application.work import Work

R = TypeVar("R")


class Request(ABC, Generic[R]):
    """What someone asks to record. `LedgerApplication.preview` plans it, and `execute` saves it as one batch."""

    in_parts: ClassVar[bool] = False
    """A run, whose pages are independent. Unless it is bound to a plan, it commits each as it goes."""
    is_run: ClassVar[bool] = False
    """It issues charges or reminders on the business day of its heading."""
    is_rehearsed: ClassVar[bool] = False
    """It reads back what it has recorded, as a long import does. So its preview must write, and roll back."""

    @abstractmethod
    def heading(self) -> Heading: ...

    @abstractmethod
    def decide(self, work: Work) -> R:
        """Loads aggregates, calls their commands and hands the events to `work`. It must have no other effect."""

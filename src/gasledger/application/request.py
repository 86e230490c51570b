"""The one way to change the ledger."""

from abc import ABC, abstractmethod
from contextlib import AbstractContextManager, nullcontext
from typing import ClassVar, Generic, TypeVar

from gasledger.application.batch_work import BatchWork
from gasledger.application.plans import BatchHeader

R = TypeVar("R")


class Request(ABC, Generic[R]):
    """What someone asks to record. `LedgerApplication.preview` plans it, and `execute` saves it as one batch."""

    is_rehearsed: ClassVar[bool] = False
    """Whether it reads back what it records, as a long import does. Its preview must then write, and roll back."""
    may_need_second_person: ClassVar[bool] = False
    """Whether it can be kept for approval. It must then be a dataclass that JSON can hold, and not be rehearsed."""

    @abstractmethod
    def header(self) -> BatchHeader: ...

    def look_ahead(self, work: BatchWork) -> None:
        """Notes the cautions that must be met before anything is decided, since a run commits as it goes."""
        header = self.header()
        if header.traits.is_run:
            work.cautions.note_run(header.on)

    @abstractmethod
    def decide(self, work: BatchWork) -> R:
        """Loads aggregates, calls their commands and hands the events to `work`. It must have no other effect."""

    def delivered(self, result: R) -> AbstractContextManager[None]:
        """Makes what must exist outside the ledger before the batch is committed, and takes it back if that fails."""
        return nullcontext()

    def outgoing_yen(self, result: R) -> int:
        """Gives the yen that it pays out or gives up. Charges that it raises do not count against that."""
        return 0

    def approved_yen(self, work: BatchWork, result: R) -> int:
        """Gives how much of the outgoing yen a second person has approved already, and need not approve again."""
        return 0

    def earlier_yen(self, work: BatchWork, result: R) -> int:
        """Adds up recent yen of the same kind. They count towards the limit, so splitting a sum cannot avoid it."""
        return 0

    def loosens_limit(self, result: R, limit_yen: int) -> bool:
        """Tells whether it needs a second person whatever its yen, as a change of the limit or of prices does."""
        return False

    def contracts_moved(self, result: R) -> set[str]:
        """Gives the contracts that it turns out to move, if the request itself names none."""
        return set()

    def to_keep(self, result: R) -> "Request[R]":
        """Gives the request as it is kept for a second person. It must mean the same later, and need no file."""
        return self

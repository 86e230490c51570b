"""What `verify` found."""

from dataclasses import dataclass, field

from gasledger.domain.codec import UnreadableEvent
from gasledger.domain.receivables import NeedsHistory
from gasledger.storage import schema
from gasledger.storage.database import Row

MOST_FAULTS = 1000
# What folding a forged or damaged history can raise.
INCOHERENT = (UnreadableEvent, NeedsHistory, LookupError, StopIteration, TypeError, ValueError, ArithmeticError)


@dataclass
class Verification:
    events: int = 0
    contracts: int = 0
    charges: int = 0
    receivables_yen: int = 0
    seal: str = ""
    sealed_position: int | None = None
    faults: list[str] = field(default_factory=list)

    @property
    def ok(self) -> bool:
        return not self.faults

    def fault(self, message: str) -> None:
        if len(self.faults) <= MOST_FAULTS:
            self.faults.append(message if len(self.faults) < MOST_FAULTS else "More faults follow, and are not listed.")

    def add(self, other: "Verification") -> None:
        self.contracts += other.contracts
        self.charges += other.charges
        self.receivables_yen += other.receivables_yen
        for message in other.faults:
            self.fault(message)


def edits(table: str, found: Row, wanted: Row) -> str:
    differing = [
        (name, was, should)
        for name, was, should in zip(schema.COLUMNS[table], found, wanted, strict=False)
        if was != should
    ]
    return "; ".join(
        f"{name} differs" if name == "state" else f"{name} is {was}, and the events give {should}"
        for name, was, should in differing
    )

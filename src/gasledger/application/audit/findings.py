"""What `verify` found."""

from dataclasses import dataclass, field

from gasledger.messages import Message
from gasledger.storage import schema
from gasledger.storage.database import Row

MOST_FAULTS = 1000


@dataclass
class Verification:
    events: int = 0
    contracts: int = 0
    charges: int = 0
    invoices: int = 0
    checkpoints: int = 0
    closed_months: int = 0
    receivables_yen: int = 0
    seal: str = ""
    sealed_position: int | None = None
    since_position: int | None = None
    """The position of an earlier seal. All figures but `events` are then of what came after, even the yen."""
    faults: list[Message] = field(default_factory=list)

    @property
    def ok(self) -> bool:
        return not self.faults

    def fault(self, message: Message) -> None:
        if len(self.faults) <= MOST_FAULTS:
            self.faults.append(message if len(self.faults) < MOST_FAULTS else Message("audit.more_faults"))

    def add(self, other: "Verification") -> None:
        self.contracts += other.contracts
        self.charges += other.charges
        self.invoices += other.invoices
        self.checkpoints += other.checkpoints
        self.receivables_yen += other.receivables_yen
        for message in other.faults:
            self.fault(message)


def row_fault(table: str, key: object, found: Row | None, wanted: Row) -> Message:
    """Says how the row at a log position differs from the one that the events give."""
    if not found:
        return Message("audit.event_row_missing", table=table, position=wanted[0], key=key)
    edited = edits(table, found, wanted)
    return Message("audit.event_row_edited", table=table, position=wanted[0], key=key, edits=edited)


def edits(table: str, found: Row, wanted: Row) -> list[Message]:
    differences = []
    for column, was, should in zip(schema.COLUMNS[table], found, wanted, strict=False):
        if was != should and column == "state":
            differences.append(Message("audit.state_differs"))
        elif was != should:
            differences.append(Message("audit.column_differs", column=column, found=str(was), wanted=str(should)))
    return differences

"""The CallNotes aggregate: what staff have written down of the calls about one contract or payer.

It has a stream of its own, so that no note is in a contract's history or snapshot, or stands in the way of an undo.
"""

from dataclasses import dataclass, field
from datetime import date

from gasledger.domain import events as ev
from gasledger.domain.aggregate import Aggregate, folds
from gasledger.domain.decisions import ALREADY_RECORDED, Decision, refusal


@dataclass
class CallNotes(Aggregate):
    id: str
    version: int = 0
    last_number: int = 0
    notes: dict[int, ev.CallNoted] = field(default_factory=dict)
    """Those that have not been erased, by number."""
    withdrawals: dict[int, ev.CallNoteWithdrawn] = field(default_factory=dict)

    def add(self, text: str, on: date) -> ev.CallNoted:
        """Adds a note, given the digest of its text."""
        return ev.CallNoted(on=on, contract=self.id, number=self.last_number + 1, text=text)

    def withdraw(self, number: int, on: date) -> Decision:
        if number not in self.notes:
            raise refusal("number", "call.no_such_note", contract=self.id, number=number)
        if number in self.withdrawals:
            return ALREADY_RECORDED
        return Decision([ev.CallNoteWithdrawn(on=on, contract=self.id, number=number)])

    def erase(self, through: int, on: date) -> Decision:
        if not any(number <= through for number in self.notes):
            return ALREADY_RECORDED
        return Decision([ev.CallNotesErased(on=on, contract=self.id, number=through)])

    @folds(ev.CallNoted)
    def _noted(self, event: ev.CallNoted) -> None:
        self.notes[event.number], self.last_number = event, event.number

    @folds(ev.CallNoteWithdrawn)
    def _withdrawn(self, event: ev.CallNoteWithdrawn) -> None:
        self.withdrawals[event.number] = event

    @folds(ev.CallNotesErased)
    def _erased(self, event: ev.CallNotesErased) -> None:
        self.notes = {number: note for number, note in self.notes.items() if number > event.number}

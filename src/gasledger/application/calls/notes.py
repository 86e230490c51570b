"""Notes of calls. Their text is personal, so it is kept in the vault and nowhere else."""

from dataclasses import dataclass
from datetime import date, datetime
from typing import NamedTuple

from gasledger import clock
from gasledger.application.batch_work import BatchWork
from gasledger.application.ledger_application import LedgerApplication
from gasledger.application.money.statements import known_by
from gasledger.application.plans import BatchHeader
from gasledger.application.request import Request
from gasledger.domain import events as ev
from gasledger.domain.call_notes import CallNotes
from gasledger.domain.decisions import refusal
from gasledger.domain.stream_kinds import CALL_NOTES, PAYER, folded
from gasledger.files import cells
from gasledger.files.card_numbers import has_card_number
from gasledger.messages import Message
from gasledger.storage import streams, vault
from gasledger.storage.read_models import payers


class Note(NamedTuple):
    number: int
    date: date
    at: datetime | None
    by: str
    text: str
    withdrawn_at: datetime | None
    withdrawn_by: str | None
    is_of_an_undone_opening: bool
    """Whether the contract has been opened again since, perhaps for someone else."""


def note_text(typed: str) -> str:
    """Reads what was typed. Refuses a blank, and a card's number."""
    if not (text := cells.free_text(typed.replace("\r\n", "\n"))):
        raise cells.BadValue(Message("call.empty_note"))
    if has_card_number(text):
        raise cells.BadValue(Message("call.card_number"))
    return text


@dataclass(frozen=True)
class AddNote(Request[int]):
    """Adds a note to a contract or a payer. The result is its number."""

    contract: str
    text: str

    def header(self) -> BatchHeader:
        return BatchHeader("note", clock.today())

    def decide(self, work: BatchWork) -> int:
        text = note_text(self.text)
        if self._is_forgotten(work):
            raise refusal("note", "call.forgotten", contract=self.contract)
        digest = work.personal.offer(self.contract, {"text": text})
        work.record(noted := work.load(CALL_NOTES, self.contract).add(digest, clock.today()))
        return noted.number

    def _is_forgotten(self, work: BatchWork) -> bool:
        if payers.ids_in_use(work.db, [self.contract]):
            return work.load(PAYER, self.contract).is_forgotten
        return work.repository.contract(self.contract).archive.is_forgotten


@dataclass(frozen=True)
class WithdrawNote(Request[None]):
    """Marks a note as wrong. Its text stays, with who withdrew it and when."""

    contract: str
    number: int

    def header(self) -> BatchHeader:
        return BatchHeader("note", clock.today())

    def decide(self, work: BatchWork) -> None:
        work.accept(work.load(CALL_NOTES, self.contract).withdraw(self.number, clock.today()))


def notes_of(ledger: LedgerApplication, owner: str, known_at: datetime | None = None) -> list[Note]:
    """Lists the notes of a contract or a payer, newest first."""
    stream = CALL_NOTES.named(owner)
    with ledger.db.reading():
        if not (history := known_by(streams.of_streams(ledger.db, [stream]).get(stream, []), known_at)):
            return []
        found: CallNotes = folded(stream, history)
        texts = vault.read(ledger.db, [each.text for each in found.notes.values()])
        own = known_by(streams.own_histories(ledger.db, [owner]).get(owner, []), known_at)
    opened_in = max((each.event.batch or 0 for each in own if type(each.event) is ev.ContractOpened), default=0)
    return [
        Note(
            number=noted.number,
            date=noted.on,
            at=noted.at,
            by=noted.by,
            text=texts[noted.text]["text"],
            withdrawn_at=withdrawn.at if (withdrawn := found.withdrawals.get(noted.number)) else None,
            withdrawn_by=withdrawn.by if withdrawn else None,
            is_of_an_undone_opening=(noted.batch or 0) < opened_in,
        )
        for noted in reversed(found.notes.values())
        if noted.text in texts
    ]
